"""Writes the trace of a run on ROS 2."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ltlpsi_model.messages import PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.narration import Narrator
from ltlpsi_model.output import check_writable
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_model.plane import Pose
from ltlpsi_model.trace import EventRow, LabelRow, Row, TeamRow
from ltlpsi_model.trace_file import TraceWriter, row_to_data

INSTANT = 1e-5
"""Seconds between two changes that come at once: they are not one instant."""


class Recorder:
    """It records one mission. Its clock stands at 0 until `begin`.

    `trace` appears whole at the end. `feed` gets each row but poses at once, for someone to follow.
    """

    def __init__(self, mission: Mission, trace: str = "", feed: str = "") -> None:
        if trace:
            check_writable(trace)
        self._narrator, self._trace = Narrator(mission.map.regions), trace
        self._feed = open(feed, "a", encoding="utf-8", buffering=1) if feed else None  # noqa: SIM115
        self._writer: TraceWriter | None = None
        self._early: list[Row] | None = [LabelRow(0.0, n, r.initial.label) for n, r in mission.robots.items()]
        self._origin: float | None = None
        self._t = 0.0
        self._plans: dict[PlanId, Plan] = {}
        self._poses: dict[str, tuple[float, Pose]] = {}

    def begin(self, now: float) -> None:
        if self._origin is None:
            self._origin = now

    def elapsed(self, now: float) -> float:
        return 0.0 if self._origin is None else now - self._origin

    def plan(self, name: PlanId, mission: Mission, plan: Plan) -> None:
        self._plans[name] = plan
        if self._early is not None:
            early, self._early = self._early, None
            if self._trace:
                header = {"mission": mission_to_data(mission), "plan": plan_to_data(plan)}
                self._writer = TraceWriter(self._trace, plan.team, header)
                for row in early:
                    self._writer.write(row)

    def label(self, now: float, robot: str, label: frozenset[str]) -> None:
        self.begin(now)
        self.write(now, LabelRow(now, robot, label))

    def event(self, now: float, **data: Any) -> None:
        self.write(now, EventRow(now, data))

    def write(self, now: float, row: Row) -> None:
        """The row gets the trace's own time."""
        least = self._t + INSTANT if isinstance(row, LabelRow | TeamRow) else self._t
        self._t = round(max(self.elapsed(now), least), 6)
        row = replace(row, t=self._t)
        if self._early is not None:
            self._early.append(row)
        elif self._writer is not None:
            self._writer.write(row)
        if self._feed is not None and not (isinstance(row, EventRow) and "pose" in row.data):
            self._feed.write(json.dumps(row_to_data(row)) + "\n")

    def poses(self, now: float, poses: Mapping[str, Pose]) -> None:
        """Five rows a second for a robot that moves, and one as it sets off."""
        for robot, pose in poses.items():
            then, last = self._poses.get(robot, (-math.inf, None))
            if last is None or (now - then >= 0.199 and math.dist(pose, last) > 1e-3):
                self._poses[robot] = now, pose
                self.event(now, robot=robot, pose=[round(value, 3) for value in pose])

    def report(self, now: float, report: Report) -> None:
        """Steps and waits are what the executor says. No verdict rests on them."""
        plan = self._plans.get(report.plan)
        if plan is not None and report.robot in plan.behaviors:
            for row in self._narrator.rows(report, plan.behaviors[report.robot], now):
                self.write(now, row)

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()
        if self._feed is not None:
            self._feed.close()
        self._writer = self._feed = self._early = None
