# The paper's tasks through config/lab.yaml and the real drivers, against stand-in robots.
# One task, or another speed: make rehearse REHEARSE="task2 --speed 2".

.PHONY: rehearse

rehearse: setup
	PYTHONPATH=test$${PYTHONPATH:+:$$PYTHONPATH} $(BIN)/python -m standins.rehearse $(REHEARSE)
