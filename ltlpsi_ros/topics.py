"""The names and QoS of all topics, services and actions. docs/ros-interfaces.md describes them."""

from __future__ import annotations

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from ltlpsi_model.names import ros_name

AMEND = "/ltlpsi/amend"
BODIES = "/ltlpsi/bodies"
COMMANDS = "/ltlpsi/commands"
DIAGNOSTICS = "/diagnostics"
EVENTS = "/ltlpsi/events"
MARKERS = "/ltlpsi/markers"
MISSION = "/ltlpsi/mission"
REPORTS = "/ltlpsi/reports"
RUN_MISSION = "/ltlpsi/run_mission"
STATUS = "/ltlpsi/status"


def latched(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def lossy(depth: int = 1) -> QoSProfile:
    """For states that are sent again anyway. As a subscription it hears reliable publishers too."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


def reliable(depth: int = 1) -> QoSProfile:
    return QoSProfile(depth=depth)


def of_robot(robot: str, name: str) -> str:
    """`name` is behavior, order, progress, pose, cmd_vel, health, perform or switch."""
    return f"/{ros_name(robot)}/{name}"


def claims(region: str) -> str:
    return f"/ltlpsi/claims/{ros_name(region)}"


def control(verb: str) -> str:
    """`verb` is start, pause, resume or abort."""
    return f"/ltlpsi/{verb}"
