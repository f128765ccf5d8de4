"""Bases that take velocities."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped, Vector3
from rclpy.duration import Duration
from std_msgs.msg import Header

from ltlpsi_executor.drivers.kinds import BaseDriver, Drive
from ltlpsi_executor.drivers.port import Port
from ltlpsi_executor.drivers.stops import Stops
from ltlpsi_executor.navigation.base import STOP, Command

FALL_SILENT = 1.0
"""Seconds of zeros after which a held base is left alone, so that a joystick or an action may move it."""


def twist(command: Command) -> Twist:
    return Twist(linear=Vector3(x=float(command[0])), angular=Vector3(z=float(command[1])))


class TwistBase(BaseDriver):
    kind: type = Twist
    advice = "Start the base's driver, or mend the base's topics in the lab file."

    def __init__(self, port: Port, topic: str = "cmd_vel", stop_topics: Sequence[str] = ()) -> None:
        self._publisher = port.publisher(self.kind, topic, self.advice)
        self._stops = Stops(port, stop_topics, self.advice)
        self._free = math.inf

    def problems(self, now: float) -> Iterator[str]:
        return self._stops.problems()

    def drive(self, drive: Drive) -> None:
        self._free = min(self._free, drive.now) if drive.goal.hold else drive.now
        self.sent = STOP
        if drive.now - self._free <= FALL_SILENT:
            self._send(drive.command)

    def close(self) -> None:
        self._send(STOP)
        self._publisher.wait_for_all_acked(Duration(seconds=0.5))

    def _send(self, command: Command) -> None:
        self._publisher.publish(self._message(command))
        self.sent = command

    def _message(self, command: Command) -> Any:
        return twist(command)


class StampedBase(TwistBase):
    kind = TwistStamped

    def __init__(
        self, port: Port, topic: str = "cmd_vel", stop_topics: Sequence[str] = (), frame: str = "base_link"
    ) -> None:
        super().__init__(port, topic, stop_topics)
        self._clock, self._frame = port.node.get_clock(), frame

    def _message(self, command: Command) -> Any:
        return TwistStamped(
            header=Header(stamp=self._clock.now().to_msg(), frame_id=self._frame), twist=twist(command)
        )


class BoxerBase(TwistBase):
    advice = "Bring the Boxer's platform API into this domain, and give its prefix as the base's 'namespace'."

    def __init__(self, port: Port, namespace: str | None = None) -> None:
        emergency = port.resolve("platform/emergency_stop", namespace)
        super().__init__(port, port.resolve("platform_control/cmd_vel", namespace), [emergency])
        # Its lasers raise this one for whatever is near, such as the thing that its arm works on.
        self._stops.add(port.resolve("platform/safety_stop", namespace), emergency=False)
