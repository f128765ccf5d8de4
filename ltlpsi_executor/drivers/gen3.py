"""Kinova's Gen3 with a Robotiq gripper, through the controllers of ros2_kortex."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rclpy.duration import Duration
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectoryPoint

from ltlpsi_executor.drivers.port import Port, interface
from ltlpsi_executor.drivers.routine import Failure, Routine, Script
from ltlpsi_executor.lab.lab import Waypoint
from ltlpsi_executor.lab.platforms import GEN3_LIMITS
from ltlpsi_model.plane import wrap
from ltlpsi_ros import topics
from ltlpsi_ros.polled import Polled

ADVICE = "Start ros2_kortex's bringup with its gripper, or mend the action's 'namespace' in the lab file."
KNUCKLE = "robotiq_85_left_knuckle_joint"
ARRIVED = 0.05
"""Radians."""
FOLDED = 0.3
"""Radians by which a joint may miss the pose in which the robot drives."""
SILENCE = 1.0
SETTLE = 2.0
SHORTEST = 0.5


class Joints:
    """All actions of one arm share it. Other drivers may publish on the same topic.

    After a sequence has broken off, the base stands until the arm is in one of the poses `awaited`.
    """

    def __init__(self, port: Port, topic: str) -> None:
        self._feed, self._heard = Polled(port.node, JointState, topic, topics.lossy(3)), -math.inf
        self._angles: dict[str, float] = {}
        self.awaited: list[Mapping[str, float]] = []
        port.shared.holds.append(self._hold)

    def angles(self, now: float) -> Mapping[str, float]:
        """Empty while the arm is silent."""
        for message in self._feed.take():
            if "joint_1" in message.name:
                self._angles, self._heard = dict(zip(message.name, message.position, strict=False)), now
        return self._angles if now - self._heard <= SILENCE else {}

    def _hold(self, now: float) -> str | None:
        angles = self.angles(now) if self.awaited else {}
        for pose in self.awaited:
            if all(name in angles and abs(wrap(angles[name] - pose[name])) <= FOLDED for name in pose):
                self.awaited = []
        if not self.awaited:
            return None
        return "its Gen3 was interrupted. Move the arm back to where the sequence began, or to where it ends."


class Gen3Arm(Routine):
    def __init__(
        self,
        port: Port,
        sequence: Sequence[Waypoint],
        namespace: str | None = None,
        joint_speed: float = 0.6,
        gripper: str | None = None,
    ) -> None:
        super().__init__(port)
        self._sequence, self._speed = sequence, joint_speed
        self._topic = topic = port.resolve("joint_states", namespace)
        port.expect(JointState, topic, ADVICE)
        self._joints = port.once((Joints, topic), lambda: Joints(port, topic))
        self._follow = interface("control_msgs/FollowJointTrajectory", "action")
        server = port.resolve("joint_trajectory_controller/follow_joint_trajectory", namespace)
        self._arm = port.server(self._follow, server, ADVICE)
        self._parallel = (
            gripper.startswith("parallel") if gripper else os.environ.get("ROS_DISTRO") != "humble"
        )
        if any(waypoint.gripper is not None for waypoint in sequence):
            self._grip = interface(f"control_msgs/{'Parallel' * self._parallel}GripperCommand", "action")
            server = port.resolve("robotiq_gripper_controller/gripper_cmd", namespace)
            self._gripper = port.server(
                self._grip, server, f"{ADVICE} Its 'gripper' gives this action's type."
            )

    def problems(self, now: float) -> Iterator[str]:
        angles = self._joints.angles(now)
        count = sum(f"joint_{number}" in angles for number in range(1, 8))
        if not angles:
            yield f"no angles of a Gen3 come on {self._topic}. {ADVICE}"
        elif any(len(waypoint.joints) not in (0, count) for waypoint in self._sequence):
            yield f"this Gen3 has {count} joints. Give as many angles in each waypoint of the lab file."

    def script(self) -> Script:
        yield from self.until_at_rest()
        yield from self.until(lambda: not self._trouble())
        joints, angles = self._joints, self._joints.angles(self.port.node.now())
        last = [waypoint.joints for waypoint in self._sequence if waypoint.joints][-1:]
        # A second try begins with the arm out.
        rests = (joints.awaited or [{name: angles[name] for name in pose} for pose in last]) + last
        joints.awaited = []
        try:
            for waypoint in self._sequence:
                yield from self._reach(waypoint)
        except Failure:
            joints.awaited = rests
            raise

    def _reach(self, waypoint: Waypoint) -> Script:
        end = self.port.node.now() + waypoint.seconds
        if waypoint.joints:
            yield from self._move(waypoint)
        if waypoint.gripper is not None:
            yield from self._close_to(float(waypoint.gripper))
        self.started()
        yield from self.until_time(end)

    def _trouble(self) -> str | None:
        return next(self.problems(self.port.node.now()), None)

    def _ways(self, waypoint: Waypoint) -> dict[str, tuple[float, float]]:
        """Each joint's angle, and how far it has to go. One that turns without end takes the short way."""
        if trouble := self._trouble():
            raise Failure(trouble)
        angles, limited = self._joints.angles(self.port.node.now()), GEN3_LIMITS[len(waypoint.joints)]
        return {
            name: (angles[name], target - angles[name] if number in limited else wrap(target - angles[name]))
            for number, (name, target) in enumerate(waypoint.joints.items(), 1)
        }

    def _move(self, waypoint: Waypoint) -> Script:
        ways = self._ways(waypoint)
        # From rest to rest the controller draws a cubic, whose top speed is 1.5 times the mean.
        seconds = max(SHORTEST, waypoint.seconds, *(1.5 * abs(way) / self._speed for _, way in ways.values()))
        goal = self._follow.Goal()
        goal.trajectory.joint_names = list(ways)
        goal.trajectory.points = [
            JointTrajectoryPoint(
                positions=[float(angle + way) for angle, way in ways.values()],
                velocities=[0.0] * len(ways),
                time_from_start=Duration(seconds=seconds).to_msg(),
            )
        ]
        yield from self.goal(self._arm, goal, self._trouble)
        # The stock controller has no tolerances, so it reports success for an arm that has not moved at all.
        yield from self.until(
            lambda: all(abs(way) <= ARRIVED for _, way in self._ways(waypoint).values()),
            SETTLE,
            "the arm did not get there. Clear its fault, or what is in its way",
        )

    def _close_to(self, position: float) -> Script:
        goal: Any = self._grip.Goal()
        if self._parallel:
            goal.command.name, goal.command.position = [KNUCKLE], [position]
        else:
            goal.command.position, goal.command.max_effort = position, 100.0
        before = self._joints.angles(self.port.node.now()).get(KNUCKLE, 0.0)
        result = yield from self.goal(self._gripper, goal, self._trouble)
        # Fingers that close on something stall, as they should.
        if not result.reached_goal and not (result.stalled and position > before - ARRIVED and position > 0):
            raise Failure("the gripper is stuck")
