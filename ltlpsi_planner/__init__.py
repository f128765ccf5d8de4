"""Automata, search, the paper's method, the verifier and the monitor."""
