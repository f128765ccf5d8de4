"""What each robot is doing, on a card that a line ties to the robot."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence

import shapely

from ltlpsi_model.map import Point
from ltlpsi_view import palette
from ltlpsi_view.chart import FEW_ROBOTS, Chart
from ltlpsi_view.labels import Placer
from ltlpsi_view.live.shapes import CARDS, TEXT, TIES, Shape, plain, text_box, triangles
from ltlpsi_view.live.situation import Situation

_COLUMNS = 22
_WORTH = {"region names": 4, "waits": 4, "routes to go": 2, "routes done": 1}
"""How bad it is for a card to hide something of each group, where a wall counts 1."""


class Captions:
    """A card keeps its side of the robot until another is much better: one that hops cannot be read."""

    def __init__(self, chart: Chart, letter: float) -> None:
        self._chart, self._letter = chart, letter
        self._walls = [shapely.LineString(wall) for wall in chart.walls]
        self._offsets: dict[str, Point] = {}

    def shapes(
        self, situation: Situation, discs: Mapping[str, tuple[Point, float]], scene: Sequence[Shape]
    ) -> Iterator[Shape]:
        """`discs` has each robot's middle and radius. Those in trouble choose first, then those that wait."""
        few = len(situation.plan.team if situation.plan else discs) <= FEW_ROBOTS
        size = self._letter * (0.9 if few else 0.5)
        placer = Placer(
            [*self._walls, *(line for shape in scene for line in _hidden(shape))],
            [shapely.Point(middle).buffer(radius, 2) for middle, radius in discs.values()],
        )
        for robot in sorted(discs, key=lambda r: (situation.level(r) == "ok", not situation.awaited(r))):
            held, level = situation.bindings(robot), situation.level(robot)
            if not held and len(discs) > FEW_ROBOTS and level == "ok":
                continue
            colour = palette.ALARM if level != "ok" else self._chart.colours[robot] if held else palette.FAINT
            (x, y), radius = discs[robot]
            # In a crowd there may be room only for the name, or for nothing but the name on the robot itself.
            for text in (_words(situation, robot), plain(robot)):
                left, bottom, right, top = text_box((0, 0), text, size).bounds
                extent, last = (right - left, top - bottom), self._offsets.get(robot)
                if place := placer.beside((x, y), 1.6 * radius, extent, self._chart.bounds, last, far=1.5):
                    self._offsets[robot] = place[0] - x, place[1] - y
                    card = text_box(place, text, size)
                    yield Shape("captions", "area", triangles(card), "#ffffff", CARDS)
                    yield Shape("captions", "path", tuple(card.exterior.coords), colour, CARDS + 1, size / 16)
                    yield Shape("captions", "lines", ((x, y), place), colour, TIES, size / 16)
                    yield Shape("captions", "text", (place,), colour, TEXT, size, text)
                    break
            else:
                yield Shape("captions", "text", ((x, y),), palette.INK, TEXT, size, text)


def _words(situation: Situation, robot: str) -> str:
    held = situation.bindings(robot)
    on = sorted(situation.reports[robot].state.on) if robot in situation.reports else []
    rows = [robot + (f" {{{textwrap.shorten(', '.join(held), 20, placeholder='...')}}}" if held else "")]
    rows += [situation.activity(robot)] * (bool(held) or situation.level(robot) == "stale")
    rows += [f"on: {', '.join(on)}"] * bool(on) + situation.faults(robot)[:1]
    return "\n".join(line for row in rows for line in textwrap.wrap(plain(row), _COLUMNS, max_lines=4))


def _hidden(shape: Shape) -> list[shapely.Geometry]:
    if shape.group not in _WORTH or not shape.points:
        return []
    if shape.kind == "text":
        return [text_box(shape.points[0], shape.text, shape.size)] * _WORTH[shape.group]
    return [shapely.LineString(shape.points)] * _WORTH[shape.group]
