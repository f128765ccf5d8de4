"""The best run of one group in one tier, and a bound, improved for as long as it is given effort."""

from __future__ import annotations

from collections.abc import Mapping

from ltlpsi_model.robots import RobotState
from ltlpsi_planner.runs import Run
from ltlpsi_planner.search.any_plan import AnyPlan
from ltlpsi_planner.search.best_first import EXACT, best_first
from ltlpsi_planner.search.commitments import committed_runs
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.lasso import find_lasso
from ltlpsi_planner.search.plays import Play
from ltlpsi_planner.search.rounds import patrol
from ltlpsi_planner.search.rules import Rulebook
from ltlpsi_planner.search.schedule import finish_time, quickest
from ltlpsi_planner.search.spaces import Turns
from ltlpsi_planner.search.sweep import sweep
from ltlpsi_planner.search.tidy import tidy
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import INFINITE, whole
from ltlpsi_planner.search.workshop import Workshop

_GREEDS = (48, 24, 20, 18, 17)


class GroupSolver:
    """`run` weighs `weight` (its prefix, or its time to finish) and `lap` (its cycle).

    No plan of the tier, found by this search or not, weighs less than `lower`. Once `settled`, more effort
    changes nothing.
    """

    def __init__(self, shop: Workshop, book: Rulebook, starts: Mapping[str, RobotState], tier: Tier) -> None:
        self.group = Group(shop, book, starts, tier)
        self.run: Run | None = None
        self.weight = INFINITE
        self.lap = 0
        self.stuck = list(starts)
        """The robots that are likeliest to be the cause if there is no run."""
        start = self.group.start
        self._least = whole(self.group.estimate(start)) if start else INFINITE
        self.lower = self._least
        if start and shop.timed and self.lower < INFINITE:
            self.lower = whole(
                max(self.group.remaining(r, n, start.rules) for r, n in enumerate(start.robots))
            )
        self.settled = self.lower >= INFINITE
        self._sum = INFINITE
        self._allowance = 0
        self._swept = 0
        self._searched = False

    def first(self, allowance: int) -> None:
        """Try for a run by the quick methods alone."""
        start = self.group.start
        if self.run or self.settled or start is None or allowance <= self._swept:
            return
        self._swept = allowance
        if self.group.tier.cyclic:
            if found := patrol(self.group, start, lambda lap: _any_turns(lap, allowance)):
                self.run, self.weight, self.lap = found
                self.settled = True
            return
        for committed in committed_runs(self.group, start, allowance):
            self._offer(start, committed)
        if self.run is None:
            plays, stuck = sweep(self.group, start, allowance)
            self.stuck = [self.group.names[robot] for robot in stuck]
            self._offer(start, plays)
        self.settled = whole(self.weight) <= self.lower

    def improve(self, allowance: int) -> None:
        self.first(allowance)
        start = self.group.start
        if self.settled or start is None or allowance <= self._allowance:
            return
        self._allowance = allowance
        if self.group.tier.cyclic:
            self._improve_cyclic(start, allowance)
        else:
            self._improve_finite(start, allowance)

    def _improve_finite(self, start: Node, allowance: int) -> None:
        group, timed = self.group, self.group.shop.timed
        for greed in () if self._searched else (EXACT, *_GREEDS):
            found = best_first(
                Turns(group, start), allowance // (1 if greed == EXACT else 4), greed=greed, bound=self._sum
            )
            self._offer(start, found.moves)
            if not group.tier.tight:
                self._raise(found.lower)
            self._searched = whole(found.lower) >= whole(self._sum)
            if self._searched:
                break
        self.settled = self._searched
        if group.tier.tight and self._searched and self._least < whole(self._sum):
            bound = best_first(AnyPlan(group, start), allowance, bound=self._sum)
            self._raise(bound.lower)
            self.settled = bound.moves is not None or self._least >= whole(self._sum)
        if timed and self.run and self.lower < whole(self.weight):
            plays, complete = quickest(group, start, allowance)
            self._offer(start, plays)
            self.settled &= complete
        self.settled |= self.lower >= whole(self.weight)

    def _improve_cyclic(self, start: Node, allowance: int) -> None:
        group = self.group
        if not self._searched:
            turns = Turns(group, start, jumps=False)
            found, self._searched = find_lasso(turns, allowance)
            if found:
                self.run = Run(*(tuple(play.turn(group) for play in plays) for plays in found))
                self.weight, self.lap = (sum(play.weight for play in plays) for plays in found)
            elif self._searched and not group.tier.tight and not turns.forked:
                self.lower = INFINITE
        self.settled = self.run is not None or self.lower >= INFINITE
        if not self.settled and (group.tier.tight or self._searched):
            run, complete = find_lasso(AnyPlan(group, start), allowance)
            self.lower = INFINITE if complete and run is None else self.lower
            self.settled = complete and (self._searched or run is None)

    def _raise(self, least: int) -> None:
        """Take note that the robots' weights sum to `least` or more."""
        self._least = max(self._least, whole(least))
        shared = len(self.group.names) if self.group.shop.timed and self._least < INFINITE else 1
        self.lower = max(self.lower, whole(self._least // shared))

    def _offer(self, start: Node, plays: list[Play] | None) -> None:
        if plays is None:
            return
        total = sum(play.weight for play in plays)
        run = Run(tuple(play.turn(self.group) for play in tidy(self.group, start, plays)[0]))
        weight = finish_time(self.group, run) if self.group.shop.timed else total
        self._sum = min(self._sum, total)
        if weight < self.weight:
            self.run, self.weight = run, weight


def _any_turns(group: Group, allowance: int) -> tuple[list[Play], Node] | None:
    start = group.start
    if start is None or group.estimate(start) >= INFINITE:
        return None
    plays, _ = sweep(group, start, allowance)
    bound = INFINITE if plays is None else sum(play.weight for play in plays)
    for greed in (EXACT, _GREEDS[1]):
        found = best_first(Turns(group, start), allowance // 2, greed=greed, bound=bound)
        plays, bound = (plays, bound) if found.moves is None else (found.moves, found.weight)
        if whole(found.lower) >= whole(bound):
            break
    return None if plays is None else tidy(group, start, plays)
