"""Checks a map's polygons, doors and poses against each other, and measures its doors.

All polygons go through Shapely together, which keeps a map of thousands of regions fast.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ltlpsi_model.map import Point

TOLERANCE = 0.02
"""Metres by which a door may miss a border, and two borders each other."""

_OVERLAP = 0.002
"""Metres. A thinner overlap comes from rounded corners on a slanted border."""


class Geometry:
    """`faults` says what is wrong with single polygons. Those take no part in the rest."""

    def __init__(self, polygons: Mapping[str, Sequence[Point]]) -> None:
        names = list(polygons)
        corners = [corner for polygon in polygons.values() for corner in polygon]
        owners = np.repeat(np.arange(len(names)), [len(polygon) for polygon in polygons.values()])
        rings = shapely.linearrings(corners, indices=owners)
        shapes = shapely.polygons(rings)
        with np.errstate(all="ignore"):
            sound = shapely.is_valid(shapes) & (shapely.area(shapes) > 1e-9)
        self.faults = {names[i]: _fault(shapes[i]) for i in np.flatnonzero(~sound)}
        self._names = [name for name in names if name not in self.faults]
        self._index = {name: i for i, name in enumerate(self._names)}
        self._shapes, self._rings = shapes[sound], rings[sound]
        self.clockwise = {self._names[i] for i in np.flatnonzero(~shapely.is_ccw(self._rings))}
        self._centres = shapely.get_coordinates(shapely.centroid(self._shapes)).tolist()

    def __contains__(self, region: str) -> bool:
        return region in self._index

    def overlaps(self) -> Iterator[tuple[str, str, Point]]:
        """A region, an earlier one that it overlaps, and a point in both."""
        shapely.prepare(self._shapes)
        tree = shapely.STRtree(self._shapes)
        # Shrunk boxes leave out the neighbours that only touch.
        inner = shapely.box(*(shapely.bounds(self._shapes) + np.array([1, 1, -1, -1]) * _OVERLAP / 2).T)
        for first in range(0, len(inner), 64):
            later, earlier = tree.query(inner[first : first + 64])
            later += first
            later, earlier = later[earlier < later], earlier[earlier < later]
            meet = shapely.intersects(self._shapes[later], self._shapes[earlier])
            for i, j in zip(later[meet], earlier[meet], strict=True):
                both = shapely.intersection(self._shapes[i], self._shapes[j])
                if both.area > 0 and not (core := both.buffer(-_OVERLAP / 2)).is_empty:
                    yield self._names[i], self._names[j], _point(core.point_on_surface())

    def borders(self, pairs: Sequence[tuple[str, str]]) -> Any:
        """For each pair of regions the lines that they share, which may be none."""
        first, second = (self._rings[[self._index[pair[side]] for pair in pairs]] for side in (0, 1))
        shared = shapely.intersection(first, second)
        inexact = shapely.length(shared) <= TOLERANCE
        if inexact.any():
            snapped = shapely.snap(first[inexact], second[inexact], TOLERANCE)
            shared[inexact] = shapely.intersection(snapped, shapely.snap(second[inexact], snapped, TOLERANCE))
        return shared

    def place_doors(
        self, pairs: Sequence[tuple[str, str]], points: Sequence[Point | None]
    ) -> Iterator[tuple[Point | None, bool, float]]:
        """For each door: where it is, whether it was put on the border, and that border's length.

        A door without a point, or off the border, comes to the middle of the border's longest piece. Regions
        without a shared border give None.
        """
        if not pairs:
            return
        borders = self.borders(pairs)
        lengths = shapely.length(borders)
        given = shapely.points([point or (0.0, 0.0) for point in points])
        gaps = np.maximum(
            *(shapely.distance(given, self._rings[[self._index[p[side]] for p in pairs]]) for side in (0, 1))
        )
        straight = shapely.get_num_coordinates(borders) == 2
        middles = shapely.bounds(borders).reshape(-1, 2, 2).mean(axis=1).tolist()
        for i, (point, length, gap) in enumerate(zip(points, lengths.tolist(), gaps.tolist(), strict=True)):
            if length <= TOLERANCE:
                yield None, False, 0.0
            elif point is not None and gap <= TOLERANCE + 1e-9:
                yield point, True, length
            else:
                x, y = middles[i] if straight[i] else _middle(borders[i])
                yield (round(x, 9), round(y, 9)), point is None, length

    def distance(self, pair: tuple[str, str], door: Point) -> float:
        """From one region's centroid through the door to the other's."""
        return round(sum(math.dist(self._centres[self._index[region]], door) for region in pair), 9)

    def holds(self, region: str, point: Point) -> bool:
        return bool(shapely.intersects_xy(self._shapes[self._index[region]], *point))

    def region_at(self, point: Point) -> str | None:
        found = np.flatnonzero(shapely.intersects_xy(self._shapes, *point))
        return self._names[found[0]] if len(found) else None

    def inside(self, region: str) -> Point:
        return _point(self._shapes[self._index[region]].point_on_surface())


def _middle(border: Any) -> Point:
    """The middle of the longest straight stretch."""
    lines = [part for part in shapely.get_parts(border) if part.length > 0]
    merged = shapely.simplify(shapely.line_merge(shapely.multilinestrings(lines)), 1e-6)
    stretches = [
        pair for line in shapely.get_parts(merged) for pair in zip(line.coords, line.coords[1:], strict=False)
    ]
    a, b = max(stretches, key=lambda ends: (round(math.dist(*ends), 6), sorted(ends)))
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def _point(point: Any) -> Point:
    return round(point.x, 3), round(point.y, 3)


def _fault(shape: Any) -> str:
    if shape.convex_hull.area <= 1e-9 or shape.is_valid:
        return "has no area. Give corners that are not in one line."
    place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").replace(" ", ", ")
    return f"crosses or touches itself at [{place}]. List the corners in order around the region."
