"""What a behavior does to its robot, whatever the others do.

Step n has two *stages*: its begin is stage 2n - 1, and the ends of what it started are stage 2n.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ltlpsi_model import steps
from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.map import Map
from ltlpsi_model.plan import Behavior, Step
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.conjuncts import passes
from ltlpsi_planner.interrupt import LimitReached

Event = tuple[str, int]
"""A robot and one of its stages."""

_MOST_PARTS = 8


class Change(NamedTuple):
    """A stage that some test can see. Its `parts` are groups of ends, which come in any order.

    `failing[mask]` has a bit for each test that fails once the parts in `mask` have happened.
    """

    failing: tuple[int, ...]
    parts: tuple[tuple[str, ...], ...]


class View(NamedTuple):
    """The tests that fail at the start, and the changes by stage, through the first settled round."""

    initial: int
    changes: dict[int, Change]


class Course:
    """After `lead` steps the robot's states repeat every `period` steps, or it has finished if that is 0."""

    def __init__(self, world: Map, robot: Robot, behavior: Behavior) -> None:
        """Raises IllegalStep, which names the step."""
        self.robot = robot
        self.behavior = behavior
        self.period = len(behavior.cycle)
        self._states = [robot.initial]
        self._views: dict[tuple[Formula, ...], View] = {}
        self._follow(world, behavior.prefix)
        # A round sets each part of the state to a constant or leaves it, so three rounds are enough.
        while True:
            self.lead = len(self._states) // 2
            self._follow(world, behavior.cycle)
            if self._states[-1] == self._states[2 * self.lead]:
                break
        self._labels = [_label(state) for state in self._states]

    def step(self, number: int) -> Step:
        """The step as it is written, with the counts of round 0."""
        prefix = self.behavior.prefix
        if number <= len(prefix):
            return prefix[number - 1]
        return self.behavior.cycle[(number - 1 - len(prefix)) % self.period]

    def fold(self, stage: int) -> int:
        """The earliest stage of which this one is a repeat."""
        lead = 2 * self.lead
        return stage if stage <= lead else lead + (stage - lead - 1) % (2 * self.period) + 1

    def state(self, stage: int) -> RobotState:
        return self._states[self.fold(stage)]

    def finish(self, number: int) -> int:
        """The stage with which a step finishes."""
        return 2 * number if self.step(number).start else 2 * number - 1

    def unrolled(self, stages: Sequence[int], last: int) -> list[int]:
        """The folded `stages`, which are sorted, and their repeats up to stage `last`."""
        repeating = [stage for stage in stages if stage > 2 * self.lead]
        shifts = range(2 * self.period, last, 2 * self.period) if repeating else ()
        return [*stages, *(stage + shift for shift in shifts for stage in repeating if stage + shift <= last)]

    def view(self, tests: tuple[Formula, ...]) -> View:
        if tests not in self._views:
            self._views[tests] = self._view(tests)
        return self._views[tests]

    def _follow(self, world: Map, sequence: Sequence[Step]) -> None:
        for step in sequence:
            try:
                state = steps.begin(world, self.robot, self._states[-1], step)
            except IllegalStep as error:
                place = step_name(self.robot.name, self.behavior, len(self._states) // 2 + 1)
                raise IllegalStep(f"{place} is illegal: {error}") from None
            self._states += (state, self._ended(state, step.start))

    def _ended(self, state: RobotState, names: Sequence[str]) -> RobotState:
        for name in names:
            state = steps.end(self.robot, state, name)
        return state

    def _view(self, tests: tuple[Formula, ...]) -> View:
        seen = frozenset(name for test in tests for name in _propositions(test))
        known: dict[frozenset[str], int] = {}

        def failing(label: frozenset[str]) -> int:
            label &= seen
            if label not in known:
                known[label] = sum(1 << i for i, test in enumerate(tests) if not passes(test, label))
            return known[label]

        values = [failing(label) for label in self._labels]
        changes = {}
        for stage in range(1, len(values)):
            ends = () if stage % 2 else self.step(stage // 2).start
            if len(ends) > 1:
                begun = self._states[stage - 1]
                parts = self._parts(begun, ends, seen)
                subsets = [
                    [name for i, part in enumerate(parts) if mask >> i & 1 for name in part]
                    for mask in range(1 << len(parts))
                ]
                table = tuple(failing(self._ended(begun, names).label) for names in subsets)
                if len(set(table)) > 1:
                    changes[stage] = Change(table, parts)
            elif values[stage] != values[stage - 1]:
                changes[stage] = Change((values[stage - 1], values[stage]), (ends,))
        return View(values[0], changes)

    def _parts(
        self, begun: RobotState, ends: tuple[str, ...], seen: frozenset[str]
    ) -> tuple[tuple[str, ...], ...]:
        """Each end that the tests can see alone. Of the others, only the last matters."""
        visible = [name for name in ends if (self._ended(begun, (name,)).label ^ begun.label) & seen]
        if len(visible) > _MOST_PARTS:
            raise LimitReached(f"{self.robot.name} does more than {_MOST_PARTS} things of one rule at once")
        others = tuple(name for name in ends if name not in visible)
        return (*((name,) for name in visible), *((others,) if others else ()))


def step_name(robot: str, behavior: Behavior, number: int) -> str:
    """`step 3 of blue`, with the round if the step is a repeat."""
    lap = behavior.round(number - 1)
    if not lap:
        return f"step {number} of {robot}"
    return f"step {number - lap * len(behavior.cycle)} of {robot}, in round {lap} of its cycle,"


@lru_cache(maxsize=1 << 14)
def _label(state: RobotState) -> frozenset[str]:
    return state.label


@lru_cache(maxsize=1 << 12)
def _propositions(test: Formula) -> tuple[str, ...]:
    return test.propositions
