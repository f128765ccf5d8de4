"""Points and segments in plain floats, for control loops in which a call into shapely costs too much."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ltlpsi_model.map import Point

Pose = tuple[float, float, float]
Segment = tuple[Point, Point]


def wrap(angle: float) -> float:
    return math.remainder(angle, math.tau)


def bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def nearest(point: Point, segment: Segment) -> Point:
    (ax, ay), (bx, by) = segment
    dx, dy = bx - ax, by - ay
    along = (point[0] - ax) * dx + (point[1] - ay) * dy
    if along <= 0:
        return segment[0]
    square = dx * dx + dy * dy
    if along >= square:
        return segment[1]
    return ax + dx * along / square, ay + dy * along / square


def distance(point: Point, segment: Segment) -> float:
    return math.dist(point, nearest(point, segment))


def legs(points: Sequence[Point]) -> list[Segment]:
    """The segments of an open line."""
    return list(zip(points, points[1:], strict=False))


def sides(polygon: Sequence[Point]) -> list[Segment]:
    return legs([*polygon, polygon[0]])


def free_run(point: Point, heading: float, segment: Segment, clearance: float) -> float:
    """How far a point can go straight before it comes within `clearance` of the segment.

    A point that is nearer than that already may go any way but closer.
    """
    ux, uy = math.cos(heading), math.sin(heading)
    x, y = nearest(point, segment)
    x, y = x - point[0], y - point[1]
    if x * ux + y * uy <= 0:
        return math.inf
    if math.hypot(x, y) <= clearance:
        return 0.0
    run = math.inf
    for x, y in segment:
        x, y = x - point[0], y - point[1]
        ahead, aside = x * ux + y * uy, x * uy - y * ux
        if ahead > 0 and abs(aside) < clearance:
            run = min(run, ahead - math.sqrt(clearance**2 - aside**2))
    (ax, ay), (bx, by) = segment
    if length := math.hypot(bx - ax, by - ay):
        tx, ty = (bx - ax) / length, (by - ay) / length
        x, y = point[0] - ax, point[1] - ay
        height, rate = y * tx - x * ty, uy * tx - ux * ty
        if height * rate < 0 and abs(height) > clearance:
            reach = (abs(height) - clearance) / abs(rate)
            if 0 <= (x + reach * ux) * tx + (y + reach * uy) * ty <= length:
                run = min(run, reach)
    return run
