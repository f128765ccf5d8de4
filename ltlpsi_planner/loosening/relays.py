"""Keeps a plan linear in its team: many robots wait for many through a tree of empty steps."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ltlpsi_model.plan import Step
from ltlpsi_planner.loosening.layout import Layout, Link, Waits, unite
from ltlpsi_planner.runs import Run, Turn

FAN_IN = 16
"""The most robots that one step of a link waits for."""


class _Source(NamedTuple):
    """A count of a robot's steps in the original run, or the index of its relay. Reached before `turn`."""

    turn: int
    robot: str
    number: int
    relayed: bool = False


class _Relay(NamedTuple):
    """An empty step just before `turn`. Every wait still points back along the run, so none deadlocks."""

    turn: int
    repeats: bool
    robot: str
    sources: Sequence[_Source]


def with_links(layout: Layout, waits: Waits, links: Sequence[Link]) -> tuple[Layout, Waits]:
    """The run with the relays that the links need, and all waits in its numbering."""
    relays: list[_Relay] = []
    needs = [(turn, _sources(layout, counts)) for turn, counts in waits.items()]
    for link in links:
        sources, waiting = _sources(layout, link.sources), len(link.turns)
        while len(sources) > FAN_IN or (len(sources) - 1) * (waiting - 1) > FAN_IN:
            groups = [sources[start : start + FAN_IN] for start in range(0, len(sources), FAN_IN)]
            sources = [_relay(layout, group, link.turns[0] >= layout.loop, relays) for group in groups]
        needs += ((turn, sources) for turn in link.turns)

    # Relays sort before the turn at which they stand, and among themselves as they were made.
    turns = (*layout.run.prefix, *layout.run.cycle)
    places = [(turn >= layout.loop, turn, len(relays)) for turn in range(len(turns))]
    places = sorted(places + [(relay.repeats, relay.turn, index) for index, relay in enumerate(relays)])
    longer = [turns[t] if i == len(relays) else Turn(((relays[i].robot, Step()),)) for _, t, i in places]
    loop = bisect_left(places, (True,))
    result = Layout(Run(tuple(longer[:loop]), tuple(longer[loop:]))) if relays else layout
    moved = {turn: new for new, (_, turn, index) in enumerate(places) if index == len(relays)}
    placed = {index: new for new, (_, _, index) in enumerate(places) if index < len(relays)}

    def renumbered(robot: str, number: int) -> int:
        if not number:
            return 0
        turn = layout.turns[robot][number - 1]
        return result.count(robot, moved[turn]) + number - layout.count(robot, turn)

    def count(source: _Source, repeats: bool) -> int:
        _, robot, number, relayed = source
        if relayed:
            return result.count(robot, placed[number]) + 1
        if not (repeats and layout.period(robot)):
            return renumbered(robot, number)
        later = range(number, len(layout.turns[robot]) + 1, layout.period(robot))
        return max(renumbered(robot, n) - lap * result.period(robot) for lap, n in enumerate(later))

    joined: Waits = {}
    placed_needs = [(placed[index], relay.sources) for index, relay in enumerate(relays)]
    for turn, awaited in (*((moved[turn], own) for turn, own in needs), *placed_needs):
        unite(joined, turn, {source.robot: count(source, turn >= loop) for source in awaited})
    return result, joined


def _sources(layout: Layout, counts: dict[str, int]) -> list[_Source]:
    return sorted(_Source(layout.turns[r][n - 1] + 1 if n else 0, r, n) for r, n in counts.items())


def _relay(layout: Layout, group: list[_Source], in_cycle: bool, relays: list[_Relay]) -> _Source:
    """Gathers the group on one of its robots: if possible one that has nothing left to do, else the last."""
    if len(group) == 1:
        return group[0]
    cyclic = [source for source in group if in_cycle and layout.period(source.robot)]
    turn = max(group[-1].turn, layout.loop if cyclic else 0)
    idle = [source for source in group if layout.turns[source.robot][-1] < min(turn, layout.loop)]
    fresh = [source for source in idle if not source.relayed]
    robot = (cyclic or fresh or idle or group)[-1].robot
    relays.append(_Relay(turn, bool(cyclic), robot, group))
    return _Source(turn, robot, len(relays) - 1, relayed=True)
