"""Compares what a mission assumes of its robots with what their platforms are."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ltlpsi_executor.lab.platforms import Platform
from ltlpsi_executor.navigation.passage import passage
from ltlpsi_model.floor import Floor
from ltlpsi_model.names import listed
from ltlpsi_model.robots import Robot


class Misfit(NamedTuple):
    """One that is not `fatal` only makes simulations differ from the lab."""

    fatal: bool
    words: str


def misfits(floor: Floor, robot: Robot, platform: Platform) -> Iterator[Misfit]:
    if not robot.mobile:
        return
    radius, speed = platform.radius(robot), platform.base(robot).speed
    tight = [
        f"from {region} to {to}"
        for region in floor.map.regions
        for to, door in floor.map.exits(region, robot.radius).items()
        if not passage(floor, door, region, to, radius).lanes
    ]
    mend = f"Give {robot.name} 'radius: {radius:g}' in the mission"
    if tight:
        mend = f"{mend}, or widen" if radius > robot.radius else "Widen or remove"
        ways = listed(tight, "or", most=4)
        yield Misfit(
            True, f"with a radius of {radius:g} m it cannot drive {ways}, as a plan may ask. {mend} the door."
        )
    elif radius > robot.radius:
        words = f"the mission's radius is {robot.radius:g} m; it drives with its platform's {radius:g} m"
        yield Misfit(False, f"{words}, which fits every door. {mend}, and simulations will agree.")
    if speed < robot.speed:
        words = f"the mission's speed is {robot.speed:g} m/s; it drives with its platform's {speed:g} m/s"
        yield Misfit(
            False, f"{words}. Give {robot.name} 'speed: {speed:g}' in the mission, and times will agree."
        )
