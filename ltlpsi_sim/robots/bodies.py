"""The robots' bodies: where poses come from, and where velocity commands go."""

from __future__ import annotations

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from geometry_msgs.msg import PoseStamped, Twist
from rclpy.clock import Clock, ClockType
from rclpy.time import Time
from rosgraph_msgs.msg import Clock as ClockMessage

from ltlpsi_executor.navigation.base import STOP
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_model.plane import Pose
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell
from ltlpsi_sim.world import Collision, Crossing, World

BEAT = 0.1
"""Simulated seconds between two messages on /clock."""
LAG = 0.25
"""Simulated seconds by which the world may run ahead of a moving robot's last command."""


class Bodies(ABC):
    """Made as `kind(node, mission, tick)`. It calls `tick` at least ten times a simulated second."""

    collisions: Sequence[Collision] = ()

    @abstractmethod
    def catch_up(self) -> tuple[float, list[Crossing]]:
        """The simulated time now, and the borders crossed since the last call."""

    @abstractmethod
    def poses(self) -> dict[str, Pose]:
        """The true ones."""

    @abstractmethod
    def moving(self) -> list[str]:
        """The robots that do not stand still."""

    @abstractmethod
    def freeze(self, robot: str) -> None:
        """From now on its base obeys no command."""


class Unicycles(Bodies):
    """ltlpsi's own physics, with a motion capture system. It owns /clock.

    Time runs at `speed` as far as the machine keeps up. While the executor of a moving robot lags behind,
    time waits for it, for `patience` seconds at most; then the base's watchdog stops the robot.
    """

    def __init__(self, node: Shell, mission: Mission, tick: Callable[[], None]) -> None:
        self._tick, self._speed = tick, node.speed()
        self._patience = node.parameter("patience", 1.0)
        noise, seed = node.parameter("noise", 0.002), node.parameter("seed", 0)
        self._world = World(Floor(mission.map), mission.robots, noise=noise, seed=seed)
        self.collisions = self._world.collisions
        self._frames = max(1, round(BEAT * node.parameter("rate", 50.0) / self._speed))
        self._frame, self._dt = 0, BEAT / self._frames
        self._stepped = time.monotonic()
        self._crossings: list[Crossing] = []
        self._names = list(mission.robots)
        self._commanded: dict[str, float] = {}
        self._velocities = {
            name: Polled(node, Twist, topics.of_robot(name, "cmd_vel"), topics.lossy())
            for name, robot in mission.robots.items()
            if robot.mobile
        }
        self._feeds = {
            name: node.create_publisher(PoseStamped, topics.of_robot(name, "pose"), topics.lossy())
            for name in self._names
        }
        self._sample = PoseStamped()
        self._sample.header.frame_id = "map"
        self._all = node.create_publisher(msg.Bodies, topics.BODIES, topics.lossy())
        self._clock = node.create_publisher(ClockMessage, "/clock", topics.reliable())
        node.create_timer(self._dt / self._speed, self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def catch_up(self) -> tuple[float, list[Crossing]]:
        passed = min((time.monotonic() - self._stepped) * self._speed, self._dt)
        self._advance(self._frame * self._dt + passed)
        crossings, self._crossings = self._crossings, []
        return self._world.time, crossings

    def poses(self) -> dict[str, Pose]:
        return {name: self._world.pose(name) for name in self._names}

    def moving(self) -> list[str]:
        return [name for name in self._names if self._world.velocity(name) != STOP]

    def freeze(self, robot: str) -> None:
        if robot in self._velocities:
            self._velocities.pop(robot).close()
            self._commanded.pop(robot, None)
            self._world.command(robot, STOP)

    def _advance(self, until: float) -> None:
        if until - self._world.time > 1e-7:
            self._crossings += self._world.advance(until - self._world.time)

    def _step(self) -> None:
        world = self._world
        for name, feed in self._velocities.items():
            if (twist := feed.newest()) is not None:
                command = twist.linear.x, twist.angular.z
                world.command(name, command)
                self._commanded[name] = math.inf if command == STOP else world.time
        if lagging := [name for name, then in self._commanded.items() if world.time - then > LAG]:
            if time.monotonic() - self._stepped < self._patience:
                return
            self._commanded.update(dict.fromkeys(lagging, math.inf))
        self._frame += 1
        self._stepped = time.monotonic()
        self._advance(self._frame * self._dt)
        self._tick()
        self._publish()

    def _publish(self) -> None:
        # From whole numbers, so that each beat is exactly one period of the executors' timers.
        stamp = Time(nanoseconds=self._frame * round(BEAT * 1e9) // self._frames).to_msg()
        measured = [self._world.measure(name) for name in self._names]
        sample = self._sample
        sample.header.stamp = stamp
        for name, (x, y, yaw) in zip(self._names, measured, strict=True):
            sample.pose.position.x, sample.pose.position.y = x, y
            sample.pose.orientation.z, sample.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            self._feeds[name].publish(sample)
        if self._frame % self._frames == 0:
            self._all.publish(msg.Bodies(names=self._names, poses=[v for pose in measured for v in pose]))
            self._clock.publish(ClockMessage(clock=stamp))
