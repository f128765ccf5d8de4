"""Turns runs, in which robots take turns, into behaviors that keep only the orderings that the task needs."""

from ltlpsi_planner.loosening.loosener import loosen

__all__ = ["loosen"]
