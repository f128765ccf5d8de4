"""Improves the best team by changing one holder at a time.

Bounds say little where the task does not fix who must act, as under `|` or "some". There, trying the teams
next to a good one finds a better one long before branch and bound does. It proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator

from ltlpsi_model.plan import Team
from ltlpsi_planner.search.contest import Contest
from ltlpsi_planner.search.roles import Roles
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import whole

_Holdings = dict[str, frozenset[str]]
_NONE: frozenset[str] = frozenset()


class Neighbours:
    def __init__(self, contest: Contest, roles: Roles) -> None:
        self._contest, self._roles = contest, roles
        self._bindings = list(contest.shop.mission.bindings)
        self._next = 0
        self._unchanged = 0
        """How many bindings have been tried since the best team last changed."""
        self._team: Team | None = None

    def search(self, allowance: int) -> None:
        """Goes on where the last call stopped."""
        contest, effort = self._contest, self._contest.shop.effort
        stop = effort.spent + allowance
        while contest.best and not contest.optimal and effort.spent < stop:
            if contest.best.team != self._team:
                self._team, self._unchanged = contest.best.team, 0
            if self._unchanged >= len(self._bindings):
                return
            tier = contest.best.tier
            for team in self._changed(contest.best.team, self._bindings[self._next], tier):
                contest.enter(team, tier, quick=True)
                if contest.optimal or effort.spent >= stop:
                    break
            self._next = (self._next + 1) % len(self._bindings)
            self._unchanged += 1

    def _changed(self, team: Team, binding: str, tier: Tier) -> Iterator[Team]:
        """Teams with one holder of the binding less, replaced or more, unless their bounds rule them out."""
        contest, roles = self._contest, self._roles
        held = {name: frozenset(bindings) for name, bindings in team.items()}
        holders = [name for name in held if binding in held[name]]
        others: dict[tuple[int, str | None], str] = {}
        for name in roles.eligible[binding]:
            own = held.get(name, _NONE)
            if binding not in own and own.isdisjoint(roles.barred[binding]):
                others.setdefault((roles.classes[name], name if own else None), name)
        one = frozenset([binding])
        joiners = sorted(others.values(), key=lambda name: roles.guess(name, one, tier))
        changes: list[tuple[str | None, str | None]] = []
        if len(holders) > contest.shop.mission.bindings[binding].min:
            changes += [(leaver, None) for leaver in holders]
        room = [None] if len(holders) < roles.most[binding] else []
        changes += [(leaver, joiner) for joiner in joiners for leaver in (*room, *holders)]
        bounds = {name: whole(roles.bound(name, bindings, tier)) for name, bindings in held.items()}
        for leaver, joiner in changes:
            contest.shop.effort.spend(1 + len(held) // 16)
            new: _Holdings = {} if leaver is None else {leaver: held[leaver] - one}
            if joiner is not None:
                new[joiner] = held.get(joiner, _NONE) | one
            least = bounds | {name: whole(roles.bound(name, own, tier)) for name, own in new.items()}
            changed = {name: tuple(sorted(own)) for name, own in (held | new).items() if own}
            if contest.appraiser.join(least.values()) < contest.bound(contest.team_rank(changed), tier):
                yield {name: changed[name] for name in contest.appraiser.in_order(changed)}
