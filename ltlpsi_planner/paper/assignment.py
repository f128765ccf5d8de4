"""From the sets of bindings that each robot might hold to one team.

The paper leaves this step to its examples, in which a robot holds as much as it can. The mission's rules on
bindings are ours.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from networkx.utils import UnionFind

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Team
from ltlpsi_planner.interrupt import Deadline, LimitReached

BindingSet = tuple[str, ...]

MOST_BINDINGS = 20
MOST_SETS = 1 << 26
"""Over all robots. One list of that many references takes 512 MB."""


class Constraints(NamedTuple):
    """C: every `c_single` and `c_combo` along a trace."""

    single: tuple[frozenset[str], ...] = ()
    combo: tuple[frozenset[str], ...] = ()

    def adding(self, single: frozenset[str], combo: frozenset[str]) -> Constraints:
        return Constraints(
            tuple(filter(None, dict.fromkeys((*self.single, single)))),
            tuple(filter(None, dict.fromkeys((*self.combo, combo)))),
        )


def binding_sets(mission: Mission, deadline: Deadline) -> dict[str, Sequence[BindingSet]]:
    """R at the start: for each robot every non-empty set of bindings that the rules allow, largest first."""
    bindings = tuple(mission.bindings)
    if len(bindings) > MOST_BINDINGS or len(mission.robots) << len(bindings) > MOST_SETS:
        raise LimitReached(
            f"the paper's method lists all 2^{len(bindings)} sets of bindings for each of "
            f"{len(mission.robots)} robots, which is too many to hold"
        )
    apart = [frozenset(group) for group in mission.distinct]
    sets: list[BindingSet] = []
    for size in range(len(bindings), 0, -1):
        deadline.check()
        subsets = itertools.combinations(bindings, size)
        sets += (held for held in subsets if all(len(group.intersection(held)) < 2 for group in apart))
    options: dict[str, Sequence[BindingSet]] = {}
    for robot in mission.robots:
        deadline.check()
        barred = {
            b for b, rule in mission.bindings.items() if rule.robots is not None and robot not in rule.robots
        }
        options[robot] = [held for held in sets if barred.isdisjoint(held)] if barred else sets
    return options


def candidate_team(
    mission: Mission,
    options: Mapping[str, Sequence[BindingSet]],
    constraints: Constraints,
    deadline: Deadline,
) -> Team | None:
    """Each robot takes its largest set, unless a binding would lack holders. None if one always does."""
    for group, most in _limits(mission, constraints):
        if any(mission.bindings[binding].min > most for binding in group):
            return None
    choices = {robot: _maximal(sets, deadline) for robot, sets in options.items()}

    def complete(fixed: dict[str, BindingSet]) -> Team | None:
        deadline.check()
        team = {robot: fixed.get(robot, sets[0]) for robot, sets in choices.items()}
        holders = Counter(binding for held in team.values() for binding in held)
        lacking = next((b for b, rule in mission.bindings.items() if holders[b] < rule.min), None)
        if lacking is None:
            return team
        changes = (
            {**fixed, robot: held}
            for robot, sets in choices.items()
            if robot not in fixed and lacking not in sets[0]
            for held in sets
            if lacking in held
        )
        return next(filter(None, map(complete, changes)), None)

    return complete({})


def final_team(
    mission: Mission,
    candidates: Team,
    constraints: Constraints,
    choose: Sequence[str],
    cost: Callable[[str, BindingSet], float],
) -> Team:
    """Leaves one robot on a `c_single`, and at most `max` on a binding: the chosen, else the cheapest."""
    team, offered = dict(candidates), set()
    for group, most in _limits(mission, constraints):
        holders = [robot for robot, held in team.items() if not group.isdisjoint(held)]
        if any(single <= group for single in constraints.single):
            offered.update(holders)
            if len(chosen := [robot for robot in holders if robot in choose]) > 1:
                raise InputError(
                    f"only one of {', '.join(chosen)} can be chosen: they would share a c_single"
                )
        if len(holders) > most:
            holders.sort(key=lambda robot: (robot not in choose, cost(robot, team[robot])))
            for robot in holders[most:]:
                team[robot] = tuple(binding for binding in team[robot] if binding not in group)
    for robot in choose:
        if robot not in offered:
            there_are = f"choose from {', '.join(sorted(offered))}" if offered else "this plan has none"
            raise InputError(f"'{robot}' is not a candidate for any c_single: {there_are}")
    return {robot: held for robot, held in team.items() if held}


def _limits(mission: Mission, constraints: Constraints) -> Iterator[tuple[set[str], int]]:
    """The groups of bindings that are held as a whole, each with the most robots that may hold it."""
    groups = UnionFind(mission.bindings)
    for group in constraints.single + constraints.combo:
        groups.union(*group)
    for members in sorted(groups.to_sets(), key=min):
        limits = [mission.bindings[binding].max or len(mission.robots) for binding in members]
        yield members, 1 if any(single <= members for single in constraints.single) else min(limits)


def _maximal(sets: Sequence[BindingSet], deadline: Deadline) -> list[BindingSet]:
    """Those that lie in no other, of sets that come largest first."""
    kept = []
    while sets:
        deadline.check()
        kept.append(sets[0])
        sets = list(itertools.filterfalse(frozenset(sets[0]).issuperset, sets))
    return kept
