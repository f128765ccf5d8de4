"""Gathers what planner and robots say into a situation. `now` is in seconds on any steady clock."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ltlpsi_model.map import Point
from ltlpsi_model.messages import NO_PLAN, WAITING, PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan
from ltlpsi_model.plane import Pose
from ltlpsi_view import palette
from ltlpsi_view.live.situation import Situation

SILENCE = 6.0
"""Seconds without a report after which a robot is shown as not heard from."""
_STRIDE = 0.08
_TRAIL = 1000
"""A trail has a point for each stride, in metres, and forgets all but so many."""
_NOISE = 0.01
"""Metres or radians. A pose that has changed less is not drawn anew."""


class Observer:
    def __init__(self, mission: Mission | None = None) -> None:
        self._mission = mission
        self._name = NO_PLAN
        self._plan: Plan | None = None
        self._headline = "no word from the planner"
        self._parts: Sequence[str] = ()
        self._reports: dict[str, tuple[float, Report]] = {}
        self._poses: dict[str, Pose] = {}
        self._trails: dict[str, deque[Point]] = {}

    def planned(self, name: PlanId, mission: Mission, plan: Plan) -> None:
        """Trails go on through a new plan for the same mission."""
        if self._plan is not None and name.mission != self._name.mission:
            self._trails.clear()
        self._name, self._mission, self._plan = name, mission, plan

    def judged(self, headline: str, parts: Sequence[str]) -> None:
        self._headline = headline
        self._parts = tuple(parts) if palette.PART_STATES.keys() >= set(parts) else ()

    def hear(self, now: float, report: Report) -> None:
        if report.flaw() is None:
            self._reports[report.robot] = now, report

    def see(self, poses: Mapping[str, Pose]) -> None:
        for robot, pose in poses.items():
            if all(map(math.isfinite, pose)) and (
                robot not in self._poses or math.dist(pose, self._poses[robot]) > _NOISE
            ):
                self._poses[robot] = pose
                trail = self._trails.setdefault(robot, deque([pose[:2]], _TRAIL))
                if math.dist(trail[-1], pose[:2]) > _STRIDE:
                    trail.append(pose[:2])

    def situation(self, now: float) -> Situation | None:
        """None until a mission is known. Steps of another plan say nothing of this one."""
        if self._mission is None:
            return None
        reports = {
            robot: report
            if report.plan == self._name
            else replace(report, finished=0, phase=WAITING, waits=())
            for robot, (_, report) in self._reports.items()
        }
        silent = frozenset(robot for robot, (then, _) in self._reports.items() if now - then > SILENCE)
        return Situation(
            self._mission, self._plan, self._headline, self._parts, reports, silent, self._poses, self._trails
        )
