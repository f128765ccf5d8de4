"""The nodes of a mission, as plain data that `ltlpsi run` and the launch files share."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ltlpsi_model.names import ros_name

Parameter = str | float | int | bool


@dataclass(frozen=True)
class NodeDescription:
    """`module` is run with `python -m`. docs/ros-interfaces.md lists each node's parameters."""

    module: str
    name: str
    namespace: str = "/ltlpsi"
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """Unique among the nodes, and fit for a file name."""
        return f"{self.namespace}/{self.name}".strip("/").replace("/", ".")

    def command(self) -> list[str]:
        words = [sys.executable, "-m", self.module, "--ros-args"]
        words += ["-r", f"__ns:={self.namespace}", "-r", f"__node:={self.name}"]
        for name, value in self.parameters.items():
            # Values are read as YAML, which would retype a robot called `no`.
            words += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
        return words


def planner_node(**parameters: Parameter) -> NodeDescription:
    return NodeDescription("ltlpsi_planner.node", "planner", parameters=parameters)


def executor_node(mission: str, robot: str, **parameters: Parameter) -> NodeDescription:
    parameters = {"mission": mission, "robot": robot, **parameters}
    return NodeDescription("ltlpsi_executor.node", "executor", f"/{ros_name(robot)}", parameters)


def robots_node(mission: str, **parameters: Parameter) -> NodeDescription:
    return NodeDescription("ltlpsi_sim.node", "robots", parameters={"mission": mission, **parameters})


def view_node(**parameters: Parameter) -> NodeDescription:
    return NodeDescription("ltlpsi_view.node", "view", parameters=parameters)


def simulation_nodes(
    mission: str,
    robots: Iterable[str],
    *,
    speed: float = 1.0,
    gazebo: bool = False,
    planner: Mapping[str, Parameter] | None = None,
    simulator: Mapping[str, Parameter] | None = None,
) -> list[NodeDescription]:
    """The simulated robots first, then the planner, then an executor for each robot, in the team or not.

    `mission` is a file's path. `planner` and `simulator` hold further parameters for those two nodes.
    With `gazebo` the robots' bodies are in a Gazebo that runs beside these nodes.
    """
    timing: dict[str, Parameter] = {"speed": float(speed), "use_sim_time": True}
    bodies = robots_node(mission, **{"speed": float(speed), **(simulator or {})})
    return [
        replace(bodies, module="ltlpsi_sim.gazebo.node") if gazebo else bodies,
        planner_node(**{"mission": mission, "wait_for_all": True, **timing, **(planner or {})}),
        *(executor_node(mission, robot, simulated=True, **timing) for robot in robots),
    ]


def base_station_nodes(
    mission: str, *, use_sim_time: bool = False, **planner: Parameter
) -> list[NodeDescription]:
    """For real robots. The mission is planned once all have reported, and only the operator starts it."""
    fixed: dict[str, Parameter] = {"mission": mission, "wait_for_all": True, "autostart": False}
    return [
        planner_node(**planner, **fixed, use_sim_time=use_sim_time),
        view_node(mission=mission, use_sim_time=use_sim_time),
    ]
