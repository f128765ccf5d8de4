"""Who is there, and what has been lost."""

from __future__ import annotations

from collections.abc import Iterable

from ltlpsi_model.messages import Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.robots import MOTION
from ltlpsi_planner.execution.record import Losses


class Roster:
    """The newest report of each robot. The other attributes are those of `Losses`."""

    def __init__(self, mission: Mission, now: float) -> None:
        self.reports: dict[str, Report] = {}
        self.heard = dict.fromkeys(mission.robots, now)
        self.absent: dict[str, str] = {}
        self.barred: dict[str, str] = {}
        self.broken: set[tuple[str, str]] = set()
        self.closed: set[tuple[str, str]] = set()
        self.balked: set[tuple[str, str, str]] = set()
        self._mission = mission

    @property
    def losses(self) -> Losses:
        sets = frozenset(self.broken), frozenset(self.closed), frozenset(self.balked)
        return Losses(dict(self.absent), dict(self.barred), *sets)

    def recall(self, losses: Losses) -> None:
        self.absent, self.barred = dict(losses.absent), dict(losses.barred)
        self.broken, self.closed, self.balked = set(losses.broken), set(losses.closed), set(losses.balked)

    def hear(self, report: Report, now: float) -> bool:
        """False for a report that has been overtaken."""
        last = self.reports.get(report.robot)
        if last and (report.born, report.boots, report.serial) <= (last.born, last.boots, last.serial):
            return False
        self.reports[report.robot], self.heard[report.robot] = report, now
        return True

    def lost(self, robot: str) -> bool:
        return robot in self.absent or robot in self.barred

    @property
    def present(self) -> dict[str, Report]:
        return {robot: report for robot, report in self.reports.items() if not self.lost(robot)}

    def learn(self, reports: Iterable[Report]) -> None:
        """An action that has failed for good costs its capability. A failed move shuts the door, unless the
        same robot has failed at another before: then its base is at fault, and the doors are not."""
        for report in reports:
            name, actions = report.robot, self._mission.robots[report.robot].actions
            lost = {fault.subject for fault in report.faults if fault.kind == "lost"}
            for subject in (fault.subject for fault in report.faults if fault.kind == "failed"):
                if subject in actions:
                    if actions[subject].capability not in lost:
                        self.broken.add((name, actions[subject].capability))
                elif MOTION not in lost and pair(report.state.region, subject) not in self.closed:
                    self.balked.add((name, *pair(report.state.region, subject)))
                    doors = {entry for entry in self.balked if entry[0] == name}
                    if len(doors) > 1:
                        self.balked -= doors
                        self.broken.add((name, MOTION))

    @property
    def unusable(self) -> frozenset[tuple[str, str]]:
        """Robots with capabilities: those found broken, and those that the robots report as lost."""
        faults = ((r, fault) for r, report in self.reports.items() for fault in report.faults)
        return frozenset(self.broken).union((r, fault.subject) for r, fault in faults if fault.kind == "lost")

    @property
    def shut(self) -> set[tuple[str, str]]:
        return self.closed | {(a, b) for _, a, b in self.balked}

    @property
    def closed_doors(self) -> tuple[int, ...]:
        shut = self.shut
        return tuple(
            i for i, door in enumerate(self._mission.map.doors) if shut and pair(*door.between) in shut
        )

    def summary(self) -> str:
        """What the mission has to do without, or nothing."""
        names = [*sorted({*self.absent, *self.barred}), *(f"{r}'s {c}" for r, c in sorted(self.unusable))]
        names += [f"the door between {a} and {b}" for a, b in sorted(self.shut)]
        return ", ".join(names)


def pair(one: str, other: str) -> tuple[str, str]:
    return (one, other) if one < other else (other, one)
