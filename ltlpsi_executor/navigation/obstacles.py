"""What a reference point keeps away from, and the lines that it drives along."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltlpsi_model.map import Point
from ltlpsi_model.plane import Segment, bearing, between, distance, free_run, legs

Array = NDArray[np.float64]
Route = tuple[Point, ...]


class Obstacle(NamedTuple):
    """The points within `reach` of a segment. For a robot the segment is a single point."""

    segment: Segment
    reach: float

    def slack(self, point: Point) -> float:
        return distance(point, self.segment) - self.reach


def slacks(points: Array, obstacles: Iterable[Obstacle]) -> Array:
    """How far each point is outside all of the obstacles; negative inside one."""
    least = np.full(len(points), math.inf)
    for ((ax, ay), (bx, by)), reach in obstacles:
        x, y, dx, dy = points[:, 0] - ax, points[:, 1] - ay, bx - ax, by - ay
        if square := dx * dx + dy * dy:
            share = np.minimum(np.maximum((x * dx + y * dy) / square, 0.0), 1.0)
            x, y = x - share * dx, y - share * dy
        least = np.minimum(least, np.sqrt(x * x + y * y) - reach)
    return least


def is_clear(route: Sequence[Point], obstacles: Sequence[Obstacle], spare: float = 0.0) -> bool:
    """Whether the route stays `spare` outside the obstacles, or at least gets no deeper into one."""
    for start, end in legs(route):
        heading, run = bearing(start, end), math.dist(start, end)
        if any(free_run(start, heading, segment, reach + spare) < run for segment, reach in obstacles):
            return False
    return True


def length(route: Sequence[Point]) -> float:
    return sum(math.dist(*leg) for leg in legs(route))


def shortened(route: Route, run: float) -> Route:
    """The first `run` metres of a route."""
    for index, leg in enumerate(legs(route)):
        if run <= 0:
            return route[: index + 1] if index else ()
        if run < math.dist(*leg):
            return (*route[: index + 1], between(*leg, run / math.dist(*leg)))
        run -= math.dist(*leg)
    return route


def run_until(route: Route, obstacles: Iterable[Obstacle]) -> float:
    """How far one can follow the route before it enters an obstacle, or goes deeper into one."""
    eased = [(o.segment, o.reach + min(0.0, o.slack(route[0]) - 0.02)) for o in obstacles]
    done = 0.0
    for start, end in legs(route):
        heading = bearing(start, end)
        run = min((free_run(start, heading, *obstacle) for obstacle in eased), default=math.inf)
        if run < math.dist(start, end):
            return done + run
        done += math.dist(start, end)
    return math.inf
