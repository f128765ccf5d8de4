"""Places that a robot must still visit, and a bound on the tour through all of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ltlpsi_model.robots import MAIN_LANE, Robot, RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.automata import Automaton
from ltlpsi_planner.search.others import OWN
from ltlpsi_planner.search.partial_truth import lacking, settled
from ltlpsi_planner.search.roads import Roads
from ltlpsi_planner.search.weights import INFINITE, weight

Landmark = tuple[str, str]
"""A region, and a proposition that only a timed action there makes true, or "" if being there is enough."""


def _without(atom: Formula, false: str) -> bool | None:
    """The truth of an atom if the robot's own proposition is false; None if that does not settle it."""
    return settled(atom, lambda leaf: lacking(leaf.args[0], {false}) if leaf.name == OWN else None)


def _needing(automaton: Automaton, atoms: Sequence[Formula], together: Iterable[str]) -> set[int]:
    """The states from which the word is lost unless the propositions are once true together."""
    masks = []
    for name in together:
        values = [_without(atom, name) for atom in atoms]
        masks.append(
            [sum(1 << i for i, value in enumerate(values) if value is wanted) for wanted in (True, False)]
        )
    edges = [
        (state, edge)
        for state, out in enumerate(automaton.edges)
        for edge in out
        if any(not high & false and not low & true for high, low in edge.cubes for true, false in masks)
    ]
    free = {state for state, edge in edges if edge.colour % 2 == 0}
    while more := {state for state, edge in edges if edge.target in free} - free:
        free |= more
    return set(range(len(automaton.edges))) - free


def landmarks(
    automaton: Automaton,
    atoms: Sequence[Formula],
    sight: Iterable[str],
    robot: Robot,
    places: Mapping[str, str],
) -> dict[int, list[Landmark]]:
    """For each state of one conjunct's automaton, what the robot cannot avoid."""
    sight = sorted(sight)
    timed = {a.name for a in robot.actions.values() if not a.instant and a.lane == MAIN_LANE}
    found: dict[int, list[Landmark]] = {}
    for place in filter(places.__contains__, sight):
        for name in ("", *(name for name in sight if name.removesuffix("_c") in timed)):
            for state in _needing(automaton, atoms, filter(None, (place, name))):
                found.setdefault(state, []).append((places[place], name))
    return found


class Tour:
    """The way to the nearest landmark, a spanning tree over all, and the actions at each."""

    def __init__(self, roads: Roads, robot: Robot, timed: bool) -> None:
        self._roads = roads
        self._actions = {a.name: weight(a.duration if timed else a.cost) for a in robot.actions.values()}
        self._trees: dict[frozenset[str], int] = {}

    def bound(self, state: RobotState, marks: Sequence[Landmark]) -> int:
        regions = frozenset(region for region, _ in marks)
        nearest = min(
            (self._roads.distances(region).get(state.region, INFINITE) for region in regions), default=0
        )
        jobs = {(region, name.removesuffix("_c")) for region, name in marks if name}
        work = sum(
            self._actions[name] for region, name in jobs if region != state.region or name not in state.done
        )
        if regions not in self._trees:
            self._trees[regions] = self._tree(sorted(regions))
        return min(nearest + self._trees[regions] + work, INFINITE)

    def _tree(self, regions: list[str]) -> int:
        to = {region: self._roads.distances(region) for region in regions}
        reach = dict.fromkeys(regions[1:], INFINITE)
        total, last = 0, regions[0] if regions else ""
        while reach:
            for region, best in reach.items():
                reach[region] = min(best, to[region].get(last, INFINITE), to[last].get(region, INFINITE))
            last = min(reach, key=reach.__getitem__)
            total += reach.pop(last)
        return total
