"""The verdict on a whole plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ltlpsi_model import steps
from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior, Plan
from ltlpsi_planner.conjuncts import holders_of, split
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.verifier.courses import Course
from ltlpsi_planner.verifier.gates import barriers, gates_of
from ltlpsi_planner.verifier.order import Deadlock, Order
from ltlpsi_planner.verifier.proof import QUICK_WORK, coarsely, exactly, prove
from ltlpsi_planner.verifier.refutation import Counterexample, Play
from ltlpsi_planner.verifier.rules import team_faults, wait_faults
from ltlpsi_planner.verifier.story import Narrator
from ltlpsi_planner.verifier.subject import Subject

_FULL_WORK = 600_000
_MOST_ROUNDS = 256
_RANDOM_STEPS = 60_000


@dataclass(frozen=True)
class Verdict:
    """`correct` is proved. `incorrect` has a `reason` and, if the fault needs one to show, a real `run`.

    `part` is the index of the task's part that is broken or undecided. `notes` do not affect the status.
    """

    status: Literal["correct", "incorrect", "unknown"]
    reason: str | None = None
    run: tuple[str, ...] = ()
    part: int | None = None
    notes: tuple[str, ...] = ()


def verify(mission: Mission, plan: Plan, *, time_limit: float | None = None) -> Verdict:
    """Whether the plan is legal, cannot deadlock, and satisfies the task however long anything takes."""
    if plan.status != "planned":
        return Verdict("incorrect", f"there is no plan to verify: its status is '{plan.status}'")
    if fault := next(team_faults(mission, plan), None):
        return Verdict("incorrect", fault)
    behaviors = {robot: Behavior() for robot in plan.team} | dict(plan.behaviors)
    try:
        courses = {robot: Course(mission.map, mission.robots[robot], b) for robot, b in behaviors.items()}
    except IllegalStep as error:
        return Verdict("incorrect", str(error))
    if fault := next(wait_faults(courses), None):
        return Verdict("incorrect", fault)
    try:
        verdict = _judge(mission, plan, courses, Deadline(time_limit))
    except Deadlock as deadlock:
        verdict = Verdict("incorrect", *Narrator(courses, mission.map.regions).deadlock(deadlock))
    except LimitReached as error:
        verdict = Verdict("unknown", str(error))
    return replace(verdict, notes=tuple(_notes(mission, plan, courses)))


def _judge(mission: Mission, plan: Plan, courses: Mapping[str, Course], deadline: Deadline) -> Verdict:
    behaviors = {robot: course.behavior for robot, course in courses.items()}
    orders = [Order(gates_of(behaviors, {robot: course.lead for robot, course in courses.items()}))]
    holders = holders_of({robot: tuple(dict.fromkeys(held)) for robot, held in plan.team.items()})
    subjects = [Subject(conjunct, holders, courses, deadline) for conjunct in split(mission.task, holders)]
    # Every conjunct gets a quick look before any gets a long one, so that a plain fault is found at once.
    for work in (QUICK_WORK, _FULL_WORK):
        undecided = []
        for subject in subjects:
            outcome = _decide(subject, orders, work, deadline)
            if isinstance(outcome, Counterexample):
                part = subject.conjunct.part
                words = f"'{_brief(mission.task.parts[part].text)}'"
                story = Narrator(courses, mission.map.regions).breach(outcome, words, list(subject.tests))
                return Verdict("incorrect", *story, part=part)
            if not outcome:
                undecided.append(subject)
                if work == _FULL_WORK:
                    break
        subjects = undecided
    if not subjects:
        return Verdict("correct")
    part = subjects[0].conjunct.part
    words = _brief(mission.task.parts[part].text)
    reason = f"'{words}' has too many orders of events to prove, and no run that was tried breaks it"
    return Verdict("unknown", reason, part=part)


def _decide(subject: Subject, orders: list[Order], work: int, deadline: Deadline) -> Counterexample | bool:
    """True if proved. `orders` holds the plan's order and, once that is needed, the same unrolled further."""
    if (work == QUICK_WORK or orders[0] is not orders[-1]) and prove(subject, orders[0], work, deadline):
        return True
    if len(orders) == 1:
        orders.append(_completed(orders[0], deadline))
    order = orders[1]
    attempts = (
        lambda: exactly(subject, order, work, deadline, singly=True),
        lambda: exactly(subject, order, work, deadline),
        lambda: coarsely(subject, order, work, deadline),
    )
    for attempt in (make() for make in attempts):
        if attempt.proved:
            return True
        if attempt.lasso is not None and (found := Play(subject, order, deadline).follow(attempt)):
            return found
    if work == QUICK_WORK:
        for seed in range(max(4, min(100, _RANDOM_STEPS // (1 + sum(order.horizon.values()))))):
            if found := Play(subject, order, deadline).wander(seed):
                return found
    return False


def _completed(order: Order, deadline: Deadline) -> Order:
    while not order.complete and order.rounds < _MOST_ROUNDS:
        deadline.check()
        try:
            order = Order(order.gates, 2 * order.rounds)
        except LimitReached:
            break
    return order


def _brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 120 else f"{text[:117]}..."


def _notes(mission: Mission, plan: Plan, courses: Mapping[str, Course]) -> Iterator[str]:
    cost = sum(
        steps.cost(mission.map, course.robot, course.state(2 * index), step)
        for course in courses.values()
        for index, step in enumerate(course.behavior.prefix)
    )
    if plan.cost is not None and not math.isclose(plan.cost, cost, rel_tol=1e-6, abs_tol=1e-3):
        yield f"The plan states a cost of {plan.cost:g}, but its steps cost {cost:g}."
    for (label, repeats), members in barriers(plan.behaviors).items():
        if len(members) == 1:
            where = "cycle" if repeats else "prefix"
            yield f"Only {members[0][0]} has the label '{label}' in its {where}, so it waits for nobody."
