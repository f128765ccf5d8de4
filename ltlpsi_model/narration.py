"""Trace rows for steps and waits, from the robots' reports."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ltlpsi_model.messages import ENDED, READY, STARTING, PlanId, Report, mark
from ltlpsi_model.plan import Behavior
from ltlpsi_model.step_text import step_text
from ltlpsi_model.trace import EventRow


class Narrator:
    """Tells each beginning and end once, also where reports have been skipped."""

    def __init__(self, regions: Container[str]) -> None:
        self._regions = regions
        self._told: dict[str, tuple[PlanId, int, int]] = {}
        self._awaited: dict[str, list[str]] = {}

    def rows(self, report: Report, behavior: Behavior, t: float) -> Iterator[EventRow]:
        """`behavior` is the robot's in the plan that it reports on."""
        robot = report.robot
        waiting = report.phase <= READY and report.mode == "run"
        awaited = [wait.robot for wait in report.waits] if waiting else []
        before = self._awaited.get(robot, [])
        self._awaited[robot] = awaited
        if before and not awaited:
            yield EventRow(t, {"robot": robot, "waits_for": []})
        plan, first, told = self._told.get(robot, (None, 0, 0))
        if plan != report.plan:
            first, told = 0, 0
        for index in range(first, report.finished + 1):
            step = behavior.step(index, {})
            for phase, word in (STARTING, "begin"), (ENDED, "end"):
                if step is not None and told < mark(index, phase) <= report.mark:
                    does = step_text(step, self._regions)
                    yield EventRow(t, {"robot": robot, "step": index + 1, "phase": word, "does": does})
        self._told[robot] = report.plan, report.finished, report.mark
        if awaited and awaited != before:
            yield EventRow(t, {"robot": robot, "waits_for": awaited})
