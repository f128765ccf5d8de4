# Runs the paper's tasks in a headless Gazebo Classic. Needs root, for a chroot and namespaces. See docs/simulation.md.

GAZEBO_ROOT ?= $(HOME)/.cache/ltlpsi/gazebo-root
GAZEBO_SPEED ?= 1

.PHONY: gazebo

gazebo: setup
	test/gazebo/setup.sh "$(GAZEBO_ROOT)"
	$(BIN)/pip install --quiet --constraint requirements.lock protobuf
	GAZEBO_ROOT="$(GAZEBO_ROOT)" GAZEBO_SPEED="$(GAZEBO_SPEED)" PYTHONPATH="$(CURDIR)/test:$$PYTHONPATH" \
		test/gazebo/isolated.sh $(BIN)/python -m pytest -v -s test/gazebo/missions.py $(PYTEST_FLAGS)
