"""The parts of the simulated-robots node."""
