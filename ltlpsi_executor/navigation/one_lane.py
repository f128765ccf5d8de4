"""Keeps a robot out of a region in which it could not pass one that is coming the other way.

Neither may leave its region to make room, so two that met there would stand for ever.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from shapely.geometry import Point as ShapelyPoint

from ltlpsi_executor.navigation.clearances import ROBOT_ROUTE, WALL_MARGINS
from ltlpsi_executor.navigation.messages import Goal, Rank
from ltlpsi_executor.navigation.traffic import Neighbour
from ltlpsi_model.floor import Floor, pieces
from ltlpsi_model.map import Point

# Seconds after which a robot that rests in the lane may well be waiting for this one to come in.
LONG_WAIT = 20.0


class OneLane:
    """For one move."""

    def __init__(self, floor: Floor, radius: float) -> None:
        self._floor, self._radius = floor, radius
        self._narrow: dict[tuple[str, float], bool] = {}
        self._waiting_since = math.inf

    def oncoming(
        self, now: float, goal: Goal, landing: Point, rank: Rank, neighbours: Sequence[Neighbour]
    ) -> tuple[str, ...]:
        """Who must come out of the region of this move first."""
        region, to = goal.region, goal.to or goal.region
        coming = []
        for other in neighbours:
            if (claim := other.claim) is None:
                continue
            ahead = claim.regions[0] == to or (claim.regions[0] != region and other.outranks(rank))
            # A robot that will turn back anyway cannot trap one that has not set out yet.
            due = claim.regions[-1] == to and claim.exit == region and ahead and goal.then != region
            if (due or claim.regions == (to, region)) and self._is_narrow(to, other.touch):
                coming.append(other)
        self._waiting_since = min(self._waiting_since, now) if coming else math.inf
        if now - self._waiting_since > LONG_WAIT:
            coming = [other for other in coming if not self._may_join(to, landing, other)]
        return tuple(other.name for other in coming)

    def _is_narrow(self, region: str, touch: float) -> bool:
        if (region, touch) not in self._narrow:
            half_width = touch + WALL_MARGINS[0] + ROBOT_ROUTE
            self._narrow[region, touch] = self._floor.free_space(region, half_width).is_empty
        return self._narrow[region, touch]

    def _may_join(self, region: str, landing: Point, other: Neighbour) -> bool:
        """Whether the other robot rests, and the lane goes on beyond the door, away from it."""
        if other.claim is None or other.claim.regions != (region,):
            return False
        doorway = ShapelyPoint(landing).buffer(other.touch + ROBOT_ROUTE, 4)
        return (
            len(pieces(self._floor.free_space(region, self._radius + WALL_MARGINS[0]).difference(doorway)))
            > 1
        )
