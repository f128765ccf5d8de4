"""What a simulated run is put through. Times are virtual seconds."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

from ltlpsi_model.alignment import TOLERANCE
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import suggestion
from ltlpsi_model.robots import MOTION

MOST_LOSS = 0.9


@dataclass(frozen=True)
class Failure:
    """A robot is lost `at` this time, or only one of its capabilities."""

    robot: str
    capability: str | None
    at: float


@dataclass(frozen=True)
class Conditions:
    """Each is drawn anew for every run, action or message.

    The longest duration of a move or action is `spread` times the shortest, around its nominal one. A driver
    takes up to `latency` to act and again to answer. A message is lost with probability `loss`, doubled with
    `repeats`, and takes up to `delay`. Nodes start up to `late`, and their clocks are off by up to `offset`.
    So many `partitions` and `restarts` (of an executor or the planner) last up to `outage` each.

    `heartbeat` is slower than on robots, which saves time and only makes the network worse.
    """

    spread: float = 100.0
    latency: float = 0.02
    loss: float = 0.1
    repeats: float = 0.05
    delay: float = 0.05
    late: float = 0.0
    offset: float = 0.0
    partitions: int = 0
    restarts: int = 0
    outage: float = 10.0
    failures: tuple[Failure, ...] = ()
    heartbeat: float = 5.0
    tolerance: float = TOLERANCE

    def __post_init__(self) -> None:
        least = {"spread": 1, "latency": 1e-6, "heartbeat": 0.01}
        most = {"loss": MOST_LOSS, "repeats": 1, "partitions": 1000, "restarts": 1000, "spread": 1e6}
        for name in (field.name for field in fields(self) if field.name != "failures"):
            value, low, high = getattr(self, name), least.get(name, 0), most.get(name, 3600)
            if not (isinstance(value, int | float) and low <= value <= high):
                raise InputError(f"{name} must be from {low:g} to {high:g}, not {value!r}.")

    @property
    def lost_after(self) -> float:
        """A silence so long that this network and these outages cause it once in 10^10 heartbeats."""
        beats = max(6, math.log(1e-10) / math.log(self.loss)) if self.loss else 6
        outages = self.partitions + self.restarts
        return beats * self.heartbeat * (1 + bool(outages)) + outages * self.outage + self.late + self.delay


USUAL = Conditions()
IDEAL = Conditions(spread=1, latency=0.001, loss=0, repeats=0, delay=0)


def parse_failure(text: str, mission: Mission) -> Failure:
    """From `ROBOT[:CAPABILITY]@SECONDS`."""
    target, sign, time = text.rpartition("@")
    try:
        at = float(time)
    except ValueError:
        at = math.nan
    if not sign or not 0 <= at < math.inf:
        raise InputError(f"--fail {text}: expected ROBOT[:CAPABILITY]@SECONDS, such as green:camera@20.")
    name, colon, capability = (target, "", "") if target in mission.robots else target.partition(":")
    failure = Failure(name, capability if colon else None, at)
    try:
        check_failure(failure, mission)
    except InputError as error:
        raise InputError(f"--fail {text}: {error}") from error
    return failure


def check_failure(failure: Failure, mission: Mission) -> None:
    name, capability = failure.robot, failure.capability
    if name not in mission.robots:
        raise InputError(f"the mission has no robot '{name}'. {suggestion(name, mission.robots)}")
    robot = mission.robots[name]
    known = [each.name for each in robot.capabilities] + [MOTION] * robot.mobile
    if capability is not None and capability not in known:
        raise InputError(f"{name} has no capability '{capability}'. {suggestion(capability, known)}")
