"""Hello Robot's Stretch. Its base needs navigation mode, and its arm position mode."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectoryPoint

from ltlpsi_executor.drivers.bases import TwistBase
from ltlpsi_executor.drivers.kinds import Drive
from ltlpsi_executor.drivers.port import Port, interface
from ltlpsi_executor.drivers.routine import Failure, Routine, Script
from ltlpsi_executor.lab.lab import Waypoint
from ltlpsi_executor.lab.platforms import STRETCH_ARM_IN
from ltlpsi_executor.navigation.base import STOP, Command
from ltlpsi_ros.calls import ServiceCall

ADVICE = (
    "Start the driver: ros2 launch ltlpsi stretch.launch.py robot:=NAME. A stock one needs 'namespace: /'."
)
SILENCE = 1.0
ANSWER = 5.0
"""Seconds that the driver has to change its mode."""
OURS = ("position", "navigation", "trajectory")
"""In any other mode the robot is homing, stowing, or in someone's hands."""


class Stretch:
    """What the driver says of the robot, and its mode switches. The base and all arm actions share one."""

    def __init__(self, port: Port, namespace: str | None) -> None:
        self._node, self.name = port.node, lambda name: port.resolve(name, namespace)
        kinds = {"mode": String, "is_homed": Bool, "is_runstopped": Bool, "stretch/joint_states": JointState}
        self._feeds = {name: port.feed(kind, self.name(name), ADVICE) for name, kind in kinds.items()}
        self._switches = {
            mode: port.service(Trigger, self.name(f"switch_to_{mode}_mode"), ADVICE) for mode in OURS[:2]
        }
        self._said: dict[str, Any] = {}
        self._heard = self._asked = -math.inf
        self._call: ServiceCall | None = None
        self.arm_moves = False

    @classmethod
    def of(cls, port: Port, namespace: str | None) -> Stretch:
        return port.once((cls, port.resolve("mode", namespace)), lambda: cls(port, namespace))

    @property
    def mode(self) -> str | None:
        return self._said["mode"].data if "mode" in self._said else None

    @property
    def switching(self) -> bool:
        if self._call is not None and self._node.now() - self._asked > ANSWER:
            self._call.close()
            self._call = None
        return self._call is not None

    def switch(self, mode: str, answered: Callable[[Any], None] = lambda response: None) -> None:
        def hear(response: Any) -> None:
            self._call = None
            answered(response)

        self._asked = self._node.now()
        self._call = ServiceCall(self._node, self._switches[mode], Trigger.Request(), hear)

    def problem(self, now: float) -> str | None:
        """The driver would change its mode and take goals even so. So nothing is asked of it then."""
        for name, feed in self._feeds.items():
            if (message := feed.newest()) is not None:
                self._said[name], self._heard = message, now
        if len(self._said) < len(self._feeds) or now - self._heard > SILENCE:
            return f"the Stretch's driver says nothing on {self.name('mode')}. {ADVICE}"
        if self._said["is_runstopped"].data:
            return (
                "the Stretch is run-stopped. When all is clear, hold the button on its head until it beeps."
            )
        if not self._said["is_homed"].data:
            return f"the Stretch is not homed. {self.by_hand('home_the_robot')}"
        return (
            None
            if self.mode in OURS
            else f"the Stretch is in {self.mode} mode. Wait, or put it in position mode."
        )

    def by_hand(self, service: str) -> str:
        return f"Run: ros2 service call {self.name(service)} std_srvs/srv/Trigger"

    def reach(self) -> float:
        joints = self._said["stretch/joint_states"]
        return dict(zip(joints.name, joints.position, strict=False)).get("wrist_extension", 0.0)


class StretchBase(TwistBase):
    """Its wheel limit and its slow brakes are the platform's, which the pilot and the geofence go by."""

    advice = ADVICE

    def __init__(self, port: Port, namespace: str | None = None) -> None:
        self._stretch = Stretch.of(port, namespace)
        super().__init__(port, self._stretch.name("stretch/cmd_vel"))

    def problems(self, now: float) -> Iterator[str]:
        stretch = self._stretch
        if problem := stretch.problem(now):
            yield problem
        elif not stretch.arm_moves and stretch.reach() > STRETCH_ARM_IN + 0.02:
            yield f"the Stretch's arm is out by {stretch.reach():.2f} m. {stretch.by_hand('stow_the_robot')}"

    def drive(self, drive: Drive) -> None:
        stretch = self._stretch
        if (
            drive.command != STOP
            and stretch.mode != "navigation"
            and not (stretch.switching or stretch.arm_moves)
        ):
            stretch.switch("navigation")
        super().drive(drive)

    def _send(self, command: Command) -> None:
        # In other modes the driver drops each Twist, and logs an error for it.
        if self._stretch.mode == "navigation":
            super()._send(command)


class StretchArm(Routine):
    def __init__(self, port: Port, sequence: Sequence[Waypoint], namespace: str | None = None) -> None:
        super().__init__(port)
        self._sequence, self._stretch = sequence, Stretch.of(port, namespace)
        self._kind = interface("control_msgs/FollowJointTrajectory", "action")
        name = self._stretch.name
        self._client = port.server(self._kind, name("stretch_controller/follow_joint_trajectory"), ADVICE)
        self._stop = port.service(Trigger, name("stop_the_robot"), ADVICE)

    def problems(self, now: float) -> Iterator[str]:
        if problem := self._stretch.problem(now):
            yield problem

    def script(self) -> Script:
        stretch, answers = self._stretch, []

        def trouble() -> str | None:
            return stretch.problem(self.port.node.now())

        def hear(response: Any) -> None:
            answers.append(response)
            self.resume()

        yield from self.until_at_rest()
        # A switch to navigation that is still on its way could overtake ours.
        yield from self.until(lambda: not (trouble() or stretch.switching))
        stretch.arm_moves, finished = True, False
        try:
            stretch.switch("position", hear)
            yield from self.until(lambda: answers, ANSWER, "the driver did not switch to position mode")
            if not answers[0].success:
                raise Failure(f"the driver refused position mode: {answers[0].message}")
            for waypoint in self._sequence:
                end = self.port.node.now() + waypoint.seconds
                if waypoint.joints:
                    yield from self.goal(self._client, self._goal(waypoint), trouble)
                self.started()
                yield from self.until_time(end)
            finished = True
        finally:
            stretch.arm_moves = False
            if not finished:
                # Cancelling a goal does not stop joints that are on their way to a position.
                self._stop.call_async(Trigger.Request())

    def _goal(self, waypoint: Waypoint) -> Any:
        goal = self._kind.Goal()
        goal.trajectory.joint_names = list(waypoint.joints)
        goal.trajectory.points = [JointTrajectoryPoint(positions=list(map(float, waypoint.joints.values())))]
        return goal
