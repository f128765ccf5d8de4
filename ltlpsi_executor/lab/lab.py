"""What a lab file says."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ltlpsi_executor.lab.platforms import Platform
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.map import Point


@dataclass(frozen=True)
class Choice:
    """A driver of the catalogue, and the keyword arguments of its class."""

    driver: str
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Waypoint:
    """One move of an arm, with joints by their driver's names. It takes `seconds` at least."""

    joints: Mapping[str, float]
    gripper: float | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class Completion:
    """An action is complete only once `object` is farther than `distance` from `point`, or else nearer.

    With `cancel`, the action's driver is then interrupted.
    """

    object: str
    point: Point
    distance: float
    leaves: bool
    cancel: bool = False


@dataclass(frozen=True)
class LabRobot:
    """`policies` is keyed by action, and by `motion` for moves."""

    platform: Platform
    pose: Choice | None
    base: Choice
    actions: Mapping[str, Choice]
    completions: Mapping[str, Completion]
    policies: Mapping[str, Policy]


@dataclass(frozen=True)
class LabObject:
    """Robots keep clear of one that has a `radius`."""

    pose: Choice
    radius: float | None = None


@dataclass(frozen=True)
class Lab:
    robots: Mapping[str, LabRobot]
    objects: Mapping[str, LabObject]
    mission: str | None = None

    def mission_path(self) -> str:
        if self.mission is None:
            raise InputError("no mission: give mission:=FILE, or add 'mission: FILE' to the lab file.")
        return self.mission
