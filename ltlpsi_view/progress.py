"""How far the task has come at each time of a trace."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal

from ltlpsi_model.alignment import align
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.task import Task
from ltlpsi_model.trace import EventRow, TeamRow, Trace


@dataclass(frozen=True)
class PartHistory:
    """`changes` has each new state with its time, the first at 0."""

    text: str
    changes: tuple[tuple[float, str], ...]

    def state(self, t: float) -> str:
        return self.changes[max(0, bisect_right(self.changes, t, key=lambda change: change[0]) - 1)][1]


@dataclass(frozen=True)
class Progress:
    """`violation` is the time from which nothing could save the task. `verdict` says `outcome` in words."""

    parts: tuple[PartHistory, ...]
    violation: float | None
    outcome: Literal["met", "holding", "pending", "violated"]
    verdict: str


def task_progress(mission: Mission, trace: Trace, plan: Plan | None) -> Progress:
    """As in `simulate` and `run`, what a plan has in one instant may be spread by latency."""
    replans = [row.data["plan"] for row in trace.rows if isinstance(row, EventRow) and "plan" in row.data]
    last = plan_from_data(replans[-1]) if replans else plan
    cyclic = last is not None and last.cyclic
    exact = _progress(_histories(mission.task, trace), cyclic, "")
    if exact.outcome in ("met", "holding") or plan is None:
        return exact
    aligned = align(plan, trace)
    caveat = f", up to a skew of {1000 * aligned.skew:.0f} ms"
    lenient = _progress(_histories(mission.task, aligned.trace), cyclic, caveat)
    # A violation that is there either way keeps the time that the trace gives it.
    moved = abs((lenient.violation or 0.0) - (exact.violation or 0.0))
    return exact if lenient.outcome == exact.outcome and moved <= aligned.skew else lenient


def _histories(task: Task, trace: Trace) -> tuple[PartHistory, ...]:
    from ltlpsi_planner.monitor import Monitor

    monitor = Monitor(task, trace.team, fixed_team=not any(isinstance(row, TeamRow) for row in trace.rows))
    changes: list[list[tuple[float, str]]] = [[] for _ in task.parts]
    for instant in trace.instants():
        monitor.observe(instant)
        for history, state in zip(changes, monitor.parts(), strict=True):
            if not history or history[-1][1] != state:
                history.append((instant.t if history else 0.0, state))
    return tuple(
        PartHistory(" ".join(part.text.split()), tuple(history) or ((0.0, "pending"),))
        for part, history in zip(task.parts, changes, strict=True)
    )


def _progress(parts: tuple[PartHistory, ...], cyclic: bool, caveat: str) -> Progress:
    violation = min((t for part in parts for t, state in part.changes if state == "violated"), default=None)
    if violation is not None:
        return Progress(parts, violation, "violated", "the task is violated")
    if cyclic:
        return Progress(parts, None, "holding", "no violation in these rounds" + caveat)
    if any(part.changes[-1][1] == "pending" for part in parts):
        return Progress(parts, None, "pending", "the task is not met by the end")
    return Progress(parts, None, "met", "the task is met" + caveat)
