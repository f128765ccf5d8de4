# Every target sets up what it needs: on a sourced ROS 2 if there is one, else on ROS 2 from wheels.
# Further targets live in make/*.mk. They depend on `setup` and call $(BIN)/python or $(BIN)/ltlpsi.

PYTHON ?= python3
ifdef ROS_DISTRO
VENV ?= .venv-$(ROS_DISTRO)
VENV_FLAGS = --system-site-packages
EXTRAS = dev
else
VENV ?= .venv
EXTRAS = ros,colcon,dev
endif
BIN = $(VENV)/bin

.PHONY: demo test lint setup lock

demo: setup
	mkdir -p out
	$(BIN)/ltlpsi run config/warehouse/task1.yaml --speed 3 --trace out/task1.jsonl
	$(BIN)/ltlpsi replay out/task1.jsonl -o out/task1.html

test: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(PYTEST_FLAGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

setup: $(VENV)/installed
	@$(BIN)/python -m compileall -q ltlpsi*/
	@$(BIN)/python -m ltlpsi_ros.messages

$(VENV)/installed: setup.py package.xml requirements.lock
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV_FLAGS) $(VENV)
	$(BIN)/pip install --quiet --constraint requirements.lock --editable ".[$(EXTRAS)]"
	touch $@

# Needs uv. Versions that still fit the bounds in setup.py are kept.
lock:
	uv pip compile --quiet setup.py --extra ros --extra colcon --extra gazebo --extra dev --universal \
		--python-version 3.10 --no-annotate --custom-compile-command "make lock" --output-file requirements.lock

include $(wildcard make/*.mk)
