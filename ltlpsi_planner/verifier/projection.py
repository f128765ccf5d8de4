"""The exact model of a conjunct: one line for each robot, with the stages that the conjunct can see."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping

from ltlpsi_planner.verifier.courses import Course, Event, View
from ltlpsi_planner.verifier.lines import Moment, Track
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.subject import Subject


def project(subject: Subject, order: Order) -> list[Track]:
    """The track of each robot that has one. A value has a bit for each leaf of the conjunct."""
    stages = {robot: set(view.changes) for robot, view in subject.views.items() if view.changes}
    _add_triggers(stages, subject.courses, order)
    return [_track(robot, sorted(own), subject, order) for robot, own in stages.items() if own]


def _add_triggers(stages: dict[str, set[int]], courses: Mapping[str, Course], order: Order) -> None:
    """Adds the events that decide whether an `upon` is on time, though the conjunct cannot see them."""
    work: list[Event] = [(robot, stage) for robot, own in stages.items() for stage in own]
    while work:
        robot, stage = work.pop()
        gate = order.gates.at(robot, (stage + 1) // 2) if stage % 2 else None
        if gate is None or not gate.upon:
            continue
        repeats = stage > 2 * courses[robot].lead
        for peer, count in (*gate.earlier(), *gate.upon):
            course = courses[peer]
            later = repeats and course.period
            last = max(count, course.lead + course.period) if later else count
            for number in range(count, last + 1, course.period or 1):
                if number and (folded := course.fold(course.finish(number))) not in stages.setdefault(
                    peer, set()
                ):
                    stages[peer].add(folded)
                    work.append((peer, folded))


def _track(robot: str, folded: list[int], subject: Subject, order: Order) -> Track:
    course = subject.courses[robot]
    view = subject.views.get(robot, View(0, {}))
    stages = course.unrolled(folded, 2 * order.horizon[robot])
    initial = value = subject.failing(robot, view.initial)
    moments = []
    for stage in stages:
        change = view.changes.get(course.fold(stage))
        values = (
            tuple(subject.failing(robot, tests) for tests in change.failing) if change else (value, value)
        )
        value = values[-1]
        key, upon = (robot, stage), []
        if stage % 2 and (gate := order.gates.at(robot, (stage + 1) // 2)):
            key = (gate.members[0][0], 2 * gate.members[0][1] - 1)
            upon = [(leader, 2 * count) for leader, count in gate.upon if count]
        past = order.before(robot, stage)
        moments.append(
            Moment(((robot, stage),), True, order.bit(robot, stage), (past,), values, key, (*upon,))
        )
    period = sum(stage > 2 * course.lead for stage in folded)
    return Track(initial, moments, bisect_right(stages, 2 * order.cut[robot]), period)
