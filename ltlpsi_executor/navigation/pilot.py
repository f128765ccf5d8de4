"""Drives one differential base, one move at a time, and says how far the move has got."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import replace

from ltlpsi_executor.navigation.base import Base, Command
from ltlpsi_executor.navigation.clearances import CROSSED, SILL, WALL_MARGINS
from ltlpsi_executor.navigation.messages import Claim, Goal, Report
from ltlpsi_executor.navigation.obstacles import Obstacle, Route, length, shortened
from ltlpsi_executor.navigation.one_lane import OneLane
from ltlpsi_executor.navigation.passage import Passage, passage
from ltlpsi_executor.navigation.roadmap import Roadmap
from ltlpsi_executor.navigation.steering import Steering, remaining
from ltlpsi_executor.navigation.traffic import Neighbour, Traffic
from ltlpsi_executor.navigation.turns import IN_THE_DOOR, Course, Scene, Turns
from ltlpsi_model.floor import Floor
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose, wrap
from ltlpsi_model.robots import Robot

# Seconds between decisions, between copies of an unchanged claim, and at a stand before it counts as blocked.
DECISION_PERIOD = 0.25
HEARTBEAT = 1.0
BLOCKED_AFTER = 1.5
# Seconds for which a tracker may still give the last pose of a feed that has stopped.
LOSS_NOTICED = 0.3
# How far beyond its regions a robot looks for others.
HORIZON = 2.0


class Pilot:
    """The goal and the pose tell it all that it needs, so it may be started in mid-move."""

    def __init__(
        self, floor: Floor, robots: Mapping[str, Robot], name: str, base: Base | None = None
    ) -> None:
        self.floor, self.robot = floor, robots[name]
        self.base = base or Base(self.robot.speed)
        self._names = frozenset(robots)
        self._widest = max((robot.radius for robot in robots.values() if robot.mobile), default=0.0)
        self._traffic, self._steering = Traffic(robots, name), Steering(self.base)
        self._random = random.Random(name)
        self._roadmaps: dict[str, Roadmap] = {}
        self._passages: dict[tuple[str, str], Passage] = {}
        self._one_lane = OneLane(floor, self.robot.radius)
        self._goal = Goal(self.robot.start, hold=True)
        self._turns: Turns | None = None
        self._ticket: float | None = None
        self._crossed = self._finished = False
        self._oncoming: tuple[str, ...] = ()
        self._roll_out: Route = ()
        self._decided = -math.inf
        self._moved: tuple[float, Pose] | None = None
        self._claim = Claim(name, -math.inf, self.regions, fixed=True)
        self._sent: Claim | None = None

    @property
    def regions(self) -> tuple[str, ...]:
        """Where claims matter now: the region that it is in, and the one that it is about to enter."""
        goal = self._goal
        if goal.to is None:
            return (goal.region,)
        return (goal.to,) if self._crossed else (goal.region, goal.to)

    @property
    def speed(self) -> float:
        """How fast the base should be going, given the commands so far."""
        return self._steering.speed

    def hear(self, now: float, claim: Claim) -> str | None:
        """Returns why the claim is ignored, if it is."""
        flaw = claim.flaw() or (None if claim.robot in self._names else "the mission has no such robot")
        if flaw is None:
            self._traffic.hear(now, claim)
        return flaw

    def claim_to_send(self, now: float) -> Claim | None:
        """The claim, if the others should hear it now."""
        claim, sent = self._claim, self._sent
        if sent and abs(now - sent.stamp) < (HEARTBEAT / 2 if claim.route else HEARTBEAT):
            same = replace(claim, stamp=sent.stamp, route=sent.route) == sent
            ends = zip(claim.route[-1:], sent.route[-1:], strict=False)
            if same and len(claim.route) == len(sent.route) and all(math.dist(*pair) < 0.2 for pair in ends):
                return None
        self._sent = replace(claim, stamp=now)
        return self._sent

    def tick(self, now: float, goal: Goal, pose: Pose | None, others: Mapping[str, Pose]) -> Report:
        if (goal.region, goal.to) != (self._goal.region, self._goal.to):
            self._crossed = self._finished = False
            self._ticket, self._one_lane = None, OneLane(self.floor, self.robot.radius)
        if goal != self._goal:
            self._goal, self._turns = goal, None
        if pose is None or not all(map(math.isfinite, pose)):
            return self._stand(now, "its pose is not known", self._roll_out)
        self._roll_out = self._rolls_on(pose)
        if problem := self._place(pose[:2]):
            return self._stand(now, problem)
        if goal.hold or not self.robot.mobile:
            return self._stand(now, None)
        return self._drive(now, pose, others)

    def _place(self, point: Point) -> str | None:
        """Notes a crossing. Returns what is wrong with where the robot is or should go."""
        goal, floor = self._goal, self.floor
        if goal.to is not None and not self._crossed:
            if goal.to not in floor.map.exits(goal.region, self.robot.radius):
                return f"no door that it fits leads from {goal.region} to {goal.to}"
            door = self._passage(goal.region, goal.to)
            if floor.contains(goal.to, point) and floor.depth(goal.to, point) >= CROSSED:
                self._crossed = True
                if self._turns and self._turns.course.purpose != "door":
                    self._turns = None
            elif not door.lanes:
                room = f"{100 * WALL_MARGINS[-1]:.0f} cm"
                return f"it cannot drive from {goal.region} to {goal.to} with {room} to spare on each side"
            elif door.on_sill(point):
                return None
        region = self.regions[0]
        if floor.contains(region, point) or floor.depth(region, point) > -CROSSED:
            return None
        return f"it should be in {region}, but is in {floor.locate(point) or 'no region'}"

    def _stand(self, now: float, problem: str | None, route: Route = ()) -> Report:
        self._turns = self._moved = None
        exit = self._goal.then or ""
        self._claim = Claim(self.robot.name, now, self.regions, fixed=True, exit=exit, route=route)
        return Report(self._steering.stop(now), self._claim, self._crossed, self._finished, problem=problem)

    def _rolls_on(self, pose: Pose) -> Route:
        """Where it would come to rest if this pose were the last."""
        x, y, yaw = pose
        run = math.copysign(self.base.stopping_distance(self.speed), self.speed) + self.speed * LOSS_NOTICED
        return ((x, y), (x + run * math.cos(yaw), y + run * math.sin(yaw))) if run else ()

    def _drive(self, now: float, pose: Pose, others: Mapping[str, Pose]) -> Report:
        point, regions = pose[:2], self.regions
        door = self._passage(*regions) if len(regions) == 2 else None
        neighbours = self._traffic.around(now, others, self._box(), regions)
        if self._turns is None:
            self._turns = Turns(self.robot.name, self._draw_ticket(now, point, door), self._random)
            self._decided, self._moved = -math.inf, None
        turns, still = self._turns, self._still(now, pose)
        self._advance(turns, point)
        if self._crossed and turns.course.purpose == "door":
            # Over the border it keeps straight on to the landing, as long as it can.
            if not turns.course.route or still > BLOCKED_AFTER:
                turns.course, self._decided = Course(), -math.inf
            else:
                turns.course, self._decided = Course("door", turns.course.route, IN_THE_DOOR), now
        if abs(now - self._decided) >= DECISION_PERIOD:
            self._decide(now, turns, point, neighbours, door, still)
        course = turns.course
        self._note_finish(point, course, still)
        claimed = shortened(course.route, length(course.route) - course.unclaimed)
        fixed = now < turns.fixed_until
        exit = self._goal.then or ""
        self._claim = Claim(self.robot.name, now, regions, course.ticket, course.depth, fixed, exit, claimed)
        command = self._steer(now, pose, course, door, neighbours)
        blocked_by: tuple[str, ...] = ()
        if self._goal.to is not None and not self._finished:
            waits_for = course.waits_for if still > BLOCKED_AFTER else ()
            blocked_by = tuple(sorted(self._oncoming or turns.barred_by or waits_for))
        no_way = door is not None and turns.barred_by == ()
        problem = f"{regions[0]} is too narrow on the way to {regions[-1]}" if no_way else None
        return Report(command, self._claim, self._crossed, self._finished, blocked_by, problem)

    def _decide(
        self,
        now: float,
        turns: Turns,
        point: Point,
        near: list[Neighbour],
        door: Passage | None,
        still: float,
    ) -> None:
        region, ahead = self.regions[0], door
        if door is None and self._goal.then in self.floor.map.exits(region, self.robot.radius):
            ahead = self._passage(region, self._goal.then or "")
        self._oncoming = ()
        if door and not door.on_sill(point):
            rank = IN_THE_DOOR if turns.course.ticket == IN_THE_DOOR else turns.ticket, 0, self.robot.name
            self._oncoming = self._one_lane.oncoming(now, self._goal, door.lanes[0][1], rank, near)
        gate = ahead.lanes[0][0] if ahead and ahead.lanes else None
        idle = not turns.course.route
        turns.decide(
            Scene(now, point, self._roadmap(region), near, None if self._oncoming else door, gate, still)
        )
        self._advance(turns, point)
        self._decided = now
        if idle and turns.course.route and turns.course.purpose == "rest":
            self._moved = None

    def _note_finish(self, point: Point, course: Course, still: float) -> None:
        """A robot that may stay or work here first gets clear of the door, if it can."""
        goal = self._goal
        if goal.to is not None and self._crossed and not self._finished:
            depth = self.floor.depth(goal.to, point)
            done = not course.route or still > 2 * BLOCKED_AFTER
            passing = goal.then is not None and depth >= max(self.robot.radius, SILL)
            self._finished = passing or (done and depth >= min(self.robot.radius, SILL))

    def _steer(
        self, now: float, pose: Pose, course: Course, door: Passage | None, neighbours: list[Neighbour]
    ) -> Command:
        if not course.route:
            return self._steering.stop(now)
        roadmap = self._roadmap(self.regions[0])
        walls, fences = roadmap.walls, roadmap.gaps
        if door and course.purpose == "door":
            reach = self.robot.radius + door.margin / 2
            walls = [Obstacle(wall, reach) for region in self.regions for wall in self.floor.walls_of(region)]
            if len(course.route) == 2:
                fences = [fence for fence in fences if fence.segment != door.near.gap]
        elif self._goal.to is not None and course.purpose == "door":
            reach = self.robot.radius + self._passage(self._goal.region, self._goal.to).margin / 2
            walls = [Obstacle(wall.segment, reach) for wall in walls]
        elif not self.floor.contains(self.regions[0], pose[:2]):
            fences = []
        # Nothing farther than this can slow it down.
        sight = 2 * self.base.stopping_distance(self.base.speed) + self.base.speed
        walls = [wall for wall in walls if wall.slack(pose[:2]) < sight]
        near = [n for n in neighbours if math.dist(n.point, pose[:2]) < n.touch + sight + HORIZON]
        run = length(course.route) - course.undriven
        return self._steering.follow(now, pose, course.route, run, walls, fences, near)

    def _advance(self, turns: Turns, point: Point) -> None:
        if turns.course.route:
            lead = abs(self._steering.speed) * self.base.latency / 2
            turns.course = replace(turns.course, route=remaining(turns.course.route, point, lead))

    def _still(self, now: float, pose: Pose) -> float:
        """How long the robot has neither driven nor turned."""
        since, then = self._moved or (now, pose)
        if now < since or math.dist(pose[:2], then[:2]) > 0.05 or abs(wrap(pose[2] - then[2])) > 0.2:
            since, then = now, pose
        self._moved = since, then
        return now - since

    def _draw_ticket(self, now: float, point: Point, door: Passage | None) -> float:
        if self._ticket is None and door is not None:
            self._ticket = now + math.dist(point, door.near.centre) / self.base.speed
        return math.inf if self._ticket is None else self._ticket

    def _box(self) -> tuple[float, ...]:
        x0, y0, x1, y1 = zip(*(self._roadmap(region).bounds for region in self.regions), strict=True)
        return min(x0) - HORIZON, min(y0) - HORIZON, max(x1) + HORIZON, max(y1) + HORIZON

    def _roadmap(self, region: str) -> Roadmap:
        if region not in self._roadmaps:
            self._roadmaps[region] = Roadmap(self.floor, region, self.robot.radius, self._widest)
        return self._roadmaps[region]

    def _passage(self, region: str, to: str) -> Passage:
        if (region, to) not in self._passages:
            door = self.floor.map.exits(region, self.robot.radius)[to]
            self._passages[region, to] = passage(self.floor, door, region, to, self.robot.radius)
        return self._passages[region, to]
