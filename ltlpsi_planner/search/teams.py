"""The anytime loop: search all teams in each tier with some effort, then again with more."""

from __future__ import annotations

from ltlpsi_planner.search.choices import ways
from ltlpsi_planner.search.contest import WORST, Contest, Rank
from ltlpsi_planner.search.large_teams import LargeTeams
from ltlpsi_planner.search.neighbours import Neighbours
from ltlpsi_planner.search.roles import Roles
from ltlpsi_planner.search.small_teams import SmallTeams
from ltlpsi_planner.search.view import TIERS, Tier

_FIRST_ALLOWANCE = 20_000
_GROWTH = 3
_GROUPS_A_PASS = 10


class _Small:
    """Small teams, tier by tier."""

    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self._roles = Roles(contest.shop, fewest=True, keep=contest.keep)
        self._tiers: dict[Tier, SmallTeams] = {}
        self._neighbours = Neighbours(contest, self._roles)

    def search(self, allowance: int, any_team: bool = False) -> bool:
        """Returns whether more effort could change nothing."""
        contest, settled = self._contest, True
        for tier in TIERS:
            if any_team and contest.best:
                break
            if not any_team:
                contest.raise_floor(tier, Rank(0, tier, 0))
            if contest.floors[tier] >= contest.rank:
                continue
            if tier not in self._tiers:
                self._tiers[tier] = SmallTeams(contest, self._roles, tier)
            teams = self._tiers[tier]
            if not teams.settled:
                floor = teams.search(allowance, any_team)
                if not any_team or (floor == WORST and not contest.best):
                    contest.raise_floor(tier, floor)
            settled &= teams.settled
        if not (settled or any_team):
            self._neighbours.search(2 * allowance)
        return settled


class _Large:
    """Large teams, for each way to make the task's choices, the most promising first."""

    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        roles = Roles(contest.shop, fewest=False)
        allowed = {binding: frozenset(names) for binding, names in roles.eligible.items()}
        teams = (LargeTeams(contest, roles, way) for way in ways(contest.shop, allowed))
        self._ways = sorted(teams, key=lambda way: way.floors[TIERS[0]])

    def search(self, allowance: int) -> bool:
        """Returns whether more effort could change nothing."""
        self._raise_floors()
        for way in self._ways:
            way.search(allowance)
            self._raise_floors()
        return all(way.settled for way in self._ways)

    def grow(self) -> None:
        for way in self._ways:
            way.grow()

    def _raise_floors(self) -> None:
        for tier in TIERS:
            self._contest.raise_floor(tier, min((way.floors[tier] for way in self._ways), default=WORST))


def search_teams(contest: Contest, any_team: bool = False) -> None:
    """Runs until the contest is decided, nothing is left to try, or the effort raises LimitReached."""
    large = contest.shop.mission.objective == "redundancy" and contest.keep is None
    big = _Large(contest) if large else None
    small = _Small(contest)
    contest.appraiser.allowance = _FIRST_ALLOWANCE
    settled = False
    while not (settled or contest.optimal or (any_team and contest.best)):
        allowance = _GROUPS_A_PASS * contest.appraiser.allowance
        if big is None:
            settled = small.search(allowance, any_team)
        else:
            settled = big.search(allowance)
            if contest.best is None and not contest.optimal:
                # A small team has a plan if any team has, and the large one can grow from it.
                settled = small.search(allowance, any_team=True) and contest.best is None
                big.grow()
        if contest.floors[TIERS[-1]] == WORST and contest.best is None:
            contest.floors = dict.fromkeys(TIERS, WORST)
        if contest.shop.untranslated and contest.best and contest.shop.effort.limit is not None:
            return
        contest.appraiser.allowance *= _GROWTH
        contest.shop.be_more_patient()
