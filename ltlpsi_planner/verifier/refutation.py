"""Looks for a real run of the plan that breaks a conjunct."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from ltlpsi_model.robots import RobotState
from ltlpsi_planner.automata import DEAD
from ltlpsi_planner.conjuncts import passes
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.verifier.courses import Event
from ltlpsi_planner.verifier.execution import Execution, Happening
from ltlpsi_planner.verifier.instants import Instant
from ltlpsi_planner.verifier.lines import Moment, Track
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.proof import Attempt
from ltlpsi_planner.verifier.subject import Subject


class Entry(NamedTuple):
    """One instant of a run, and the robots in which the conjunct saw a change."""

    happenings: list[Happening]
    seen: frozenset[str]


class Counterexample(NamedTuple):
    """The conjunct is lost after the last of the `entries`, or those from `loop` on repeat for ever.

    `culprits` are the robots that make a leaf fail at the end.
    """

    entries: list[Entry]
    loop: int | None
    states: dict[str, RobotState]
    culprits: list[str]


class _Lost(Exception):
    """The automaton has died."""


class Play:
    """A real run, judged by the conjunct's automaton as it goes."""

    def __init__(self, subject: Subject, order: Order, deadline: Deadline) -> None:
        self._subject = subject
        self._order = order
        self._deadline = deadline
        self._run = Execution(subject.courses, order.gates, self._record)
        self._entries: list[Entry] = []
        self._colours: list[int] = []
        self._failing = dict.fromkeys(subject.tests, 0)
        self._failures: Counter[int] = Counter()
        self._state = subject.automaton.initial
        for robot in subject.tests:
            self._look(robot)

    def follow(self, attempt: Attempt) -> Counterexample | None:
        """Steers by a run of the lines."""
        return self._judged(lambda: self._follow(attempt))

    def wander(self, seed: int) -> Counterexample | None:
        """Lets robots, in a random order, run ahead to random changes."""
        return self._judged(lambda: self._wander(random.Random(seed)))

    def _judged(self, steer: Callable[[], int | None]) -> Counterexample | None:
        try:
            self._read()
            loop = steer()
            if loop is None:
                return None
        except _Lost:
            loop = None
        culprits = [robot for robot, leaves in self._failing.items() if leaves]
        return Counterexample(self._entries, loop, self._run.states, culprits)

    def _follow(self, attempt: Attempt) -> int | None:
        assert attempt.lasso is not None
        positions = [0] * len(attempt.tracks)
        stem, loop = attempt.lasso
        if not attempt.exact:
            for instant in (*stem, *loop):
                self._approach(instant, attempt.tracks, positions)
            return self._finish()
        faithful = all([self._enact(instant, attempt.tracks, positions) for instant in stem])  # noqa: C419
        # Unless the order is complete, a wait that the lines do not show could stop the loop later.
        if faithful and any(instant.moves for instant in loop) and self._order.complete:
            return self._repeat(lambda: all(self._enact(i, attempt.tracks, positions) for i in loop), tuple)
        return self._finish()

    def _wander(self, chance: random.Random) -> int | None:
        events = [
            (robot, stage)
            for robot, view in self._subject.views.items()
            for stage in self._subject.courses[robot].unrolled(
                [*view.changes], 2 * self._order.horizon[robot]
            )
        ]
        chance.shuffle(events)
        if chance.random() < 0.5:
            paces = {robot: chance.random() ** 3 for robot in self._subject.views}
            events.sort(key=lambda event: event[1] * paces[event[0]])
        for event in events:
            self._run.reach(*event)
        return self._finish()

    def _finish(self) -> int | None:
        """Goes on round by round, in step with the cut."""
        courses, cut, stages = self._subject.courses, self._order.cut, self._run.stages
        for robot in self._subject.tests:
            self._run.reach(robot, 2 * courses[robot].lead)
        cyclic = {robot: 2 * course.period for robot, course in courses.items() if course.period}
        if not any(s > 2 * courses[r].lead for r, view in self._subject.views.items() for s in view.changes):
            return self._repeat(lambda: True, tuple)
        laps = max(0, *(-((2 * cut[robot] - stages[robot]) // length) for robot, length in cyclic.items()))
        goals = {robot: 2 * count + laps * cyclic.get(robot, 0) for robot, count in cut.items()}

        def lap() -> bool:
            for robot, goal in goals.items():
                self._run.reach(robot, goal)
                goals[robot] += cyclic.get(robot, 0)
            return True

        lap()
        return self._repeat(lap, lambda: tuple(goals[robot] - stages[robot] for robot in cyclic))

    def _repeat(self, lap: Callable[[], bool], shape: Callable[[], Hashable]) -> int | None:
        """Repeats a lap until the run has closed a loop. Where that starts, if the automaton rejects it."""
        starts: dict[Hashable, tuple[int, int]] = {}
        while (key := (self._state, shape())) not in starts:
            starts[key] = (len(self._entries), len(self._colours))
            if not lap():
                return None
            self._read()
        entry, colour = starts[key]
        return entry if max(self._colours[colour:]) % 2 else None

    def _enact(self, instant: Instant, tracks: Sequence[Track], positions: list[int]) -> bool:
        """Does an instant of the exact model. False if the real run went another way."""
        chosen, goals = [], {}
        for line, mask in instant.moves:
            robot, stage = self._event(tracks[line], positions[line])
            positions[line] += not mask
            goals[robot] = stage - bool(mask)
            chosen.append((robot, stage, mask))
        known = len(self._entries)
        for robot, stage, _ in chosen:
            triggers = () if stage % 2 == 0 else self._run.gate(robot, (stage + 1) // 2).upon
            if not any(goals.get(leader, 0) >= 2 * n > self._run.stages[leader] for leader, n in triggers):
                self._run.prepare(robot, stage)
        faithful = not any(entry.seen for entry in self._entries[known:])
        self._run.perform([happening for move in chosen for happening in self._happenings(*move)])
        seen = {robot for entry in self._entries[known:] for robot in entry.seen}
        return faithful and seen <= goals.keys() and all(self._run.stages[r] >= s for r, s in goals.items())

    def _event(self, track: Track, position: int) -> Event:
        rounds = max(0, (position - len(track.moments)) // track.period + 1) if track.period else 0
        robot, stage = track.moments[position - rounds * track.period].events[0]
        return robot, stage + 2 * rounds * self._subject.courses[robot].period

    def _happenings(self, robot: str, stage: int, mask: int) -> Iterator[Happening]:
        course = self._subject.courses[robot]
        if stage % 2:
            yield Happening(robot, (stage + 1) // 2)
        elif not mask:
            yield from (Happening(robot, stage // 2, name) for name in course.step(stage // 2).start)
        else:
            parts = self._subject.views[robot].changes[course.fold(stage)].parts
            for index, part in enumerate(parts):
                yield from (Happening(robot, stage // 2, name) for name in part if mask >> index & 1)

    def _approach(self, instant: Instant, tracks: Sequence[Track], positions: list[int]) -> None:
        """Does an instant of the coarse model, as nearly as real events can."""
        moments = []
        for line, _ in instant.moves:
            moments += tracks[line].moments[positions[line] : positions[line] + 1]
            positions[line] += 1
        pending = [m for track, at in zip(tracks, positions, strict=True) for m in track.moments[at : at + 1]]
        for moment in moments:
            for event in moment.events if moment.last else (_least_demanding(moment, pending),):
                self._run.reach(*event)

    def _record(self, happenings: list[Happening]) -> None:
        self._deadline.check()
        seen = frozenset(robot for robot in {h.robot for h in happenings} if self._look(robot))
        self._entries.append(Entry(happenings, seen))
        if seen:
            self._read()

    def _look(self, robot: str) -> bool:
        """Tests the robot's real label anew. True if the result has changed."""
        if robot not in self._failing:
            return False
        label, leaves = self._run.states[robot].label, 0
        for test, bits in self._subject.tests[robot].items():
            leaves |= 0 if passes(test, label) else bits
        old, self._failing[robot] = self._failing[robot], leaves
        self._failures[leaves] += 1
        self._failures[old] -= 1
        if self._failures[old] <= 0:
            del self._failures[old]
        return leaves != old

    def _read(self) -> None:
        failing = 0
        for leaves in self._failures:
            failing |= leaves
        self._state, colour = self._subject.automaton.read(self._state, self._subject.letter(failing))
        self._colours.append(colour)
        if self._state == DEAD:
            raise _Lost


def _least_demanding(first: Moment, pending: Sequence[Moment]) -> Event:
    """The event of a first-of moment that forces the fewest of the pending moments to come before it."""

    def forced(past: int) -> int:
        return sum(moment.precedes(first._replace(pasts=(past,))) for moment in pending)

    return min(zip(first.events, first.pasts, strict=True), key=lambda pair: forced(pair[1]))[0]
