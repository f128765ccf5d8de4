"""Pose sources."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseStamped

from ltlpsi_executor.drivers.kinds import PoseSource
from ltlpsi_executor.drivers.port import Port
from ltlpsi_model.plane import Pose
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled


def flat(pose: Any) -> Pose:
    """A geometry_msgs/Pose, Z up, on the floor. A zero quaternion marks a lost body, and gives NaN."""
    q = pose.orientation
    along, across = q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z, 2 * (q.w * q.z + q.x * q.y)
    return pose.position.x, pose.position.y, math.atan2(across, along) if along or across else math.nan


class StampedPoses(PoseSource):
    """geometry_msgs/PoseStamped in the map's frame."""

    def __init__(self, port: Port, topic: str = "pose") -> None:
        self._feed = Polled(port.node, PoseStamped, port.resolve(topic), topics.lossy())

    def take(self) -> Pose | None:
        message = self._feed.newest()
        return None if message is None else flat(message.pose)


class BodyPoses(PoseSource):
    """One entry of ltlpsi_msgs/Bodies. All robots share one subscription, however many they are."""

    def __init__(self, port: Port, topic: str = topics.BODIES) -> None:
        self._robot = port.robot.name
        self._frames = port.shared(_Frames, port.resolve(topic))

    def take(self) -> Pose | None:
        return self._frames.take(self._robot)


class _Frames:
    def __init__(self, node: Any, topic: str) -> None:
        self._feed = Polled(node, msg.Bodies, topic, topics.lossy())
        self._untaken: dict[str, Pose] = {}

    def take(self, robot: str) -> Pose | None:
        if robot not in self._untaken and (frame := self._feed.newest()) is not None:
            poses = zip(frame.poses[::3], frame.poses[1::3], frame.poses[2::3], strict=False)
            self._untaken = dict(zip(frame.names, poses, strict=False))
        return self._untaken.pop(robot, None)
