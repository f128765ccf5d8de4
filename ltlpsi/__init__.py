"""Plan, prove and run LTL^psi tasks for a team of robots."""

__version__ = "0.1.0"
