"""Robots, their capabilities, and the state of one robot."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

MOTION = "motion"
MAIN_LANE = ""
DEFAULT_RADIUS = 0.25
DEFAULT_SPEED = 0.3


@dataclass(frozen=True)
class Action:
    """A timed action, or a switch if `instant`.

    `where` and `from_states` (empty: no limit) must hold when it starts or is turned on. `duration` is
    nominal, in seconds. `lane` is the capability's name if that is parallel.
    """

    name: str
    capability: str
    instant: bool = False
    duration: float = 1.0
    cost: float = 1.0
    where: tuple[str, ...] = ()
    from_states: tuple[str, ...] = ()
    to_state: str | None = None
    lane: str = MAIN_LANE


@dataclass(frozen=True)
class Capability:
    """The first of `states` is the initial one."""

    name: str
    actions: tuple[Action, ...] = ()
    states: tuple[str, ...] = ()


class RobotState(NamedTuple):
    """All that decides a robot's label and what it can do next.

    `running` holds the timed actions under way and the region that a move leads to. `done` holds the timed
    actions whose `_c` is true, `on` the switches, and `states` one state per capability that has states.
    """

    region: str
    running: frozenset[str] = frozenset()
    done: frozenset[str] = frozenset()
    on: frozenset[str] = frozenset()
    states: frozenset[str] = frozenset()

    @property
    def label(self) -> frozenset[str]:
        """The propositions that are true."""
        completed = (f"{name}_c" for name in (self.region, *self.done, *self.on))
        return frozenset((*completed, *self.running, *self.on, *self.states))


@dataclass(frozen=True)
class Robot:
    """`capabilities` leaves out motion, which is `mobile`. `pose` is x, y in metres and yaw in radians."""

    name: str
    initial: RobotState
    mobile: bool = True
    capabilities: tuple[Capability, ...] = ()
    pose: tuple[float, float, float] | None = None
    radius: float = DEFAULT_RADIUS
    speed: float = DEFAULT_SPEED

    @property
    def start(self) -> str:
        return self.initial.region

    @cached_property
    def actions(self) -> Mapping[str, Action]:
        return {action.name: action for capability in self.capabilities for action in capability.actions}
