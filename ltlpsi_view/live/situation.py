"""What is known of a running mission at one time, and what that says of each robot."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ltlpsi_model.map import Point
from ltlpsi_model.messages import STARTING, STOPPING_FAULTS, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import listed
from ltlpsi_model.plan import Behavior, Plan
from ltlpsi_model.plane import Pose
from ltlpsi_model.step_text import step_text

Level = Literal["ok", "warn", "error", "stale"]


@dataclass(frozen=True)
class Situation:
    """`parts` has a state for each part of the task, or none yet. `silent` robots have stopped reporting."""

    mission: Mission
    plan: Plan | None = None
    headline: str = ""
    parts: Sequence[str] = ()
    reports: Mapping[str, Report] = field(default_factory=dict)
    silent: frozenset[str] = frozenset()
    poses: Mapping[str, Pose] = field(default_factory=dict)
    trails: Mapping[str, Sequence[Point]] = field(default_factory=dict)

    def bindings(self, robot: str) -> tuple[str, ...]:
        return self.plan.team.get(robot, ()) if self.plan else ()

    def behavior(self, robot: str) -> Behavior:
        return self.plan.behaviors.get(robot, Behavior()) if self.plan else Behavior()

    def awaited(self, robot: str) -> list[str]:
        waits = self.reports[robot].waits if robot in self.reports else ()
        return list(dict.fromkeys(wait.robot for wait in waits if wait.robot != robot))

    def regions_ahead(self, robot: str) -> list[str]:
        """Where the robot is, and the regions that it has yet to enter: of a cycle, one round."""
        report, behavior = self.reports.get(robot), self.behavior(robot)
        regions = [report.state.region if report else self.mission.robots[robot].start]
        finished = report.finished if report else 0
        for index in range(finished, max(finished, len(behavior.prefix)) + len(behavior.cycle)):
            step = behavior.step(index, {})
            starts = step.start if step else ()
            regions += [name for name in starts if name in self.mission.map.regions and name != regions[-1]]
        return regions

    def activity(self, robot: str) -> str:
        """`2/3 go to hall`, `1/1 waits for green`, `done`."""
        report, behavior = self.reports.get(robot), self.behavior(robot)
        if report is None or robot in self.silent:
            return "not heard from"
        if not self.bindings(robot):
            return "not in the team"
        step = behavior.step(report.finished, {})
        if step is None:
            return "done"
        count = f"{report.finished + 1}" + ("" if behavior.cycle else f"/{len(behavior.prefix)}")
        words, peers = step_text(step, self.mission.map.regions), self.awaited(robot)
        if report.mode == "pause":
            return f"{count} paused: {words}"
        if peers:
            return f"{count} waits for {listed(peers, most=3)}"
        return f"{count} {words}" if report.phase >= STARTING else f"{count} next: {words}"

    def faults(self, robot: str) -> list[str]:
        return [fault.text for fault in self.reports[robot].faults] if robot in self.reports else []

    def level(self, robot: str) -> Level:
        if robot not in self.reports or robot in self.silent:
            return "stale"
        kinds = {fault.kind for fault in self.reports[robot].faults}
        return "error" if kinds & STOPPING_FAULTS else "warn" if kinds else "ok"

    def details(self, robot: str) -> dict[str, str]:
        """The values of the robot's diagnostic status."""
        values = {"bindings": ", ".join(self.bindings(robot))}
        report = self.reports.get(robot)
        if report is not None:
            values |= {
                "mode": report.mode,
                "steps finished": str(report.finished),
                "region": report.state.region,
                "switches on": ", ".join(sorted(report.state.on)),
                "label": ", ".join(sorted(report.state.label)),
                "waits for": ", ".join(self.awaited(robot)),
                "waiting (s)": f"{report.stamp - report.waiting_since:.1f}" if report.waits else "",
            }
        return values
