"""`plan` and `verify` of the Python API."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, get_args

from ltlpsi.dependencies import require_spot
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission, Objective
from ltlpsi_model.names import suggestion
from ltlpsi_model.plan import Plan
from ltlpsi_model.task_text import task_checksum

if TYPE_CHECKING:
    from ltlpsi_planner.verifier import Verdict

Method = Literal["ours", "paper", "instantaneous"]


def plan(
    mission: Mission,
    *,
    objective: Objective | None = None,
    method: Method = "ours",
    choose: Sequence[str] = (),
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    """Picks a team and plans for it. See `status` on the result: no plan is an answer, not an error.

    `objective` overrides the mission's. Without `time_limit` (seconds) the search stops once more time is
    unlikely to pay. `progress` hears from a long search. `choose` names the robots to keep where the paper's
    methods allow only one.
    """
    _check(mission, time_limit)
    _check_choice("method", method, get_args(Method))
    if objective is not None:
        _check_choice("objective", objective, get_args(Objective))
        mission = replace(mission, objective=objective)
    chosen = [choose] if isinstance(choose, str) else list(choose)
    for robot in chosen:
        if robot not in mission.robots:
            raise InputError(f"cannot choose '{robot}': no such robot. {suggestion(robot, mission.robots)}")
    if chosen and method == "ours":
        raise InputError(
            "a robot can be chosen only with the method 'paper' or 'instantaneous'. "
            f"Otherwise say it in the mission: 'bindings: {{1: {{robots: [{chosen[0]}]}}}}'."
        )
    require_spot()
    if method == "ours":
        from ltlpsi_planner import planner

        found = planner.plan(mission, time_limit=time_limit, progress=progress)
    else:
        from ltlpsi_planner.paper.method import plan_as_paper

        found = plan_as_paper(mission, refine=method == "paper", choose=chosen, time_limit=time_limit)
    return replace(found, task_checksum=task_checksum(mission.task))


def verify(mission: Mission, plan: Plan, *, time_limit: float | None = None) -> Verdict:
    """Proves that the plan meets the task under any delays, or finds a run that breaks it or deadlocks."""
    _check(mission, time_limit)
    if not isinstance(plan, Plan):
        raise InputError(f"expected a Plan, found {type(plan).__name__}. Read one with load_plan(path).")
    if plan.status != "planned":
        raise InputError(f"there is no plan to verify: its status is '{plan.status}'.")
    require_spot()
    from ltlpsi_planner import verifier

    return verifier.verify(mission, plan, time_limit=time_limit)


def _check(mission: Mission, time_limit: float | None) -> None:
    if not isinstance(mission, Mission):
        raise InputError(
            f"expected a Mission, found {type(mission).__name__}. Read one with load_mission(path)."
        )
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InputError(f"the time limit must be a number of seconds above 0, not {time_limit!r}.")


def _check_choice(what: str, word: str, known: Sequence[str]) -> None:
    if word not in known:
        raise InputError(f"unknown {what} '{word}'. {suggestion(str(word), known)}")
