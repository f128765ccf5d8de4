"""The map as a floor to drive on. Every border of a region is a wall without thickness, but for its doors."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from shapely.geometry import Point as ShapelyPoint
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from ltlpsi_model.errors import InputError
from ltlpsi_model.map import Door, Map, Point
from ltlpsi_model.plane import Segment, between, distance, nearest, sides

TOLERANCE = 1e-3


@dataclass(frozen=True)
class Opening:
    """The gap that a door leaves in the border of one region. `inward` is a unit vector into that region."""

    centre: Point
    inward: Point
    width: float

    def point(self, depth: float, aside: float = 0.0) -> Point:
        (x, y), (nx, ny) = self.centre, self.inward
        return x + depth * nx - aside * ny, y + depth * ny + aside * nx

    def depth(self, point: Point) -> float:
        return (point[0] - self.centre[0]) * self.inward[0] + (point[1] - self.centre[1]) * self.inward[1]

    def aside(self, point: Point) -> float:
        return (point[1] - self.centre[1]) * self.inward[0] - (point[0] - self.centre[0]) * self.inward[1]

    @property
    def gap(self) -> Segment:
        return self.point(0, -self.width / 2), self.point(0, self.width / 2)


class Floor:
    def __init__(self, world: Map) -> None:
        if not world.has_geometry:
            raise InputError("the map has no geometry: give each region a 'polygon' and each door an 'at'")
        self.map = world
        self.shapes = {
            name: orient(Polygon(region.polygon).simplify(1e-6)) for name, region in world.regions.items()
        }
        self.borders = {name: sides(list(shape.exterior.coords)[:-1]) for name, shape in self.shapes.items()}
        self.doors: dict[str, list[Door]] = {name: [] for name in world.regions}
        for door in world.doors:
            for name in door.between:
                self.doors[name].append(door)
        self._openings: dict[Door, tuple[Opening, Opening]] = {}
        self._walls: dict[str, tuple[Segment, ...]] = {}

    @cached_property
    def walls(self) -> tuple[Segment, ...]:
        """Every wall, once."""
        walls: list[Segment] = []
        for region in self.shapes:
            for wall in self.walls_of(region):
                walls += without(wall, walls)
        return tuple(walls)

    def walls_of(self, region: str) -> tuple[Segment, ...]:
        """Its border less its doors, and the jambs of a door that leads through a thick wall."""
        if region not in self._walls:
            gaps = [self.opening(door, region).gap for door in self.doors[region]]
            walls = [piece for side in self.borders[region] for piece in without(side, gaps)]
            for door in self.doors[region]:
                near, far = (self.opening(door, name).gap for name in door.between)
                walls += [jamb for jamb in zip(near, far[::-1], strict=True) if math.dist(*jamb) > TOLERANCE]
            self._walls[region] = tuple(walls)
        return self._walls[region]

    def opening(self, door: Door, region: str) -> Opening:
        if door not in self._openings:
            self._openings[door] = self._cut(door)
        return self._openings[door][door.between.index(region)]

    def contains(self, region: str, point: Point) -> bool:
        x, y = point
        inside = False
        for (ax, ay), (bx, by) in self.borders[region]:
            if (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay):
                inside = not inside
        return inside

    def depth(self, region: str, point: Point) -> float:
        """The distance to the region's border, negative outside."""
        depth = min(distance(point, side) for side in self.borders[region])
        return depth if self.contains(region, point) else -depth

    def locate(self, point: Point) -> str | None:
        """The region that holds the point. One on a border belongs to one of the regions that touch it."""
        inside = next((name for name in self.shapes if self.contains(name, point)), None)
        if inside is not None or not all(map(math.isfinite, point)):
            return inside
        spot = ShapelyPoint(point)
        return next((name for name, shape in self.shapes.items() if shape.distance(spot) < 1e-9), None)

    def free_space(self, region: str, radius: float) -> BaseGeometry:
        """Where the centre of a disc can be while all of it is in the region. May be empty or in pieces."""
        return self.shapes[region].buffer(-radius, 4)

    def _cut(self, door: Door) -> tuple[Opening, Opening]:
        """The door lies in the two borders that face each other at its place, and is no wider than both."""
        at = door.at
        assert at is not None

        def misfit(pair: tuple[Segment, ...]) -> float:
            high, low = _shadow(pair[1], pair[0])
            shared = min(high, math.dist(*pair[0])) - max(low, 0.0)
            return distance(at, pair[0]) + distance(at, pair[1]) if shared > TOLERANCE else math.inf

        near, far = min(product(*(self.borders[name] for name in door.between)), key=misfit)
        length = math.dist(*near)
        middle = _shadow((at, at), near)[0]
        half = math.inf if door.width is None else door.width / 2
        high, low = _shadow(far, near)
        low, high = max(low, 0.0, middle - half), min(high, length, middle + half)
        if high <= low:
            raise InputError(
                f"the door between {' and '.join(door.between)} is not on a border that they share"
            )
        centre = between(*near, (low + high) / 2 / length)
        nx, ny = (near[0][1] - near[1][1]) / length, (near[1][0] - near[0][0]) / length
        return Opening(centre, (nx, ny), high - low), Opening(nearest(centre, far), (-nx, -ny), high - low)


def pieces(space: BaseGeometry) -> list[Polygon]:
    """The connected parts of an area."""
    return [part for part in getattr(space, "geoms", [space]) if part.area > 0]


def without(segment: Segment, cuts: Iterable[Segment]) -> list[Segment]:
    """What is left of a segment when the cuts that lie along it are taken out."""
    (ax, ay), (bx, by) = segment
    length = math.dist(*segment)
    spans = sorted(
        sorted(_shadow(cut, segment))
        for cut in cuts
        if all(abs((x - ax) * (by - ay) - (y - ay) * (bx - ax)) < TOLERANCE * length for x, y in cut)
    )
    left, start = [], 0.0
    for low, high in [*spans, [length, length]]:
        if (end := min(low, length)) - start > TOLERANCE:
            left.append((between(*segment, start / length), between(*segment, end / length)))
        start = max(start, high)
    return left


def _shadow(segment: Segment, line: Segment) -> tuple[float, float]:
    """How far along `line` the two ends of `segment` lie."""
    (ax, ay), (bx, by) = line
    first, second = (((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / math.dist(*line) for x, y in segment)
    return first, second
