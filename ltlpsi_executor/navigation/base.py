"""What a differential base can do. Metres, seconds and radians."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from ltlpsi_model.errors import InputError

Command = tuple[float, float]
STOP: Command = (0.0, 0.0)


@dataclass(frozen=True)
class Base:
    """`acceleration` is also how hard it brakes.

    With `half_track`, no wheel may go faster than `speed`. `offset` is how far the reference point, which is
    the centre of the robot's disc, lies ahead of the axle. `latency` is the longest time from taking a pose
    until a command made from a later one takes effect: the pose's age, one tick and the command's delay.
    """

    speed: float
    acceleration: float = 0.5
    turn_rate: float = 1.2
    turn_acceleration: float = 3.0
    half_track: float = 0.0
    offset: float = 0.0
    latency: float = 0.5

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            may_be_zero = field.name in ("half_track", "offset", "latency")
            if not math.isfinite(value) or value < 0 or (value == 0 and not may_be_zero):
                least = "zero or more" if may_be_zero else "above zero"
                raise InputError(f"the {field.name} of a base must be {least}, not {value}")

    def stopping_distance(self, speed: float) -> float:
        return abs(speed) * self.latency + speed**2 / (2 * self.acceleration)

    def safe_speed(self, run: float, final: float = 0.0) -> float:
        """The highest speed from which it can slow to `final` within the distance `run`."""
        lag = self.acceleration * self.latency
        return math.sqrt((lag + final) ** 2 + 2 * self.acceleration * max(run, 0.0)) - lag

    def within_limits(self, command: Command) -> Command:
        """Slowed as a whole: a base that clips each wheel on its own would bend the path."""
        v, w = command
        excess = max(1.0, (abs(v) + self.half_track * abs(w)) / self.speed, abs(w) / self.turn_rate)
        return v / excess, w / excess


def ramp(value: float, target: float, most: float) -> float:
    """`value` moved towards `target` by no more than `most`."""
    return value + max(-most, min(most, target - value))
