"""The scene of a running mission, as shapes."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator

import shapely

from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted
from ltlpsi_model.plane import Pose, between, legs
from ltlpsi_model.task_text import formula_text
from ltlpsi_view import palette
from ltlpsi_view.chart import FEW_ROBOTS, chart_of
from ltlpsi_view.labels import LETTER_WIDTH, region_names
from ltlpsi_view.live.captions import Captions
from ltlpsi_view.live.shapes import (
    ARROWS,
    BODIES,
    FLOOR,
    LINES,
    RINGS,
    ROUTES,
    TEXT,
    Shape,
    dashes,
    plain,
    triangles,
)
from ltlpsi_view.live.situation import Situation
from ltlpsi_view.routes import Router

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
        self._route = self._line * (1.0 if len(mission.robots) <= FEW_ROBOTS else 0.45)
        self._floor = list(self._floor_shapes())
        self._captions = Captions(self._chart, self._letter)

    def shapes(self, situation: Situation) -> list[Shape]:
        poses = {name: self._pose(situation, name) for name in self.mission.robots}
        shapes = [*self._floor, *self._task(situation)]
        for name in poses:
            shapes += self._robot(situation, name, poses)
        discs = {name: (pose[:2], self._radius(name)) for name, pose in poses.items()}
        shapes += list(self._captions.shapes(situation, discs, shapes))
        return [shape for shape in shapes if shape.points]

    def _floor_shapes(self) -> Iterator[Shape]:
        chart = self._chart
        for tint in dict.fromkeys(chart.tints.values()):
            shapes = (shape for name, shape in chart.shapes.items() if chart.tints[name] == tint)
            yield Shape(
                "regions", "area", tuple(p for shape in shapes for p in triangles(shape)), tint, FLOOR
            )
        ends = tuple(p for wall in chart.walls for p in wall)
        yield Shape("walls", "lines", ends, palette.WALL, LINES + 1, 1.5 * self._line)
        ends = tuple(p for line in chart.door_lines() for leg in legs(line) for p in leg)
        yield Shape("doors", "lines", ends, palette.DOOR, LINES, self._line / 2)
        for arrow in chart.one_way_arrows():
            yield Shape("doors", "arrow", arrow, palette.FAINT, LINES, self._line / 2)
        starts = [
            shapely.Point(p[:2]).buffer(chart.radius(name), 2) for name, p in self._router.starts.items()
        ]
        doors = [shapely.Point(way.bend).buffer(2 * self._letter, 2) for way in chart.doorways.values()]
        spoken = {name.removesuffix("_c") for name in self.mission.task.formula.propositions}
        for name, (point, size) in region_names(chart, 1.1 * self._letter, doors, starts).items():
            if len(chart.shapes) <= _MOST_NAMES or name in spoken:
                yield Shape("region names", "text", (point,), palette.FAINT, LINES, size, plain(name))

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
        yield Shape("robots", "disc", ((x, y),), colour, BODIES, 2 * radius)
        nose = x + 0.85 * radius * math.cos(yaw), y + 0.85 * radius * math.sin(yaw)
        yield Shape("robots", "lines", ((x, y), nose), "#ffffff", ARROWS, radius / 4)
        if robot in situation.reports and situation.reports[robot].state.on:
            ring = shapely.Point(x, y).buffer(1.3 * radius, 6).exterior.coords
            yield Shape("switches", "path", tuple(ring), colour, RINGS, self._line)
        if self._chart.to_scale and len(trail := situation.trails.get(robot, ())) > 1:
            yield Shape("routes done", "path", (*trail, (x, y)), colour, ROUTES, self._route)
        regions = situation.regions_ahead(robot)
        if len(regions) > 1 and regions[0] in self._chart.shapes:
            route = (
                p for m in self._router.moves(robot, (x, y), regions) for p in m.out + m.through + m.into
            )
            yield Shape("routes to go", "lines", dashes(route, 2.5 * self._line), colour, ROUTES, self._route)
        for peer in situation.awaited(robot):
            there = poses[peer][:2] if peer in poses else (x, y)
            if (apart := math.dist((x, y), there)) > 0:
                near, far = (min(0.4, 1.1 * self._radius(name) / apart) for name in (robot, peer))
                ends = between((x, y), there, near), between(there, (x, y), far)
                yield Shape("waits", "arrow", ends, palette.INK, ARROWS, 0.8 * self._line)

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
            "task",
            "area",
            triangles(shapely.box(x - half, top + pitch / 3, x + half, roof)),
            "#ffffff",
            FLOOR,
        )
        for n, (line, colour) in enumerate(lines):
            yield Shape("task", "text", ((x, roof - pitch * (n + 0.7)),), colour, TEXT, self._letter, line)
