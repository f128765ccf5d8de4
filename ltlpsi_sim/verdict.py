"""The verdict on a ground-truth trace."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ltlpsi_model.alignment import TOLERANCE, align
from ltlpsi_model.plan import Plan
from ltlpsi_model.task import Task
from ltlpsi_model.trace import EventRow, Trace
from ltlpsi_planner.execution.progression import Progression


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
    progression = Progression(task)
    for number, instant in enumerate(trace.instants()):
        progression.observe(instant.labels, instant.team if number else trace.team)
        if not all(progression.debts):
            part = next(part for part, debt in zip(task.parts, progression.debts, strict=True) if not debt)
            now = [f"{robot} has {', '.join(sorted(label))}" for robot, label in instant.labels.items()]
            cause = (
                "at the start"
                if not number
                else f"at {instant.t:.3f} s, when " + ("; ".join(now) or "the team changes")
            )
            return f"{part.text} is violated {cause}"
    standing = progression.standing() if final else ()
    return f"{task.parts[standing.index('pending')].text} is never met" if "pending" in standing else ""
