"""Which drivers a robot has. This is data: nothing here needs ROS until a driver is made."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ltlpsi_executor.lab.catalogue import DRIVERS
from ltlpsi_executor.lab.fit import misfits
from ltlpsi_executor.lab.lab import Choice, Completion, Lab
from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_model.robots import Robot, RobotState

BASE = ""
"""No action has this name."""

LAB_TICK = 0.05
LAB_TIMEOUT = 0.175
"""A pose is taken up to a tick after it came, and its loss is seen at a tick: a robot is told to stop within
0.25 s."""


@dataclass(frozen=True)
class Watch:
    """A pose source, and keyword arguments for its Tracker."""

    choice: Choice
    tracking: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Wiring:
    """`drivers` gives the kind and choice for each action, and under BASE for the base.

    `bodies` are the robot and all that it keeps clear of, in their true sizes. `poses` has their feeds, and
    those of objects. The robots in `awaited` must have been seen before this one is ready. `policies` is as
    in Settings. `tick` is the time between two commands to the base. A `real` robot has its own copy of
    the mission.
    """

    limits: Base
    bodies: Mapping[str, Robot]
    poses: Mapping[str, Watch]
    drivers: Mapping[str, tuple[str, Choice]]
    completions: Mapping[str, Completion] = field(default_factory=dict)
    policies: Mapping[str, Policy] = field(default_factory=dict)
    awaited: frozenset[str] = frozenset()
    tick: float = 0.1
    real: bool = False


def driver(kind: str, choice: Choice, port: Any) -> Any:
    try:
        return DRIVERS[kind][choice.driver].load(kind)(port, **choice.options)
    except (RuntimeError, ValueError) as error:
        if not (clash := re.search(r"name r[tqr](/\S+?)(Request|Reply)? with incompatible type", str(error))):
            raise
        name = clash[1].partition("/_action/")[0]
        raise InputError(f"two drivers give {name} different types. Mend one in the lab file.") from error


def plain_wiring(mission: Mission, name: str, *, simulated: bool = False) -> Wiring:
    """Each robot has `pose`, `cmd_vel`, `perform` and `switch` in its namespace.

    A simulator also sends all poses in one message, so that what a robot hears does not grow with the fleet.
    Its poses may be free of noise, and come as rarely as once a tick.
    """
    robot = mission.robots[name]
    tracking = {"frozen_after": None, "timeout": 0.35} if simulated else {}
    own = Watch(Choice("pose_stamped", {"noise_free": simulated}), tracking)
    others = Watch(Choice("bodies"), tracking) if simulated else own
    # A robot without motion needs no pose: it is where the mission says.
    poses = dict.fromkeys(mission.robots, others) | {name: own} if robot.mobile else {}
    served = {key: Choice("switch" if action.instant else "perform") for key, action in robot.actions.items()}
    return Wiring(Base(robot.speed), mission.robots, poses, _drivers(robot, Choice("twist"), served))


def lab_wiring(lab: Lab, mission: Mission, name: str, *, strict: bool = True) -> Wiring:
    """`lab` has been read for this mission. If `strict`, a robot that is too wide for the map is refused."""
    robot, wired = mission.robots[name], lab.robots[name]
    for misfit in misfits(Floor(mission.map), robot, wired.platform) if strict else ():
        if misfit.fatal:
            raise InputError(f"{name}: {misfit.words}")
    bodies, poses = {}, {}
    for key, other in lab.robots.items():
        known = mission.robots.get(key) or Robot(key, RobotState(""), mobile=False)
        bodies[key] = replace(known, radius=other.platform.radius(known))
        if other.pose is not None:
            poses[key] = _watch(other.pose, other.platform.base(known).offset)
    for key, thing in lab.objects.items():
        poses[key] = _watch(thing.pose, 0.0)
        if thing.radius is not None:
            bodies[key] = Robot(key, RobotState(""), mobile=False, radius=thing.radius)
    completions = {key: rule for key, rule in wired.completions.items() if key in robot.actions}
    if not robot.mobile:
        poses = {rule.object: poses[rule.object] for rule in completions.values()}
    limits = wired.platform.base(robot)
    if name in poses:
        # It drives on by its last pose until the loss is seen, and the geofence must allow for that.
        longer = max(0.0, poses[name].tracking["timeout"] - LAB_TIMEOUT)
        limits = replace(limits, latency=limits.latency + longer)
    return Wiring(
        limits,
        bodies,
        poses,
        _drivers(robot, wired.base, wired.actions),
        completions,
        wired.policies,
        frozenset(
            key for key, other in mission.robots.items() if robot.mobile and other.mobile and key != name
        ),
        LAB_TICK,
        real=True,
    )


def _drivers(robot: Robot, base: Choice, actions: Mapping[str, Choice]) -> dict[str, tuple[str, Choice]]:
    """The base comes first, so that it is the first to be stopped."""
    drivers = {BASE: ("base", base)} if robot.mobile else {}
    return drivers | {
        key: ("switch" if a.instant else "action", actions[key]) for key, a in robot.actions.items()
    }


def _watch(choice: Choice, ahead: float) -> Watch:
    options = {**choice.options, "ahead": ahead}
    timeout = options.pop("timeout", LAB_TIMEOUT)
    options["late"] = timeout
    tracking = {"timeout": timeout, "frozen_after": None if options.get("noise_free") else timeout}
    return Watch(Choice(choice.driver, options), tracking)
