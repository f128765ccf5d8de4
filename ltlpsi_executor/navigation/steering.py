"""Follows a route, never faster than lets the base stop short of what lies ahead.

This is what keeps robots apart. It rests on poses alone, so it holds when claims are lost.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from ltlpsi_executor.navigation.base import STOP, Base, Command, ramp
from ltlpsi_executor.navigation.clearances import ROBOT_BRAKE
from ltlpsi_executor.navigation.obstacles import Obstacle, Route, length
from ltlpsi_executor.navigation.traffic import Neighbour
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, bearing, between, free_run, nearest, wrap

ARRIVED = 0.03
CREEP = 0.06
# With its heading this far off, in radians, a base turns on the spot.
ASKEW = 0.6
LOOKAHEAD = 0.3
# Another robot is taken to brake as slowly as a Stretch 2, but to need no longer than this for it.
SLOWEST_BRAKING = 0.12
LONGEST_BRAKING = 3.0
# Seconds: the longest tick that a base's latency covers, the most that longer ones add, and its fade rate.
TICK = 0.2
LONGEST_OVERRUN = 0.6
OVERRUN_FADE = 0.03


def remaining(route: Route, point: Point, lead: float = 0.0) -> Route:
    """The route from where the point has got to. A corner less than `lead` away counts as reached."""
    while len(route) > 1:
        foot = nearest(point, (route[0], route[1]))
        if math.dist(foot, route[1]) > ARRIVED + lead:
            return (foot, *route[1:])
        route = route[1:]
    return ()


class Steering:
    """`speed` is how fast the base should be going by now, given the commands so far."""

    def __init__(self, base: Base) -> None:
        self._rated = self.base = base
        self._overrun = 0.0
        self.speed = 0.0
        self._last: Command = STOP
        self._time: float | None = None

    @property
    def _gain(self) -> float:
        # The heading loop rings if its gain times the latency nears one.
        return min(2.0, 0.75 / max(self.base.latency, 0.1))

    def stop(self, now: float) -> Command:
        self._advance(now)
        self._last = STOP
        return STOP

    def follow(
        self,
        now: float,
        pose: Pose,
        route: Route,
        run: float,
        walls: Sequence[Obstacle],
        fences: Sequence[Obstacle],
        neighbours: Sequence[Neighbour],
    ) -> Command:
        """The command that drives the next `run` metres of the route."""
        if not route or run <= ARRIVED:
            return self.stop(now)
        self._advance(now)
        base, point, leg = self.base, pose[:2], math.dist(route[0], route[1])
        lookahead = max(LOOKAHEAD, min(leg, 3 * abs(self.speed) / self._gain))
        aim = bearing(point, between(route[0], route[1], lookahead / leg))
        error = wrap(aim - pose[2])
        ahead = between(route[0], route[1], min(1.0, base.stopping_distance(self.speed) / leg))
        pace = min(self._route_pace(route, run), _squeeze_pace((point, ahead), walls, neighbours))
        if base.offset:
            v, w = self._drag(pace, error)
        else:
            v, w = self._point(pace, error)
        if pace := math.hypot(v, w * base.offset):
            heading = pose[2] + math.atan2(w * base.offset, v)
            headings = {heading, heading + wrap(aim - heading) / 2}
            scale = min(1.0, self._safe_pace(point, headings, [*walls, *fences], neighbours) / pace)
            v, w = v * scale, w * scale if base.offset else w
        self._last = base.within_limits((v, w))
        return self._last

    def _advance(self, now: float) -> None:
        elapsed = 0.0 if self._time is None else max(0.0, now - self._time)
        self.speed, self._time = ramp(self.speed, self._last[0], self.base.acceleration * elapsed), now
        # Late ticks mean a busy computer, on which poses and commands are late as well.
        overrun = max(
            self._overrun - elapsed * OVERRUN_FADE, min(1.5 * (elapsed - TICK), LONGEST_OVERRUN), 0.0
        )
        if overrun != self._overrun:
            self._overrun, self.base = overrun, replace(self._rated, latency=self._rated.latency + overrun)

    def _route_pace(self, route: Route, run: float) -> float:
        """Slow enough for each corner to come, and for the end."""
        pace = min(self.base.speed, self.base.safe_speed(min(run, length(route))))
        done = 0.0
        for before, corner, after in zip(route, route[1:], route[2:], strict=False):
            done += math.dist(before, corner)
            turn = abs(wrap(bearing(corner, after) - bearing(before, corner)))
            # A corner is overshot by about speed times turn over gain.
            final = 0.0 if turn > ASKEW else 0.04 * self._gain / max(turn, 0.01)
            pace = min(pace, max(final, self.base.safe_speed(done, final)))
        return max(pace, min(CREEP, self.base.speed))

    def _point(self, pace: float, error: float) -> Command:
        """Turn towards the aim, and drive once roughly facing it."""
        base = self.base
        v = pace * max(0.0, 1 - abs(error) / ASKEW)
        most = min(base.turn_rate, math.sqrt(base.turn_acceleration * abs(error)))
        if abs(error) > ASKEW / 2 and self.speed > v + CREEP:
            most = 0.0  # Brake first: the way straight ahead is the one that was checked.
        return v, ramp(0.0, self._gain * error, most)

    def _drag(self, pace: float, error: float) -> Command:
        """A point ahead of the axle can go straight in any direction, while the base swings in behind it."""
        base = self.base
        swing = min(base.turn_rate, self._gain / 4)
        pace = min(pace, swing * base.offset / max(abs(math.sin(error)) - 0.15, 1e-3))
        if abs(error) > math.pi / 2:
            pace = min(pace, swing * base.offset)
        v = pace * math.cos(error)
        if abs(error) > ASKEW / 2 and abs(self.speed - v) > 2 * CREEP:
            return v, 0.0
        return v, min(pace / base.offset, self._gain) * math.sin(error)

    def _safe_pace(
        self, point: Point, headings: set[float], walls: Sequence[Obstacle], neighbours: Sequence[Neighbour]
    ) -> float:
        run = math.inf
        for heading in headings:
            for wall in walls:
                run = min(run, free_run(point, heading, *wall))
            for other in neighbours:
                (x, y), (vx, vy) = other.point, other.velocity
                # It may come this way too, so only half of the gap is ours.
                run = min(run, free_run(point, heading, *other.body(ROBOT_BRAKE)) / 2)
                if vx or vy:
                    rolls = self.base.latency + min(math.hypot(vx, vy) / SLOWEST_BRAKING, LONGEST_BRAKING) / 2
                    path = other.point, (x + vx * rolls, y + vy * rolls)
                    run = min(run, free_run(point, heading, path, other.touch + ROBOT_BRAKE))
        return self.base.safe_speed(run)


def _squeeze_pace(
    points: Sequence[Point], walls: Sequence[Obstacle], neighbours: Sequence[Neighbour]
) -> float:
    """Slow where there is little room at the sides for a wobble."""
    obstacles = [*walls, *(other.body(ROBOT_BRAKE) for other in neighbours)]
    slack = min((obstacle.slack(point) for obstacle in obstacles for point in points), default=math.inf)
    return 0.1 + 1.5 * max(0.0, slack)
