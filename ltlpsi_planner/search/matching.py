"""For large missions: a first team, and a bound, from a cheapest matching of robots to bindings."""

from __future__ import annotations

from collections.abc import Sequence

from ltlpsi_planner.search.contest import Contest
from ltlpsi_planner.search.roles import Roles
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import INFINITE, TIE, whole

Table = dict[str, dict[str, int]]
"""For each binding, the robots that could hold it and their weights."""

_REPAIRS = 12
_TIME_POWER = 6


def match(bindings: Sequence[str], table: Table, roles: Roles) -> list[tuple[str, str]] | None:
    """Each binding's least number of holders, all different, as (binding, robot); None if too few can."""
    import numpy
    from scipy.optimize import linear_sum_assignment

    mission = roles.shop.mission
    slots = [binding for binding in bindings for _ in range(mission.bindings[binding].min)]
    names = list(mission.robots)
    if len(slots) > len(names):
        return None
    rows = {b: [table[b][name] // TIE if name in table[b] else numpy.inf for name in names] for b in bindings}
    costs = numpy.array([rows[binding] for binding in slots], dtype=float)
    try:
        # For time only the slowest counts, and a high power brings a sum close to that.
        _, columns = linear_sum_assignment(costs**_TIME_POWER if roles.shop.timed else costs)
    except ValueError:
        return None
    return [(binding, names[column]) for binding, column in zip(slots, columns, strict=True)]


def matching_bound(table: Table, roles: Roles) -> int:
    """No team weighs less: the bindings of one `distinct` list need robots of their own."""
    bound = 0
    for bindings in sorted(roles.shop.mission.distinct, key=len, reverse=True)[:8]:
        pairs = match(bindings, table, roles)
        if pairs is None:
            return INFINITE
        bound = max(
            bound, 0 if roles.shop.timed else sum(whole(table[binding][name]) for binding, name in pairs)
        )
    return bound


def enter_matching(contest: Contest, table: Table, roles: Roles, tier: Tier) -> None:
    """Give each binding robots of its own.

    Where that team gets stuck, match again without the pair to blame.
    """
    table = {binding: dict(weights) for binding, weights in table.items()}
    for _ in range(_REPAIRS):
        pairs = match(list(table), table, roles)
        if pairs is None:
            return
        team = {name: (binding,) for binding, name in pairs}
        appraisal, _ = contest.enter(team, tier, quick=True)
        if not appraisal.stuck:
            return
        del table[team[appraisal.stuck[0]][0]][appraisal.stuck[0]]
