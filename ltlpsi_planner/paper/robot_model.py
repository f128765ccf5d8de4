"""A robot as the paper sees it: the product of its capabilities, a weighted transition system."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ltlpsi_model import steps
from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.map import Map
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_planner.interrupt import Deadline


class Transition(NamedTuple):
    """If `ends`, all that is running ends first. The commands of `step` take effect in the same instant."""

    target: int
    cost: float
    ends: bool
    step: Step


@dataclass(frozen=True, eq=False)
class RobotModel:
    """State 0 is the initial one. A robot can wait in every state in which nothing is running."""

    states: tuple[RobotState, ...]
    labels: tuple[frozenset[str], ...]
    transitions: tuple[tuple[Transition, ...], ...]


def robot_models(mission: Mission, deadline: Deadline) -> dict[str, RobotModel]:
    """Capabilities that the task does not name are left out. Robots that are then alike share a model."""
    named = {name for p in mission.task.formula.propositions for name in (p, p.removesuffix("_c"))}
    shared: dict[object, RobotModel] = {}
    models = {}
    for name, robot in mission.robots.items():
        used = tuple(
            c for c in robot.capabilities if not named.isdisjoint((*c.states, *(a.name for a in c.actions)))
        )
        key = (used, robot.initial, robot.mobile, robot.radius)
        if key not in shared:
            shared[key] = _model(mission.map, replace(robot, capabilities=used), deadline)
        models[name] = shared[key]
    return models


def _model(world: Map, robot: Robot, deadline: Deadline) -> RobotModel:
    states, numbers, transitions = [robot.initial], {robot.initial: 0}, []
    for state in states:
        deadline.check()
        rest = state
        for name in sorted(state.running):
            rest = steps.end(robot, rest, name)
        outgoing = []
        for step in _commands(world, robot, rest, may_start=not state.running):
            try:
                target = steps.begin(world, robot, rest, step)
            except IllegalStep:
                continue
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
            cost = steps.cost(world, robot, rest, step)
            outgoing.append(Transition(numbers[target], cost, bool(state.running), step))
        transitions.append(tuple(outgoing))
    return RobotModel(tuple(states), tuple(state.label for state in states), tuple(transitions))


def _commands(world: Map, robot: Robot, state: RobotState, *, may_start: bool) -> Iterator[Step]:
    """Every choice of at most one start a lane and of switches to flip, the empty one too."""
    moves = world.exits(state.region, robot.radius) if robot.mobile else {}
    timed = [name for name, action in robot.actions.items() if not action.instant]
    lanes: dict[str, list[str]] = {}
    for name in (*moves, *timed) if may_start else ():
        lanes.setdefault(steps.lane(robot, name), [""]).append(name)
    switches = [("", name) for name, action in robot.actions.items() if action.instant]
    for starts, flips in itertools.product(itertools.product(*lanes.values()), itertools.product(*switches)):
        yield Step(
            start=tuple(filter(None, starts)),
            on=tuple(name for name in flips if name and name not in state.on),
            off=tuple(name for name in flips if name in state.on),
        )
