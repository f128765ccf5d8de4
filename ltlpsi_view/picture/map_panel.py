"""The left of the picture: regions, walls and doors, and each robot's route with what it does on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Circle
from matplotlib.patheffects import Normal, Stroke

from ltlpsi_model.map import Point
from ltlpsi_model.plane import Segment, bearing
from ltlpsi_view import palette
from ltlpsi_view.chart import FEW_ROBOTS, Chart
from ltlpsi_view.labels import Placer
from ltlpsi_view.picture.text import Style, fitted, width
from ltlpsi_view.recording import Recording
from ltlpsi_view.tracks import place

_ARROW_SPACING = 0.75
"""Inches between the arrowheads on a route."""


def draw_map(axes: Axes, recording: Recording, chart: Chart, scale: float) -> None:
    """`scale` is inches per unit of the map."""
    team = recording.timeline.robots
    few = len(team) <= FEW_ROBOTS
    _draw_floor(axes, chart, scale)
    lines = [shapely.LineString(wall) for wall in chart.walls]
    discs = {}
    for robot, track in recording.tracks.items():
        points = [(fix.x, fix.y) for fix in track]
        radius = min(0.11, max(chart.radius(robot) * scale, 0.05 if robot in team else 0.02)) / scale
        colour = chart.colours[robot] if robot in team else palette.IDLE
        axes.add_patch(
            Circle(points[0], radius, facecolor=colour, edgecolor="white", linewidth=0.6, zorder=5)
        )
        discs[robot] = radius
        if len(points) > 1 and shapely.LineString(points).length > radius:
            lines.append(shapely.LineString(points))
            _draw_route(axes, lines[-1], colour, scale, 2.0 if few else 1.2)
            axes.add_patch(
                Circle(points[-1], radius, fc="white", ec=colour, lw=1.8 if few else 1.2, zorder=4)
            )
    ends = [(r, fix) for r in team for fix in (recording.tracks[r][0], recording.tracks[r][-1])]
    ends += [(r, track[0]) for r, track in recording.tracks.items() if few and r not in team]
    placer = Placer(lines, [shapely.Point(fix.x, fix.y).buffer(discs[r], 2) for r, fix in ends])
    _name_regions(axes, chart, placer, scale)
    size = 9.0 if few else 8.0
    for robot, point, words in _notes(recording, chart, few):
        bold = words == robot
        words = "\n".join(fitted(line, size, 1.6, bold=bold) for line in words.split("\n"))
        extent = (
            (width(words, size, bold=bold) + 0.05) / scale,
            1.25 * size / 72 / scale * (words.count("\n") + 1),
        )
        spot = placer.beside(point, discs[robot] + 0.03 / scale, extent, chart.bounds)
        if spot is not None:
            colour = chart.colours[robot] if robot in team else palette.FAINT
            backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.75, "linewidth": 0}
            style: Style = {"weight": "bold" if bold else "normal", "bbox": backing, "zorder": 7}
            axes.text(*spot, words, size=size, color=colour, ha="center", va="center", **style)
        if not bold:
            axes.plot(*point, "o", color=chart.colours[robot], mec="white", mew=0.6, ms=6, zorder=6)


def _draw_floor(axes: Axes, chart: Chart, scale: float) -> None:
    outlines = [shape.exterior.coords for shape in chart.shapes.values()]
    border = "none" if chart.to_scale else palette.DOOR
    axes.add_collection(PolyCollection(outlines, facecolors=list(chart.tints.values()), edgecolors=border))
    thickness = min(2.2, max(0.6, 5 * scale))
    door_style = ":" if chart.to_scale else "-"
    axes.add_collection(
        LineCollection(chart.door_lines(), colors=palette.DOOR, lw=thickness / 2, ls=door_style)
    )
    axes.add_collection(LineCollection(chart.walls, colors=palette.WALL, lw=thickness, capstyle="round"))
    for arrow in chart.one_way_arrows():
        _draw_arrow(axes, arrow)


def _draw_arrow(axes: Axes, arrow: Segment) -> None:
    style = {"arrowstyle": "-|>", "color": palette.FAINT, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", arrow[1], arrow[0], arrowprops=style, zorder=4)


def _draw_route(axes: Axes, route: shapely.LineString, colour: str, scale: float, weight: float) -> None:
    casing = [Stroke(linewidth=weight + 1.2, foreground="white", alpha=0.7), Normal()]
    axes.plot(*route.xy, color=colour, lw=weight, solid_joinstyle="round", path_effects=casing, zorder=3)
    count = min(40, max(1, int(route.length * scale / _ARROW_SPACING)))
    size = 0.028 * (weight + 0.5) / scale
    heads: list[list[Point]] = []
    for n in range(count):
        back, (x, y) = (route.interpolate((n + 0.5) / count * route.length + d).coords[0] for d in (-size, 0))
        way = bearing(back, (x, y))
        if any(math.dist(head[0], (x, y)) * scale < _ARROW_SPACING / 2 for head in heads):
            continue
        heads.append([(x + size * math.cos(way + a), y + size * math.sin(way + a)) for a in (0, 2.45, -2.45)])
    axes.add_collection(PolyCollection(heads, facecolors=colour, zorder=3))


def _name_regions(axes: Axes, chart: Chart, placer: Placer, scale: float) -> None:
    """Where the names do not all fit, those that the task speaks of are shown all the same."""
    spoken = {name.removesuffix("_c") for name in chart.mission.task.formula.propositions}
    for name, shape in chart.shapes.items():
        room = 0.8 * (shape.bounds[2] - shape.bounds[0]) * scale
        size = min(10.0, room / width(name, 1), 30 * (shape.bounds[3] - shape.bounds[1]) * scale)
        if size >= 5.5 or name in spoken:
            size = max(size, 5.5)
            words = fitted(name, size, max(room, 0.7))
            spot = placer.inside(shape, (width(words, size) / scale, 1.2 * size / 72 / scale))
            backing = {"facecolor": chart.tints[name], "alpha": 0.85, "linewidth": 0, "pad": 0.6}
            colour = palette.INK if name in spoken else palette.FAINT
            axes.text(
                *spot, words, size=size, color=colour, ha="center", va="center", bbox=backing, zorder=3.5
            )


def _notes(recording: Recording, chart: Chart, few: bool) -> Iterator[tuple[str, Point, str]]:
    """Each robot's name at its start, and in a small team what it does, at the place where it does so."""
    team = recording.timeline.robots
    for robot in recording.tracks if len(recording.tracks) <= FEW_ROBOTS else team:
        yield robot, (recording.tracks[robot][0].x, recording.tracks[robot][0].y), robot
    deeds: Mapping[str, dict[Point, dict[str, None]]] = {robot: {} for robot in team}
    for span in recording.timeline.spans if few else ():
        if span.kind in ("action", "flip") and span.text:
            point = place(recording.tracks[span.robot], span.end)
            near = (p for p in deeds[span.robot] if math.dist(p, point) < chart.side / 12)
            deeds[span.robot].setdefault(next(near, point), {})[span.text] = None
    for robot, places in deeds.items():
        for point, texts in places.items():
            yield robot, point, "\n".join(list(texts)[:4] + ["…"] * (len(texts) > 4))
