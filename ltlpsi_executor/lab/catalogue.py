"""The drivers that a lab file can name, and their options. Defaults are those of the classes."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass

from ltlpsi_executor.lab.sequences import GEN3_SEQUENCE, STRETCH_SEQUENCE
from ltlpsi_executor.lab.values import (
    FLAG,
    MESSAGE,
    NAME,
    NAMESPACE,
    PLACEMENT,
    POSE_TOPIC,
    POSITIVE,
    ROS_NAME,
    ROS_NAMES,
    TEXT,
    WORDS,
    Option,
    Options,
    interface,
    number,
    word,
)


@dataclass(frozen=True)
class Entry:
    """`classes` names a class in ltlpsi_executor.drivers for each kind of driver that it can be."""

    about: str
    classes: Mapping[str, str]
    options: Options

    def load(self, kind: str) -> type:
        """The module is imported only now: it needs ROS, and perhaps a vendor's messages."""
        module, name = self.classes[kind].split(".")
        return getattr(importlib.import_module(f"ltlpsi_executor.drivers.{module}"), name)


POSE_OPTIONS: Options = {
    "topic": Option(POSE_TOPIC, "Where the poses come. {body} stands for the body's name."),
    "body": Option(NAME, "The rigid body's name or streaming ID. By default the robot's or object's name."),
    "frame": Option(NAME, "The frame_id that poses must have. Others are not believed."),
    "up": Option(word("z", "y"), "The feed's upward axis."),
    "origin": Option(PLACEMENT, "Where the feed's origin lies on the map, once z is up."),
    "offset": Option(PLACEMENT, "Where the middle of the axle lies in the body's frame, once z is up."),
    "timeout": Option(number(0.06, 5), "Seconds without a new pose that mean lost tracking."),
    "noise_free": Option(FLAG, "A robot at rest repeats its pose exactly, as with wheel odometry."),
}

POSES = {
    "pose_stamped": Entry("geometry_msgs/PoseStamped", {"pose": "poses.StampedPoses"}, POSE_OPTIONS),
    "odometry": Entry("nav_msgs/Odometry", {"pose": "poses.OdometryPoses"}, POSE_OPTIONS),
    "rigid_bodies": Entry("mocap4r2_msgs/RigidBodies", {"pose": "poses.RigidBodyPoses"}, POSE_OPTIONS),
}
SIMULATED_POSES = {"bodies": Entry("ltlpsi_msgs/Bodies", {"pose": "poses.BodyPoses"}, {})}

_NAMESPACE = Option(NAMESPACE, "Where the vendor's names lie. By default the robot's namespace.")
_STOPS = Option(ROS_NAMES, "std_msgs/Bool topics. While one is true, the base stands.")
_TWIST: Options = {"topic": Option(ROS_NAME, "Where velocities go."), "stop_topics": _STOPS}

BASES = {
    "twist": Entry("geometry_msgs/Twist", {"base": "bases.TwistBase"}, _TWIST),
    "twist_stamped": Entry(
        "geometry_msgs/TwistStamped",
        {"base": "bases.StampedBase"},
        {**_TWIST, "frame": Option(NAME, "The frame_id of its messages.")},
    ),
    "stretch": Entry(
        "Hello Robot's stretch_driver", {"base": "stretch.StretchBase"}, {"namespace": _NAMESPACE}
    ),
    "boxer": Entry("Clearpath Boxer's platform API", {"base": "bases.BoxerBase"}, {"namespace": _NAMESPACE}),
    "nav2": Entry(
        "nav2_msgs/NavigateToPose, door by door",
        {"base": "nav2.Nav2Base"},
        {
            "server": Option(ROS_NAME, "The action."),
            "frame": Option(NAME, "Nav2's name for the map's frame."),
            "stop_topics": _STOPS,
        },
    ),
}

_SECONDS = Option(number(0), "How long it takes. By default the action's duration in the mission.")


def _payloads(key: str) -> Options:
    return {
        key: Option(MESSAGE, f"For a timed action: the fields of the {key}."),
        "on": Option(MESSAGE, f"For a switch: the fields of the {key} that turns it on."),
        "off": Option(MESSAGE, f"For a switch: the fields of the {key} that turns it off."),
    }


ACTIONS = {
    "stretch_arm": Entry(
        "A Stretch's lift, arm, wrist, gripper and head",
        {"action": "stretch.StretchArm"},
        {"sequence": Option(STRETCH_SEQUENCE, "Waypoints.", required=True), "namespace": _NAMESPACE},
    ),
    "gen3": Entry(
        "A Kinova Gen3 with a Robotiq gripper, through ros2_kortex",
        {"action": "gen3.Gen3Arm"},
        {
            "sequence": Option(GEN3_SEQUENCE, "Waypoints.", required=True),
            "namespace": _NAMESPACE,
            "joint_speed": Option(
                number(0, 1.2, strict=True), "The most for any joint, in radians a second."
            ),
            "gripper": Option(
                word("gripper_command", "parallel_gripper_command"),
                "The type of the gripper's action. By default the first on Humble, and else the second.",
            ),
        },
    ),
    "camera": Entry(
        "Saves stamped frames while it is on",
        {"switch": "camera.Camera"},
        {
            "topic": Option(ROS_NAME, "Where the images come."),
            "compressed": Option(FLAG, "They are sensor_msgs/CompressedImage, not Image."),
            "folder": Option(TEXT, "Frames go into a folder of the robot's name in this one."),
            "rate": Option(POSITIVE, "The most frames that are saved in a second."),
            "silence": Option(POSITIVE, "Seconds without a frame after which the camera counts as lost."),
        },
    ),
    "beep": Entry(
        "Sounds while it is on",
        {"switch": "beep.Beep"},
        {"player": Option(WORDS, "A program and its arguments. It is given a WAV file as the last.")},
    ),
    "service": Entry(
        "Calls any service",
        {"action": "generic.ServiceAction", "switch": "generic.ServiceSwitch"},
        {
            "service": Option(ROS_NAME, "Its name.", required=True),
            "type": Option(interface("srv"), "Its type.", required=True),
            **_payloads("request"),
        },
    ),
    "topic": Entry(
        "Publishes any message",
        {"action": "generic.TopicAction", "switch": "generic.TopicSwitch"},
        {
            "topic": Option(ROS_NAME, "Its name.", required=True),
            "type": Option(interface("msg"), "Its type.", required=True),
            **_payloads("message"),
            "seconds": _SECONDS,
        },
    ),
    "goal": Entry(
        "Sends a goal to any action server",
        {"action": "generic.GoalAction"},
        {
            "server": Option(ROS_NAME, "The action's name.", required=True),
            "type": Option(interface("action"), "Its type.", required=True),
            "goal": Option(MESSAGE, "The fields of the goal."),
        },
    ),
    "wait": Entry("Lets time pass", {"action": "generic.Wait"}, {"seconds": _SECONDS}),
    "perform": Entry(
        "Your own server of ltlpsi_msgs/Perform",
        {"action": "served.ServedAction"},
        {"server": Option(ROS_NAME, "The action's name.")},
    ),
    "switch": Entry(
        "Your own server of ltlpsi_msgs/Switch",
        {"switch": "served.ServedSwitch"},
        {"service": Option(ROS_NAME, "The service's name.")},
    ),
}

DRIVERS = {"pose": POSES | SIMULATED_POSES, "base": BASES, "action": ACTIONS, "switch": ACTIONS}
