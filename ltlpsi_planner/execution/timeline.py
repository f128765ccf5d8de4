"""Puts the robots' reported changes in one order, and judges the task on it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from math import inf

from ltlpsi_model import steps
from ltlpsi_model.alignment import Cursor, Event, Skew, follow, instants
from ltlpsi_model.messages import READY, Report, Role
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan, Step
from ltlpsi_model.robots import RobotState
from ltlpsi_model.roles import roles
from ltlpsi_planner.execution.progression import Progression, both
from ltlpsi_planner.execution.record import Track

UNSEEN_STEPS = 8
"""How many steps a lost robot is suspected of having taken unheard."""


class Timeline:
    """Changes are read in order of stamp, and only up to the stamp by which every robot has reported.

    That order never puts an effect before its cause, so a correct loose plan is never seen to be violated,
    however reports are delayed. Between independent changes it is as true as the robots' clocks. It keeps no
    changes: the robots repeat them until told that they are stored.
    """

    def __init__(self, mission: Mission, tolerance: float) -> None:
        self.progression = Progression(mission.task)
        self.tracks: dict[str, Track] = {}
        self.roles: Mapping[str, Role] = {}
        self.skew = Skew()
        self.gap: str | None = None
        """A robot of whose changes some were forgotten. From then on nothing can be judged."""
        self._mission = mission
        self._tolerance = tolerance
        self._tight = False
        self._reports: dict[str, Report] = {}

    def hand_over(self, plan: Plan, reports: Mapping[str, Report]) -> None:
        """The instant in which a plan comes into force. It is judged with the new team."""
        self.resume(
            plan, {r: Track(reports[r].born, reports[r].changes, reports[r].state) for r in plan.team}
        )
        self.progression.observe(
            {robot: track.state.label for robot, track in self.tracks.items()}, plan.team
        )

    def resume(self, plan: Plan, tracks: Mapping[str, Track]) -> None:
        self.tracks, self.roles, self._tight = dict(tracks), roles(plan), plan.tight
        self.skew, self._reports = Skew(self.skew.worst), {}

    def hear(self, report: Report) -> None:
        """A robot's newest report."""
        track = self.tracks.get(report.robot)
        if track and track.born == report.born and not track.written_off:
            self._reports[report.robot] = report
            if report.first > track.changes:
                self.gap = report.robot
                self.tracks[report.robot] = replace(track, changes=report.first)

    def write_off(self, lost: Iterable[str]) -> None:
        """Stops waiting for these robots. What they have reported so far is still read."""
        for robot in lost:
            self.tracks[robot] = replace(self.tracks[robot], written_off=True)

    def behind(self) -> bool:
        """Whether some robot has changes that it has not yet had room to send."""
        return any(
            _cut_short(report) and not self.tracks[r].written_off for r, report in self._reports.items()
        )

    def advance(self) -> bool:
        """Reads what is safe to read. True if there was any."""
        horizon = inf
        wait = self._tolerance if self._tight else 0.0
        for robot, track in self.tracks.items():
            report = self._reports.get(robot)
            if track.written_off:
                continue
            if report is None:
                return False
            if _cut_short(report):
                horizon = min(horizon, max(report.history[-1].stamp - wait, report.history[0].stamp))
            else:
                horizon = min(horizon, report.stamp - wait)
        return self._read(horizon)

    def flush(self) -> None:
        """Reads all that has been reported, once every robot is at rest or written off.

        What a lost robot did unheard is taken from its behavior: as fact where a peer has acted on it, and
        else as a possibility. The task then owes what it would in either case.
        """
        self._read(inf)
        for robot, count in self._furthest().items():
            self._suspect(robot, count)

    def _read(self, horizon: float) -> bool:
        gone = {robot for robot, track in self.tracks.items() if track.written_off}
        found: list[tuple[Event, RobotState, Cursor]] = []
        for robot, report in self._reports.items():
            track = self.tracks[robot]
            if report.changes > track.changes:
                cursor, label = track.cursor, track.state.label
                for stamp, state in report.history[track.changes - report.first :]:
                    if stamp > horizon + self._tolerance:
                        break
                    old, label = label, state.label
                    cursor, event = follow(robot, self.roles[robot], cursor, stamp, old, label)
                    found.append((event, state, cursor))
        found.sort(key=lambda each: each[0].t)
        checked = {robot: track.cursor.finished for robot, track in self.tracks.items()} if gone else {}
        read = False
        for group in instants([event for event, _, _ in found], self._tolerance, horizon):
            labels = {}
            for event, _, cursor in (found[index] for index in group if gone):
                self._catch_up(event.robot, cursor.number, checked, gone)
            for event, state, cursor in (found[index] for index in group):
                track = self.tracks[event.robot]
                self.tracks[event.robot] = Track(
                    track.born, track.changes + 1, state, cursor, track.written_off
                )
                self.skew.add(event)
                labels[event.robot] = state.label
            self.progression.observe(labels)
            read = True
        return read

    def _catch_up(self, robot: str, number: int, checked: dict[str, int], gone: Collection[str]) -> None:
        """A robot has begun step `number`: first lets the lost robots finish all that this step rests on."""
        stack = [(robot, number)]
        while stack:
            name, count = stack[-1]
            index = checked[name]
            if index >= count:
                stack.pop()
                continue
            stacked = {other for other, _ in stack}
            open_needs = [(r, n) for r, n in self._needs(name, index) if checked[r] < n and r not in stacked]
            if open_needs:
                stack.append(open_needs[0])
                continue
            checked[name] = index + 1
            if len(stack) > 1 and name in gone:
                self._assume(name, index + 1)
        for name, count in self._needs(robot, number - 1):
            if name in gone:
                self._assume(name, count)

    def _needs(self, robot: str, index: int) -> list[tuple[str, int]]:
        """Who must have finished how many steps for the step after `index` finished ones to begin."""
        role = self.roles[robot]
        step = role.behavior.step(index, role.cycle_lengths) if index >= 0 else None
        if step is None:
            return []
        partners = [(name, number - 1) for name, number in role.partners_of(index).items()]
        needs = [*step.after.items(), *step.upon.items(), *partners]
        return [(name, count) for name, count in needs if name != robot and name in self.tracks]

    def _assume(self, robot: str, count: int) -> None:
        for state, cursor in self._continuation(robot, count):
            self.tracks[robot] = replace(self.tracks[robot], state=state, cursor=cursor)
            self.progression.observe({robot: state.label})

    def _continuation(self, name: str, count: int) -> Iterator[tuple[RobotState, Cursor]]:
        """The states through which a robot goes until it has finished `count` steps."""
        robot, role, track = self._mission.robots[name], self.roles[name], self.tracks[name]
        state, (number, pending, running) = track.state, track.cursor
        for index in range(track.cursor.finished, count):
            step = role.behavior.step(index, role.cycle_lengths)
            if step is None:
                return
            if index < number:
                start, on, off = (
                    tuple(pending.intersection(names)) for names in (step.start, step.on, step.off)
                )
                step = Step(start, on, off)
            running = running.union(step.start)
            state = steps.applied(robot, state, step)
            yield state, Cursor(index + 1, running=running)
            for action in sorted(running):
                state, running = steps.end(robot, state, action), running - {action}
                yield state, Cursor(index + 1, running=running)

    def _furthest(self) -> dict[str, int]:
        """How many steps each lost robot may have finished. One may have let another go on."""
        reached = {name: each.finished + (each.phase >= READY) for name, each in self._reports.items()}
        counts = {robot: track.cursor.number for robot, track in self.tracks.items() if track.written_off}
        for _ in range(UNSEEN_STEPS):
            reached.update({robot: max(count, reached.get(robot, 0)) for robot, count in counts.items()})
            for robot, count in counts.items():
                counts[robot] += all(reached.get(name, 0) >= n for name, n in self._needs(robot, count))
        return counts

    def _suspect(self, robot: str, count: int) -> None:
        progression = self.progression
        owed, labels = list(progression.debts), dict(progression.labels)
        for state, _ in self._continuation(robot, count):
            progression.observe({robot: state.label})
            # What would have broken the task cannot be made good, so it asks nothing of the new plan.
            owed = [
                both([old, new]) if new else old for old, new in zip(owed, progression.debts, strict=True)
            ]
        progression.debts = owed
        progression.resume(labels, progression.team)


def _cut_short(report: Report) -> bool:
    return bool(report.history) and report.first + len(report.history) < report.changes
