"""Ground truth from Gazebo's poses: when a robot crosses a border, and what it touches."""

from __future__ import annotations

import math
from collections.abc import Mapping

from shapely.geometry import LineString

from ltlpsi_model.floor import Floor
from ltlpsi_model.plane import Pose, distance, wrap
from ltlpsi_model.robots import Robot
from ltlpsi_model.start_poses import start_poses
from ltlpsi_sim.gazebo.world import WALL_THICKNESS
from ltlpsi_sim.world import RELEASE, Collision, Crossing

_CONTACT = 0.002
"""Metres. The physics keeps bodies from passing into each other, so this near is touching."""
_STILL = 0.01
"""Metres or radians a second."""


class Witness:
    def __init__(self, floor: Floor, robots: Mapping[str, Robot]) -> None:
        self.poses = start_poses(floor, robots)
        self.collisions: list[Collision] = []
        self.moving: set[str] = set()
        self._floor, self._robots = floor, robots
        self._regions = {name: robot.start for name, robot in robots.items()}
        self._times: dict[str, float] = {}
        self._touching: set[frozenset[str | None]] = set()

    def see(self, t: float, robot: str, pose: Pose) -> Crossing | None:
        """Between two poses a robot is taken to move straight and evenly."""
        last, then = self.poses[robot], self._times.get(robot, t)
        self.poses[robot], self._times[robot] = pose, t
        if t > then:
            change = max(math.dist(last[:2], pose[:2]), abs(wrap(pose[2] - last[2])))
            (self.moving.add if change > _STILL * (t - then) else self.moving.discard)(robot)
        if robot in self.moving:
            self._feel(t, robot)
        here = self._regions[robot]
        there = here if self._floor.contains(here, pose[:2]) else self._floor.locate(pose[:2])
        if there is None or there == here:
            return None
        self._regions[robot] = there
        way = LineString([last[:2], pose[:2]])
        beyond = way.intersection(self._floor.shapes[there]).length / way.length if way.length else 0.0
        return Crossing(t - beyond * (t - then), robot, there)

    def _feel(self, t: float, robot: str) -> None:
        point, radius = self.poses[robot][:2], self._robots[robot].radius
        gaps: dict[str | None, float] = {
            name: math.dist(point, pose[:2]) - radius - self._robots[name].radius
            for name, pose in self.poses.items()
            if name != robot
        }
        walls = self._floor.walls_of(self._regions[robot])
        gaps[None] = (
            min((distance(point, wall) for wall in walls), default=math.inf) - radius - WALL_THICKNESS / 2
        )
        for other, gap in gaps.items():
            pair = frozenset((robot, other))
            if gap > RELEASE:
                self._touching.discard(pair)
            elif gap < _CONTACT and pair not in self._touching:
                self._touching.add(pair)
                self.collisions.append(Collision(t, robot, other))
