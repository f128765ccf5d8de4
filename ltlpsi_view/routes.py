"""Likely ways across a chart, for where no true poses are known. They keep different robots apart."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
import shapely

from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor, pieces
from ltlpsi_model.map import Door, Point
from ltlpsi_model.plane import Pose, between, legs
from ltlpsi_model.start_poses import start_poses
from ltlpsi_view.chart import FEW_ROBOTS, Chart

_GRID = 16
"""Places to rest, along each side of a region."""


@dataclass(frozen=True)
class Move:
    """`out` leads from rest up to the door, `through` on to the next region, and `into` to rest there."""

    out: tuple[Point, ...]
    through: tuple[Point, ...]
    into: tuple[Point, ...]


class Router:
    """A robot keeps the place in a region, and the lane through a door, that it was first given."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._robots = chart.mission.robots
        self._places: dict[str, np.ndarray] = {}
        self._taken: dict[str, list[tuple[Point, float]]] = {name: [] for name in chart.shapes}
        self._rests: dict[tuple[str, str], Point] = {}
        self._lanes: dict[Door, dict[str, int]] = {}
        self.starts: dict[str, Pose] = {}
        if chart.to_scale:
            # Robots that do not fit into their start region can still be drawn.
            with contextlib.suppress(InputError):
                self.starts = start_poses(Floor(chart.mission.map), self._robots)
        for name, pose in self.starts.items():
            self._taken[self._robots[name].start].append((pose[:2], chart.radius(name)))
        for name, robot in self._robots.items():
            if name not in self.starts:
                corner = chart.shapes[robot.start].bounds[:2]
                self.starts[name] = robot.pose or (*self.rest(name, robot.start, corner, corner), 0.0)

    def moves(self, robot: str, point: Point, regions: Sequence[str]) -> list[Move]:
        """From `point` in the first of the regions through the others."""
        gates = [self._gate(robot, here, there) for here, there in zip(regions, regions[1:], strict=False)]
        moves = []
        for n, gate in enumerate(gates):
            ahead = gates[n + 1][0] if n + 1 < len(gates) else gate[-1]
            rest = self.rest(robot, regions[n + 1], gate[-1], ahead)
            out, into = (
                self._way(robot, regions[n], point, gate[0]),
                self._way(robot, regions[n + 1], gate[-1], rest),
            )
            moves.append(Move(tuple(out), tuple(gate[1:-1]), (gate[-2], *into)))
            point = rest
        return moves

    def _gate(self, robot: str, here: str, there: str) -> list[Point]:
        """The way through the door: it begins inside `here`, and its last but one point is on the border."""
        chart = self._chart
        door = chart.mission.map.exits(here, self._robots[robot].radius).get(there)
        if door is None:
            start, end = (chart.shapes[name].representative_point().coords[0] for name in (here, there))
            return [start, between(start, end, 0.5), end]
        way = chart.doorways[door]
        lanes = self._lanes.setdefault(door, {})
        lane = lanes.setdefault(robot, len(lanes))
        near, far = way.openings
        aside = (0.0, 0.16, -0.16, 0.32, -0.32, 0.08, -0.08, 0.24, -0.24)[lane % 9] * min(near.width, 1.2)
        depth = 1.2 * chart.radius(robot)
        points = [
            near.point(depth, aside),
            near.point(0, aside),
            far.point(0, -aside),
            far.point(depth, -aside),
        ]
        shift = [
            (a + b - c - d) / 2 for a, b, c, d in zip(*points[1:3], near.centre, far.centre, strict=True)
        ]
        points.insert(2, (way.bend[0] + shift[0], way.bend[1] + shift[1]))
        return points if door.between[0] == here else points[::-1]

    def rest(self, robot: str, region: str, came: Point, goes: Point) -> Point:
        """Between the doors that it uses, out of their way, and clear of the others' places."""
        if (robot, region) not in self._rests:
            shape, radius = self._chart.shapes[region], self._chart.radius(robot)
            if region not in self._places:
                left, bottom, right, top = shape.bounds
                grid = np.mgrid[left : right : (_GRID + 1) * 1j, bottom : top : (_GRID + 1) * 1j].reshape(
                    2, -1
                )
                inside = grid.T[shapely.contains_xy(shape.buffer(-1.2 * radius), *grid)]
                self._places[region] = np.vstack([inside, shape.representative_point().coords[0]])
            places = self._places[region]

            def far_from(point: Point) -> np.ndarray:
                return np.hypot(*(places - point).T)

            cost = far_from(came) + far_from(goes) + 0.5 * far_from(places[-1])
            cost += 5 * np.maximum(0, 3 * radius - shapely.distance(shape.exterior, shapely.points(places)))
            # In a crowd only those that stay get room of their own.
            radius *= 1 if came == goes or len(self._robots) <= FEW_ROBOTS else 0.2
            for point, reach in [(came, radius), (goes, radius), *self._taken[region]]:
                cost += 20 * np.maximum(0, 1.3 * (radius + reach) - far_from(point))
            x, y = places[cost.argmin()]
            self._rests[robot, region] = float(x), float(y)
            self._taken[region].append((self._rests[robot, region], radius))
        return self._rests[robot, region]

    def _way(self, robot: str, region: str, start: Point, end: Point) -> list[Point]:
        """The shortest way that stays in the region, a robot's width from the corners where there is room."""
        shape = self._chart.shapes[region]
        if start == end or shape.covers(shapely.LineString([start, end])):
            return [start, end]
        for margin in (self._chart.radius(robot), 1e-3):
            inner = pieces(shape.buffer(-margin, join_style="mitre"))
            points = {start, end, *(point for piece in inner for point in piece.exterior.coords)}
            graph = nx.empty_graph(sorted(points))
            graph.add_weighted_edges_from(
                (a, b, math.dist(a, b))
                for a, b in combinations(graph, 2)
                if shape.covers(shapely.LineString([a, b]))
            )
            with contextlib.suppress(nx.NetworkXNoPath):
                return nx.dijkstra_path(graph, start, end)
        return [start, end]


def length(points: Sequence[Point]) -> float:
    return sum(math.dist(*leg) for leg in legs(points))
