"""Removes the waits that others make needless."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import or_

from ltlpsi_model.plan import Behavior
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.verifier.courses import Course
from ltlpsi_planner.verifier.gates import Count, Gate, gates_of
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.proof import QUICK_WORK, prove
from ltlpsi_planner.verifier.subject import Subject

Wait = tuple[str, int, str]
"""A robot, the number of its step, and a robot in that step's `after`."""

_SMALL = 400
"""Waits times the robots of the largest conjunct."""

_MOST_PROOFS = 1_000


def without_implied(behaviors: dict[str, Behavior], courses: Mapping[str, Course]) -> dict[str, Behavior]:
    """Without each wait that, in every round, is over when the others are. The order stays the same."""
    try:
        order = _order(behaviors, courses)
    except LimitReached:
        return behaviors
    rounds: dict[Count, list[Gate]] = {}
    for gate in order.schedule:
        robot, number = gate.members[0]
        script = order.gates.scripts[robot]
        if number > script.prefix:
            number = script.prefix + (number - script.prefix - 1) % script.period + 1
        rounds.setdefault((robot, number), []).append(gate)
    implied = set()
    for (robot, number), gates in rounds.items():
        kept = [_own_past(order, gate) for gate in gates]
        pasts = [[order.through(peer, 2 * count) for peer, count in gate.after] for gate in gates]
        rest = [[*accumulate(reversed(own), or_, initial=0)][::-1] for own in pasts]
        for index, (peer, _) in enumerate(gates[0].after):
            counts = [gate.after[index][1] for gate in gates]
            if all(
                not count or (kept[lap] | rest[lap][index + 1]) & order.bit(peer, courses[peer].finish(count))
                for lap, count in enumerate(counts)
            ):
                implied.add((robot, number, peer))
            else:
                kept = [past | pasts[lap][index] for lap, past in enumerate(kept)]
    return _without(behaviors, implied)


def without_needless(
    behaviors: dict[str, Behavior],
    courses: Mapping[str, Course],
    subjects: Sequence[Subject],
    deadline: Deadline,
) -> dict[str, Behavior]:
    """For a small plan: without each wait that the `subjects` can all do without."""
    waits = [
        (robot, number, peer)
        for robot, behavior in behaviors.items()
        for number, step in enumerate(behavior.steps, 1)
        for peer in step.after
    ]
    if len(waits) * max((subject.actors for subject in subjects), default=2) > _SMALL:
        return behaviors
    proofs = 0
    try:
        for wait in waits:
            fewer = _without(behaviors, {wait})
            order = _order(fewer, courses)
            for subject in sorted(
                subjects, key=lambda s: (wait[0] not in s.tests) + (wait[2] not in s.tests)
            ):
                proofs += 1
                if proofs > _MOST_PROOFS:
                    return behaviors
                if not prove(subject, order, QUICK_WORK, deadline):
                    break
            else:
                behaviors = fewer
    except LimitReached:
        pass
    return behaviors


def _order(behaviors: Mapping[str, Behavior], courses: Mapping[str, Course]) -> Order:
    return Order(gates_of(behaviors, {robot: courses[robot].lead for robot in behaviors}))


def _own_past(order: Order, gate: Gate) -> int:
    past = 0
    for robot, count in gate._replace(after=()).earlier():
        past |= order.through(robot, 2 * count)
    return past


def _without(behaviors: dict[str, Behavior], waits: set[Wait]) -> dict[str, Behavior]:
    result = dict(behaviors)
    for robot in {robot for robot, _, _ in waits}:
        steps = [
            replace(step, after={p: n for p, n in step.after.items() if (robot, number, p) not in waits})
            for number, step in enumerate(behaviors[robot].steps, 1)
        ]
        split = len(behaviors[robot].prefix)
        result[robot] = Behavior(tuple(steps[:split]), tuple(steps[split:]))
    return result
