"""The few things that a scene is made of, in terms that are close to RViz's but need no ROS."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import shapely
from shapely.geometry.polygon import orient

from ltlpsi_model.floor import pieces
from ltlpsi_model.map import Point
from ltlpsi_model.plane import legs

Kind = Literal["area", "lines", "path", "disc", "arrow", "text"]
FLOOR, LINES, ROUTES, TIES, RINGS, BODIES, ARROWS = range(0, 14, 2)
CARDS, TEXT = 30, 32
"""The layers. An arrow is round, so what shall hide it lies well above it."""


@dataclass(frozen=True)
class Shape:
    """`group` is a namespace that the user can turn off. A higher `layer` lies on top, by a centimetre each.

    `points` are triangles for an `area`, pairs for `lines`, the two ends of an `arrow`, and the middle of a
    `disc` or `text`. `size` is a line's width, a disc's diameter or a letter's height.
    """

    group: str
    kind: Kind
    points: tuple[Point, ...]
    colour: str
    layer: int
    size: float = 1.0
    text: str = ""


def triangles(shape: shapely.Polygon) -> tuple[Point, ...]:
    """Counter-clockwise. Cut at the x of every corner, a polygon falls into convex pieces."""
    _, bottom, _, top = shape.bounds
    cuts = sorted({x for x, _ in shape.exterior.coords})
    points: list[Point] = []
    for left, right in zip(cuts, cuts[1:], strict=False):
        for piece in pieces(shape.intersection(shapely.box(left, bottom, right, top))):
            first, *corners, _ = orient(piece.simplify(1e-9)).exterior.coords
            points += (p for pair in zip(corners, corners[1:], strict=False) for p in (first, *pair))
    return tuple(points)


def dashes(line: Iterable[Point], length: float) -> tuple[Point, ...]:
    """Pairs of points. A leg is drawn once: the dashes of a way back would fill the gaps of the way out."""
    seen: set[frozenset[Point]] = set()
    runs: list[list[Point]] = []
    for start, end in legs(list(line)):
        leg = frozenset((round(x, 6), round(y, 6)) for x, y in (start, end))
        if len(leg) == 2 and leg not in seen:
            seen.add(leg)
            if not runs or math.dist(runs[-1][-1], start) > 1e-5:
                runs.append([start])
            runs[-1].append(end)
    return tuple(point for run in runs for point in _dashed(run, length))


def _dashed(line: list[Point], length: float) -> tuple[Point, ...]:
    """Counted from the line's end, so that the dashes stay put while its start moves."""
    backwards = shapely.LineString(line[::-1])
    count = min(2000, int(backwards.length / length)) // 2 * 2
    along = [backwards.length * n / count if count == 2000 else n * length for n in range(count)]
    return (
        tuple((x, y) for x, y in shapely.get_coordinates(backwards.interpolate(along)).tolist())
        if count
        else ()
    )


def text_box(middle: Point, text: str, size: float) -> shapely.Polygon:
    """What RViz's font covers, with a margin."""
    lines = text.split("\n")
    longest = max(sum(0.7 if c.isupper() or c in "mw" else 0.46 for c in line) for line in lines)
    x, y = size * (longest + 0.5) / 2, size * (1.05 * len(lines) + 0.3) / 2
    return shapely.box(middle[0] - x, middle[1] - y, middle[0] + x, middle[1] + y)


def plain(text: str) -> str:
    """RViz's font has only ASCII."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return ("".join(letters).strip() or text).encode("ascii", "replace").decode()
