"""Physics without ROS: unicycles on a floor with walls. It is the ground truth of a simulated run."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass

from ltlpsi_executor.navigation.base import STOP, Base, Command, ramp
from ltlpsi_model.floor import Floor
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, Segment, between, distance, wrap
from ltlpsi_model.robots import Robot
from ltlpsi_model.start_poses import start_poses

MAX_STEP = 0.05
# A contact counts anew only after the two have been this far apart.
RELEASE = 0.02


@dataclass(frozen=True)
class Crossing:
    t: float
    robot: str
    region: str


@dataclass(frozen=True)
class Collision:
    """`other` is None for a wall."""

    t: float
    robot: str
    other: str | None


@dataclass
class _Body:
    robot: Robot
    base: Base
    pose: Pose
    region: str
    velocity: Command = STOP
    command: Command = STOP
    commanded: float = 0.0
    # Nothing can touch it before this time.
    clear_until: float = -math.inf


class World:
    """`noise` is the standard deviation of a measured pose, in metres and radians alike.

    A base stops `watchdog` seconds after its last command. What it runs into stops it dead.
    """

    def __init__(
        self,
        floor: Floor,
        robots: Mapping[str, Robot],
        bases: Mapping[str, Base] | None = None,
        poses: Mapping[str, Pose] | None = None,
        noise: float = 0.002,
        watchdog: float = 0.5,
        seed: int = 0,
    ) -> None:
        self.floor, self.noise, self.watchdog = floor, noise, watchdog
        self.time = 0.0
        self.collisions: list[Collision] = []
        starts = poses or start_poses(floor, robots)
        self._bodies = {
            name: _Body(robot, (bases or {}).get(name) or Base(robot.speed), starts[name], robot.start)
            for name, robot in robots.items()
        }
        limits = [body.base for body in self._bodies.values()]
        self._closing = 2 * max((base.speed + base.turn_rate * base.offset for base in limits), default=1.0)
        self._random = random.Random(seed)
        self._touching: set[frozenset[str | None]] = set()
        self._walls: dict[str, list[Segment]] = {}

    def command(self, name: str, command: Command) -> None:
        body = self._bodies[name]
        v, w = command if body.robot.mobile and all(map(math.isfinite, command)) else STOP
        base = body.base
        w = ramp(0.0, w, base.turn_rate)
        left, right = (ramp(0.0, v + side * base.half_track * w, base.speed) for side in (-1, 1))
        body.command = (left + right) / 2, (right - left) / (2 * base.half_track) if base.half_track else w
        body.commanded = self.time

    def advance(self, dt: float) -> list[Crossing]:
        """Let time pass. Returns the borders that reference points crossed, in order."""
        crossings = []
        steps = math.ceil(dt / MAX_STEP - 1e-9)
        for _ in range(steps):
            for body in self._bodies.values():
                if self.time - body.commanded >= self.watchdog:
                    body.command = STOP
                moves = body.command != STOP or body.velocity != STOP
                if moves and (crossing := self._move(body, dt / steps)):
                    crossings.append(crossing)
            self.time += dt / steps
        return sorted(crossings, key=lambda crossing: crossing.t)

    def pose(self, name: str) -> Pose:
        return self._bodies[name].pose

    def measure(self, name: str) -> Pose:
        x, y, yaw = self._bodies[name].pose
        gauss = self._random.gauss
        return gauss(x, self.noise), gauss(y, self.noise), wrap(gauss(yaw, self.noise))

    def velocity(self, name: str) -> Command:
        return self._bodies[name].velocity

    def region(self, name: str) -> str:
        """Where its reference point is, or last was if that is between regions."""
        return self._bodies[name].region

    def _move(self, body: _Body, dt: float) -> Crossing | None:
        base, (x, y, yaw), before = body.base, body.pose, body.velocity
        body.velocity = (
            ramp(before[0], body.command[0], base.acceleration * dt),
            ramp(before[1], body.command[1], base.turn_acceleration * dt),
        )
        ahead, turn = (before[0] + body.velocity[0]) * dt / 2, (before[1] + body.velocity[1]) * dt / 2
        aside = 2 * base.offset * math.sin(turn / 2)
        cos, sin = math.cos(yaw + turn / 2), math.sin(yaw + turn / 2)
        point = x + ahead * cos - aside * sin, y + ahead * sin + aside * cos
        if self.time + dt >= body.clear_until and self._collides(body, point):
            body.velocity, point = (0.0, body.velocity[1]), (x, y)
        body.pose = (*point, wrap(yaw + turn))
        if self.floor.contains(body.region, point) or self.floor.locate(point) in (None, body.region):
            return None
        # The instant itself, so that two robots that cross within one step keep their order.
        low, high = 0.0, 1.0
        for _ in range(20):
            middle = (low + high) / 2
            inside = self.floor.contains(body.region, between((x, y), point, middle))
            low, high = (middle, high) if inside else (low, middle)
        body.region, body.clear_until = self.floor.locate(point) or body.region, -math.inf
        return Crossing(self.time + high * dt, body.robot.name, body.region)

    def _collides(self, body: _Body, point: Point) -> bool:
        """Whether a step to `point` presses into something. Records the start of each contact."""
        name, radius = body.robot.name, body.robot.radius
        walls = self._walls_near(body.region)
        near: list[tuple[str | None, Segment, float]] = [
            (other.robot.name, (other.pose[:2], other.pose[:2]), radius + other.robot.radius)
            for other in self._bodies.values()
            if other is not body
        ]
        if walls:
            near.append((None, min(walls, key=lambda wall: distance(point, wall)), radius))
        blocked, least = False, math.inf
        for other, segment, reach in near:
            gap = distance(point, segment) - reach
            least = min(least, gap)
            pair = frozenset((name, other))
            if gap > RELEASE:
                self._touching.discard(pair)
            elif gap < min(0.0, distance(body.pose[:2], segment) - reach - 1e-12):
                blocked = True
                if pair not in self._touching:
                    self._touching.add(pair)
                    self.collisions.append(Collision(self.time, name, other))
        body.clear_until = self.time + least / self._closing
        return blocked

    def _walls_near(self, region: str) -> list[Segment]:
        if region not in self._walls:
            names = {region, *(name for door in self.floor.doors[region] for name in door.between)}
            self._walls[region] = [wall for name in sorted(names) for wall in self.floor.walls_of(name)]
        return self._walls[region]
