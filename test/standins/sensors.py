"""Stand-ins for OptiTrack and for cameras."""

import math
from collections import deque

from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Image
from std_msgs.msg import Header

from ltlpsi_ros import topics

ORIGIN = (6.0, 4.5)
HEIGHT = 1.3


class Mocap:
    """It streams Y-up, with its origin in the middle of the warehouse.

    `bodies` gives each name its streaming ID, and where its markers are from the robot's centre. `faults` may
    give it `frozen`, `silent`, `zeros`, `nan` or `jump`. A frozen body still gets fresh stamps. Messages
    arrive `backlog` frames late.
    """

    def __init__(self, room, bodies, kind="rigid_bodies"):
        self.room, self.bodies, self.kind, self.faults, self._last = room, bodies, kind, {}, {}
        self.frame, self.clock_error, self.every, self._count = "map", 0.0, 1, 0
        self.backlog, self._queue = 0, deque()
        create = room.node.create_publisher
        if kind == "rigid_bodies":
            from mocap4r2_msgs import msg

            self._types, self._all = msg, create(msg.RigidBodies, "/rigid_bodies", 1000)
        else:
            message = PoseStamped if kind == "pose_stamped" else Odometry
            self._each = {
                name: create(message, f"/vrpn_mocap/{name}/pose", topics.lossy()) for name in bodies
            }

    def tick(self, now):
        self._count += 1
        if self._count % self.every:
            return
        header = Header(stamp=self.room.stamp(self.clock_error), frame_id=self.frame)
        poses = {name: self._pose(name) for name in self.bodies if self.faults.get(name) != "silent"}
        self._queue.append((header, poses))
        while len(self._queue) > self.backlog:
            self._send(*self._queue.popleft())

    def _send(self, header, poses):
        if self.kind == "rigid_bodies":
            bodies = [self._types.RigidBody(rigid_body_name=self.bodies[n][0], pose=poses[n]) for n in poses]
            self._all.publish(self._types.RigidBodies(header=header, rigidbodies=bodies))
            return
        for name, pose in poses.items():
            odometry = Odometry(header=header)
            odometry.pose.pose = pose
            self._each[name].publish(
                odometry if self.kind == "odometry" else PoseStamped(header=header, pose=pose)
            )

    def _pose(self, name):
        fault, (_, ahead, left) = self.faults.get(name), self.bodies[name]
        if fault == "frozen":
            return self._last[name]
        if fault == "zeros":
            return Pose(orientation=Quaternion(w=0.0))
        x, y, yaw = self.room.measure(name)
        x += ahead * math.cos(yaw) - left * math.sin(yaw) - ORIGIN[0]
        y += ahead * math.sin(yaw) + left * math.cos(yaw) - ORIGIN[1]
        x += {"nan": math.nan, "jump": 1.0 + self._count % 2}.get(fault, 0.0)
        turn = Quaternion(y=math.sin(yaw / 2), w=math.cos(yaw / 2))
        self._last[name] = Pose(position=Point(x=x, y=HEIGHT, z=-y), orientation=turn)
        return self._last[name]


class Camera:
    """Five frames a second, two pixels wide, with padding after each row."""

    def __init__(self, room, topic, depth=False):
        self.room, self.works, self._due = room, True, 0.0
        self._publisher = room.node.create_publisher(Image, topic, topics.lossy())
        encoding, row = ("16UC1", b"\xe8\x03\xd0\x07..") if depth else ("bgr8", b"\x01\x02\x03\x04\x05\x06..")
        self._image = Image(width=2, height=2, encoding=encoding, step=len(row), data=row * 2)

    def tick(self, now):
        if self.works and now >= self._due:
            self._due, self._image.header.stamp = now + 0.19, self.room.stamp()
            self._publisher.publish(self._image)
