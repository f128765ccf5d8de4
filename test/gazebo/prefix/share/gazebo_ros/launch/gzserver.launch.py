"""Stands in for gazebo_ros's file of this name: it runs the world with gazebo/classic.py."""

import os
import sys

from launch.actions import Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchDescription


def generate_launch_description():
    server = Node(
        executable=sys.executable,
        arguments=["-m", "gazebo.classic"],
        parameters=[
            LaunchConfiguration("params_file"),
            {"root": os.environ["GAZEBO_ROOT"], "world": LaunchConfiguration("world")},
        ],
        on_exit=Shutdown(),
    )
    return LaunchDescription([server])
