"""What the launch files share. Only they import it: it needs `launch` and `launch_ros`."""

from __future__ import annotations

import atexit
import math
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription
from ltlpsi.nodes import NodeDescription, simulation_nodes, view_node
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import load_mission
from ltlpsi_ros.share import share_folder


class Arguments:
    """The values of a launch file's arguments."""

    def __init__(self, context: Any) -> None:
        self._values = context.launch_configurations

    def text(self, name: str) -> str:
        return self._values[name]

    def path(self, name: str) -> str:
        """Absolute, or empty. No shell expands the `~` of `lab:=~/lab.yaml`."""
        return self.text(name) and os.path.abspath(os.path.expanduser(self.text(name)))

    def flag(self, name: str) -> bool:
        return self.text(name).lower() == "true"

    def number(self, name: str) -> float:
        try:
            number = float(self.text(name))
        except ValueError:
            number = math.nan
        if not 0 <= number < math.inf:
            raise InputError(f"{name}:={self.text(name)} is not a number from 0 up.")
        return number

    def integer(self, name: str) -> int:
        if not self.number(name).is_integer():
            raise InputError(f"{name}:={self.text(name)} is not a whole number.")
        return int(self.number(name))


def argument(name: str, default: str | bool | None, description: str) -> Any:
    """One without a default is required."""
    if isinstance(default, bool):
        choices = ["true", "false", "True", "False"]
        return DeclareLaunchArgument(
            name, default_value=str(default).lower(), description=description, choices=choices
        )
    return DeclareLaunchArgument(name, default_value=default, description=description)


def config(name: str) -> str:
    return str(share_folder() / "config" / name)


def description(arguments: Iterable[Any], make: Callable[[Arguments], list[Any]]) -> Any:
    """`make` gives the actions. It runs before anything starts, so an InputError from it starts nothing."""
    return LaunchDescription([*arguments, OpaqueFunction(function=lambda context: make(Arguments(context)))])


def actions(nodes: Iterable[NodeDescription], *, rviz: bool = False, sim_time: bool = False) -> list[Any]:
    """If one of the nodes ends, all do. RViz may be closed."""
    nodes = list(nodes)
    started = [
        Node(
            executable=sys.executable,
            arguments=["-m", node.module],
            exec_name=node.label,
            name=node.name,
            namespace=node.namespace,
            # Without its type a value is read as YAML, which would retype a robot called `no`.
            parameters=[{k: ParameterValue(v, value_type=type(v)) for k, v in node.parameters.items()}],
            additional_env={"OPENBLAS_NUM_THREADS": "1"},
            output="both",
            on_exit=Shutdown(reason=f"{node.label} has ended"),
        )
        for node in nodes
    ]
    return started + (_rviz(nodes, sim_time) if rviz else [])


def scratch_folder() -> Path:
    """For files that the launched programs read. It goes when the launch ends."""
    folder = Path(tempfile.mkdtemp(prefix="ltlpsi-launch-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def plan_arguments() -> list[Any]:
    return [
        argument("plan", "", "A plan file to verify and run. Without one the planner node plans."),
        argument("laps", "0", "Rounds of a cyclic plan. 0 is for ever."),
    ]


def simulation_arguments() -> list[Any]:
    return [
        argument("mission", config("warehouse/task1.yaml"), "The mission file. Its map must have geometry."),
        *plan_arguments(),
        argument("speed", "1", "How many times faster than the wall clock simulated time is to run."),
        argument("trace", "", "Where to write the ground-truth trace."),
        argument("autostart", True, "Set off without waiting for 'ltlpsi start'."),
        argument("rviz", False, "Open RViz."),
    ]


def simulation(given: Arguments, *, gazebo: bool = False) -> list[Any]:
    """The nodes of `ltlpsi run`, and the one that feeds RViz."""
    path = given.path("mission")
    nodes = simulation_nodes(
        path,
        load_mission(path).robots,
        speed=given.number("speed"),
        gazebo=gazebo,
        planner={
            "plan": given.path("plan"),
            "laps": given.integer("laps"),
            "autostart": given.flag("autostart"),
        },
        simulator={"trace": given.path("trace")},
    )
    return actions(
        [*nodes, view_node(mission=path, use_sim_time=True)], rviz=given.flag("rviz"), sim_time=True
    )


def _rviz_config(nodes: list[NodeDescription]) -> str:
    """The shipped one, with its camera over the map of the nodes' mission."""
    from ltlpsi_view.live.window import fitted_config

    shipped = Path(config("ltlpsi.rviz"))
    mission = next(filter(None, (node.parameters.get("mission") for node in nodes)), None)
    if mission is None:
        return str(shipped)
    fitted = scratch_folder() / shipped.name
    fitted.write_text(fitted_config(shipped.read_text(), load_mission(str(mission))))
    return str(fitted)


def _rviz(nodes: list[NodeDescription], sim_time: bool) -> list[Any]:
    """RViz reports an error unless some transform names its fixed frame."""
    timing, frames = [{"use_sim_time": sim_time}], ["--frame-id", "map", "--child-frame-id", "ltlpsi"]
    return [
        Node(package="rviz2", executable="rviz2", arguments=["-d", _rviz_config(nodes)], parameters=timing),
        Node(package="tf2_ros", executable="static_transform_publisher", arguments=frames, parameters=timing),
    ]
