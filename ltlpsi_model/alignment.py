"""Puts back into one instant what a plan has in one instant and latency has spread.

That is the commands of one step, the steps of one barrier, and an end with the steps `upon` it. Nothing is
moved by more than the tolerance, nor past another change of a robot of that instant or of one that it waits
for. So a pickup that was over before its partner's began stays a miss.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from ltlpsi_model.messages import Role
from ltlpsi_model.plan import Plan, Step
from ltlpsi_model.roles import roles
from ltlpsi_model.trace import EventRow, LabelRow, Trace

TOLERANCE = 1.0
"""Seconds. It includes the way from a region's border to where a move counts as finished."""

Tie = tuple[str, str, int | None]
"""The begin or end of a robot's n-th step, or a barrier in its round."""


class Cursor(NamedTuple):
    """Where a robot's labels show it to be: in step `number`, with commands yet to show and yet to end."""

    number: int = 0
    pending: frozenset[str] = frozenset()
    running: frozenset[str] = frozenset()

    @property
    def finished(self) -> int:
        return self.number - bool(self.pending or self.running)


class Event(NamedTuple):
    """A change of label. Events that share one of their `ties` are in one instant of the plan."""

    t: float
    robot: str
    ties: frozenset[Tie]
    awaited: frozenset[str]


@dataclass(frozen=True)
class Aligned:
    """`skew` is the widest spread of one instant, in seconds, whether or not it could be put back."""

    trace: Trace
    skew: float


def follow(
    robot: str, role: Role, cursor: Cursor, t: float, old: frozenset[str], new: frozenset[str]
) -> tuple[Cursor, Event]:
    """Reads a change of label as the next part of the robot's behavior. One that is not has no ties."""
    number, pending, running = cursor
    ties: set[Tie] = set()
    awaited: set[str] = set()
    ended = {name for name in running if name not in new and f"{name}_c" in new}
    running -= ended
    if ended and not running and not pending:
        ties.add(("end", robot, number))
    if not pending and not running:
        for ahead in range(number, number + len(role.partners)):
            step = role.behavior.step(ahead, role.cycle_lengths)
            visible = _visible(step, old) if step else frozenset()
            if visible & (old ^ new) - ended:
                number, pending = ahead + 1, visible
            if visible or step is None:
                break
    shown = pending & (old ^ new)
    step = role.behavior.step(number - 1, role.cycle_lengths) if shown else None
    if step is not None:
        ties.add(("begin", robot, number))
        ties.update(("end", leader, count) for leader, count in step.upon.items())
        if step.together is not None:
            ties.add(("barrier", step.together, role.behavior.round(number - 1)))
        if step.tight:
            awaited.update(step.after, step.upon)
        running |= shown.intersection(step.start)
    return Cursor(number, pending - shown, running), Event(t, robot, frozenset(ties), frozenset(awaited))


def instants(events: Sequence[Event], tolerance: float, horizon: float = inf) -> Iterator[list[int]]:
    """The events, which are in order of time, as groups of indices: each instant that begins by `horizon`."""
    taken: set[int] = set()
    for index, first in enumerate(events):
        if first.t > horizon:
            return
        if index in taken:
            continue
        group, ties, members = [index], set(first.ties), {first.robot}
        passed: set[str] = set()
        for later in range(index + 1, len(events) if ties else 0):
            event = events[later]
            if event.t - first.t > tolerance:
                break
            if later in taken:
                continue
            # Only a beginning can be late. An end that comes after the reaction to it is no matter of
            # latency.
            late = event.ties & ties and any(kind == "begin" for kind, _, _ in event.ties)
            if late and event.robot not in passed and not event.awaited & passed:
                group.append(later)
                members.add(event.robot)
                ties |= event.ties
            elif event.robot in members:
                break
            else:
                passed.add(event.robot)
        taken.update(group)
        yield group


class Skew:
    """Measures how far instants were spread. Of each robot and barrier it remembers only the latest."""

    def __init__(self, worst: float = 0.0) -> None:
        self.worst = worst
        self._began: dict[tuple[str, str], tuple[int | None, float]] = {}

    def add(self, event: Event) -> None:
        latest = [(number, self._began.get((kind, name))) for kind, name, number in event.ties]
        # With several leaders the last end is the instant; the earlier ones are only waited for.
        began = max((seen[1] for number, seen in latest if seen and seen[0] == number), default=event.t)
        self.worst = max(self.worst, event.t - began)
        for kind, name, number in event.ties:
            if self._began.get((kind, name), (-1,))[0] != number:
                self._began[kind, name] = number, began


def align(plan: Plan, trace: Trace, tolerance: float = TOLERANCE) -> Aligned:
    """`plan` is the one in force at the start; later ones are read from the trace's rows."""
    from ltlpsi_model.plan_file import plan_from_data

    rows = list(trace.rows)
    labels: dict[str, frozenset[str]] = {}
    cursors: dict[str, Cursor] = {}
    shares = roles(plan)
    spans: list[list[tuple[int, Event]]] = [[]]
    for index, row in enumerate(rows):
        if isinstance(row, EventRow) and "plan" in row.data:
            shares, cursors = roles(plan_from_data(row.data["plan"])), {}
            spans.append([])
        elif isinstance(row, LabelRow):
            if row.robot in labels and row.robot in shares:
                cursor = cursors.get(row.robot, Cursor())
                cursor, event = follow(
                    row.robot, shares[row.robot], cursor, row.t, labels[row.robot], row.true
                )
                cursors[row.robot] = cursor
                spans[-1].append((index, event))
            labels[row.robot] = row.true
    worst = 0.0
    for span in spans:
        events, skew = [event for _, event in span], Skew()
        for group in instants(events, tolerance):
            for member in group:
                skew.add(events[member])
                rows[span[member][0]] = replace(rows[span[member][0]], t=events[group[0]].t)
        worst = max(worst, skew.worst)
    return Aligned(replace(trace, rows=tuple(sorted(rows, key=lambda row: row.t))), worst)


def _visible(step: Step, label: frozenset[str]) -> frozenset[str]:
    """The commands of a step that will change this label."""
    return frozenset((*step.start, *(set(step.on) - label), *label.intersection(step.off)))
