"""The virtual-time simulator: the real executors and coordinator, simulated bodies, and a bad network."""
