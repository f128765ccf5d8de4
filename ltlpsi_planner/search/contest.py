"""The best plan so far, how plans rank, and when looking for a better one stops paying."""

from __future__ import annotations

from typing import NamedTuple

from ltlpsi_model.plan import Team
from ltlpsi_planner.search.appraisal import Appraisal, Appraiser
from ltlpsi_planner.search.view import TIERS, Tier
from ltlpsi_planner.search.weights import INFINITE, whole
from ltlpsi_planner.search.workshop import Workshop

_PATIENCE = 600_000
_PATIENCE_WHEN_CLOSE = 130_000
_CLOSE = 0.9


class Rank(NamedTuple):
    """Lower is better. `team` is what the objective asks of the team itself, before all else."""

    team: int
    tier: Tier
    weight: int


WORST = Rank(INFINITE, TIERS[-1], INFINITE)
ROBOT = 1 << 32
"""In a rank for `redundancy`, one more robot outweighs any number of bindings."""


class Contest:
    """`floors[tier]` is a rank that no plan of that tier beats.

    With `patient`, only the deadline ends the search.
    """

    def __init__(self, shop: Workshop, keep: Team | None, patient: bool) -> None:
        self.shop = shop
        self.appraiser = Appraiser(shop)
        self.keep = keep
        self.best: Appraisal | None = None
        self.rank = WORST
        self.floors = {tier: Rank(-INFINITE, tier, 0) for tier in TIERS}
        self._patient = patient

    def team_rank(self, team: Team) -> int:
        if self.keep is not None:
            return sum(
                len(set(team.get(name, ())) ^ set(self.keep.get(name, ()))) for name in {*team, *self.keep}
            )
        objective = self.shop.mission.objective
        if objective == "redundancy":
            return -ROBOT * len(team) - sum(map(len, team.values()))
        return len(team) if objective == "robots" else 0

    def bound(self, team_rank: int, tier: Tier) -> int:
        """What a plan of this kind must weigh less than, to be the best so far."""
        mine, theirs = (team_rank, tier), self.rank[:2]
        return INFINITE if mine < theirs else self.rank.weight if mine == theirs else 0

    def enter(self, team: Team, tier: Tier, quick: bool = False) -> tuple[Appraisal, Rank]:
        """Appraise a team and keep it if it is the best.

        Also returns a rank that it cannot beat in the tier.
        """
        team_rank = self.team_rank(team)
        appraisal = self.appraiser.appraise(team, tier, bound=self.bound(team_rank, tier), quick=quick)
        rank = Rank(team_rank, appraisal.tier, whole(appraisal.weight))
        if rank.weight < INFINITE and (
            not self.best or (rank, appraisal.total) < (self.rank, self.best.total)
        ):
            gained = rank < self.rank
            self.best, self.rank = appraisal, rank
            if gained:
                self._renew_patience()
        return appraisal, Rank(team_rank, tier, appraisal.lower) if appraisal.lower < INFINITE else WORST

    def raise_floor(self, tier: Tier, floor: Rank) -> None:
        self.floors[tier] = max(self.floors[tier], floor)

    @property
    def optimal(self) -> bool:
        """With no plan, this says that there is none."""
        return min(self.floors.values()) >= self.rank

    @property
    def lower(self) -> int:
        """No plan that ties with the best in all but weight weighs less."""
        floor = self.floors[self.rank.tier]
        return min(
            self.rank.weight,
            floor.weight if floor[:2] == self.rank[:2] else 0 if floor < self.rank else INFINITE,
        )

    def _renew_patience(self) -> None:
        if not self._patient:
            effort = self.shop.effort
            close = self.rank.tier.cyclic or self.lower >= _CLOSE * self.rank.weight
            effort.limit = effort.spent + (_PATIENCE_WHEN_CLOSE if close else _PATIENCE)
