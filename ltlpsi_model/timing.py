"""Nominal durations in seconds. Simulation and the `time` objective use them; correctness never does."""

from __future__ import annotations

from ltlpsi_model.map import Map
from ltlpsi_model.robots import Robot


def nominal_duration(world: Map, robot: Robot, region: str, name: str) -> float:
    """How long the timed action `name` takes, or the move from `region` into the region of that name."""
    if name in robot.actions:
        return robot.actions[name].duration
    return world.exits(region, robot.radius)[name].distance / robot.speed
