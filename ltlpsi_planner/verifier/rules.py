"""Faults of a plan that show without running it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted, listed, suggestion
from ltlpsi_model.plan import Plan, Team
from ltlpsi_planner.conjuncts import holders_of
from ltlpsi_planner.verifier.courses import Course, step_name
from ltlpsi_planner.verifier.gates import barriers


def team_faults(mission: Mission, plan: Plan) -> Iterator[str]:
    for robot in (*plan.team, *plan.behaviors):
        if robot not in mission.robots:
            yield f"the mission has no robot '{robot}'. {suggestion(robot, mission.robots)}".rstrip(".")
    for robot, behavior in plan.behaviors.items():
        if behavior.steps and robot not in plan.team:
            yield f"{robot} has steps to do, but is not in the team"
    for robot, bindings in plan.team.items():
        if not bindings:
            yield f"{robot} is in the team, but holds no binding"
        for binding in bindings:
            if binding not in mission.bindings:
                yield f"{robot} holds binding {binding}, which the task does not have"
    yield from _binding_faults(mission, plan.team)


def _binding_faults(mission: Mission, team: Team) -> Iterator[str]:
    holders = {binding: dict.fromkeys(robots) for binding, robots in holders_of(team).items()}
    for binding, rule in mission.bindings.items():
        robots = holders.get(binding, {})
        held = f"binding {binding} is held by {counted(len(robots), 'robot') if robots else 'no robot'}"
        if len(robots) < max(1, rule.min):
            yield f"{held}, and needs at least {max(1, rule.min)}"
        if rule.max is not None and len(robots) > rule.max:
            yield f"{held}, and may have at most {rule.max}"
        if rule.robots is not None:
            for robot in sorted(robots.keys() - set(rule.robots)):
                yield f"{robot} holds binding {binding}, which is only for {listed(rule.robots, most=6)}"
    for group in mission.distinct:
        first: dict[str, str] = {}
        for binding in group:
            for robot in holders.get(binding, ()):
                if first.setdefault(robot, binding) != binding:
                    yield f"{robot} holds bindings {first[robot]} and {binding}, which must be distinct"


def wait_faults(courses: Mapping[str, Course]) -> Iterator[str]:
    """Waits that can never end for want of the robot or the step, and triggers that are no ends."""
    for robot, course in courses.items():
        for number, step in enumerate(course.behavior.steps, 1):
            for peer, count in (*step.after.items(), *step.upon.items()):
                place = step_name(robot, course.behavior, number)
                if peer not in courses:
                    yield f"{place} waits for {peer}, which is not in the team"
                elif count < 0:
                    yield f"{place} waits for a negative number of steps of {peer}"
                elif not courses[peer].period and count > courses[peer].lead:
                    steps = counted(courses[peer].lead, "step")
                    yield f"deadlock: {place} waits for step {count} of {peer}, which has only {steps}"
            for peer, count in step.upon.items():
                yield from _trigger_faults(course, number, courses[peer], count)
    for (label, _), members in barriers({robot: c.behavior for robot, c in courses.items()}).items():
        numbers: dict[str, int] = {}
        for robot, number in members:
            if numbers.setdefault(robot, number) != number:
                yield (
                    f"deadlock: the barrier '{label}' can never open, because {robot} cannot begin its steps "
                    f"{numbers[robot]} and {number} in one instant"
                )


def _trigger_faults(course: Course, number: int, leader: Course, count: int) -> Iterator[str]:
    grows = number > len(course.behavior.prefix) and leader.period
    last = max(count, len(leader.behavior.steps)) if grows else count
    for lap, trigger in enumerate(range(count, last + 1, leader.period or 1)):
        place = step_name(course.robot.name, course.behavior, number + lap * course.period)
        if trigger == 0 and not grows:
            yield f"{place} is to begin upon step 0 of {leader.robot.name}, but steps are counted from 1"
        elif trigger and not leader.step(trigger).start:
            yield (
                f"{place} is to begin upon the end of step {trigger} of {leader.robot.name}, "
                "which starts no move or timed action"
            )
