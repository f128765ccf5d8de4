"""A real run of a whole plan, one chosen instant at a time. Every counterexample is played here first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ltlpsi_model import steps
from ltlpsi_model.robots import RobotState
from ltlpsi_planner.verifier.courses import Course, Event
from ltlpsi_planner.verifier.gates import Count, Gate, Gates


class Happening(NamedTuple):
    """A robot begins step `number`, or what it started in that step `ended`."""

    robot: str
    number: int
    ended: str | None = None


class Execution:
    """`on_instant` is told what happened, after each instant. The plan must be free of deadlock."""

    def __init__(
        self, courses: Mapping[str, Course], gates: Gates, on_instant: Callable[[list[Happening]], None]
    ) -> None:
        self.stages = dict.fromkeys(courses, 0)
        self.states: dict[str, RobotState] = {robot: course.state(0) for robot, course in courses.items()}
        self._courses = courses
        self._gates = gates
        self._on_instant = on_instant
        self._followers: dict[str, dict[str, None]] = {}
        for robot, script in gates.scripts.items():
            for number, gate in script.gates.items():
                if gate.members[0] == (robot, number):
                    for leader, _ in gate.upon:
                        self._followers.setdefault(leader, {})[robot] = None

    def gate(self, robot: str, number: int) -> Gate:
        return self._gates.at(robot, number) or Gate(((robot, number),))

    def running(self, robot: str) -> list[str]:
        number = (self.stages[robot] + 1) // 2
        started = self._courses[robot].step(number).start if self.stages[robot] % 2 else ()
        return [name for name in started if name in self.states[robot].running]

    def may_begin(self, robot: str, number: int) -> bool:
        gate = self.gate(robot, number)
        return self.stages[robot] == 2 * number - 2 and all(map(self._has, (*gate.earlier(), *gate.upon)))

    def prepare(self, robot: str, stage: int) -> None:
        """Does just what must come before the event."""
        for event in self._awaited(robot, stage):
            self.reach(*event)

    def reach(self, robot: str, stage: int) -> None:
        """Does the event and just what must come before it, one thing at a time."""
        stack: list[tuple[str, int, int, Iterator[Event] | None]] = [(robot, stage, 0, None)]
        while stack:
            robot, stage, pending, awaited = stack.pop()
            following = self.stages[robot] + 1
            if following > stage:
                continue
            if awaited is None or pending != following:
                awaited = self._awaited(robot, following)
            stack.append((robot, stage, following, awaited))
            missing = next((event for event in awaited if self.stages[event[0]] < event[1]), None)
            if missing is not None:
                stack.append((*missing, 0, None))
            elif following % 2:
                self.perform([Happening(robot, (following + 1) // 2)])
            else:
                self.perform([Happening(robot, following // 2, self.running(robot)[0])])

    def perform(self, chosen: Sequence[Happening]) -> None:
        """One instant, with those of the chosen that are possible now, and all that they trigger."""
        ends = [
            h for h in chosen if self.stages[h.robot] == 2 * h.number - 1 and h.ended in self.running(h.robot)
        ]
        opening: dict[Count, Gate] = {}
        for robot, number, ended in chosen:
            gate = self.gate(robot, number)
            if ended is None and gate.members[0] not in opening and self.may_begin(robot, number):
                opening[gate.members[0]] = gate
        waiting = [gate for gate in self._triggered(ends) if all(map(self._has, gate.earlier()))]
        for robot, _, ended in ends:
            assert ended is not None
            self.states[robot] = steps.end(self._courses[robot].robot, self.states[robot], ended)
            self.stages[robot] += not self.running(robot)
        opening.update((gate.members[0], gate) for gate in waiting if all(map(self._has, gate.upon)))
        begins = [Happening(*member) for gate in opening.values() for member in gate.members]
        for robot, number, _ in begins:
            self.stages[robot] = 2 * number - bool(self._courses[robot].step(number).start)
            self.states[robot] = self._courses[robot].state(2 * number - 1)
        if ends or begins:
            self._on_instant([*ends, *begins])

    def _has(self, count: Count) -> bool:
        return self.stages[count[0]] >= 2 * count[1]

    def _triggered(self, ends: Sequence[Happening]) -> Iterator[Gate]:
        """The next gates that one of these ends may open."""
        ending = {(robot, number) for robot, number, _ in ends}
        for robot in dict.fromkeys(robot for end in ends for robot in self._followers.get(end.robot, ())):
            gate = self._gates.at(robot, (self.stages[robot] + 1) // 2 + 1)
            if gate is not None and not ending.isdisjoint(gate.upon):
                yield gate

    def _awaited(self, robot: str, stage: int) -> Iterator[Event]:
        if stage % 2 == 0:
            yield robot, stage - 1
            return
        gate = self.gate(robot, (stage + 1) // 2)
        yield from ((peer, 2 * count) for peer, count in gate.earlier())
        yield from ((peer, 2 * count) for peer, count in gate.upon)
