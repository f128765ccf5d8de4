"""Gates: what must have happened before a step, or all steps of a barrier, may begin."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ltlpsi_model.plan import Behavior

Count = tuple[str, int]
"""A robot and a number of its steps, or the number of one of its steps."""


class Gate(NamedTuple):
    """The `members` begin in one instant, once the counts in `after` and `upon` are reached.

    That is the instant in which the last of `upon` is reached, if `earlier()` was reached before it.
    """

    members: tuple[Count, ...]
    after: tuple[Count, ...] = ()
    upon: tuple[Count, ...] = ()

    def earlier(self) -> Iterator[Count]:
        """The counts that are reached strictly before the gate opens."""
        triggers = set(self.upon)
        yield from ((robot, n - 1) for robot, n in self.members if (robot, n - 1) not in triggers)
        yield from self.after


class Script(NamedTuple):
    """A robot's gates by step number, with the counts of round 0. A step without one waits for nobody.

    From step `lead` on, which is no less than `prefix`, one round of `period` steps looks like the next.
    """

    prefix: int
    period: int
    lead: int
    gates: Mapping[int, Gate]


class Gates:
    """The gates of every round."""

    def __init__(self, scripts: Mapping[str, Script]) -> None:
        self.scripts = scripts
        self._numbers = {robot: sorted(script.gates) for robot, script in scripts.items()}
        self._grown: dict[tuple[Count, int], Gate] = {}

    def at(self, robot: str, number: int) -> Gate | None:
        script = self.scripts[robot]
        lap = self._round(script, number)
        gate = script.gates.get(number - lap * script.period)
        if gate is None or not lap:
            return gate
        key = (gate.members[0], lap)
        if key not in self._grown:
            self._grown[key] = Gate(
                *(tuple((r, n + lap * self.scripts[r].period) for r, n in counts) for counts in gate)
            )
        return self._grown[key]

    def following(self, robot: str, count: int) -> int | None:
        """The number of the first step after `count` that has a gate."""
        script, numbers = self.scripts[robot], self._numbers[robot]
        shift = self._round(script, count) * script.period
        index = bisect_right(numbers, count - shift)
        if index < len(numbers):
            return numbers[index] + shift
        index = bisect_right(numbers, script.prefix)
        return numbers[index] + shift + script.period if index < len(numbers) else None

    def repeating(self) -> Iterator[Gate]:
        """Each gate of a cycle once, as in round 0."""
        for robot, script in self.scripts.items():
            for number, gate in script.gates.items():
                if number > script.prefix and gate.members[0] == (robot, number):
                    yield gate

    @staticmethod
    def _round(script: Script, number: int) -> int:
        return max(0, number - script.prefix - 1) // script.period if script.period else 0


def barriers(behaviors: Mapping[str, Behavior]) -> dict[tuple[str, bool], list[Count]]:
    """The steps with each `together` label. A label makes one barrier in prefixes and another in cycles."""
    found: dict[tuple[str, bool], list[Count]] = {}
    for robot, behavior in behaviors.items():
        for number, step in enumerate(behavior.steps, 1):
            if step.together is not None:
                found.setdefault((step.together, number > len(behavior.prefix)), []).append((robot, number))
    return found


def gates_of(behaviors: Mapping[str, Behavior], leads: Mapping[str, int]) -> Gates:
    steps = {robot: behavior.steps for robot, behavior in behaviors.items()}
    groups = list(barriers(behaviors).values())
    for robot, sequence in steps.items():
        groups += (
            [(robot, n)] for n, s in enumerate(sequence, 1) if s.together is None and (s.after or s.upon)
        )
    gates: dict[str, dict[int, Gate]] = {robot: {} for robot in behaviors}
    for members in groups:
        after: dict[str, int] = {}
        upon: dict[str, int] = {}
        for robot, number in members:
            step = steps[robot][number - 1]
            for joined, counts in ((after, step.after), (upon, step.upon)):
                for peer, count in counts.items():
                    joined[peer] = max(count, joined.get(peer, 0))
        gate = Gate(tuple(members), tuple(after.items()), tuple(upon.items()))
        for robot, number in members:
            gates[robot][number] = gate
    return Gates(
        {r: Script(len(b.prefix), len(b.cycle), leads[r], gates[r]) for r, b in behaviors.items()},
    )
