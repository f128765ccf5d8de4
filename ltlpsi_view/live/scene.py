"""The scene of a running mission, as shapes."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator

import shapely

from ltlpsi_model.map import Point
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted
from ltlpsi_model.plane import Pose, between, legs
from ltlpsi_model.task_text import formula_text
from ltlpsi_view import palette
from ltlpsi_view.chart import FEW_ROBOTS, chart_of
from ltlpsi_view.labels import LETTER_WIDTH, Placer, region_names
from ltlpsi_view.live.shapes import Shape, dashes, plain, triangles
from ltlpsi_view.live.situation import Situation
from ltlpsi_view.routes import Router

_FLOOR, _LINES, _ROUTES, _RINGS, _BODIES, _ARROWS, _TEXT = range(0, 14, 2)
_LISTED_PARTS = 8
_MOST_NAMES = 150


class Scene:
    """Of one mission. What never changes is worked out once."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission
        self._chart = chart_of(mission)
        self._router = Router(self._chart)
        self._letter = self._chart.side / 40
        self._line = self._letter / 6
        self._floor = list(self._floor_shapes())

    def shapes(self, situation: Situation) -> list[Shape]:
        poses = {name: self._pose(situation, name) for name in self.mission.robots}
        shapes = [*self._floor, *self._task(situation)]
        for name in poses:
            shapes += self._robot(situation, name, poses)
        shapes += list(self._captions(situation, poses, shapes))
        return [shape for shape in shapes if shape.points]

    def _floor_shapes(self) -> Iterator[Shape]:
        chart = self._chart
        for tint in dict.fromkeys(chart.tints.values()):
            shapes = (shape for name, shape in chart.shapes.items() if chart.tints[name] == tint)
            yield Shape(
                "regions", "area", tuple(p for shape in shapes for p in triangles(shape)), tint, _FLOOR
            )
        ends = tuple(p for wall in chart.walls for p in wall)
        yield Shape("walls", "lines", ends, palette.WALL, _LINES + 1, 1.5 * self._line)
        ends = tuple(p for line in chart.door_lines() for leg in legs(line) for p in leg)
        yield Shape("doors", "lines", ends, palette.DOOR, _LINES, self._line / 2)
        for arrow in chart.one_way_arrows():
            yield Shape("doors", "arrow", arrow, palette.FAINT, _LINES, self._line / 2)
        starts = [
            shapely.Point(p[:2]).buffer(chart.radius(name), 2) for name, p in self._router.starts.items()
        ]
        doors = [shapely.Point(way.bend).buffer(2 * self._letter, 2) for way in chart.doorways.values()]
        spoken = {name.removesuffix("_c") for name in self.mission.task.formula.propositions}
        for name, (point, size) in region_names(chart, 1.1 * self._letter, doors, starts).items():
            if len(chart.shapes) <= _MOST_NAMES or name in spoken:
                yield Shape("region names", "text", (point,), palette.FAINT, _LINES, size, plain(name))

    def _pose(self, situation: Situation, robot: str) -> Pose:
        """A robot without a pose is put somewhere in the region that it reports."""
        pose = situation.poses.get(robot)
        if self._chart.to_scale and pose is not None and all(map(math.isfinite, pose)):
            return pose
        region = situation.regions_ahead(robot)[0]
        if region == self.mission.robots[robot].start or region not in self._chart.shapes:
            return self._router.starts[robot]
        middle = self._chart.shapes[region].representative_point().coords[0]
        return *self._router.rest(robot, region, middle, middle), 0.0

    def _radius(self, robot: str) -> float:
        return max(self._chart.radius(robot), self._letter / 4)

    def _robot(self, situation: Situation, robot: str, poses: dict[str, Pose]) -> Iterator[Shape]:
        (x, y, yaw), radius = poses[robot], self._radius(robot)
        colour = self._chart.colours[robot] if situation.bindings(robot) else palette.IDLE
        yield Shape("robots", "disc", ((x, y),), colour, _BODIES, 2 * radius)
        nose = x + 0.85 * radius * math.cos(yaw), y + 0.85 * radius * math.sin(yaw)
        yield Shape("robots", "lines", ((x, y), nose), "#ffffff", _ARROWS, radius / 4)
        if robot in situation.reports and situation.reports[robot].state.on:
            ring = shapely.Point(x, y).buffer(1.3 * radius, 6).exterior.coords
            yield Shape("switches", "path", tuple(ring), colour, _RINGS, self._line)
        if self._chart.to_scale and len(trail := situation.trails.get(robot, ())) > 1:
            yield Shape("routes done", "path", (*trail, (x, y)), colour, _ROUTES, self._line)
        regions = situation.regions_ahead(robot)
        if len(regions) > 1 and regions[0] in self._chart.shapes:
            route = (
                p for m in self._router.moves(robot, (x, y), regions) for p in m.out + m.through + m.into
            )
            yield Shape("routes to go", "lines", dashes(route, 2.5 * self._line), colour, _ROUTES, self._line)
        for peer in situation.awaited(robot):
            there = poses[peer][:2] if peer in poses else (x, y)
            if (apart := math.dist((x, y), there)) > 0:
                near, far = (min(0.4, 1.1 * self._radius(name) / apart) for name in (robot, peer))
                ends = between((x, y), there, near), between(there, (x, y), far)
                yield Shape("waits", "arrow", ends, palette.INK, _ARROWS, 0.8 * self._line)

    def _captions(self, situation: Situation, poses: dict[str, Pose], others: list[Shape]) -> Iterator[Shape]:
        """Beside each robot. Those in trouble choose their place first, and then those that wait."""
        few = len(situation.plan.team if situation.plan else poses) <= FEW_ROBOTS
        size = self._letter * (1.0 if few else 0.55)
        discs = [shapely.Point(pose[:2]).buffer(self._radius(name), 2) for name, pose in poses.items()]
        names = [_extent(s.points[0], s.text, s.size) for s in self._floor if s.kind == "text"]
        walls = [shapely.LineString(wall) for wall in self._chart.walls] if few else []
        lines = [s.points for s in others if s.group in ("waits", "routes to go") and s.points]
        placer = Placer([*walls, *map(shapely.LineString, lines), *names * 3], discs)
        for robot in sorted(poses, key=lambda r: (situation.level(r) == "ok", not situation.awaited(r))):
            held, level = situation.bindings(robot), situation.level(robot)
            if not held and len(poses) > FEW_ROBOTS and level == "ok":
                continue
            on = sorted(situation.reports[robot].state.on) if robot in situation.reports else []
            rows = [
                robot + (f" {{{textwrap.shorten(', '.join(held), 20, placeholder='...')}}}" if held else "")
            ]
            rows += [situation.activity(robot)] * (bool(held) or level == "stale")
            rows += [f"on: {', '.join(on)}"] * bool(on) + situation.faults(robot)[:1]
            text = "\n".join(piece for row in rows for piece in textwrap.wrap(plain(row), 30, max_lines=3))
            left, bottom, right, top = _extent((0, 0), text, size).bounds
            gap = 1.4 * self._radius(robot)
            place = placer.beside(poses[robot][:2], gap, (right - left, top - bottom), self._chart.bounds)
            colour = palette.ALARM if level != "ok" else self._chart.colours[robot] if held else palette.FAINT
            # In a crowd the text must overlap: the user can still zoom in and turn groups off.
            yield Shape("captions", "text", (place or poses[robot][:2],), colour, _TEXT, size, text)

    def _task(self, situation: Situation) -> Iterator[Shape]:
        """On a board above the map. Of many parts, those that matter most now are listed."""
        left, _, right, top = self._chart.bounds
        half = max(right - left, 0.8 * self._chart.side) / 2
        columns = int(2 * half / (LETTER_WIDTH * self._letter * 0.8))
        parts = self.mission.task.parts
        states = situation.parts if len(situation.parts) == len(parts) else ["pending"] * len(parts)
        rows = [(situation.headline, palette.INK)]
        listed = list(zip(parts, states, strict=True))
        if len(parts) > _LISTED_PARTS:
            counts = ", ".join(f"{states.count(state)} {state}" for state in palette.PART_STATES)
            rows.append((f"{counted(len(parts), 'part')}: {counts}", palette.INK))
            listed.sort(key=lambda pair: ("violated", "pending", "holding", "met").index(pair[1]))
        for part, state in listed[:_LISTED_PARTS]:
            text = part.text if part.text.isascii() else formula_text(part.formula)
            rows.append((f"{state}:  {text}", palette.PART_STATES[state]))
        lines = [(line, c) for text, c in rows for line in textwrap.wrap(plain(text), columns, max_lines=2)]
        x, pitch = (left + right) / 2, 1.25 * self._letter
        roof = top + pitch * (len(lines) + 0.8)
        yield Shape(
            "task", "area", triangles(shapely.box(x - half, top + pitch / 3, x + half, roof)), "#ffffff", 0
        )
        for n, (line, colour) in enumerate(lines):
            yield Shape("task", "text", ((x, roof - pitch * (n + 0.7)),), colour, _TEXT, self._letter, line)


def _extent(middle: Point, text: str, size: float) -> shapely.Polygon:
    lines = text.split("\n")
    x, y = 0.8 * LETTER_WIDTH * size * max(map(len, lines)) / 2, 1.05 * size * len(lines) / 2
    return shapely.box(middle[0] - x, middle[1] - y, middle[0] + x, middle[1] + y)
