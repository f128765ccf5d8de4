# Seeded simulations of bad networks, crashes and losses; then the same on real DDS, which needs root, iproute2 and nftables.
.PHONY: faults
faults: setup
	$(BIN)/python -m benchmarks.faults
	$(BIN)/python -m pytest -q -s test/ros/network_faults.py
