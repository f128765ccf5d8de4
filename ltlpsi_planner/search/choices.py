"""Where a task leaves a choice, as `beep^(1 | 2)` does, robots that each could join may not do so together.

A robot that cannot beep may hold 1, and another 2, but not both. Each way to choose leaves a smaller list of
robots for some binding, and every team that has a plan lies within one of these ways.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from ltlpsi_model.task import Formula, disjunction
from ltlpsi_planner.search.partial_truth import settled
from ltlpsi_planner.search.workshop import Workshop

Allowed = dict[str, frozenset[str]]
"""The robots that may hold each binding."""

_MOST_WAYS = 16


def chosen(formula: Formula, pick: Callable[[tuple[Formula, ...]], Sequence[Formula]]) -> Formula:
    """A formula that implies this one: each `|` between goals keeps only the sides that `pick` returns."""
    op, args = formula.op, formula.args
    if op == "or":
        return disjunction(chosen(side, pick) for side in pick(args))
    if op in ("and", "F"):
        return formula._replace(args=tuple(chosen(arg, pick) for arg in args))
    return formula._replace(args=(args[0], chosen(args[1], pick))) if op == "U" else formula


def ways(shop: Workshop, allowed: Allowed) -> list[Allowed]:
    done: list[Allowed] = []
    open_ = [allowed]
    while open_:
        way = open_.pop(0)
        nodes = _spoilt(shop, way)
        if nodes is None or len(done) + len(open_) + len(nodes) > _MOST_WAYS:
            done.append(way)
            continue
        for node in nodes:
            able = frozenset(name for name in way[node.name] if not shop.never(name, node.args[0]))
            narrower = {**way, node.name: able}
            if len(able) >= shop.mission.bindings[node.name].min and narrower not in (*done, *open_):
                open_.append(narrower)
    return done


def _spoilt(shop: Workshop, allowed: Allowed) -> list[Formula] | None:
    """A few bound formulas that some allowed robot can never meet, and of which the task needs one."""
    for part in shop.mission.task.parts:
        nodes = dict.fromkeys(node for node in part.formula.walk() if node.op == "all")
        shop.effort.spend(sum(len(allowed[node.name]) for node in nodes) // 16)
        lost = [node for node in nodes if any(shop.never(name, node.args[0]) for name in allowed[node.name])]
        if lost and _fails(part.formula, set(lost)):
            for node in list(lost):
                if _fails(part.formula, set(lost) - {node}):
                    lost.remove(node)
            return lost
    return None


def _fails(formula: Formula, false: Collection[Formula]) -> bool:
    return settled(formula, lambda node: False if node in false else None) is False
