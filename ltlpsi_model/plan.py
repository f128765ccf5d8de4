"""Plans: a team, and a behavior for each of its robots."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

Team = Mapping[str, tuple[str, ...]]
"""Each robot's bindings."""

Status = Literal["planned", "infeasible", "unknown"]


@dataclass(frozen=True)
class Step:
    """Commands that take effect in one instant, and what they wait for. Steps are counted from 1."""

    start: tuple[str, ...] = ()
    on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()
    after: Mapping[str, int] = field(default_factory=dict)
    together: str | None = None
    upon: Mapping[str, int] = field(default_factory=dict)

    @property
    def tight(self) -> bool:
        return self.together is not None or bool(self.upon)


@dataclass(frozen=True)
class Behavior:
    prefix: tuple[Step, ...] = ()
    cycle: tuple[Step, ...] = ()

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.prefix + self.cycle

    def round(self, index: int) -> int | None:
        """The round (from 0) of the step that follows `index` finished ones; None outside the cycle."""
        return (
            (index - len(self.prefix)) // len(self.cycle)
            if self.cycle and index >= len(self.prefix)
            else None
        )

    def step(self, index: int, cycle_lengths: Mapping[str, int]) -> Step | None:
        """The step that follows `index` finished ones, its counts grown for its round. None past the end."""
        lap = self.round(index)
        if lap is None:
            return self.prefix[index] if index < len(self.prefix) else None
        step = self.cycle[(index - len(self.prefix)) % len(self.cycle)]

        def grown(counts: Mapping[str, int]) -> dict[str, int]:
            return {robot: count + lap * cycle_lengths.get(robot, 0) for robot, count in counts.items()}

        return (
            replace(step, after=grown(step.after), upon=grown(step.upon)) if step.after or step.upon else step
        )


@dataclass(frozen=True)
class Plan:
    """What a planner answers.

    `lower_bound` is a proved bound on what the objective minimises last: cost, or for `time` the `duration`
    in nominal seconds. `verdict` is the verifier's, and `reason` says why there is no plan or why the
    verifier did not pass it. `notes` tell the user what they might not expect.
    """

    status: Status = "planned"
    team: Team = field(default_factory=dict)
    behaviors: Mapping[str, Behavior] = field(default_factory=dict)
    cost: float | None = None
    optimal: bool = False
    lower_bound: float | None = None
    duration: float | None = None
    method: str | None = None
    verdict: Literal["correct", "incorrect", "unknown"] | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    task_checksum: str | None = field(default=None, compare=False)

    @property
    def tight(self) -> bool:
        return any(step.tight for behavior in self.behaviors.values() for step in behavior.steps)

    @property
    def cyclic(self) -> bool:
        return any(behavior.cycle for behavior in self.behaviors.values())

    @property
    def cycle_lengths(self) -> dict[str, int]:
        return {robot: len(behavior.cycle) for robot, behavior in self.behaviors.items()}
