"""Branch and bound over teams for `redundancy`: robot by robot, each with its largest role first."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import count

from ltlpsi_model.plan import Team
from ltlpsi_planner.search.choices import Allowed
from ltlpsi_planner.search.contest import ROBOT, WORST, Contest, Rank
from ltlpsi_planner.search.roles import Bindings, Roles
from ltlpsi_planner.search.view import TIERS, Tier
from ltlpsi_planner.search.weights import INFINITE, whole

_COMPARED = 256
"""How many roles of one size are put in order of promise."""


class _Options:
    """The sets of bindings that one class of robots might hold, largest first, found on demand."""

    def __init__(self, roles: Roles, name: str, allowed: list[str]) -> None:
        self._roles, self._name = roles, name
        self.singles = [binding for binding in allowed if self._possible(frozenset([binding]))]
        self._found: list[Bindings] = []
        self._tickets = count()
        self._heap = [self._entry(frozenset(), self.singles)]

    def sized(self, first: int, size: int) -> list[Bindings]:
        """From the one numbered `first` on, some that have this size."""
        found: list[Bindings] = []
        while len(found) < _COMPARED:
            while first + len(found) == len(self._found) and self._heap and -self._heap[0][0] >= size:
                self._advance()
            if first + len(found) == len(self._found) or len(self._found[first + len(found)]) < size:
                break
            found.append(self._found[first + len(found)])
        return found

    def largest(self) -> int:
        while not self._found:
            self._advance()
        return len(self._found[0])

    def _possible(self, bindings: Bindings) -> bool:
        apart = all(bindings.isdisjoint(self._roles.barred[binding]) for binding in bindings)
        return apart and self._roles.bound(self._name, bindings, TIERS[-1]) < INFINITE

    def _entry(self, held: Bindings, open_: list[str]) -> tuple[int, int, int, Bindings, list[str]]:
        left, room = set(open_), len(held)
        for bindings in self._roles.shop.mission.distinct:
            room += not left.isdisjoint(bindings)
            left.difference_update(bindings)
        return -room - len(left), len(open_), next(self._tickets), held, open_

    def _advance(self) -> None:
        *_, held, open_ = heapq.heappop(self._heap)
        self._roles.shop.effort.spend(2 + len(open_) // 4)
        if not open_:
            self._found.append(held)
            return
        more, rest = held | {open_[0]}, open_[1:]
        fitting = (
            rest if self._possible(held.union(open_)) else [b for b in rest if self._possible(more | {b})]
        )
        heapq.heappush(self._heap, self._entry(more, fitting))
        heapq.heappush(self._heap, self._entry(held, rest))


class LargeTeams:
    """The teams of the `allowed` robots. None of their plans in a tier beats `floors[tier]`."""

    def __init__(self, contest: Contest, roles: Roles, allowed: Allowed) -> None:
        self._contest, self._roles = contest, roles
        self._mission = contest.shop.mission
        shared: dict[int, _Options] = {}
        for name, kind in roles.classes.items():
            if kind not in shared:
                shared[kind] = _Options(
                    roles, name, [binding for binding in allowed if name in allowed[binding]]
                )
        self._options = {name: shared[kind] for name, kind in roles.classes.items() if shared[kind].singles}
        self._cheapest = {
            name: min(self._bound(name, role) for role in options.sized(0, options.largest()))
            for name, options in self._options.items()
        }
        self._names = sorted(self._options, key=lambda name: (self._cheapest[name], roles.classes[name]))
        # What the robots from each place in that order on can add: bindings, weight, and holders of each
        # binding.
        self._sizes, self._weights, self._able = [0], [0], [Counter[str]()]
        for name in reversed(self._names):
            self._sizes.append(self._sizes[-1] + self._options[name].largest())
            self._weights.append(contest.appraiser.join((self._weights[-1], self._cheapest[name])))
            self._able.append(self._able[-1] + Counter(self._options[name].singles))
        self._held: list[Bindings] = []
        self._counts: Counter[str] = Counter()
        self._sums = [(0, 0, 0)]
        self._root = self._rank()
        self.floors = {tier: self._in_tier(self._root, tier) for tier in TIERS}
        self.first: Team | None = None
        """The team that was tried first: one of the largest that might do."""
        self.settled = False

    def search(self, allowance: int) -> None:
        """Enter teams in the contest and raise the floors.

        The first call ends after one team if that fails.
        """
        contest, effort = self._contest, self._contest.shop.effort
        floors = dict.fromkeys(TIERS, WORST)
        stop = effort.spent + allowance
        self._held, self._counts, self._sums, self.settled = [], Counter(), [(0, 0, 0)], True
        stack = [self._choices()] if self._root < WORST else []
        while stack and min(self.floors.values()) < contest.rank:
            if effort.spent > stop:
                self.settled = False
                return
            if not next(stack[-1], False):
                stack.pop()
            elif len(self._held) < len(self._names):
                stack.append(self._choices())
            elif not self._enter(floors):
                self.settled = False
                return
        for tier in () if stack else TIERS:
            self.floors[tier] = max(self.floors[tier], min(floors[tier], contest.rank))

    def grow(self) -> None:
        """Add to the best team as much of the first as will fit in, halving what does not."""
        contest, target = self._contest, self.first or {}
        batches = [list(target)]
        while batches and contest.best:
            names, best = batches.pop(), contest.best
            team = {**best.team, **{name: target[name] for name in names}}
            counts = Counter(binding for bindings in team.values() for binding in bindings)
            if all(
                rule.min <= counts[b] <= self._roles.most[b] for b, rule in self._mission.bindings.items()
            ):
                contest.enter(team, best.tier, quick=True)
            if contest.best is best and len(names) > 1 and team != best.team:
                batches += [names[len(names) // 2 :], names[: len(names) // 2]]

    def _enter(self, floors: dict[Tier, Rank]) -> bool:
        contest = self._contest
        held = {
            name: tuple(sorted(bindings))
            for name, bindings in zip(self._names, self._held, strict=True)
            if bindings
        }
        team = {name: held[name] for name in contest.appraiser.in_order(held)}
        for tier in TIERS:
            if contest.bound(contest.team_rank(team), tier) > 0:
                if contest.best is None:
                    contest.enter(team, tier, quick=True)
                appraisal, floor = contest.enter(team, tier)
                floors[tier] = min(floors[tier], floor)
                self.settled &= appraisal.settled or floor >= contest.rank
        fresh, self.first = self.first is None, self.first or team
        return contest.best is not None or not fresh

    def _choices(self) -> Iterator[bool]:
        """Gives the next robot each role that might yet win, and takes it back."""
        name = self._names[len(self._held)]
        options, rules = self._options[name], self._mission.bindings
        twin = (
            self._held[-1]
            if self._held and self._options[self._names[len(self._held) - 1]] is options
            else None
        )
        first = 0
        for size in range(options.largest(), -1, -1):
            if twin is not None and size > len(twin):
                continue
            if self._team_rank(len(self._held) + 1, size > 0, size)[0] > self._contest.rank.team:
                return
            while batch := options.sized(first, size):
                first += len(batch)
                self._contest.shop.effort.spend(len(batch))
                fitting = (
                    r
                    for r in batch
                    if len(r) == size and all(self._counts[b] < self._roles.most[b] for b in r)
                )
                needed = {binding for binding, rule in rules.items() if self._counts[binding] < rule.min}
                for role in sorted(fitting, key=lambda role: (-len(role & needed), self._bound(name, role))):
                    robots, pairs, weight = self._sums[-1]
                    weight = self._contest.appraiser.join((weight, self._bound(name, role)))
                    self._sums.append((robots + bool(role), pairs + size, weight))
                    self._held.append(role)
                    self._counts.update(role)
                    if any(self._in_tier(self._rank(), tier) < self._contest.rank for tier in TIERS[:2]):
                        yield True
                    self._counts.subtract(self._held.pop())
                    self._sums.pop()

    def _bound(self, name: str, role: Bindings) -> int:
        return whole(self._roles.bound(name, role, TIERS[0]))

    def _team_rank(self, placed: int, robots: int = 0, pairs: int = 0) -> tuple[int, bool]:
        """The best that is in reach, and whether it needs a largest role for each robot still unplaced."""
        left = len(self._names) - placed
        room = sum(min(most - self._counts[b], self._able[left][b]) for b, most in self._roles.most.items())
        robots += self._sums[-1][0] + min(left, room)
        pairs += self._sums[-1][1] + min(self._sizes[left], room)
        return -ROBOT * robots - pairs, room >= self._sizes[left]

    def _rank(self) -> Rank:
        """No loose finite plan of a team grown from this one does better; nor any other, weight aside."""
        left = len(self._names) - len(self._held)
        self._contest.shop.effort.spend(2 + len(self._mission.bindings) // 2)
        for binding, rule in self._mission.bindings.items():
            if min(self._counts[binding] + self._able[left][binding], self._roles.most[binding]) < rule.min:
                return WORST
        team, full = self._team_rank(len(self._held))
        return Rank(
            team,
            TIERS[0],
            self._contest.appraiser.join((self._sums[-1][2], self._weights[left] if full else 0)),
        )

    @staticmethod
    def _in_tier(rank: Rank, tier: Tier) -> Rank:
        return rank if rank == WORST or tier == TIERS[0] else Rank(rank.team, tier, 0)
