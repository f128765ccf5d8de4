"""`--method paper` and `--method instantaneous`, from a mission to a plan with the verifier's verdict."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan
from ltlpsi_model.task import binding_order
from ltlpsi_planner.interrupt import Deadline, LimitReached, forked
from ltlpsi_planner.paper.assignment import BindingSet, final_team
from ltlpsi_planner.paper.buchi import Buchi, translate
from ltlpsi_planner.paper.product import Path, cheapest_path
from ltlpsi_planner.paper.search import Result, find_accepting_trace
from ltlpsi_planner.paper.synchronization import synthesize_behaviors
from ltlpsi_planner.verifier import verify

DEFAULT_TIME_LIMIT = 30.0


def plan_as_paper(
    mission: Mission, *, refine: bool, choose: Sequence[str] = (), time_limit: float | None = None
) -> Plan:
    """The paper's plan or, without `refine`, that of its earlier framework for instantaneous actions.

    `choose` names robots to keep where a `c_single` allows only one. Either method can miss a plan and can
    give a wrong one: so the status is never `infeasible`, and `verdict` says whether the plan is fit to run.
    """
    for robot in choose:
        if robot not in mission.robots:
            raise InputError(f"cannot choose '{robot}': the mission has no robot of that name")
    method = "paper" if refine else "instantaneous"
    deadline = _deadline(time_limit)
    try:
        _, result = _search(mission, refine, deadline)
        if result is None:
            reason = "the paper's search found no trace that a team can follow; it can miss plans that exist"
            return Plan(status="unknown", method=method, reason=reason)
        plan = _plan(mission, result, choose, deadline)
    except LimitReached as limit:
        return Plan(status="unknown", method=method, reason=str(limit))
    verdict = verify(mission, plan, time_limit=deadline.remaining)
    return replace(plan, method=method, verdict=verdict.status, reason=verdict.reason)


def paper_automaton(mission: Mission, *, refine: bool = True, time_limit: float | None = None) -> Buchi:
    """The task's automaton, with the intermediate states of the trace that the search found, if it found one.

    Raises LimitReached.
    """
    buchi, result = _search(mission, refine, _deadline(time_limit))
    return result.buchi if result else buchi


def _deadline(time_limit: float | None) -> Deadline:
    return Deadline(DEFAULT_TIME_LIMIT if time_limit is None else time_limit)


def _search(mission: Mission, refine: bool, deadline: Deadline) -> tuple[Buchi, Result | None]:
    buchi = forked(lambda: translate(mission.task), deadline)
    return buchi, find_accepting_trace(mission, buchi, refine=refine, deadline=deadline)


def _plan(mission: Mission, result: Result, choose: Sequence[str], deadline: Deadline) -> Plan:
    @cache
    def path(robot: str, held: BindingSet) -> Path:
        deadline.check()
        return cheapest_path(result.products[robot], result.trace, held)

    def cost(robot: str, held: BindingSet) -> float:
        return sum(transition.cost for part in path(robot, held) for transition in part)

    team = final_team(mission, result.team, result.constraints, choose, cost)
    behaviors = synthesize_behaviors(result, team, {robot: path(robot, held) for robot, held in team.items()})
    total = sum(cost(robot, held) for robot, held in team.items())
    notes = [
        "candidate team: " + ", ".join(f"{robot} {_braced(held)}" for robot, held in result.team.items())
    ]
    for single in result.constraints.single:
        offered, (kept,) = (
            [r for r, held in t.items() if single.issubset(held)] for t in (result.team, team)
        )
        why = "as chosen" if kept in choose else "the cheapest"
        notes.append(f"c_single {_braced(single)}: exactly one of {', '.join(offered)}; {kept} stays, {why}")
    notes += (f"c_combo {_braced(combo)}: a robot holds all or none" for combo in result.constraints.combo)
    return Plan(team=team, behaviors=behaviors, cost=total, notes=tuple(notes))


def _braced(bindings: Iterable[str]) -> str:
    return "{" + ", ".join(sorted(bindings, key=binding_order)) + "}"
