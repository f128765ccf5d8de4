"""The coarse model of a conjunct: at most three lines for each signal, however many robots it has.

A signal is false while one of its robots is in a *gap*, in which it fails its test. The gaps that are open at
the start end with the last to rise. Those that never end start with the first to fall. The others are
gathered into *windows* that follow one another in every run; within a window the signal may flicker freely.
So the model has every run of the plan and some more: it can prove a conjunct, but not refute it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from operator import or_
from typing import NamedTuple

from ltlpsi_planner.verifier.courses import Change, Course, Event
from ltlpsi_planner.verifier.gates import Count
from ltlpsi_planner.verifier.lines import Moment, Track
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.signals import Signal
from ltlpsi_planner.verifier.subject import Subject


class _Irregular(Exception):
    """A gap may have no length, or come and go within one stage."""


class _Edge(NamedTuple):
    """A robot's test changes. Unless `whole`, that is at one of several ends of the stage."""

    event: Event
    whole: bool
    bit: int
    past: int


class _Gap(NamedTuple):
    """`rise` is None beyond the horizon. `ordinal` counts the robot's gaps, `period` to a round."""

    fall: _Edge
    rise: _Edge | None
    ordinal: int
    period: int


def abstract(subject: Subject, order: Order) -> list[Track] | None:
    """The tracks, in whose values each signal has a bit. None if the robots' changes do not fit the model."""
    try:
        return [
            track
            for index, signal in enumerate(subject.signals)
            for track in _Builder(subject.courses, order, 1 << index).tracks(signal)
        ]
    except _Irregular:
        return None


class _Builder:
    def __init__(self, courses: Mapping[str, Course], order: Order, false: int) -> None:
        self._courses = courses
        self._order = order
        self._false = false
        self._keys: dict[Count, frozenset[Event]] = {}

    def tracks(self, signal: Signal) -> list[Track]:
        rises, falls, gaps = [], [], []
        for robot, test in signal:
            course = self._courses[robot]
            view = course.view((test,))
            if not view.changes:
                if view.initial:
                    return [Track(self._false, [], 0)]
                continue
            stages = course.unrolled(list(view.changes), 2 * self._order.horizon[robot])
            edges = [self._edge(robot, stage, view.changes[course.fold(stage)]) for stage in stages]
            period = sum(stage > 2 * course.lead for stage in view.changes) // 2
            if view.initial:
                rises.append(edges.pop(0))
            if len(edges) % 2 and not period:
                falls.append(edges.pop())
            for index in range(0, len(edges), 2):
                fall, rise = edges[index], edges[index + 1] if index + 1 < len(edges) else None
                if self._may_close_at_once(fall, rise):
                    raise _Irregular
                gaps.append(_Gap(fall, rise, index // 2, period))
        tracks = [Track(self._false, [self._last(rises)], 1)] if rises else []
        tracks += [Track(0, [self._first(falls)], 1)] if falls else []
        return [*tracks, self._windows(gaps)] if gaps else tracks

    def _edge(self, robot: str, stage: int, change: Change) -> _Edge:
        values = change.failing
        parts = range(len(change.parts))
        if any(v != values[0] and values[mask | 1 << i] != v for mask, v in enumerate(values) for i in parts):
            raise _Irregular
        whole = len(change.parts) == 1
        return _Edge((robot, stage), whole, self._order.bit(robot, stage), self._order.before(robot, stage))

    @staticmethod
    def _may_close_at_once(fall: _Edge, rise: _Edge | None) -> bool:
        return rise is not None and not rise.past & fall.bit

    def _windows(self, gaps: list[_Gap]) -> Track:
        gaps.sort(key=lambda gap: (gap.fall.past.bit_count(), gap.ordinal))
        newest = {gap.fall.event[0]: index for index, gap in enumerate(gaps) if gap.period}
        # A window can close only while each repeating robot still has a fall to come, to compare it with.
        limit = min(newest.values(), default=len(gaps))
        common = [*accumulate((gap.fall.past for gap in reversed(gaps)), lambda a, b: a & b)][::-1] + [-1]
        cuts, risen = [0], 0
        for index, gap in enumerate(gaps[:limit], 1):
            assert gap.rise is not None
            risen |= gap.rise.bit
            if common[index] & risen == risen:
                cuts.append(index)
        windows = [gaps[start:end] for start, end in pairwise(cuts)]
        moments = [moment for window in windows for moment in self._window(window)]
        if not newest:
            return Track(0, moments, len(moments))
        settled = all(gap.period for gap in gaps[cuts[-1] :])
        per_round = sum(gaps[index].period for index in newest.values())
        if settled and cuts[-1] - per_round in cuts:
            period = len(windows) - cuts.index(cuts[-1] - per_round)
            lead = len(windows) - period
            while lead and self._repeats(windows[lead - 1], windows[lead - 1 + period]):
                lead -= 1
            if lead + 2 * period <= len(windows):
                return Track(0, moments, 2 * lead, 2 * period, spare=2 * period)
        opening = self._first([gap.fall for gap in gaps[cuts[-1] :]])._replace(free=True)
        return Track(0, [*moments, opening], len(moments) + 1, endless=True)

    def _repeats(self, window: Sequence[_Gap], later: Sequence[_Gap]) -> bool:
        """Whether the window lies beyond the cut, and the later one is the same a round on."""
        if not all(
            gap.period and gap.fall.event[1] > 2 * self._order.cut[gap.fall.event[0]] for gap in window
        ):
            return False
        shifted = {(gap.fall.event[0], gap.ordinal + gap.period) for gap in window}
        return shifted == {(gap.fall.event[0], gap.ordinal) for gap in later}

    def _window(self, gaps: Sequence[_Gap]) -> tuple[Moment, Moment]:
        rises = [gap.rise for gap in gaps if gap.rise is not None]
        opening = self._first([gap.fall for gap in gaps])
        solid = all(rise.past & opening.bits == opening.bits for rise in rises)
        return opening._replace(free=not solid), self._last(rises)

    def _first(self, edges: Sequence[_Edge]) -> Moment:
        bits = reduce(or_, (edge.bit for edge in edges))
        earliest = [edge for edge in edges if not edge.past & bits]
        keys = {self._key(edge) for edge in earliest}
        events, pasts = tuple(edge.event for edge in earliest), tuple(edge.past for edge in earliest)
        return Moment(events, False, bits, pasts, (0, self._false), keys.pop() if len(keys) == 1 else None)

    def _last(self, edges: Sequence[_Edge]) -> Moment:
        past = reduce(or_, (edge.past for edge in edges))
        latest = [edge for edge in edges if not edge.bit & past]
        keys = {self._key(edge) for edge in latest}
        key = None if None in keys else frozenset(event for key in keys for event in key or ())
        bits = reduce(or_, (edge.bit for edge in latest))
        return Moment(tuple(edge.event for edge in latest), True, bits, (past,), (self._false, 0), key)

    def _key(self, edge: _Edge) -> frozenset[Event] | None:
        """Events of which the last shares the edge's instant, in every run and every later round."""
        robot, stage = edge.event
        if not edge.whole:
            return None
        gate = self._order.gates.at(robot, (stage + 1) // 2) if stage % 2 else None
        if gate is None:
            return frozenset((edge.event,))
        if gate.members[0] not in self._keys:
            self._keys[gate.members[0]] = self._gate_key(*gate.members[0])
        return self._keys[gate.members[0]]

    def _gate_key(self, robot: str, number: int) -> frozenset[Event]:
        order, script = self._order, self._order.gates.scripts[robot]
        last = order.horizon[robot] if number > script.prefix else number
        gates = [order.gates.at(robot, n) for n in range(number, last + 1, script.period or 1)]
        for gate in gates:
            assert gate is not None
            leaders = reduce(or_, (order.before(r, 2 * n) for r, n in gate.upon if n), 0)
            if not leaders or order.before(robot, 2 * gate.members[0][1] - 1) & ~leaders:
                return frozenset(((robot, 2 * number - 1),))
        return frozenset((r, 2 * n) for r, n in (gates[0].upon if gates[0] else ()) if n)
