"""What a whole team can do: its robots fall into groups that share no conjunct, and each is solved apart."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from ltlpsi_model.plan import Team
from ltlpsi_planner.conjuncts import Conjunct, Holders, holders_of, leaf_robots, split_part
from ltlpsi_planner.runs import Run
from ltlpsi_planner.search.group_solver import GroupSolver
from ltlpsi_planner.search.links import linked
from ltlpsi_planner.search.view import TIERS, Tier
from ltlpsi_planner.search.weights import INFINITE, whole
from ltlpsi_planner.search.workshop import Untranslated, Workshop

_KEPT_SOLVERS = 4000


@dataclass
class Appraisal:
    """`weight` is INFINITE if some group has no run.

    No plan of the tier asked for weighs less than `lower`.
    """

    team: Team
    tier: Tier = TIERS[0]
    weight: int = 0
    total: int = 0
    """Breaks ties: the weight of all groups, their cycles included."""
    lower: int = 0
    runs: list[Run] = field(default_factory=list)
    settled: bool = True
    stuck: list[str] = field(default_factory=list)


class Appraiser:
    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.allowance = 0
        """The effort that each search of a group may take."""
        self._order = {name: index for index, name in enumerate(shop.mission.robots)}
        self._solvers: dict[Hashable, dict[Tier, GroupSolver]] = {}

    def join(self, weights: Iterable[int]) -> int:
        """The weight of groups, or robots, that work side by side."""
        return min(INFINITE, max(weights, default=0) if self.shop.timed else sum(weights))

    def appraise(
        self,
        team: Team,
        tier: Tier,
        *,
        bound: int = INFINITE,
        parts: Sequence[int] | None = None,
        quick: bool = False,
    ) -> Appraisal:
        """Gives up once `bound` is out of reach. With `parts`, only those parts of the task count."""
        holders, task = holders_of(team), self.shop.mission.task
        indices = range(len(task.parts)) if parts is None else parts
        conjuncts = [c for index in indices for c in split_part(task.parts[index].formula, index, holders)]
        self.shop.effort.spend(5 * len(conjuncts) + len(team))
        groups = linked({index: conjunct.robots(holders) for index, conjunct in enumerate(conjuncts)})
        crews = [_Crew(self, [conjuncts[index] for index in sorted(group)], holders) for group in groups]
        try:
            return self._appraise(Appraisal(team), crews, tier, bound, quick)
        except Untranslated:
            return Appraisal(team, weight=INFINITE, settled=False)

    def _appraise(
        self, result: Appraisal, crews: list[_Crew], tier: Tier, bound: int, quick: bool
    ) -> Appraisal:
        lowers = [0 if tier != TIERS[0] else crew.solver(tier).lower for crew in crews]
        for index, crew in enumerate(crews):
            result.lower = self.join(lowers)
            if result.lower >= whole(bound):
                result.weight = INFINITE
                result.stuck = [
                    r for c, lower in zip(crews, lowers, strict=True) if lower >= INFINITE for r in c.robots
                ]
                return result
            solver, lowers[index], settled = crew.solve(tier, quick)
            result.settled &= settled
            result.weight = self.join((result.weight, solver.weight))
            if solver.run is None:
                result.stuck = solver.stuck
                break
            result.runs.append(solver.run)
            result.total += solver.weight + solver.lap
            tight = any(turn.tight for turn in (*solver.run.prefix, *solver.run.cycle))
            result.tier = Tier(result.tier.tight or tight, result.tier.cyclic or bool(solver.run.cycle))
        result.lower = self.join(lowers)
        return result

    def solvers(self, key: Hashable) -> dict[Tier, GroupSolver]:
        solvers = self._solvers[key] = self._solvers.pop(key, {})
        if len(self._solvers) > _KEPT_SOLVERS:
            del self._solvers[next(iter(self._solvers))]
        return solvers

    def in_order(self, robots: Iterable[str]) -> list[str]:
        return sorted(robots, key=self._order.__getitem__)


class _Crew:
    """One group, with a solver for each tier that has been asked of it."""

    def __init__(self, appraiser: Appraiser, conjuncts: list[Conjunct], holders: Holders) -> None:
        self._appraiser = appraiser
        self._conjuncts = conjuncts
        self._holders = {leaf.name: tuple(leaf_robots(leaf, holders)) for c in conjuncts for leaf in c.leaves}
        self.robots = appraiser.in_order({name for names in self._holders.values() for name in names})
        members = frozenset((name, frozenset(robots)) for name, robots in self._holders.items())
        self._solvers = appraiser.solvers((tuple(c.formula for c in conjuncts), members))

    def solver(self, tier: Tier) -> GroupSolver:
        if tier not in self._solvers:
            shop = self._appraiser.shop
            book = shop.book([shop.rule(conjunct) for conjunct in self._conjuncts], self._holders)
            starts = {name: shop.mission.robots[name].initial for name in self.robots}
            self._solvers[tier] = GroupSolver(shop, book, starts, tier)
        return self._solvers[tier]

    def solve(self, tier: Tier, quick: bool) -> tuple[GroupSolver, int, bool]:
        """The solver of the best tier within `tier` that has a run; a bound for all of `tier`; and if that is
        final.
        """
        settled = True
        for within in (t for t in TIERS if t.tight <= tier.tight and t.cyclic <= tier.cyclic):
            solver = self._worked(within, quick)
            settled &= solver.settled
            if solver.run is not None:
                break
        if within == tier:
            return solver, solver.lower, settled
        if tier.cyclic:
            return solver, 0, settled
        # The group stays loose in a tight plan, but a bound for that plan must allow for what else it could
        # do.
        rival = self.solver(tier)
        if rival.lower < whole(solver.weight):
            settled &= self._worked(tier, quick).settled
        return solver, rival.lower, settled

    def _worked(self, tier: Tier, quick: bool) -> GroupSolver:
        solver = self.solver(tier)
        (solver.first if quick else solver.improve)(self._appraiser.allowance)
        return solver
