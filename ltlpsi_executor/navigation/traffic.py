"""What one pilot knows of the other robots."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ltlpsi_executor.navigation.messages import Claim, Rank
from ltlpsi_executor.navigation.obstacles import Obstacle
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, legs
from ltlpsi_model.robots import DEFAULT_RADIUS, Robot

CLAIM_LIFE = 4.0
# A velocity is taken over at least this long, and one below STILL is noise.
VELOCITY_SPAN = 0.3
STILL = 0.05


@dataclass(frozen=True)
class Neighbour:
    """`touch` is the sum of its radius and this robot's. Without a claim it may never move."""

    name: str
    point: Point
    velocity: Point
    touch: float
    claim: Claim | None

    @property
    def fixed(self) -> bool:
        return self.claim is None or self.claim.fixed

    @property
    def under_way(self) -> bool:
        return self.claim is not None and bool(self.claim.route) and self.velocity != (0.0, 0.0)

    def outranks(self, rank: Rank) -> bool:
        return self.claim is not None and self.claim.rank < rank

    def body(self, gap: float) -> Obstacle:
        """One that has lost its tracking may have rolled on to the end of its claim."""
        route = self.claim.route if self.claim and self.claim.fixed else ()
        return Obstacle((self.point, route[-1] if route else self.point), self.touch + gap)

    def swath(self, gap: float) -> list[Obstacle]:
        """The floor that it claims."""
        return [Obstacle(leg, self.touch + gap) for leg in legs(self.claim.route if self.claim else ())]


def bodies(neighbours: Iterable[Neighbour], gap: float) -> list[Obstacle]:
    return [neighbour.body(gap) for neighbour in neighbours]


def swaths(neighbours: Iterable[Neighbour], gap: float) -> list[Obstacle]:
    return [obstacle for neighbour in neighbours for obstacle in neighbour.swath(gap)]


class Traffic:
    def __init__(self, robots: Mapping[str, Robot], name: str) -> None:
        self._robots, self._name = robots, name
        self._claims: dict[str, tuple[float, Claim]] = {}
        self._tracks: dict[str, tuple[float, Point, Point]] = {}

    def hear(self, now: float, claim: Claim) -> None:
        known = self._claim(now, claim.robot)
        if known is None or claim.stamp >= known.stamp:
            self._claims[claim.robot] = now, claim

    def around(
        self, now: float, poses: Mapping[str, Pose], box: tuple[float, ...], regions: tuple[str, ...]
    ) -> list[Neighbour]:
        """The robots within the box, and those that have a claim on one of the regions."""
        x0, y0, x1, y1 = box
        neighbours = []
        for name, (x, y, _) in poses.items():
            claim = self._claim(now, name)
            near = (x0 <= x <= x1 and y0 <= y <= y1) or (claim and any(r in regions for r in claim.regions))
            if near and name != self._name and math.isfinite(x + y):
                radius = self._robots[name].radius if name in self._robots else DEFAULT_RADIUS
                touch = radius + self._robots[self._name].radius
                neighbours.append(Neighbour(name, (x, y), self._velocity(now, name, (x, y)), touch, claim))
        return neighbours

    def _claim(self, now: float, name: str) -> Claim | None:
        heard, claim = self._claims.get(name, (now, None))
        return claim if abs(now - heard) <= CLAIM_LIFE else None

    def _velocity(self, now: float, name: str, point: Point) -> Point:
        then, before, velocity = self._tracks.get(name, (-math.inf, point, (0.0, 0.0)))
        if (elapsed := abs(now - then)) >= VELOCITY_SPAN:
            velocity = (point[0] - before[0]) / elapsed, (point[1] - before[1]) / elapsed
            velocity = velocity if math.hypot(*velocity) > STILL else (0.0, 0.0)
            self._tracks[name] = now, point, velocity
        return velocity
