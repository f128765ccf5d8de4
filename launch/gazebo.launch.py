"""A mission in Gazebo: the planner node and the unchanged executors, on simulated time and true poses."""

import os
import shlex
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch.actions import IncludeLaunchDescription, Shutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from ltlpsi.launching import argument, description, scratch_folder, simulation, simulation_arguments
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import load_mission
from ltlpsi_sim.gazebo.plugins import POSE_RATE
from ltlpsi_sim.gazebo.world import save_world

# Humble's own gz-sim, Fortress, names its plugins and messages differently.
FLAVOUR = "classic" if os.environ.get("ROS_DISTRO") == "humble" else "gz"

ARGUMENTS = [
    *simulation_arguments(),
    argument("flavour", FLAVOUR, "gz for gz-sim with ros_gz, or classic for Gazebo 11 with gazebo_ros."),
    argument("gui", True, "Open Gazebo's window."),
]


def share(package):
    try:
        return Path(get_package_share_directory(package))
    except PackageNotFoundError:
        raise InputError(
            f"this flavour of Gazebo needs the ROS package {package}. Install it, or give the other flavour."
        ) from None


def include(package, name, **arguments):
    source = PythonLaunchDescriptionSource(str(share(package) / "launch" / name))
    return IncludeLaunchDescription(source, launch_arguments=arguments.items())


def gz_sim(world, bridge, *, gui):
    share("ros_gz_bridge")
    flags = ["-r", *([] if gui else ["-s"]), str(world)]
    return [
        include("ros_gz_sim", "gz_sim.launch.py", gz_args=shlex.join(flags), on_exit_shutdown="true"),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            parameters=[{"config_file": str(bridge)}],
            on_exit=Shutdown(reason="the bridge has ended"),
        ),
    ]


def classic(world, *, gui):
    # Its /clock would tick ten times a second, no faster than the executors' timers.
    pace = world.with_name("clock.yaml")
    pace.write_text(f"gazebo: {{ros__parameters: {{publish_rate: {float(POSE_RATE)}}}}}\n")
    server = {"world": str(world), "params_file": str(pace), "server_required": "true"}
    client = [include("gazebo_ros", "gzclient.launch.py")] if gui else []
    return [include("gazebo_ros", "gzserver.launch.py", **server), *client]


def make(given):
    path, flavour, speed = given.path("mission"), given.text("flavour"), given.number("speed")
    mission = load_mission(path)
    files = save_world(mission, scratch_folder() / "world.sdf", flavour=flavour, speed=speed)
    gazebo = (gz_sim if flavour == "gz" else classic)(*files, gui=given.flag("gui"))
    return [*gazebo, *simulation(given, gazebo=True)]


def generate_launch_description():
    return description(ARGUMENTS, make)
