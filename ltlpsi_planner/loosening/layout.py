"""A run, with each step numbered within its robot's behavior."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ltlpsi_model.plan import Behavior, Step
from ltlpsi_planner.runs import Run
from ltlpsi_planner.verifier.gates import Count

Waits = dict[int, dict[str, int]]
"""For a turn, how many steps others must have finished before it begins. In the cycle, as in round 0."""


class Link(NamedTuple):
    """Each of the `turns`, all in the prefix or all in the cycle, waits for all of the `sources`."""

    turns: tuple[int, ...]
    sources: dict[str, int]


class Layout:
    """Turns are numbered through the prefix and on into the cycle, which starts at `loop`.

    `starters[turn]` are the steps that begin it. `followers[turn]` gives the triggers of each step that
    follows.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.loop = len(run.prefix)
        self.turns: dict[str, list[int]] = {}
        """The turn of each step of a robot."""
        self.starters: list[tuple[Count, ...]] = []
        self.followers: list[dict[Count, tuple[Count, ...]]] = []
        self._steps: dict[str, list[Step]] = {}
        for index, turn in enumerate((*run.prefix, *run.cycle)):
            numbers = {robot: self._add(index, robot, step) for robot, step in turn.steps}
            self.starters.append(tuple(numbers.items()))
            self.followers.append(
                {
                    (robot, self._add(index, robot, step)): tuple((r, numbers[r]) for r in leaders)
                    for robot, step, leaders in turn.followers
                }
            )

    def count(self, robot: str, turn: int) -> int:
        """How many steps the robot has finished when the turn begins."""
        return bisect_left(self.turns.get(robot, ()), turn)

    def prefix(self, robot: str) -> int:
        return self.count(robot, self.loop)

    def period(self, robot: str) -> int:
        return len(self.turns.get(robot, ())) - self.prefix(robot)

    def actors(self, turn: int) -> dict[str, None]:
        return dict.fromkeys(robot for robot, _ in (*self.starters[turn], *self.followers[turn]))

    def after(self, turn: int, waits: Mapping[str, int]) -> dict[str, int]:
        """What the turn waits for: the `waits`, and its followers, so that they are there when it ends."""
        if len(self.starters[turn]) == 1 and not self.followers[turn]:
            return {robot: count for robot, count in waits.items() if robot != self.starters[turn][0][0]}
        ready = {
            robot: number - 1 for robot, number in self.followers[turn] if number > 1 or turn >= self.loop
        }
        starting = dict(self.starters[turn])
        return {robot: count for robot, count in {**waits, **ready}.items() if robot not in starting}

    def bare(self, robots: Iterable[str]) -> dict[str, Behavior]:
        """The robots' commands, without any wait."""
        return {robot: self._behavior(robot, self._steps.get(robot, [])) for robot in robots}

    def behaviors(self, waits: Waits, labels: Iterable[str]) -> dict[str, Behavior]:
        """Of the robots that take a step. Barriers take their names from `labels`."""
        steps, names = {robot: list(own) for robot, own in self._steps.items()}, iter(labels)
        for turn, starters in enumerate(self.starters):
            label = next(names) if len(starters) > 1 else None
            after = self.after(turn, waits.get(turn, {}))
            for robot, number in starters if label or after else ():
                steps[robot][number - 1] = replace(steps[robot][number - 1], after=after, together=label)
                after = {}
            for (robot, number), leaders in self.followers[turn].items():
                steps[robot][number - 1] = replace(steps[robot][number - 1], upon=dict(leaders))
        return {robot: self._behavior(robot, own) for robot, own in steps.items()}

    def _behavior(self, robot: str, steps: list[Step]) -> Behavior:
        return Behavior(tuple(steps[: self.prefix(robot)]), tuple(steps[self.prefix(robot) :]))

    def _add(self, turn: int, robot: str, step: Step) -> int:
        self._steps.setdefault(robot, []).append(step)
        self.turns.setdefault(robot, []).append(turn)
        return len(self._steps[robot])


def unite(waits: Waits, turn: int, counts: Mapping[str, int]) -> None:
    joined = waits.setdefault(turn, {})
    for robot, count in counts.items():
        joined[robot] = max(count, joined.get(robot, 0))
