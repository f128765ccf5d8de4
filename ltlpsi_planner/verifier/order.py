"""The order that a plan's waits force on its events, with cycles unrolled for some rounds.

A plan makes no choices, so whether it deadlocks does not depend on timing, and one schedule decides it.
Counts grow by a round's length each round. So a schedule that leads from a settled cut to the same cut one
round later can be repeated for ever, and an ordering between two events beyond that cut holds in every later
round too.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property

from ltlpsi_planner.interrupt import LimitReached
from ltlpsi_planner.verifier.gates import Count, Gate, Gates

ROUNDS = 4
"""How far cycles are unrolled at first."""

_MOST_STEPS = 2_000_000
_MOST_BITS = 4_000_000_000


class Deadlock(Exception):
    """Each step in `ring` waits for a count of the next one's robot. `finished` is how far each came."""

    def __init__(self, ring: list[tuple[Count, Count]], finished: dict[str, int]) -> None:
        super().__init__("deadlock")
        self.ring = ring
        self.finished = finished


class Order:
    """Sets of events are integers, with a bit for each stage up to the `horizon`. Raises Deadlock.

    `cut` and `horizon` count steps. Nothing within either waits for anything beyond it, and the cut includes
    every robot's first settled round. `schedule` has the gates in an order in which they can open.
    """

    def __init__(self, gates: Gates, rounds: int = ROUNDS) -> None:
        self.gates = gates
        self.rounds = rounds
        self.schedule: list[Gate] = []
        scripts = gates.scripts
        self.horizon = dict.fromkeys(scripts, 0)
        for robot, script in scripts.items():
            self._advance(robot, script.lead + script.period)
        self.cut = dict(self.horizon)
        # In the last round every wait must point well beyond the cut, or it would be taken for a constant.
        rounds += max(map(self._lag, gates.repeating()), default=0)
        if sum(count + rounds * scripts[robot].period for robot, count in self.cut.items()) > _MOST_STEPS:
            raise LimitReached("the waits of the plan span too many rounds")
        for robot, script in scripts.items():
            self._advance(robot, self.cut[robot] + rounds * script.period)
        self._offsets: dict[str, int] = {}
        size = 0
        for robot, count in self.horizon.items():
            self._offsets[robot] = size
            size += 2 * count
        if size * len(self.schedule) > _MOST_BITS:
            raise LimitReached("the plan has too many steps and waits")
        self._stages: dict[str, list[int]] = {robot: [] for robot in scripts}
        self._pasts: dict[str, list[tuple[int, int]]] = {robot: [] for robot in scripts}
        for gate in self.schedule:
            self._open(gate)

    def bit(self, robot: str, stage: int) -> int:
        return 1 << self._offsets[robot] + stage - 1

    def through(self, robot: str, stage: int) -> int:
        """The event, and all that has happened by the end of its instant in every run."""
        index = bisect_right(self._stages[robot], stage)
        own = (1 << stage) - 1 << self._offsets[robot]
        return self._pasts[robot][index - 1][1] | own if index else own

    def before(self, robot: str, stage: int) -> int:
        """All that comes in an earlier instant than the event, in every run."""
        stages = self._stages[robot]
        index = bisect_right(stages, stage)
        if index and stages[index - 1] == stage:
            return self._pasts[robot][index - 1][0]
        return self.through(robot, stage - 1)

    @cached_property
    def complete(self) -> bool:
        """Whether the last round shows every robot that another waits for for ever, however indirectly."""
        scripts = self.gates.scripts
        cyclic = {robot: script.period for robot, script in scripts.items() if script.period}
        marks = sum(self.bit(robot, 2 * (self.cut[robot] + period)) for robot, period in cyclic.items())
        shown = {
            r: self.before(r, 2 * (self.horizon[r] - period) + 1) & marks for r, period in cyclic.items()
        }
        for gate in self.gates.repeating():
            needed = 0
            for peer, _ in (*gate.members, *gate.after, *gate.upon):
                needed |= shown.get(peer, 0)
            if any(needed & ~shown[robot] for robot, _ in gate.members):
                return False
        return True

    def _lag(self, gate: Gate) -> int:
        """By how many rounds, counted from the cut, the gate's waits point back."""
        scripts = self.gates.scripts
        robot, number = gate.members[0]
        own = (number - self.cut[robot] - 1) // scripts[robot].period
        waits = (*gate.after, *gate.upon)
        laps = [(n - self.cut[r] - 1) // scripts[r].period for r, n in waits if scripts[r].period]
        return max(0, own - min(laps, default=own) - 1)

    def _advance(self, robot: str, count: int) -> None:
        finished = self.horizon
        stack = [(robot, count)]
        blocked: dict[str, Iterator[Count]] = {}
        while stack:
            robot, count = stack[-1]
            if count > _MOST_STEPS:
                raise LimitReached("the waits of the plan span too many rounds")
            number = self.gates.following(robot, finished[robot])
            if number is None or number > count:
                finished[robot] = max(finished[robot], count)
                stack.pop()
                continue
            gate = self.gates.at(robot, number)
            assert gate is not None
            finished[robot] = number - 1
            if robot not in blocked:
                blocked[robot] = iter((*gate.earlier(), *gate.upon))
            missing = next(((peer, n) for peer, n in blocked[robot] if finished[peer] < n), None)
            if missing is None:
                del blocked[robot]
                finished.update(gate.members)
                self.schedule.append(gate)
            elif missing[0] in blocked:
                names = [name for name, _ in stack]
                start = names.index(missing[0])
                steps = [(name, finished[name] + 1) for name in names[start:]]
                raise Deadlock(list(zip(steps, [*stack[start + 1 :], missing], strict=True)), finished)
            else:
                stack.append(missing)

    def _open(self, gate: Gate) -> None:
        strict = 0
        for robot, count in gate.earlier():
            strict |= self.through(robot, 2 * count)
        inclusive = strict
        for robot, count in gate.upon:
            if count:
                strict |= self.before(robot, 2 * count)
                inclusive |= self.through(robot, 2 * count)
        if len(gate.members) > 1:
            for robot, number in gate.members:
                inclusive |= self.bit(robot, 2 * number - 1)
        for robot, number in gate.members:
            self._stages[robot].append(2 * number - 1)
            self._pasts[robot].append((strict, inclusive))
