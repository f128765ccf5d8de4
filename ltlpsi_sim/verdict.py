"""The verdict on a ground-truth trace."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ltlpsi_model.alignment import TOLERANCE, align
from ltlpsi_model.plan import Plan
from ltlpsi_model.task import Task
from ltlpsi_model.trace import EventRow, Trace
from ltlpsi_planner.monitor import judge


class Verdict(NamedTuple):
    """`skew` is the widest spread of one instant of the plan, in seconds."""

    status: Literal["holds", "holds up to latency", "violated"]
    reason: str
    skew: float


def judge_trace(
    task: Task, plan: Plan, trace: Trace, *, final: bool = True, tolerance: float = TOLERANCE
) -> Verdict:
    """`plan` is the first in force. A `final` trace keeps its last labels for ever; any other may go on.

    It `holds` only if it does as it stands. It holds `up to latency` if it does once those instants of the
    plan that were spread by no more than the tolerance are put back into one.
    """
    breach = _breach(task, trace, final)
    replanned = any(isinstance(row, EventRow) and "plan" in row.data for row in trace.rows)
    if not (breach or plan.tight or replanned):
        return Verdict("holds", "", 0.0)
    aligned = align(plan, trace, tolerance)
    if not breach:
        return Verdict("holds", "", aligned.skew)
    breach = _breach(task, aligned.trace, final)
    return Verdict("violated" if breach else "holds up to latency", breach, aligned.skew)


def _breach(task: Task, trace: Trace, final: bool) -> str:
    """How the trace breaks the task, if it does. A `final` trace keeps its last labels for ever."""
    judgement = judge(task, trace, cyclic=not final)
    if judgement.part is None:
        return ""
    if judgement.violated_at is None:
        return f"{judgement.part.text} is never met"
    number, instant = next(each for each in enumerate(trace.instants()) if each[1].t == judgement.violated_at)
    now = "; ".join(f"{robot} has {', '.join(sorted(label))}" for robot, label in instant.labels.items())
    cause = f"at {instant.t:.3f} s, when {now or 'the team changes'}" if number else "at the start"
    return f"{judgement.part.text} is violated {cause}"
