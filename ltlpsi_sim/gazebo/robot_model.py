"""The model of one robot: a round base of the robot's radius on two driven wheels and two casters."""

from __future__ import annotations

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ltlpsi_model.names import ros_name
from ltlpsi_model.robots import Robot
from ltlpsi_sim.gazebo.sdf import add, add_collision, add_visual, at

LEFT_JOINT, RIGHT_JOINT = "left_axle", "right_axle"
_DENSITY = 400.0
"""In kg/m^3. A robot of 0.25 m radius then weighs about 20 kg."""


@dataclass(frozen=True)
class Chassis:
    """Measures in metres. Nothing reaches beyond `radius`, which is what navigation keeps clear."""

    radius: float

    @property
    def wheel_radius(self) -> float:
        return 0.25 * self.radius

    @property
    def track(self) -> float:
        return 1.4 * self.radius

    @property
    def mass(self) -> float:
        return _DENSITY * math.pi * self.radius**3


def add_robot(world: Element, robot: Robot, pose: tuple[float, float, float], colour: str) -> Element:
    """The model's origin is on the floor, under the middle of the axle. A robot without motion is static."""
    chassis, r = Chassis(robot.radius), robot.radius
    content = {"static": not robot.mobile, "pose": at(pose[0], pose[1], yaw=pose[2])}
    model = add(world, "model", content, name=ros_name(robot.name))
    base = add(model, "link", name="base_link")
    _add_inertia(base, chassis.mass, 0.4 * chassis.mass * r**2, 0.3 * r)
    body = {"cylinder": {"radius": r, "length": r}}
    add_collision(base, "body_collision", body, at(z=0.65 * r), friction=0.0)
    add_visual(base, "body", body, at(z=0.65 * r), colour)
    add_visual(
        base, "nose", {"box": {"size": (0.8 * r, 0.3 * r, 0.1 * r)}}, at(0.5 * r, z=1.2 * r), "#ffffff"
    )
    for name, x in (("front_caster", 0.75 * r), ("rear_caster", -0.75 * r)):
        # A hair above the floor, so that the weight is on the wheels.
        add_collision(base, name, {"sphere": {"radius": 0.1 * r}}, at(x, z=0.1005 * r), friction=0.0)
    if robot.mobile:
        _add_wheel(model, chassis, "left_wheel", LEFT_JOINT, chassis.track / 2)
        _add_wheel(model, chassis, "right_wheel", RIGHT_JOINT, -chassis.track / 2)
    return model


def _add_wheel(model: Element, chassis: Chassis, name: str, joint: str, y: float) -> None:
    radius, mass = chassis.wheel_radius, chassis.mass / 10
    wheel = add(model, "link", {"pose": at(y=y, z=radius)}, name=name)
    _add_inertia(wheel, mass, 0.4 * mass * radius**2, 0.0)
    # A sphere touches the floor in one point, so the track is exact and turns do not scrub.
    add_collision(wheel, "tyre_collision", {"sphere": {"radius": radius}}, at())
    tyre = {"cylinder": {"radius": radius, "length": 0.6 * radius}}
    add_visual(wheel, "tyre", tyre, at(roll=math.pi / 2), "#202020")
    axis = {"xyz": (0, 1, 0), "limit": {"lower": -1e16, "upper": 1e16}}
    add(model, "joint", {"parent": "base_link", "child": name, "axis": axis}, name=joint, type="revolute")


def _add_inertia(link: Element, mass: float, moment: float, height: float) -> None:
    inertia = {"ixx": moment, "ixy": 0, "ixz": 0, "iyy": moment, "iyz": 0, "izz": moment}
    add(link, "inertial", {"pose": at(z=height), "mass": mass, "inertia": inertia})
