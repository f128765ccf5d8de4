"""Pilots and the simulated world in a closed loop, and a judge that shares no code with them."""

import heapq
import itertools
import math
import random
from collections import deque
from dataclasses import dataclass, field

import numpy as np
import shapely

from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.navigation.geofence import Geofence
from ltlpsi_executor.navigation.messages import Goal
from ltlpsi_executor.navigation.pilot import Pilot
from ltlpsi_model.floor import Floor
from ltlpsi_sim.world import World

STEP = 0.05
STRETCH = Base(0.3, acceleration=0.12, half_track=0.158)
BOXER = Base(0.5, acceleration=1.0, offset=0.15)


@dataclass(frozen=True)
class Link:
    """Delays and the range of a tick are in seconds. `loss` is the share of claims lost."""

    pose: float = 0.05
    command: float = 0.05
    claim: float = 0.05
    tick: tuple = (0.1, 0.1)
    loss: float = 0.0
    noise: float = 0.002


GOOD = Link()
BAD = Link(pose=0.15, command=0.1, claim=0.4, tick=(0.05, 0.25), loss=0.3, noise=0.004)


@dataclass
class Driver:
    """In its script a region is a move, a number a timed action, and a function a wait until true."""

    pilot: Pilot
    region: str
    script: deque
    due: float = 0.0
    busy_until: float | None = None
    report: object = None
    finishes: list = field(default_factory=list)
    blockers: set = field(default_factory=set)

    def goal(self, drive):
        now, script = drive.world.time, self.script
        while script and not isinstance(script[0], str):
            if callable(script[0]):
                if not script[0](drive):
                    return Goal(self.region, then=self.next_move(0))
            else:
                self.busy_until = self.busy_until or now + script[0]
                if now < self.busy_until:
                    return Goal(self.region, hold=True)
                self.busy_until = None
            script.popleft()
        return Goal(self.region, script[0], self.next_move(1)) if script else Goal(self.region)

    def next_move(self, skip):
        step = next((step for step in list(self.script)[skip:] if not callable(step)), None)
        return step if isinstance(step, str) else None


class Drive:
    """Robots without a script have no pilot: they stand, and send no claims."""

    def __init__(self, world_map, robots, scripts, bases=None, link=GOOD, seed=0):
        self.map, self.scripts, self.link = world_map, scripts, link
        self.robots = {robot.name: robot for robot in robots}
        self.floor, self.bases = Floor(world_map), bases or {}
        self.world = World(self.floor, self.robots, self.bases, noise=link.noise, seed=seed)
        self.drivers = {
            name: Driver(self.new_pilot(name), self.robots[name].start, deque(script))
            for name, script in scripts.items()
        }
        self.fences = {name: Geofence(self.floor, driver.pilot.base) for name, driver in self.drivers.items()}
        self.tracks = {name: 2 * [self.world.pose(name)] for name in self.robots}
        self.blind = set()
        self._random, self._mail, self._serial = random.Random(seed), [], itertools.count()
        self._poses = deque(maxlen=round(link.pose / STEP) + 1)

    def new_pilot(self, name):
        return Pilot(self.floor, self.robots, name, self.bases.get(name))

    def done(self):
        return not any(driver.script for driver in self.drivers.values())

    def run(self, seconds, until=done):
        end = self.world.time + seconds
        while self.world.time < end and not (until and until(self)):
            self._step()
        return self

    def _step(self):
        world, now = self.world, self.world.time
        self._poses.append({name: world.measure(name) for name in self.robots})
        for name, driver in self.drivers.items():
            if now >= driver.due - 1e-9:
                driver.due = now + self._random.uniform(*self.link.tick) - STEP / 2
                self._tick(name, driver, self._poses[0])
        while self._mail and self._mail[0][0] <= now + 1e-9:
            _, _, deliver, arguments = heapq.heappop(self._mail)
            deliver(*arguments)
        world.advance(STEP)
        for name, track in self.tracks.items():
            track.append(world.pose(name))

    def _tick(self, name, driver, poses):
        now, goal = self.world.time, driver.goal(self)
        pose = None if name in self.blind else poses[name]
        report = driver.report = driver.pilot.tick(now, goal, pose, poses)
        driver.blockers.update(report.blocked_by)
        allowed = {goal.region, goal.to or goal.region}
        command = self.fences[name].limit(report.command, pose, allowed, driver.pilot.speed)
        self._post(self.link.command, self.world.command, name, command)
        if claim := driver.pilot.claim_to_send(now):
            for other in self.drivers.values():
                if set(other.pilot.regions) & set(claim.regions) and self._random.random() >= self.link.loss:
                    delay = self._random.uniform(0, self.link.claim)
                    self._post(delay, other.pilot.hear, now + delay, claim)
        if report.finished:
            driver.region = driver.script.popleft()
            driver.finishes.append((now, driver.region, self.world.pose(name)[:2]))

    def _post(self, delay, deliver, *arguments):
        heapq.heappush(self._mail, (self.world.time + delay, next(self._serial), deliver, arguments))


def faults(drive):
    """What went wrong, from the true tracks and the map's own polygons."""
    shapes = {name: shapely.Polygon(region.polygon) for name, region in drive.map.regions.items()}
    gaps = shapely.union_all([shapely.Point(door.at).buffer(door.width / 2, 32) for door in drive.map.doors])
    walls = shapely.union_all([shape.exterior for shape in shapes.values()]).difference(gaps)
    tracks = {name: np.array(track)[:, :2] for name, track in drive.tracks.items()}
    found = [str(collision) for collision in drive.world.collisions]
    for (a, one), (b, other) in itertools.combinations(tracks.items(), 2):
        if np.hypot(*(one - other).T).min() < drive.robots[a].radius + drive.robots[b].radius + 0.005:
            found.append(f"{a} touched {b}")
    for name, driver in drive.drivers.items():
        robot, track = drive.robots[name], tracks[name]
        if shapely.LineString(track).distance(walls) < robot.radius + 0.002:
            found.append(f"{name} touched a wall")
        inside = np.array([shapely.contains_xy(shape, *track.T) for shape in shapes.values()])
        visits = [list(shapes)[i] for i, _ in itertools.groupby(inside.argmax(axis=0)[inside.any(axis=0)])]
        planned = [robot.start, *(step for step in drive.scripts[name] if isinstance(step, str))]
        if visits != planned[: max(len(visits), len(driver.finishes) + 1)]:
            found.append(f"{name} went through {visits}, not {planned}")
        for _, region, point in driver.finishes:
            if not shapes[region].buffer(-0.1).contains(shapely.Point(point)):
                found.append(f"{name} finished on the border of {region}")
    return found


def unfinished(drive):
    return {name: driver.report for name, driver in drive.drivers.items() if driver.script}


def distance_driven(drive, name):
    return sum(math.dist(a[:2], b[:2]) for a, b in itertools.pairwise(drive.tracks[name]))
