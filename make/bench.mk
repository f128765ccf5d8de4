# Some rows or seeds only: make bench BENCH="'jobs-*' tour-12 --seeds 5 6". BENCH=--help lists the names.

.PHONY: bench

bench: setup
	$(BIN)/python -m benchmarks.run $(BENCH)
