"""Pose sources."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from geometry_msgs.msg import PoseStamped

from ltlpsi_executor.drivers.kinds import PoseSource
from ltlpsi_executor.drivers.port import Port, interface
from ltlpsi_executor.lab.frames import NOWHERE, Frame
from ltlpsi_model.plane import Pose
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled

ADVICE = "Start the node that tracks it, or mend the pose's 'topic' in the lab file."
DRIFT = 0.001
"""Seconds a second by which two clocks may part."""


def flat(pose: Any) -> Pose:
    """A geometry_msgs/Pose, Z up, on the floor. A zero quaternion marks a lost body, and gives NaN."""
    q = pose.orientation
    along, across = q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z, 2 * (q.w * q.z + q.x * q.y)
    return pose.position.x, pose.position.y, math.atan2(across, along) if along or across else math.nan


class Sample(NamedTuple):
    """A pose as its feed has it. The quaternion is x, y, z, w."""

    stamp: float
    frame: str
    position: tuple[float, float, float]
    quaternion: tuple[float, float, float, float]

    @classmethod
    def of(cls, header: Any, pose: Any) -> Sample:
        p, q = pose.position, pose.orientation
        stamp = header.stamp.sec + header.stamp.nanosec / 1e9
        return cls(stamp, header.frame_id, (p.x, p.y, p.z), (q.x, q.y, q.z, q.w))


class Feed(PoseSource):
    """Poses in a frame of their own. `ahead` is how far the reference point lies ahead of the axle.

    A pose that has been under way for `late` seconds longer than the quickest is dropped.
    """

    default_topic = "pose"

    def __init__(
        self,
        port: Port,
        topic: str | None = None,
        body: str = "",
        frame: str | None = None,
        up: str = "z",
        origin: Sequence[float] = NOWHERE,
        offset: Sequence[float] = NOWHERE,
        ahead: float = 0.0,
        noise_free: bool = False,
        late: float = math.inf,
    ) -> None:
        self.topic, self.body = port.resolve(topic or self.default_topic), body
        self.frame = Frame(up, origin, offset, ahead)
        self._frame_id, self._noise_free = frame, noise_free
        self._foreign: str | None = None
        self._stamp = 0.0
        self._now, self._late, self._delay = port.node.now, late, 0.0
        self._quickest = math.inf, 0.0
        self._subscribe(port)

    def _subscribe(self, port: Port) -> None:
        raise NotImplementedError

    def samples(self) -> Iterable[Sample]:
        """Those that have come since the last call."""
        raise NotImplementedError

    def take(self) -> Pose | None:
        newest = deque(self.samples(), maxlen=1)
        return self.pose(newest[0]) if newest and self._on_time(newest[0].stamp) else None

    def _on_time(self, stamp: float) -> bool:
        """A congested network delivers old poses at the usual rate. A clock's steady offset is no delay."""
        if stamp and (now := self._now()):
            least, then = self._quickest
            least = min(now - stamp, least + DRIFT * abs(now - then))
            self._quickest, self._delay = (least, now), now - stamp - max(least, 0.0)
        return self._delay <= self._late

    def pose(self, sample: Sample) -> Pose | None:
        """None if it is no news. A lost body's zeros stay zeros, whatever the frame, for the tracker."""
        foreign = self._frame_id is not None and sample.frame.lstrip("/") != self._frame_id.lstrip("/")
        self._foreign = sample.frame if foreign else None
        # Where a repeated pose is no sign of a frozen feed, a repeated stamp is.
        repeated = self._noise_free and sample.stamp == self._stamp != 0
        self._stamp = sample.stamp
        if foreign or repeated:
            return None
        if not self._noise_free and not (any(sample.position) and any(sample.quaternion)):
            return NOWHERE
        return self.frame.place(sample.position, sample.quaternion)

    def problems(self, now: float) -> Iterator[str]:
        if self._delay > self._late:
            yield f"the poses on {self.topic} come late. Check the network, and that no clock has jumped."
        if self._foreign is not None:
            yield (
                f"the poses on {self.topic} are in the frame '{self._foreign}', not '{self._frame_id}'. "
                "Mend 'frame' in the lab file, and check 'origin'."
            )


class StampedPoses(Feed):
    def _subscribe(self, port: Port) -> None:
        self._feed = port.feed(PoseStamped, self.topic, ADVICE, port.shared.depth)

    def samples(self) -> Iterable[Sample]:
        return (Sample.of(message.header, message.pose) for message in self._feed.take())


class OdometryPoses(Feed):
    default_topic = "odom"

    def _subscribe(self, port: Port) -> None:
        self._feed = port.feed(interface("nav_msgs/Odometry", "msg"), self.topic, ADVICE, port.shared.depth)

    def samples(self) -> Iterable[Sample]:
        return (Sample.of(message.header, message.pose.pose) for message in self._feed.take())


class RigidBodyPoses(Feed):
    """All bodies share one subscription."""

    default_topic = "/rigid_bodies"

    def _subscribe(self, port: Port) -> None:
        kind = interface("mocap4r2_msgs/RigidBodies", "msg")
        advice = "Start the mocap's driver, and activate it: ros2 lifecycle set NODE activate"
        port.expect(kind, self.topic, advice)
        depth = port.shared.depth
        self.stream = port.once(
            (kind, self.topic), lambda: _Stream(Polled(port.node, kind, self.topic, topics.lossy(depth)))
        )
        self._queue = self.stream.queues.setdefault(self.body, deque(maxlen=depth))

    def samples(self) -> Iterable[Sample]:
        self.stream.read()
        return [self._queue.popleft() for _ in range(len(self._queue))]


class _Stream:
    """`names` are the bodies of the last message."""

    def __init__(self, feed: Polled) -> None:
        self._feed = feed
        self.queues: dict[str, deque[Sample]] = {}
        self.names: list[str] = []

    def read(self) -> None:
        for message in self._feed.take():
            self.names = [body.rigid_body_name for body in message.rigidbodies]
            for body in message.rigidbodies:
                if body.rigid_body_name in self.queues:
                    self.queues[body.rigid_body_name].append(Sample.of(message.header, body.pose))


class BodyPoses(PoseSource):
    """One entry of a simulator's ltlpsi_msgs/Bodies. All robots share one subscription."""

    def __init__(self, port: Port) -> None:
        self._robot = port.robot.name
        self._frames = port.once(_Frames, lambda: _Frames(port.node))

    def take(self) -> Pose | None:
        return self._frames.take(self._robot)


class _Frames:
    def __init__(self, node: Any) -> None:
        self._feed = Polled(node, msg.Bodies, topics.BODIES, topics.lossy())
        self._untaken: dict[str, Pose] = {}

    def take(self, robot: str) -> Pose | None:
        if robot not in self._untaken and (frame := self._feed.newest()) is not None:
            poses = zip(frame.poses[::3], frame.poses[1::3], frame.poses[2::3], strict=False)
            self._untaken = dict(zip(frame.names, poses, strict=False))
        return self._untaken.pop(robot, None)
