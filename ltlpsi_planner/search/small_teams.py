"""Branch and bound, binding by binding, for the objectives that want no more holders than needed."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

from ltlpsi_model.plan import Team
from ltlpsi_planner.search.contest import WORST, Contest, Rank
from ltlpsi_planner.search.links import linked
from ltlpsi_planner.search.matching import Table, enter_matching, matching_bound
from ltlpsi_planner.search.roles import Bindings, Roles
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import INFINITE, whole

_MATCHING_FROM = 64
"""Below this many pairs of a robot and a place in the team, loading the matching solver takes longer than it
saves.
"""

_NONE: Bindings = frozenset()


class _Partial(NamedTuple):
    """The first `done` bindings have all their holders. The parts that they close weigh `closed` or more."""

    held: dict[str, Bindings]
    done: int = 0
    changes: int = 0
    closed: int = 0
    closed_robots: frozenset[str] = frozenset()


class SmallTeams:
    """The teams of one tier."""

    def __init__(self, contest: Contest, roles: Roles, tier: Tier) -> None:
        self._contest, self._roles, self._tier = contest, roles, tier
        self._mission = contest.shop.mission
        self._join = contest.appraiser.join
        self._order: list[str] = []
        self._closes: dict[int, list[int]] = {}
        for bindings, parts in roles.components():
            self._order += bindings
            self._closes[len(self._order)] = self._closes.get(max(self._closes, default=0), []) + parts
        self._bounds: Table = {}
        self._guesses: Table = {}
        for binding in self._order:
            one = frozenset([binding])
            able = {
                n: bound for n in roles.eligible[binding] if (bound := roles.bound(n, one, tier)) < INFINITE
            }
            self._bounds[binding] = dict(sorted(able.items(), key=lambda item: item[1]))
            self._guesses[binding] = {name: roles.guess(name, one, tier) for name in able}
        self._pools = _pools(self._bounds, self._mission.distinct)
        self._floor = WORST
        self.settled = False
        """Whether more effort could change anything."""
        root = self._rank(_Partial({}))
        slots = sum(rule.min for rule in self._mission.bindings.values())
        self._matches = root < WORST and slots > 1 and slots * len(self._mission.robots) >= _MATCHING_FROM
        if self._matches:
            bound = matching_bound(self._bounds, roles)
            root = root._replace(weight=max(root.weight, bound)) if bound < INFINITE else WORST
        self._root = root

    def search(self, allowance: int, any_team: bool = False) -> Rank:
        """Enter teams in the contest, and return a rank that none beats.

        With `any_team`, stop at the first.
        """
        contest, effort = self._contest, self._contest.shop.effort
        if not any_team:
            contest.raise_floor(self._tier, self._root)
        if self._matches and self._root < contest.rank and contest.keep is None:
            self._matches = False
            enter_matching(contest, self._guesses, self._roles, self._tier)
        stop = effort.spent + allowance
        self._floor, self.settled = WORST, True
        stack = [iter([_Partial({})])]
        while stack and self._root < contest.rank and not (any_team and contest.best):
            if effort.spent > stop:
                self.settled = False
                return self._root
            partial = next(stack[-1], None)
            if partial is None:
                stack.pop()
            elif partial.done == len(self._order):
                self._enter(partial)
            else:
                stack.append(self._staffings(partial))
        return max(self._root, min(self._floor, contest.rank)) if not stack else self._root

    def _enter(self, partial: _Partial) -> None:
        contest, team = self._contest, self._team(partial)
        if contest.best is None:
            contest.enter(team, self._tier, quick=True)
        appraisal, floor = contest.enter(team, self._tier)
        self._floor = min(self._floor, floor)
        self.settled &= appraisal.settled or floor >= contest.rank

    def _team(self, partial: _Partial) -> Team:
        names = self._contest.appraiser.in_order(partial.held)
        return {name: tuple(sorted(partial.held[name])) for name in names}

    def _staffings(self, partial: _Partial) -> Iterator[_Partial]:
        """The ways to give the next binding its holders that might yet win."""
        binding = self._order[partial.done]
        least, most = self._mission.bindings[binding].min, self._roles.most[binding]
        kept = set(self._roles.kept.get(binding, ()))
        source = self._candidates(partial, binding, kept)
        names: list[str] = []

        def extended(held: dict[str, Bindings], chosen: frozenset[str], first: int) -> Iterator[tuple]:
            stops = len(chosen) >= least
            tried = set()
            for index in count(first):
                names.extend(islice(source, int(index == len(names))))
                name = names[index] if index < len(names) and len(chosen) < most else None
                if stops and name not in kept:
                    stops = False
                    yield held, chosen, None
                if name is None:
                    return
                before = held.get(name, _NONE)
                if (self._roles.classes[name], before) not in tried:
                    tried.add((self._roles.classes[name], before))
                    yield {**held, name: before | {binding}}, chosen | {name}, index + 1

        stack = [extended(partial.held, frozenset(), 0)]
        while stack:
            held, chosen, first = next(stack[-1], (None, frozenset(), None))
            if held is None:
                stack.pop()
                continue
            dropped = kept - chosen if first is None else kept.intersection(names[:first]) - chosen
            child = partial._replace(held=held, changes=partial.changes + len(chosen - kept) + len(dropped))
            if self._rank(child._replace(done=partial.done + 1)) >= self._contest.rank:
                continue
            if first is not None:
                stack.append(extended(held, chosen, first))
            elif (closed := self._closed(child._replace(done=partial.done + 1))) is not None:
                yield closed

    def _candidates(self, partial: _Partial, binding: str, kept: set[str]) -> Iterator[str]:
        """Those who could hold the binding beside what they have, the likeliest first."""
        roles, tier, fewest = self._roles, self._tier, self._mission.objective == "robots"
        heap = []
        for order, (name, guess) in enumerate(self._guesses[binding].items()):
            held = partial.held.get(name, _NONE)
            if held.isdisjoint(roles.barred[binding]):
                rise = guess if self._contest.shop.timed else max(0, guess - roles.guess(name, held, tier))
                heap.append((name not in kept, fewest and not held, rise, order, name, not held))
        self._contest.shop.effort.spend(len(heap) // 4)
        heapq.heapify(heap)
        while heap:
            new, extra, _, order, name, exact = heapq.heappop(heap)
            if exact:
                yield name
            elif (guess := roles.guess(name, partial.held[name] | {binding}, tier)) < INFINITE:
                rise = (
                    guess if self._contest.shop.timed else guess - roles.guess(name, partial.held[name], tier)
                )
                heapq.heappush(heap, (new, extra, rise, order, name, True))

    def _closed(self, partial: _Partial) -> _Partial | None:
        """The partial team with the true bound of the parts that it has closed, or None if it cannot win."""
        if partial.done not in self._closes or partial.done == len(self._order):
            return partial
        contest, rank = self._contest, self._rank(partial)
        bound, parts = contest.bound(rank.team, self._tier), self._closes[partial.done]
        appraisal = contest.appraiser.appraise(self._team(partial), self._tier, bound=bound, parts=parts)
        partial = partial._replace(closed=appraisal.lower, closed_robots=frozenset(partial.held))
        return partial if self._rank(partial) < contest.rank else None

    def _rank(self, partial: _Partial) -> Rank:
        """No team that grows from this one does better."""
        mission, roles, held, join = self._mission, self._roles, partial.held, self._join
        spent = {name: whole(roles.bound(name, bindings, self._tier)) for name, bindings in held.items()}
        taken = _NONE.union(*held.values())
        rises, newcomers, changes = {}, 0, partial.changes
        for binding in self._order[partial.done :]:
            least, bounds, barred = (
                mission.bindings[binding].min,
                self._bounds[binding],
                roles.barred[binding],
            )
            members = (
                () if taken <= barred else [n for n in held if n in bounds and held[n].isdisjoint(barred)]
            )
            options = [
                whole(bounds[n]) if self._contest.shop.timed else max(0, whole(bounds[n]) - spent[n])
                for n in members
            ]
            options += islice((whole(bound) for name, bound in bounds.items() if name not in held), least)
            if len(options) < least or least > roles.most[binding]:
                return WORST
            rises[binding] = join(sorted(options)[:least])
            newcomers = max(newcomers, least - len(members))
            kept = roles.kept.get(binding, ())
            staying = sum(name in bounds for name in kept)
            changes += len(kept) - staying + max(0, least - staying)
        self._contest.shop.effort.spend(2 + len(rises) + len(held) // 2)
        pools = (max(join(rises.get(b, 0) for b in apart) for apart in pool) for pool in self._pools)
        weight = join((*spent.values(), *pools))
        outside = (bound for name, bound in spent.items() if name not in partial.closed_robots)
        weight = max(weight, join((partial.closed, *outside)))
        if weight >= INFINITE:
            return WORST
        if self._contest.keep is not None:
            return Rank(changes, self._tier, weight)
        apart = max(
            (sum(mission.bindings[b].min for b in bindings) for bindings in mission.distinct), default=0
        )
        robots = max(len(held) + newcomers, apart)
        if robots > len(mission.robots):
            return WORST
        return Rank(robots if mission.objective == "robots" else 0, self._tier, weight)


def _pools(able: Table, distinct: Sequence[Sequence[str]]) -> list[list[list[str]]]:
    """Bindings that draw on the same robots, as lists within each of which no two can share one.

    The costs of different pools add up, and so do those within one list.
    """
    pools = []
    for bindings in linked(able):
        inside = set(bindings)
        lists = [[binding for binding in apart if binding in inside] for apart in distinct]
        listed = {binding for apart in lists for binding in apart}
        pools.append([*filter(None, lists), *([binding] for binding in bindings if binding not in listed)])
    return pools
