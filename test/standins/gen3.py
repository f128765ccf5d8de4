"""A stand-in for ros2_kortex's controllers."""

import math

from sensor_msgs.msg import JointState
from standins.serving import Server

NAMES = [f"joint_{number}" for number in range(1, 8)]
KNUCKLE = "robotiq_85_left_knuckle_joint"
OBJECT = 0.5
"""The knuckle's angle at which the fingers meet what they hold."""


class Gen3:
    """Its controller takes the long way if told to, and reports success even if the arm is `faulted`.

    `fastest` is the highest mean speed asked of a joint. `reached` and `began` are as on a Stretch.
    """

    def __init__(self, room, prefix="", parallel=True):
        from control_msgs import action

        self.room, self.parallel = room, parallel
        self.angles, self.knuckle = [0.0, -0.35, -3.14, -2.54, 0.0, -0.87, 1.57], 0.0
        self.faulted, self.fastest, self.farthest, self.reached, self.began = (
            False,
            0.0,
            0.0,
            [],
            lambda: None,
        )
        node, self._now = room.node, 0.0
        self._states = node.create_publisher(JointState, f"{prefix}/joint_states", 1)
        name = f"{prefix}/joint_trajectory_controller/follow_joint_trajectory"
        self.arm = Server(node, action.FollowJointTrajectory, name, self._move)
        kind = action.ParallelGripperCommand if parallel else action.GripperCommand
        self.gripper = Server(node, kind, f"{prefix}/robotiq_gripper_controller/gripper_cmd", self._grip)

    def tick(self, now):
        self._now = now
        if self.arm.active():
            since, seconds, start, end = self._way
            share = min(1.0, (now - since) / seconds)
            if not self.faulted:
                self.angles = [a + share * (b - a) for a, b in zip(start, end, strict=True)]
            if share == 1.0:
                self.reached.append(
                    {n: math.remainder(a, math.tau) for n, a in zip(NAMES, self.angles, strict=True)}
                )
                self.arm.end("succeed")
        if self.gripper.active() and now >= self._gripping[0]:
            target = self._gripping[1]
            self.knuckle = min(target, OBJECT)
            self.reached.append({"gripper": target})
            self.gripper.end("succeed", reached_goal=target <= OBJECT, stalled=target > OBJECT)
        state = JointState(name=[KNUCKLE, *NAMES], position=[self.knuckle, *self.angles])
        state.header.stamp = self.room.stamp()
        self._states.publish(state)

    def _move(self, request):
        point = request.trajectory.points[-1]
        seconds = point.time_from_start.sec + point.time_from_start.nanosec / 1e9
        if sorted(request.trajectory.joint_names) != NAMES or not seconds:
            self.arm.end("abort", error_code=-1)
            return
        end = [point.positions[request.trajectory.joint_names.index(name)] for name in NAMES]
        way = max(abs(b - a) for a, b in zip(self.angles, end, strict=True))
        self.fastest, self.farthest = max(self.fastest, way / seconds), max(self.farthest, way)
        self._way = self._now, seconds, self.angles, end
        self.began()

    def _grip(self, request):
        position = request.command.position
        self._gripping = self._now + 0.6, position[0] if self.parallel else position
        self.began()
