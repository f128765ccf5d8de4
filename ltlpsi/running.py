"""`run` of the Python API: a mission on ROS 2, with simulated robots."""

from __future__ import annotations

import json
import math
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ltlpsi import planning
from ltlpsi.nodes import Parameter, simulation_nodes
from ltlpsi.supervisor import Watcher, supervise
from ltlpsi_model.alignment import TOLERANCE
from ltlpsi_model.errors import InputError, LtlpsiError
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.output import check_writable, write_whole
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data, save_plan
from ltlpsi_model.start_poses import start_poses
from ltlpsi_model.trace import EventRow, Trace
from ltlpsi_model.trace_file import load_trace
from ltlpsi_ros import messages
from ltlpsi_ros.domain import MAX_NODES
from ltlpsi_sim.verdict import Verdict, judge_trace
from ltlpsi_sim.virtual.conditions import parse_failure

MAX_SPEED = 20.0
LOST_AFTER = 8.0
"""Seconds of the wall clock for which a robot may be silent."""


class PlanRefused(LtlpsiError):
    """There is no plan, or the verifier has not passed it. `status` is infeasible, incorrect or unknown."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@dataclass(frozen=True)
class RunResult:
    """`outcome` and `reason` are the planner node's. All else comes from the simulated world's ground truth.

    For a run that ended early, `verdict` says only whether anything forbidden has happened. It and `trace`
    are None if no plan ever came into force. `moving` names the robots that had not stopped at the end.
    """

    outcome: str
    reason: str
    verdict: Verdict | None = None
    trace: Trace | None = None
    collisions: tuple[str, ...] = ()
    moving: tuple[str, ...] = ()

    @property
    def succeeded(self) -> bool:
        holds = self.verdict is not None and self.verdict.status != "violated"
        return self.outcome == "completed" and holds and not self.collisions


def run(
    mission: Mission,
    plan: Plan | None = None,
    *,
    speed: float = 1.0,
    trace: str | os.PathLike[str] | None = None,
    laps: int = 3,
    fail: Sequence[str] = (),
    seed: int = 0,
    watch: Watcher | None = None,
) -> RunResult:
    """Runs the planner node, an executor for each robot and the simulated robots as separate processes.

    Without `plan` it plans first. Raises PlanRefused unless the verifier passes the plan. `laps` ends a
    cyclic plan. `fail` holds texts like `green@10` or `green:camera@10`. `trace` survives Ctrl-C.
    """
    check_runnable(mission, speed=speed, laps=laps, fail=fail)
    if trace is not None:
        check_writable(trace)
    plan = passed(mission, planning.plan(mission) if plan is None else plan)
    return execute(mission, plan, speed=speed, trace=trace, laps=laps, fail=fail, seed=seed, watch=watch)


def execute(
    mission: Mission,
    plan: Plan,
    *,
    speed: float,
    trace: str | os.PathLike[str] | None,
    laps: int,
    fail: Sequence[str],
    seed: int,
    watch: Watcher | None,
) -> RunResult:
    """`run`, once its checks have been made."""
    messages.load()
    with workspace(mission, plan, trace) as folder:
        files = {name: str(folder / f"{name}.json") for name in ("mission", "plan", "trace", "feed")}
        planner: dict[str, Parameter] = {"plan": files["plan"], "laps": laps, "lost_after": LOST_AFTER}
        nodes = simulation_nodes(
            files["mission"],
            mission.robots,
            speed=speed,
            planner={**planner, "autostart": True},
            simulator={
                "trace": files["trace"],
                "feed": files["feed"],
                "fail": " ".join(fail),
                "seed": seed % 2**31,
            },
        )
        ending = supervise(nodes, Path(files["feed"]), watch or (lambda row: None))
        recorded = load_trace(files["trace"]) if os.path.exists(files["trace"]) else None
    return conclude(mission, recorded, ending, TOLERANCE * max(1.0, speed))


def check_runnable(mission: Mission, *, speed: float, laps: int, fail: Sequence[str]) -> None:
    """Raises InputError now for all that a node would refuse later."""
    if not isinstance(mission, Mission):
        raise InputError(
            f"expected a Mission, found {type(mission).__name__}. Read one with load_mission(path)."
        )
    if not (isinstance(speed, int | float) and math.isfinite(speed) and 0.1 <= speed <= MAX_SPEED):
        raise InputError(f"the speed must lie between 0.1 and {MAX_SPEED:g}, not {speed!r}.")
    if not isinstance(laps, int) or laps < 1:
        raise InputError(f"laps must be a whole number from 1 up, not {laps!r}.")
    if len(mission.robots) + 2 > MAX_NODES:
        raise InputError(
            f"one machine's DDS domain holds {MAX_NODES - 2} executors, and the mission has "
            f"{len(mission.robots)} robots. 'ltlpsi simulate' runs any number."
        )
    start_poses(Floor(mission.map), mission.robots)
    for text in fail:
        parse_failure(text, mission)
    messages.require_ros()


def passed(mission: Mission, plan: Plan) -> Plan:
    """The plan, if the verifier passes it now: a file may claim any verdict."""
    if isinstance(plan, Plan) and plan.status != "planned":
        raise PlanRefused(plan.status, plan.reason or "no plan was found")
    verdict = planning.verify(mission, plan, time_limit=60.0)
    if verdict.status != "correct":
        raise PlanRefused(verdict.status, "\n".join((verdict.reason or "", *verdict.run)))
    return replace(plan, verdict="correct", reason=None)


@contextmanager
def workspace(mission: Mission, plan: Plan, trace: str | os.PathLike[str] | None = None) -> Iterator[Path]:
    """A folder with mission.json and plan.json. A trace.json that appears in it is kept as `trace`."""
    with tempfile.TemporaryDirectory(prefix="ltlpsi-") as name:
        folder = Path(name)
        (folder / "mission.json").write_text(json.dumps(mission_to_data(mission)), encoding="utf-8")
        save_plan(plan, folder / "plan.json")
        try:
            yield folder
        finally:
            if trace is not None and (folder / "trace.json").exists():
                write_whole(trace, (folder / "trace.json").read_bytes())


def conclude(mission: Mission, trace: Trace | None, ending: Mapping[str, Any], tolerance: float) -> RunResult:
    """Judges a ground-truth trace. `ending` is its last row."""
    outcome, reason, moving = ending["outcome"], ending["reason"], tuple(ending["moving"])
    if trace is None:
        return RunResult(outcome, reason, moving=moving)
    events = [row for row in trace.rows if isinstance(row, EventRow)]
    plans = [
        plan_from_data(data["plan"])
        for data in (trace.header, *(row.data for row in events))
        if "plan" in data
    ]
    final = outcome == "completed" and not plans[-1].cyclic
    verdict = judge_trace(mission.task, plans[0], trace, final=final, tolerance=tolerance)
    collisions = tuple(f"{row.data['fault']} at {row.t:.1f} s" for row in events if "collision" in row.data)
    return RunResult(outcome, reason, verdict, trace, collisions, moving)
