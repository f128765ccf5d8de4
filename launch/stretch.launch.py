"""Hello Robot's own launch files, with every name moved into the robot's namespace.

The driver's names are absolute, so two stock Stretches in one domain would obey the same commands.
"""

import os

from ament_index_python.packages import get_package_share_directory
from launch.actions import GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import PushRosNamespace, SetRemap

from ltlpsi.launching import argument, description
from ltlpsi_model.names import ros_name

ARGUMENTS = [
    argument("robot", None, "The robot's name in the lab file."),
    argument("camera", True, "Start the head camera too."),
]

ABSOLUTE = [
    "/camera/accel/sample",
    "/camera/accel/sample_corrected",
    "/get_joint_states",
    "/home_the_robot",
    "/runstop",
    "/self_collision_avoidance",
    "/stop_the_robot",
    "/stow_the_robot",
    "/stretch/cmd_vel",
    "/stretch/joint_states",
    "/switch_to_gamepad_mode",
    "/switch_to_navigation_mode",
    "/switch_to_position_mode",
    "/switch_to_trajectory_mode",
    "/tf",
    "/tf_static",
    # Humble cannot remap an action, only the topics and services that it is made of.
    *(
        f"/stretch_controller/follow_joint_trajectory/_action/{part}"
        for part in ("cancel_goal", "feedback", "get_result", "send_goal", "status")
    ),
]


def make(given):
    namespace = f"/{ros_name(given.text('robot'))}"
    folder = os.path.join(get_package_share_directory("stretch_core"), "launch")
    files = ["stretch_driver.launch.py", *["d435i_low_resolution.launch.py"] * given.flag("camera")]
    return [
        GroupAction(
            [
                PushRosNamespace(namespace),
                # Only the first rule that fits is used, and these two come before the stock ones.
                SetRemap("stretch_driver:cmd_vel", f"{namespace}/stretch/cmd_vel"),
                SetRemap("stretch_driver:joint_states", f"{namespace}/stretch/joint_states"),
                *(SetRemap(name, namespace + name) for name in ABSOLUTE),
                *(
                    IncludeLaunchDescription(PythonLaunchDescriptionSource(f"{folder}/{name}"))
                    for name in files
                ),
            ]
        )
    ]


def generate_launch_description():
    return description(ARGUMENTS, make)
