"""Simulated runs of a plan, judged on their ground truth."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data, plan_to_data
from ltlpsi_model.trace import EventRow, LabelRow, TeamRow, Trace
from ltlpsi_planner.execution.coordinator import Outcome, Request
from ltlpsi_sim.verdict import judge_trace
from ltlpsi_sim.virtual.conditions import USUAL, Conditions
from ltlpsi_sim.virtual.simulation import Simulation

LAPS = 3

Status = Literal[
    "holds", "holds up to latency", "violated", "deadlock", "infeasible", "unknown", "failed", "hung"
]


@dataclass(frozen=True)
class Run:
    """`holds` is said of the ground truth as it is. `holds up to latency`: only once the tight instants, each
    spread by less than the tolerance, are put back into one. The last five did not complete, for `reason`.

    `duration` is the time of the last change, and `skew` the widest spread of a tight instant. `plans` are
    those that came into force. `outcome` is what the planner made of the robots' reports.
    """

    seed: int
    status: Status
    reason: str
    duration: float
    skew: float
    plans: tuple[Plan, ...]
    outcome: Outcome | None
    trace: Trace

    @property
    def holds(self) -> bool:
        return self.status in ("holds", "holds up to latency")


@dataclass(frozen=True)
class Summary:
    """`examples` has the first run of each status. `durations` are those of the runs that hold, and `skews`
    those of the runs with a tight plan, both sorted. `replanning` is the longest that the planner took, in
    real seconds.
    """

    counts: dict[Status, int]
    examples: dict[Status, Run]
    durations: tuple[float, ...]
    skews: tuple[float, ...]
    replanned: int
    replanning: float

    @property
    def holds(self) -> bool:
        return all(run.holds for run in self.examples.values())

    @property
    def worst(self) -> Run:
        """The run to look at first."""
        return min(
            self.examples.values(), key=lambda r: (r.status != "violated", r.holds, r.status == "holds")
        )


class Replanner:
    """Many runs ask for the same plan. `longest` is in real seconds."""

    def __init__(self) -> None:
        self.longest = 0.0
        self._plans: dict[str, Plan] = {}

    def __call__(self, request: Request) -> Plan:
        key = repr(request)
        if key not in self._plans:
            began = time.perf_counter()
            self._plans[key] = request.solve()
            self.longest = max(self.longest, time.perf_counter() - began)
        return self._plans[key]


def simulate(
    mission: Mission,
    plan: Plan,
    *,
    runs: int = 1,
    seed: int = 0,
    conditions: Conditions = USUAL,
    laps: int = LAPS,
    each: Callable[[Run], None] | None = None,
) -> Summary:
    """Runs with the seeds from `seed` on. `each` sees every run; `simulate_run` gives one again, in full."""
    if not isinstance(runs, int) or runs < 1:
        raise InputError(f"the number of runs must be a whole number from 1 up, not {runs!r}.")
    counts: Counter[Status] = Counter()
    examples: dict[Status, Run] = {}
    durations, skews, replanned, solve = [], [], 0, Replanner()
    for number in range(seed, seed + runs):
        run = simulate_run(mission, plan, number, conditions, laps, narrated=False, solve=solve)
        counts[run.status] += 1
        examples.setdefault(run.status, run)
        replanned += run.plans != (plan,)
        if run.holds:
            durations.append(run.duration)
        if run.skew or (run.holds and run.plans[-1].tight):
            skews.append(run.skew)
        if each:
            each(run)
    return Summary(
        dict(counts), examples, tuple(sorted(durations)), tuple(sorted(skews)), replanned, solve.longest
    )


def simulate_run(
    mission: Mission,
    plan: Plan,
    seed: int = 0,
    conditions: Conditions = USUAL,
    laps: int = LAPS,
    *,
    narrated: bool = True,
    solve: Callable[[Request], Plan] = Request.solve,
) -> Run:
    """One run of any plan, right or wrong. If `narrated`, its trace stands alone and has steps and waits."""
    if plan.status != "planned":
        raise InputError(f"there is no plan to simulate: its status is '{plan.status}'.")
    if not isinstance(laps, int) or laps < 1:
        raise InputError(f"the number of laps must be a whole number from 1 up, not {laps!r}.")
    for robot in (*plan.team, *plan.behaviors):
        if robot not in mission.robots:
            raise InputError(f"the plan has a robot '{robot}', and the mission has none.")
    simulation = Simulation(mission, seed, conditions, solve=solve, narrated=narrated)
    simulation.submit(plan, laps=laps)
    simulation.run()
    run = judged(simulation, plan, seed)
    if not narrated:
        return run
    header = {"mission": mission_to_data(mission), "plan": plan_to_data(run.plans[0]), "seed": seed}
    return replace(run, trace=replace(run.trace, header=header))


def judged(simulation: Simulation, plan: Plan, seed: int = 0) -> Run:
    """The run of a simulation that has had one mission, submitted with this plan."""
    rows, task = list(simulation.rows), simulation.mission.task
    plans = [plan]
    for row in simulation.rows:
        if isinstance(row, EventRow) and "plan" in row.data:
            plans.append(plan_from_data(row.data["plan"]))
            if row.data.get("first"):
                # The plan that the mission came with never came into force.
                del plans[0]
                rows = [r for r in rows if r is not row and not (isinstance(r, TeamRow) and r.t == row.t)]
    trace = Trace(plans[0].team, tuple(rows))
    coordinator = simulation.planner.coordinator
    outcome = coordinator.outcome if coordinator else None
    final = outcome is not None and not outcome.early and not plans[-1].cyclic
    status: Status
    status, breach, skew = judge_trace(
        task, plans[0], trace, final=final, tolerance=simulation.conditions.tolerance
    )
    if not breach and outcome is None:
        troubles = coordinator.troubles(simulation.clock.now) if coordinator else ()
        status, breach = "hung", "; ".join(troubles) or "nothing happens any more"
    elif not breach and outcome is not None and outcome.status != "completed":
        status = "failed" if outcome.status in ("violated", "aborted") else outcome.status
        breach = (
            f"by the robots' reports, {outcome.reason}" if outcome.status == "violated" else outcome.reason
        )
    duration = max(row.t for row in rows if isinstance(row, LabelRow))
    return Run(seed, status, breach, duration, skew, tuple(plans), outcome, trace)
