"""The simulated-robots node with its bodies in Gazebo.

True poses go to the executors in place of the mocap, and their commands reach the drives through a watchdog.
Actions, switches and the ground-truth trace are as without Gazebo.
"""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.time import Time
from rosgraph_msgs.msg import Clock as ClockMessage

from ltlpsi_executor.drivers.poses import flat
from ltlpsi_executor.navigation.base import STOP, Command
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_model.plane import Pose
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell, spin
from ltlpsi_sim.gazebo.plugins import command_topic, odometry_topic
from ltlpsi_sim.gazebo.watchdog import Watchdog
from ltlpsi_sim.gazebo.witness import Witness
from ltlpsi_sim.node import RobotsNode
from ltlpsi_sim.robots.bodies import Bodies
from ltlpsi_sim.world import Crossing

PERIOD = 0.025
"""Simulated seconds between two looks at Gazebo."""


class GazeboBodies(Bodies):
    """Gazebo owns /clock. Unlike ltlpsi's own physics it waits for no executor."""

    def __init__(self, node: Shell, mission: Mission, tick: Callable[[], None]) -> None:
        self._tick, self._robots = tick, mission.robots
        self._witness = Witness(Floor(mission.map), mission.robots)
        self.collisions = self._witness.collisions
        self._now = self._published = 0.0
        self._crossings: list[Crossing] = []
        self._fresh: set[str] = set()
        mobile = [name for name, robot in mission.robots.items() if robot.mobile]
        self._watchdogs = {name: Watchdog() for name in mobile}
        self._clock = Polled(node, ClockMessage, "/clock", topics.lossy())
        self._odometry = {n: Polled(node, Odometry, odometry_topic(n), topics.lossy(100)) for n in mobile}
        self._velocities = {
            n: Polled(node, Twist, topics.of_robot(n, "cmd_vel"), topics.lossy()) for n in mobile
        }
        self._drives = {n: node.create_publisher(Twist, command_topic(n), topics.reliable()) for n in mobile}
        self._feeds = {
            name: node.create_publisher(PoseStamped, topics.of_robot(name, "pose"), topics.lossy())
            for name in mission.robots
        }
        self._all = node.create_publisher(msg.Bodies, topics.BODIES, topics.lossy())
        node.create_timer(PERIOD / node.speed(), self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def catch_up(self) -> tuple[float, list[Crossing]]:
        self._look()
        crossings, self._crossings = self._crossings, []
        return self._now, sorted(crossings, key=lambda crossing: crossing.t)

    def poses(self) -> dict[str, Pose]:
        return dict(self._witness.poses)

    def moving(self) -> list[str]:
        return sorted(self._witness.moving)

    def freeze(self, robot: str) -> None:
        if robot in self._velocities:
            self._velocities.pop(robot).close()
            self._watchdogs[robot].hear(self._now, STOP)

    def stop(self) -> None:
        for name in self._drives:
            self._drive(name, STOP)
        time.sleep(0.2)  # For DDS to send it again if need be.

    def _look(self) -> None:
        if (clock := self._clock.newest()) is not None:
            self._now = max(self._now, _seconds(clock.clock))
        for name, feed in self._odometry.items():
            for odometry in feed.take():
                t, pose = _seconds(odometry.header.stamp), flat(odometry.pose.pose)
                self._now = max(self._now, t)
                if all(map(math.isfinite, pose)):
                    self._fresh.add(name)
                    self._crossings += filter(None, [self._witness.see(t, name, pose)])

    def _step(self) -> None:
        self._look()
        for name, feed in self._velocities.items():
            if (twist := feed.newest()) is not None:
                self._watchdogs[name].hear(self._now, (twist.linear.x, twist.angular.z))
        for name, watchdog in self._watchdogs.items():
            self._drive(name, watchdog.command(self._now))
        if self._now > self._published:
            self._published = self._now
            self._publish()
        self._tick()

    def _drive(self, robot: str, command: Command) -> None:
        twist = Twist()
        twist.linear.x, twist.angular.z = map(float, command)
        self._drives[robot].publish(twist)

    def _publish(self) -> None:
        """A robot of which Gazebo has said nothing new gets no pose: its executor must see the silence."""
        names = [name for name, robot in self._robots.items() if name in self._fresh or not robot.mobile]
        self._fresh.clear()
        sample = PoseStamped()
        sample.header.frame_id, sample.header.stamp = "map", Time(seconds=self._now).to_msg()
        for name in names:
            x, y, yaw = map(float, self._witness.poses[name])
            sample.pose.position.x, sample.pose.position.y = x, y
            sample.pose.orientation.z, sample.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            self._feeds[name].publish(sample)
        poses = self._witness.poses
        self._all.publish(
            msg.Bodies(names=list(poses), poses=[float(v) for pose in poses.values() for v in pose])
        )


class GazeboNode(RobotsNode):
    _bodies: GazeboBodies

    def __init__(self) -> None:
        super().__init__(GazeboBodies)

    def close(self) -> None:
        self._bodies.stop()
        super().close()


def _seconds(stamp: Any) -> float:
    return stamp.sec + stamp.nanosec / 1e9


def main() -> int:
    return spin(GazeboNode)


if __name__ == "__main__":
    sys.exit(main())
