"""A map as it is drawn. One without geometry becomes a diagram of boxes, with a line for each door."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from shapely.geometry import LineString, Polygon, box
from shapely.geometry import Point as ShapelyPoint
from shapely.ops import unary_union
from shapely.strtree import STRtree

from ltlpsi_model.colours import region_colours, robot_colours
from ltlpsi_model.floor import Floor, Opening
from ltlpsi_model.map import Door, Point
from ltlpsi_model.mission import Mission
from ltlpsi_model.plane import Segment, between

FEW_ROBOTS = 12
"""Up to so many, every view has room to say all about each."""
_CELL, _BOX = (4.6, 3.6), (3.4, 2.4)
_DOOR_WIDTH = 1.2


@dataclass(frozen=True)
class Doorway:
    """`openings` lie in the borders of the door's two regions. `bend` is a point on the way between them."""

    door: Door
    openings: tuple[Opening, Opening]
    bend: Point

    @property
    def arrow(self) -> Segment:
        """Through the door, in the direction that a one-way door allows."""
        first, second = self.openings
        return first.point(first.width / 4), second.point(second.width / 4)


@dataclass(frozen=True)
class Chart:
    """`to_scale` is false for a diagram. `colours` are the robots', and `tints` the regions'."""

    mission: Mission
    to_scale: bool
    shapes: Mapping[str, Polygon]
    walls: tuple[Segment, ...]
    doorways: Mapping[Door, Doorway]
    colours: Mapping[str, str]
    tints: Mapping[str, str]
    bounds: tuple[float, float, float, float]
    """Left, bottom, right, top."""

    @property
    def side(self) -> float:
        left, bottom, right, top = self.bounds
        return max(right - left, top - bottom)

    def door_lines(self) -> list[tuple[Point, ...]]:
        """The threshold of each door, or in a diagram the line that joins its regions."""
        return [
            way.openings[0].gap
            if self.to_scale
            else (way.openings[0].centre, way.bend, way.openings[1].centre)
            for way in self.doorways.values()
        ]

    def one_way_arrows(self) -> list[Segment]:
        return [way.arrow for way in self.doorways.values() if way.door.one_way]

    def radius(self, robot: str) -> float:
        return self.mission.robots[robot].radius if self.to_scale else 0.25


def chart_of(mission: Mission) -> Chart:
    world = mission.map
    if world.has_geometry:
        floor = Floor(world)
        shapes, walls = floor.shapes, floor.walls
        doorways = {}
        for door in world.doors:
            near, far = (floor.opening(door, name) for name in door.between)
            doorways[door] = Doorway(door, (near, far), between(near.centre, far.centre, 0.5))
    else:
        shapes, walls = _boxes(mission), ()
        tree = STRtree(list(shapes.values()))
        doorways = {door: _corridor(door, shapes, tree) for door in world.doors}
    bounds = unary_union([*shapes.values(), *(ShapelyPoint(way.bend) for way in doorways.values())]).bounds
    colours, tints = robot_colours(mission.robots), region_colours(world.regions)
    return Chart(mission, world.has_geometry, shapes, walls, doorways, colours, tints, bounds)


def _boxes(mission: Mission) -> dict[str, Polygon]:
    from ltlpsi_view.schematic import cells

    return {
        name: box(x * _CELL[0], y * _CELL[1], x * _CELL[0] + _BOX[0], y * _CELL[1] + _BOX[1])
        for name, (x, y) in cells(mission.map).items()
    }


def _corridor(door: Door, shapes: Mapping[str, Polygon], tree: STRtree) -> Doorway:
    """Straight, or bent to pass the boxes that lie between."""
    first, second = (shapes[name] for name in door.between)
    (ax, ay), (bx, by) = a, b = first.centroid.coords[0], second.centroid.coords[0]
    length = math.dist(a, b)
    bends = [
        ((ax + bx) / 2 + aside * (ay - by) / length, (ay + by) / 2 + aside * (bx - ax) / length)
        for aside in (0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0)
    ]
    bend = min(bends, key=lambda point: len(tree.query(LineString([a, point, b]), "intersects")))
    if first.contains(ShapelyPoint(bend)) or second.contains(ShapelyPoint(bend)):
        bend = bends[0]
    return Doorway(door, (_opening(first, bend), _opening(second, bend)), bend)


def _opening(shape: Polygon, towards: Point) -> Opening:
    middle = shape.centroid.coords[0]
    centre = LineString([middle, towards]).intersection(shape).coords[-1]
    depth = math.dist(centre, middle)
    return Opening(centre, ((middle[0] - centre[0]) / depth, (middle[1] - centre[1]) / depth), _DOOR_WIDTH)
