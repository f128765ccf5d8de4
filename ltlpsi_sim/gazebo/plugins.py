"""What differs between gz-sim and Gazebo Classic: the plugins. Both end up with the same ROS topics."""

from __future__ import annotations

from typing import Literal
from xml.etree.ElementTree import Element

import yaml

from ltlpsi_model.mission import Mission
from ltlpsi_model.names import ros_name
from ltlpsi_model.robots import Robot
from ltlpsi_sim.gazebo.robot_model import LEFT_JOINT, RIGHT_JOINT, Chassis
from ltlpsi_sim.gazebo.sdf import add

Flavour = Literal["gz", "classic"]
POSE_RATE = 50
"""True poses per simulated second."""
_ACCELERATION = 1.0
"""In m/s^2. Navigation counts on half of it."""


def command_topic(robot: str) -> str:
    """The `Twist` that drives a robot's wheels. The last one stays in force."""
    return f"/gazebo/{ros_name(robot)}/cmd_vel"


def odometry_topic(robot: str) -> str:
    """The `Odometry` that holds a robot's true pose in the world."""
    return f"/gazebo/{ros_name(robot)}/odom"


def add_world_plugins(world: Element, flavour: Flavour) -> None:
    if flavour == "gz":
        # In Harmonic, naming one of the default systems drops the others.
        _add_system(world, "physics", {})
        _add_system(world, "user-commands", {})
        _add_system(world, "scene-broadcaster", {})


def add_drive(model: Element, robot: Robot, flavour: Flavour) -> None:
    chassis = Chassis(robot.radius)
    wheels = {"left_joint": LEFT_JOINT, "right_joint": RIGHT_JOINT, "wheel_separation": chassis.track}
    frames = f"{ros_name(robot.name)}/base_link"
    if flavour == "gz":
        drive = {
            **wheels,
            "wheel_radius": chassis.wheel_radius,
            "topic": command_topic(robot.name),
            "min_linear_acceleration": -_ACCELERATION,
            "max_linear_acceleration": _ACCELERATION,
        }
        _add_system(model, "diff-drive", drive)
        truth = {
            "odom_topic": odometry_topic(robot.name),
            "odom_frame": "map",
            "robot_base_frame": frames,
            "odom_publish_frequency": POSE_RATE,
        }
        _add_system(model, "odometry-publisher", truth)
    else:
        drive = {
            "ros": {"namespace": command_topic(robot.name).rpartition("/")[0]},
            **wheels,
            "wheel_diameter": 2 * chassis.wheel_radius,
            "max_wheel_torque": 4 * chassis.mass * _ACCELERATION * chassis.wheel_radius,
            "update_rate": POSE_RATE,
            "publish_odom": True,
            "publish_odom_tf": False,
            "odometry_source": 1,  # The true pose, not the encoders'.
            "odometry_frame": "map",
            "robot_base_frame": frames,
        }
        # The name becomes a node's, so each robot has its own.
        add(
            model,
            "plugin",
            drive,
            name=f"drive_{ros_name(robot.name)}",
            filename="libgazebo_ros_diff_drive.so",
        )


def bridge_config(mission: Mission) -> str:
    """The `config_file` of ros_gz_bridge for the mission's gz-sim world."""
    topics = [("/clock", "rosgraph_msgs/msg/Clock", "GZ_TO_ROS")]
    for name, robot in mission.robots.items():
        if robot.mobile:
            topics.append((command_topic(name), "geometry_msgs/msg/Twist", "ROS_TO_GZ"))
            topics.append((odometry_topic(name), "nav_msgs/msg/Odometry", "GZ_TO_ROS"))
    entries = [
        {
            "ros_topic_name": topic,
            "gz_topic_name": topic,
            "ros_type_name": kind,
            "gz_type_name": f"gz.msgs.{kind.rpartition('/')[2]}",
            "direction": direction,
        }
        for topic, kind, direction in topics
    ]
    return yaml.safe_dump(entries, sort_keys=False)


def _add_system(parent: Element, system: str, parameters: dict[str, object]) -> None:
    name = "gz::sim::systems::" + system.title().replace("-", "")
    add(parent, "plugin", parameters, filename=f"gz-sim-{system}-system", name=name)
