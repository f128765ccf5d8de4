"""Formulas of which only a part is known, and that for all time. None stands for "either"."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ltlpsi_model.task import Formula


def settled(formula: Formula, value: Callable[[Formula], bool | None]) -> bool | None:
    """The truth of a formula, given what is known of its outermost `all` and `prop` nodes."""
    op = formula.op
    if op in ("all", "prop"):
        return value(formula)
    values = [settled(arg, value) for arg in formula.args]
    if op in ("not", "implies") and values[0] is not None:
        values[0] = not values[0]
    if op in ("U", "R"):
        return values[1]
    if op == "iff":
        return None if None in values else values[0] == values[1]
    decisive = op not in ("and", "true")
    return decisive if decisive in values else None if None in values else not decisive


def lacking(test: Formula, false: Collection[str]) -> bool | None:
    """The truth of a test for a robot whose propositions `false` are."""
    return settled(test, lambda node: False if node.name in false else None)
