"""Places for text on a map, where it covers as little as it can. Sizes are in the map's units."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from shapely.strtree import STRtree

from ltlpsi_model.map import Point
from ltlpsi_view.chart import Chart

Size = tuple[float, float]
LETTER_WIDTH = 0.62
"""Of an average letter, as a share of the font's size."""


class Placer:
    """Each method returns the middle of the text, and keeps later text off it."""

    def __init__(self, lines: Iterable[BaseGeometry] = (), solids: Iterable[BaseGeometry] = ()) -> None:
        """Text may lie over `lines` if it must. It covers no `solids`, and no other text."""
        self._lines = STRtree(list(lines))
        self._solids = list(solids)

    def inside(self, shape: Polygon, size: Size) -> Point:
        """As near the top left as is free."""
        left, bottom, right, top = shape.bounds
        x, y = size[0] / 2 + 0.45 * size[1], 0.85 * size[1]
        grid = np.mgrid[top - y : bottom + y : 7j, left + x : right - x : 7j].reshape(2, -1)[::-1].T
        places = grid[shapely.covers(shape, _boxes(grid, size))]
        if not len(places):
            places = np.array(shape.representative_point().coords)
        return self._take(places, size)[0]

    def beside(
        self,
        point: Point,
        gap: float,
        size: Size,
        bounds: tuple[float, ...],
        last: Point | None = None,
        far: float = 0.0,
    ) -> Point | None:
        """At least `gap` away from the point, and within the bounds. None if there is no room.

        Each text height further out is as bad as crossing `far` lines. `last` is the offset that the text
        had before, which is worth crossing one.
        """
        turns = np.radians([270, 90, 0, 180, 315, 225, 45, 135])
        ways = np.column_stack((np.cos(turns), np.sin(turns)))
        half = np.array(size) / 2
        places = np.vstack([point + ways * (gap + n * size[1]) + np.round(ways) * half for n in range(3)])
        prices = np.repeat([0.0, far, 2 * far], len(ways))
        places = np.clip(places, np.array(bounds[:2]) + half, np.array(bounds[2:]) - half)
        if last is not None:
            prices[np.hypot(*(places - point - last).T).argmin()] -= 1.25
        place, free = self._take(places, size, prices)
        if not free:
            self._solids.pop()
        return place if free else None

    def _take(self, places: np.ndarray, size: Size, prices: np.ndarray | float = 0.0) -> tuple[Point, bool]:
        boxes = _boxes(places, size)
        covered = np.bincount(STRtree(self._solids).query(boxes, "intersects")[0], minlength=len(boxes))
        crossed = np.bincount(self._lines.query(boxes, "intersects")[0], minlength=len(boxes))
        best = int(np.argmin(covered * 1_000_000 + crossed + prices))
        self._solids.append(boxes[best])
        return (float(places[best][0]), float(places[best][1])), not covered[best]


def region_names(
    chart: Chart, height: float, lines: Iterable[BaseGeometry], solids: Iterable[BaseGeometry]
) -> dict[str, tuple[Point, float]]:
    """The middle and the height of each region's name, in a font that is not known. A long one is smaller."""
    placer, names = Placer(lines, solids), {}
    for name, shape in chart.shapes.items():
        left, bottom, right, top = shape.bounds
        size = min(height, 0.8 * (right - left) / (LETTER_WIDTH * len(name)), 0.3 * (top - bottom))
        names[name] = placer.inside(shape, (LETTER_WIDTH * len(name) * size, 1.2 * size)), size
    return names


def _boxes(middles: np.ndarray, size: Size) -> np.ndarray:
    half = np.array(size) / 2
    return shapely.box(*(middles - half).T, *(middles + half).T)
