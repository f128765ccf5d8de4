"""Keeps the reference point within the regions that a step allows, whoever makes the commands."""

from __future__ import annotations

import math
from collections.abc import Collection

from ltlpsi_executor.navigation.base import STOP, Base, Command, ramp
from ltlpsi_model.floor import Floor, without
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, Segment, bearing, distance, free_run, nearest, wrap

# The reference point stops this far short of a border, for the noise in its pose.
MARGIN = 0.05
CRAWL = 0.04


class Geofence:
    def __init__(self, floor: Floor, base: Base) -> None:
        self.floor, self.base = floor, base
        self._fences: dict[frozenset[str], tuple[list[Segment], list[Segment]]] = {}

    def limit(
        self, command: Command, pose: Pose | None, allowed: Collection[str], speed: float = 0.0
    ) -> Command:
        """The command, slowed so that the robot can still stop inside. `speed` is its present one."""
        if (
            pose is None
            or not all(map(math.isfinite, (*command, *pose)))
            or self.breach(pose, speed, allowed)
        ):
            return STOP
        v, w = command
        # A base that still rolls goes where it is turned, whatever speed it is told.
        rolling = [(v, w), (speed, w)] if abs(speed) > abs(v) or speed * v < 0 else [(v, w)]
        if self.base.offset:
            # Speed and turn rate build up at their own rates, and each alone moves the reference point.
            rolling += [(v, 0.0), (0.0, w)]
        scale = 1.0
        for forward, turn in rolling:
            if pace := math.hypot(forward, turn * self.base.offset):
                heading = pose[2] + math.atan2(turn * self.base.offset, forward)
                sweep = turn * (self.base.latency + pace / self.base.acceleration)
                safe = self._safe_speed(pose[:2], heading + sweep / 2, abs(sweep) / 2, allowed) / pace
                scale = min(scale, safe if forward in (v, 0.0) or safe >= 1 else 0.0)
        return v * scale, w * scale

    def breach(self, pose: Pose, speed: float, allowed: Collection[str]) -> str | None:
        """Why the robot must brake at once, or None. For drivers that take goals, not velocities."""
        point = pose[:2]
        if not self._inside(point, allowed):
            return (
                f"it is in {self.floor.locate(point) or 'no region'}, not in {' or '.join(sorted(allowed))}"
            )
        heading = pose[2] if speed >= 0 else pose[2] + math.pi
        if (
            speed
            and self._run(point, heading, 0.0, allowed) < self.base.stopping_distance(speed) - MARGIN / 5
        ):
            return f"it is about to leave {' and '.join(sorted(allowed))}"
        return None

    def _safe_speed(self, point: Point, heading: float, spread: float, allowed: Collection[str]) -> float:
        """Commands still on their way may turn the base further, which matters at any speed above a crawl."""
        base = self.base
        unseen = base.turn_rate * base.latency
        speed = base.safe_speed(self._run(point, heading, spread + unseen, allowed))
        if speed < CRAWL:
            return min(CRAWL, base.safe_speed(self._run(point, heading, spread, allowed)))
        return speed

    def _run(self, point: Point, heading: float, spread: float, allowed: Collection[str]) -> float:
        """The shortest way to the fence among the headings within `spread` of this one."""
        run = math.inf
        for side in self._fence(allowed)[0]:
            worst = heading + ramp(0.0, wrap(bearing(point, nearest(point, side)) - heading), spread)
            run = min(run, free_run(point, worst, side, MARGIN))
        return run

    def _inside(self, point: Point, allowed: Collection[str]) -> bool:
        if any(self.floor.contains(region, point) for region in allowed):
            return True
        # Between the two faces of a thick wall, or on the very border.
        return any(
            math.dist(nearest(point, near), nearest(point, far)) + 1e-6
            >= distance(point, near) + distance(point, far)
            for near, far in zip(*[iter(self._fence(allowed)[1])] * 2, strict=True)
        )

    def _fence(self, allowed: Collection[str]) -> tuple[list[Segment], list[Segment]]:
        """The segments not to cross, and the two faces of each door that may be passed."""
        key = frozenset(allowed)
        if key not in self._fences:
            floor = self.floor
            doors = {door: None for region in key for door in floor.doors[region]}
            faces = [floor.opening(d, name).gap for d in doors if key >= set(d.between) for name in d.between]
            lines = [line for region in key for line in (*floor.borders[region], *floor.walls_of(region))]
            self._fences[key] = list({piece: None for line in lines for piece in without(line, faces)}), faces
        return self._fences[key]
