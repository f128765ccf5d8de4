"""Why a mission has no plan: a smallest set of its demands that clash."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ltlpsi_model.mission import BindingRule, Mission
from ltlpsi_model.names import listed
from ltlpsi_model.task import Part, Task, binding_order
from ltlpsi_planner.causes import cause
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.search.contest import Contest
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.teams import search_teams
from ltlpsi_planner.search.workshop import Workshop

_EFFORT_A_TRY = 80_000
_EFFORT_IN_ALL = 400_000
_MOST_SHOWN = 12


class _Limit(NamedTuple):
    """One key of one binding's rule."""

    binding: str
    key: str


class _Apart(NamedTuple):
    bindings: tuple[str, ...]


_Demand = Part | _Limit | _Apart


def explain(mission: Mission, deadline: Deadline, proof: int) -> str:
    """For a mission that `proof` units of effort showed to have no plan.

    No demand of the set can be left out.
    """
    effort = Effort(deadline)
    shop = Workshop(replace(mission, objective="cost"), effort)
    doubted, in_all = False, _EFFORT_IN_ALL + 10 * proof

    def clash(demands: Sequence[_Demand]) -> bool:
        nonlocal doubted
        effort.limit = min(effort.spent + _EFFORT_A_TRY + 2 * proof, in_all)
        contest = Contest(shop.serving(_with_only(mission, demands)), None, patient=True)
        with suppress(LimitReached):
            deadline.check()
            if effort.spent < in_all:
                search_teams(contest, any_team=True)
        doubted |= contest.best is None and not contest.optimal
        return contest.best is None and contest.optimal

    core = _smallest([], _demands(mission), clash, check=False)
    effort.limit = effort.spent + _EFFORT_A_TRY
    try:
        why = cause(shop.serving(_with_only(mission, core)))
    except LimitReached:
        why = None
    words = [_words(mission, demand) for demand in core]
    words[_MOST_SHOWN:] = [f"{len(words) - _MOST_SHOWN} more"] if len(words) > _MOST_SHOWN else []
    if len(core) == 1:
        text = f"no team can meet {words[0]}"
    else:
        text = f"these cannot all be met{' (fewer may clash too)' if doubted else ''}: {'; '.join(words)}"
    return f"{why}, so {text}" if why else text


def _smallest(
    kept: list[_Demand], rest: list[_Demand], clash: Callable[[Sequence[_Demand]], bool], check: bool
) -> list[_Demand]:
    """Those of `rest` that a clash with `kept` needs, given that all of them make one (QuickXplain)."""
    if check and clash(kept):
        return []
    if len(rest) <= 1:
        return rest
    early, late = rest[: len(rest) // 2], rest[len(rest) // 2 :]
    from_late = _smallest(kept + early, late, clash, check=True)
    return _smallest(kept + from_late, early, clash, check=bool(from_late)) + from_late


def _demands(mission: Mission) -> list[_Demand]:
    free = BindingRule()
    limits = [
        _Limit(binding, key)
        for binding, rule in mission.bindings.items()
        for key in ("min", "max", "robots")
        if getattr(rule, key) != getattr(free, key)
    ]
    return [*mission.task.parts, *limits, *map(_Apart, mission.distinct)]


def _with_only(mission: Mission, demands: Sequence[_Demand]) -> Mission:
    task = Task(tuple(demand for demand in demands if isinstance(demand, Part)))
    distinct = tuple(demand.bindings for demand in demands if isinstance(demand, _Apart))
    rules = dict.fromkeys(
        (*task.bindings, *(binding for bindings in distinct for binding in bindings)), BindingRule()
    )
    for demand in demands:
        if isinstance(demand, _Limit):
            value = getattr(mission.bindings[demand.binding], demand.key)
            rules[demand.binding] = replace(rules.get(demand.binding, BindingRule()), **{demand.key: value})
    bindings = {binding: rules[binding] for binding in sorted(rules, key=binding_order)}
    return replace(mission, task=task, bindings=bindings, distinct=distinct, objective="cost")


def _words(mission: Mission, demand: _Demand) -> str:
    if isinstance(demand, Part):
        return f"`{demand.text}`"
    if isinstance(demand, _Apart):
        return f"the rule that bindings {listed(demand.bindings, most=6)} are distinct"
    rule = mission.bindings[demand.binding]
    if demand.key == "robots":
        who = f"only {listed(rule.robots, most=6)}" if rule.robots else "nobody"
        return f"the rule that {who} may hold binding {demand.binding}"
    count = getattr(rule, demand.key)
    robots = f"{count} robot{'s' * (count != 1)}"
    return (
        f"the rule that binding {demand.binding} has at {'least' if demand.key == 'min' else 'most'} {robots}"
    )
