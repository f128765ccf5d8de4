"""Base drivers."""

from __future__ import annotations

from geometry_msgs.msg import Twist, Vector3
from rclpy.duration import Duration

from ltlpsi_executor.drivers.kinds import BaseDriver
from ltlpsi_executor.drivers.port import Port
from ltlpsi_executor.navigation.base import STOP, Command
from ltlpsi_executor.navigation.messages import Goal
from ltlpsi_ros import topics


def twist(command: Command) -> Twist:
    return Twist(linear=Vector3(x=float(command[0])), angular=Vector3(z=float(command[1])))


class TwistBase(BaseDriver):
    """geometry_msgs/Twist. It is published reliably, which suits a subscriber of either kind."""

    def __init__(self, port: Port, topic: str = "cmd_vel") -> None:
        self._publisher = port.node.create_publisher(Twist, port.resolve(topic), topics.reliable())

    def problem(self) -> str | None:
        return (
            None
            if self._publisher.get_subscription_count()
            else f"nothing hears {self._publisher.topic_name}"
        )

    def drive(self, command: Command, goal: Goal) -> None:
        self._publisher.publish(twist(command))

    def stop(self) -> None:
        self._publisher.publish(twist(STOP))
        self._publisher.wait_for_all_acked(Duration(seconds=0.5))
