"""Plan, prove and run LTL^psi tasks for a team of robots."""
