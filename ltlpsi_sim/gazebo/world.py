"""A mission as a Gazebo world that needs no other file."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import get_args
from xml.etree.ElementTree import Element, indent, tostring

from ltlpsi_model.colours import region_colours, robot_colours
from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import ros_name, suggestion
from ltlpsi_model.output import check_writable, write_whole
from ltlpsi_model.start_poses import start_poses
from ltlpsi_sim.gazebo.plugins import Flavour, add_drive, add_world_plugins, bridge_config
from ltlpsi_sim.gazebo.robot_model import add_robot
from ltlpsi_sim.gazebo.sdf import add, add_collision, add_visual, at

WALL_THICKNESS = 0.05
WALL_HEIGHT = 0.4
_STEP = 0.004
"""Of the physics, in seconds."""


def save_world(
    mission: Mission,
    path: str | os.PathLike[str],
    *,
    flavour: Flavour = "gz",
    speed: float = 1.0,
    inputs: Sequence[str] = (),
) -> list[Path]:
    """Writes the world, and for gz-sim its bridge's configuration beside it. Overwrites none of `inputs`."""
    check_writable(path, *inputs)
    files = {Path(path): world_sdf(mission, flavour=flavour, speed=speed)}
    if flavour == "gz":
        beside = Path(path).with_suffix(".bridge.yaml")
        check_writable(beside, *inputs)
        files[beside] = bridge_config(mission)
    for name, text in files.items():
        write_whole(name, text)
    return list(files)


def world_sdf(mission: Mission, *, flavour: Flavour = "gz", speed: float = 1.0) -> str:
    """The world's text. `speed` is simulated seconds per second. Raises InputError without geometry."""
    if flavour not in get_args(Flavour):
        raise InputError(f"unknown flavour '{flavour}'. {suggestion(flavour, get_args(Flavour))}")
    if not 0 < speed < math.inf:
        raise InputError(f"the speed must be above 0, not {speed}.")
    floor = Floor(mission.map)
    poses, colours = start_poses(floor, mission.robots), robot_colours(mission.robots)
    root = Element("sdf", version="1.7")  # The newest that Classic reads.
    world = add(root, "world", name="ltlpsi")
    pace = {"max_step_size": _STEP, "real_time_factor": speed, "real_time_update_rate": speed / _STEP}
    add(world, "physics", pace, name="physics", type="ode")
    add_world_plugins(world, flavour)
    _add_view(world, mission, flavour)
    _add_building(world, mission, floor)
    for name, robot in mission.robots.items():
        model = add_robot(world, robot, poses[name], colours[name])
        if robot.mobile:
            add_drive(model, robot, flavour)
    indent(root)
    return tostring(root, encoding="us-ascii", xml_declaration=False).decode() + "\n"


def _extent(mission: Mission) -> tuple[float, float, float]:
    """The middle of the map, and its longer side."""
    xs, ys = zip(*(p for region in mission.map.regions.values() for p in region.polygon or ()), strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, max(max(xs) - min(xs), max(ys) - min(ys))


def _add_view(world: Element, mission: Mission, flavour: Flavour) -> None:
    scene = {"ambient": (0.5, 0.5, 0.5, 1), "background": (0.22, 0.25, 0.3, 1), "grid": False}
    add(world, "scene", {**scene, "shadows": False, "origin_visual": False})
    sun = {"pose": at(z=10), "diffuse": (0.5, 0.5, 0.5, 1), "direction": (0.3, 0.5, -0.8)}
    add(world, "light", sun, name="the-sun", type="directional")
    if flavour == "classic":
        x, y, side = _extent(mission)
        camera = {"pose": (x, y - 0.5 * side, 1.02 * side, 0, 1.15, math.pi / 2)}
        add(add(world, "gui"), "camera", camera, name="user_camera")


def _add_building(world: Element, mission: Mission, floor: Floor) -> None:
    # No ROS name has a hyphen, so no robot has this one.
    link = add(add(world, "model", {"static": True}, name="the-building"), "link", name="building")
    x, y, side = _extent(mission)
    ground = {"plane": {"normal": (0, 0, 1), "size": (side + 2, side + 2)}}
    add_collision(link, "ground", ground, at(x, y))
    for name, colour in region_colours(mission.map.regions).items():
        outline = {"polyline": {"point": list(mission.map.regions[name].polygon or ()), "height": 0.02}}
        add_visual(link, f"floor_{ros_name(name)}", outline, at(z=-0.02), colour)
    for n, ((x0, y0), (x1, y1)) in enumerate(floor.walls):
        box = {"box": {"size": (math.hypot(x1 - x0, y1 - y0), WALL_THICKNESS, WALL_HEIGHT)}}
        pose = at((x0 + x1) / 2, (y0 + y1) / 2, WALL_HEIGHT / 2, yaw=math.atan2(y1 - y0, x1 - x0))
        add_collision(link, f"wall_{n}_collision", box, pose)
        add_visual(link, f"wall_{n}", box, pose, "#8a919c")
