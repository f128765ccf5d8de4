"""What a robot does or waits for, in words."""

from __future__ import annotations

from ltlpsi_model.messages import STARTING, PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import listed
from ltlpsi_model.plan import Plan
from ltlpsi_model.step_text import step_text


def activity(mission: Mission, plan: Plan | None, name: PlanId, report: Report | None, now: float) -> str:
    """`name` is the plan's."""
    if report is None:
        return "has not reported"
    place = f"in {report.state.region}"
    if report.state.on:
        place += f", {listed(sorted(report.state.on))} on"
    if plan is None or report.plan != name:
        return place
    behavior = plan.behaviors.get(report.robot)
    step = behavior.step(report.finished, {}) if behavior else None
    if step is None:
        return f"{place}: {'done' if report.robot in plan.team else 'not in the team'}"
    words = f"step {report.finished + 1}, {step_text(step, mission.map.regions)}"
    if report.mode == "run" and report.waits:
        peers = listed(dict.fromkeys(wait.robot for wait in report.waits), most=4)
        return f"{place}: has waited {max(0.0, now - report.waiting_since):.0f} s for {peers} at {words}"
    if report.mode == "pause":
        return f"{place}: paused at {words}"
    return f"{place}: {words}" if report.busy and report.phase >= STARTING else f"{place}: stands at {words}"
