"""Which drivers a robot has. This is data: nothing here needs ROS."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import suggestion

DRIVERS = {
    "pose": {"pose_stamped": "poses.StampedPoses", "bodies": "poses.BodyPoses"},
    "base": {"twist": "bases.TwistBase"},
    "action": {"perform": "served.ServedAction"},
    "switch": {"switch": "served.ServedSwitch"},
}
"""For each kind, the classes in ltlpsi_executor.drivers by the names that configuration uses."""


@dataclass(frozen=True)
class Choice:
    """A driver, and the keyword arguments of its class."""

    driver: str
    options: Mapping[str, Any] = field(default_factory=dict)

    def kind(self, kind: str) -> type:
        """Its class. The module is imported only now, as it may need a vendor's messages."""
        if self.driver not in DRIVERS[kind]:
            raise InputError(
                f"unknown {kind} driver '{self.driver}'. {suggestion(self.driver, DRIVERS[kind])}"
            )
        module, name = DRIVERS[kind][self.driver].rsplit(".", 1)
        return getattr(importlib.import_module(f"ltlpsi_executor.drivers.{module}"), name)


@dataclass(frozen=True)
class Wiring:
    """`poses` has this robot's feed and those of the robots that it keeps clear of.

    An action or switch that `actions` leaves out is served through ltlpsi's own interfaces. `tracking` holds
    keyword arguments for each Tracker, and `policies` is keyed by action, and by `motion` for moves.
    """

    limits: Base
    poses: Mapping[str, Choice]
    base: Choice = Choice("twist")
    actions: Mapping[str, Choice] = field(default_factory=dict)
    tracking: Mapping[str, Any] = field(default_factory=dict)
    policies: Mapping[str, Policy] = field(default_factory=dict)


def plain_wiring(mission: Mission, robot: str, *, simulated: bool = False) -> Wiring:
    """Each robot has `pose` and `cmd_vel` in its namespace.

    A simulator also sends all poses in one message, so that what a robot hears does not grow with the fleet.
    Its poses may be free of noise, and come as rarely as once a tick.
    """
    others = Choice("bodies" if simulated else "pose_stamped")
    poses = dict.fromkeys(mission.robots, others) | {robot: Choice("pose_stamped")}
    tracking = {"frozen_after": None, "timeout": 0.35} if simulated else {}
    return Wiring(Base(mission.robots[robot].speed), poses, tracking=tracking)
