"""Proves a plan correct under any finite delays, or finds a run that breaks it."""

from ltlpsi_planner.verifier.verdict import Verdict, verify

__all__ = ["Verdict", "verify"]
