"""From a mission to a verified plan: search, loosen, verify."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping

from ltlpsi_model import steps
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior, Plan, Team
from ltlpsi_model.task import binding_order
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.loosening import loosen
from ltlpsi_planner.nominal import nominal_time
from ltlpsi_planner.search.appraisal import Appraisal
from ltlpsi_planner.search.contest import Contest
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.teams import search_teams
from ltlpsi_planner.search.weights import amount
from ltlpsi_planner.search.workshop import Workshop
from ltlpsi_planner.surprises import surprises
from ltlpsi_planner.verifier import verify

DEFAULT_TIME_LIMIT = 30.0
_SEARCH_SHARE = 0.85
"""With a plan in hand, the rest of the time is kept for loosening and verifying it."""

_LEAST_PROOF_TIME = 2.0
_PROGRESS_EVERY = 2.0
_OUTSIDE = (
    "no plan exists that needs only waits, barriers and switches flipped upon an end; "
    "one that starts a move or action upon an end was not ruled out"
)


def plan(
    mission: Mission,
    *,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    keep: Team | None = None,
) -> Plan:
    """The best plan for the mission's objective, or why there is none.

    Without a `time_limit` (seconds) the search stops once more is unlikely to pay, and after 30 s at the
    latest. `progress` hears from long searches. With `keep`, changing few bindings of that team comes before
    all else.
    """
    deadline = Deadline(DEFAULT_TIME_LIMIT if time_limit is None else time_limit)
    effort = Effort(deadline)
    contest = Contest(Workshop(mission, effort), keep, patient=time_limit is not None)
    effort.tick = _ticker(contest, deadline, progress)
    reason = _OUTSIDE
    try:
        search_teams(contest)
    except LimitReached as limit:
        reason = f"{limit} before a plan was found or ruled out"
    if contest.best is not None:
        return _finished(mission, contest, contest.best, deadline)
    if not contest.optimal:
        return Plan("unknown", reason=reason)
    from ltlpsi_planner.clashes import explain

    return Plan("infeasible", reason=explain(mission, deadline, effort.spent))


def _ticker(
    contest: Contest, deadline: Deadline, progress: Callable[[str], None] | None
) -> Callable[[], None]:
    began = time.monotonic()
    reports = 0

    def tick() -> None:
        nonlocal reports
        elapsed = time.monotonic() - began
        if contest.best and elapsed > _SEARCH_SHARE * (elapsed + deadline.remaining):
            raise LimitReached("the time limit was reached")
        if progress and elapsed > (reports + 1) * _PROGRESS_EVERY:
            reports = int(elapsed / _PROGRESS_EVERY)
            what = "time" if contest.shop.timed else "cost"
            best = f"best {what} {amount(contest.rank.weight):g}, lower bound {amount(contest.lower):g}"
            progress(f"searching for {elapsed:.0f} s: {best if contest.best else 'no plan yet'}")

    return tick


def _finished(mission: Mission, contest: Contest, best: Appraisal, deadline: Deadline) -> Plan:
    names = contest.appraiser.in_order(best.team)
    team = {name: tuple(sorted(best.team[name], key=binding_order)) for name in names}
    loosened = loosen(mission, team, best.runs, deadline)
    behaviors = {name: loosened[name] for name in names}
    cost = _cost(mission, behaviors)
    verdict = verify(
        mission, Plan(team=team, behaviors=behaviors), time_limit=max(deadline.remaining, _LEAST_PROOF_TIME)
    )
    if verdict.status != "correct":
        return Plan("unknown", reason=f"a plan was found, but the verifier did not pass it: {verdict.reason}")
    duration = None if best.tier.cyclic else round(nominal_time(mission, behaviors), 6)
    optimal, lower = contest.optimal, amount(contest.lower)
    if contest.shop.timed:
        # Groups are loosened alone while they compete, and a late loosening may have been cut short.
        optimal &= (duration or 0) <= lower + 1e-4 * (1 + lower)
    reached = (duration or 0.0) if contest.shop.timed else cost
    return Plan(
        team=team,
        behaviors=behaviors,
        cost=cost,
        optimal=optimal,
        lower_bound=reached if optimal else lower,
        duration=duration,
        verdict="correct",
        notes=surprises(mission, team, best.runs),
    )


def _cost(mission: Mission, behaviors: Mapping[str, Behavior]) -> float:
    total = 0.0
    for name, behavior in behaviors.items():
        robot = mission.robots[name]
        state = robot.initial
        for step in behavior.prefix:
            total += steps.cost(mission.map, robot, state, step)
            state = steps.finish(mission.map, robot, state, step)
    return round(total, 9)
