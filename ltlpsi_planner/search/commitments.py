"""First runs for a large group whose goals can be met in several ways.

Under `goal^(1 | 2)` each robot's bound trusts the other binding to do the work, so none sets off. With the
choice made beforehand they all know their way, and a run for the narrower rules is one for the real ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from ltlpsi_model.robots import RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.conjuncts import split_part
from ltlpsi_planner.search.choices import chosen
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play, replayed
from ltlpsi_planner.search.sweep import sweep
from ltlpsi_planner.search.weights import INFINITE

_FEWEST_ROBOTS = 5
_CHOICES = 3


def committed_runs(group: Group, start: Node, allowance: int) -> Iterator[list[Play]]:
    """Runs from the group's own start."""
    if len(group.names) < _FEWEST_ROBOTS:
        return
    starts = {name: group.state(start, robot) for robot, name in enumerate(group.names)}
    tried = {tuple(rule.conjunct.formula for rule in group.book.rules)}
    for choice in range(_CHOICES):
        formulas = tuple(chosen(rule.conjunct.formula, partial(_nth, choice)) for rule in group.book.rules)
        if formulas not in tried:
            tried.add(formulas)
            plays = _run(group, formulas, starts, allowance)
            if plays is not None:
                own, nodes = replayed(group, start, plays)
                if len(own) == len(plays) and group.done(nodes[-1] if nodes else start):
                    yield own


def _nth(number: int, sides: tuple[Formula, ...]) -> list[Formula]:
    return [sides[number % len(sides)]]


def _run(
    group: Group, formulas: tuple[Formula, ...], starts: Mapping[str, RobotState], allowance: int
) -> list[Play] | None:
    shop, holders = group.shop, group.book.holders
    rules = [shop.rule(conjunct) for formula in formulas for conjunct in split_part(formula, 0, holders)]
    narrower = Group(shop, shop.book(rules, holders), starts, group.tier)
    if narrower.start is None or narrower.estimate(narrower.start) >= INFINITE:
        return None
    return sweep(narrower, narrower.start, allowance)[0]
