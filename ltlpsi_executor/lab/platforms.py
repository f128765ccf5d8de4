"""The sizes and limits of known bases, from their vendors' configuration. None has been measured."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ltlpsi_executor.navigation.base import Base
from ltlpsi_model.robots import Robot


@dataclass(frozen=True)
class Platform:
    """`limits` holds `radius` and fields of Base. Where it has no radius or speed, the mission's count."""

    driver: str
    limits: Mapping[str, float] = field(default_factory=dict)

    def radius(self, robot: Robot) -> float:
        return max(robot.radius, self.limits.get("radius", 0.0))

    def base(self, robot: Robot) -> Base:
        limits = {key: value for key, value in self.limits.items() if key != "radius"}
        return Base(**{**limits, "speed": min(robot.speed, limits.get("speed", robot.speed))})


def _stretch(acceleration: float) -> Platform:
    """Speed and acceleration are each wheel's. The disc lies about the axle, and reaches past the caster."""
    half_track = 0.158
    limits = {"radius": 0.3, "speed": 0.3, "turn_rate": 1.0, "half_track": half_track}
    return Platform(
        "stretch", limits | {"acceleration": acceleration, "turn_acceleration": acceleration / half_track}
    )


PLATFORMS = {
    "stretch_re1": _stretch(0.2),
    "stretch_2": _stretch(0.12),
    # The footprint reaches 0.554 m ahead of the axle, 0.254 m behind it and 0.303 m to each side. A disc
    # about the axle would be 1.26 m wide; one about the footprint's middle is 1.01 m.
    "boxer": Platform(
        "boxer",
        {"radius": 0.51, "offset": 0.15, "speed": 0.5, "turn_rate": 1.0, "turn_acceleration": 2.0},
    ),
    "other": Platform("twist"),
}

STRETCH_JOINTS = {
    "lift": ("joint_lift", 0.0, 1.1),
    "arm": ("wrist_extension", 0.0, 0.52),
    "wrist_yaw": ("joint_wrist_yaw", -1.3, 4.0),
    "gripper": ("gripper_aperture", 0.0, 0.09),
    # The ranges of these come from each robot's calibration.
    "wrist_pitch": ("joint_wrist_pitch", -6.3, 6.3),
    "wrist_roll": ("joint_wrist_roll", -6.3, 6.3),
    "head_pan": ("joint_head_pan", -6.3, 6.3),
    "head_tilt": ("joint_head_tilt", -6.3, 6.3),
}
"""The driver's name for each, and its range. The driver would clamp a target outside it without a word."""

STRETCH_ARM_IN = 0.1
"""Metres. With its arm out farther than this, a Stretch does not drive."""

GEN3_LIMITS = {7: {2: 2.24, 4: 2.57, 6: 2.09}, 6: {2: 2.24, 3: 2.57, 5: 2.09}}
"""By the arm's number of joints: how far joints turn either way, in radians. The others turn without end."""

GEN3_CLOSED = 0.8
