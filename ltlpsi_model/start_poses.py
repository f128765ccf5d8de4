"""Where robots stand at first if the mission does not say."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from shapely.geometry import Point as ShapelyPoint
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor, pieces
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, bearing, distance
from ltlpsi_model.robots import Robot

Disc = tuple[Point, float]

# Metres from walls and from other robots: at ease first, then packed.
GAPS = ((0.15, 0.3), (0.08, 0.12), (0.02, 0.06))
PASSING_GAP = 0.12


def start_poses(floor: Floor, robots: Mapping[str, Robot]) -> dict[str, Pose]:
    """A pose for every robot: its own, or one clear of doors, other robots and the ways between doors."""
    poses = {name: robot.pose for name, robot in robots.items() if robot.pose is not None}
    widest = max((robot.radius for robot in robots.values() if robot.mobile), default=0.0)
    for region in dict.fromkeys(robot.start for robot in robots.values() if robot.pose is None):
        here = [robot for robot in robots.values() if robot.start == region]
        given = [(robot.pose[:2], robot.radius) for robot in here if robot.pose is not None]
        rest = sorted((robot for robot in here if robot.pose is None), key=lambda r: (r.mobile, -r.radius))
        attempts = (_place(floor, region, rest, given, widest, gaps) for gaps in GAPS)
        points = next(filter(None, attempts), None)
        if points is None:
            raise InputError(
                f"{region} has no room for {', '.join(robot.name for robot in rest)} clear of its doors: "
                "give them a 'pose', start some elsewhere, or enlarge the region"
            )
        middle = floor.shapes[region].representative_point()
        for robot, point in zip(rest, points, strict=True):
            poses[robot.name] = (*point, round(bearing(point, (middle.x, middle.y)), 3))
    return {name: poses[name] for name in robots}


def _place(
    floor: Floor,
    region: str,
    robots: Sequence[Robot],
    given: Sequence[Disc],
    widest: float,
    gaps: tuple[float, float],
) -> list[Point] | None:
    """One by one along the rim of the space that is left, which keeps the middle of the region open."""
    wall_gap, robot_gap = gaps
    openings = [floor.opening(door, region) for door in floor.doors[region]]
    mouths = [(o.centre, o.point(min(widest, o.width / 2) + wall_gap)) for o in openings]
    ways = [*mouths, *combinations([gate for _, gate in mouths], 2)]
    doorways = [
        (ShapelyPoint(mouth[1]), min(widest, o.width / 2)) for mouth, o in zip(mouths, openings, strict=True)
    ]
    discs = list(given)
    for robot in robots:
        taken = [*doorways, *((ShapelyPoint(point), radius) for point, radius in discs)]
        space = floor.free_space(region, robot.radius + wall_gap).difference(
            unary_union([centre.buffer(radius + robot.radius + robot_gap, 8) for centre, radius in taken])
        )
        spots = _rim(space)
        if not spots:
            return None
        ease = 2 * (widest + robot.radius)
        spots.sort(
            key=lambda spot: (
                round(floor.depth(region, spot), 1),
                -round(min([ease, *(distance(spot, way) for way in ways)]), 1),
                spot,
            )
        )
        # A robot that may never move must not cut the region in two, if that can be helped.
        lanes = floor.free_space(region, widest + PASSING_GAP / 4)
        for point, radius in discs:
            lanes = lanes.difference(ShapelyPoint(point).buffer(radius + widest + PASSING_GAP, 4))
        reach = robot.radius + widest + PASSING_GAP
        harmless = (
            spot
            for spot in spots
            if len(pieces(lanes.difference(ShapelyPoint(spot).buffer(reach, 4)))) <= len(pieces(lanes))
        )
        discs.append((next(harmless, spots[0]), robot.radius))
    return [point for point, _ in discs[len(given) :]]


def _rim(space: BaseGeometry) -> list[Point]:
    """Its corners, and a point every quarter of a metre between them."""
    points = set()
    for piece in pieces(space):
        for ring in (piece.exterior, *piece.interiors):
            points.update(ring.coords)
            points.update(ring.interpolate(i / 4).coords[0] for i in range(math.ceil(4 * ring.length)))
    return [(round(x, 3), round(y, 3)) for x, y in points]
