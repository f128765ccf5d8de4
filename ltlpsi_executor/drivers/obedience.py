"""Notices a base whose pose does not follow its commands.

Such a pose is another body's, or faces the wrong way. It looks alive to the tracker, and the geofence would
guard a robot that is somewhere else.
"""

from __future__ import annotations

import math
from collections import deque

from ltlpsi_executor.navigation.base import Base, Command
from ltlpsi_model.plane import Pose, wrap

SHARE = 1 / 3
"""How much of the way that it was sent a base must be seen to make."""
LONGEST_TICK = 0.1
"""Seconds. After a longer one the base may have timed out."""
ADVICE = (
    "Check its 'body' and the yaw of its 'offset', and that nothing holds it. "
    "'ltlpsi pause' and then 'resume' let it try again."
)


class _Axis:
    """Driving or turning. Rates below `least` are not judged, the others after each `stretch` of way."""

    def __init__(self, acceleration: float, latency: float, least: float, stretch: float) -> None:
        self._acceleration, self._latency, self._least, self._stretch = acceleration, latency, least, stretch
        self._due = self._made = 0.0
        self._bounds = deque([(-math.inf, 0.0, 0.0)])

    def lags(self, now: float, elapsed: float, command: float, step: float | None) -> bool:
        """`step` is the way that it was seen to make in the time `elapsed`."""
        _, low, high = self._bounds[-1]
        change = self._acceleration * elapsed
        # A base that is brisker than its rating stays between these too.
        self._bounds.append((now, min(command, low + change), max(command, high - change)))
        while self._bounds[1][0] < now - self._latency:
            self._bounds.popleft()
        # However late its commands take effect, it goes at least this fast.
        sign = math.copysign(1.0, command)
        slowest = min(low if sign > 0 else -high for _, low, high in self._bounds)
        if step is None or slowest < self._least:
            self._due = self._made = 0.0
            return False
        self._due, self._made = self._due + slowest * elapsed, self._made + sign * step
        if self._due < self._stretch:
            return False
        lags, self._due, self._made = self._made < SHARE * self._due, 0.0, 0.0
        return lags


class Obedience:
    """`problem` stays until its owner clears it."""

    def __init__(self, base: Base) -> None:
        self.problem: str | None = None
        self._drive = _Axis(base.acceleration, base.latency, least=0.03, stretch=0.15)
        self._turn = _Axis(base.turn_acceleration, base.latency, least=0.2, stretch=0.6)
        self._time = math.inf
        self._pose: Pose | None = None

    def watch(self, now: float, sent: Command, pose: Pose | None) -> None:
        elapsed, before = max(0.0, min(now - self._time, LONGEST_TICK)), self._pose
        self._time, self._pose = now, pose
        ahead = turned = None
        if pose is not None and before is not None:
            turned = wrap(pose[2] - before[2])
            heading = before[2] + turned / 2
            ahead = (pose[0] - before[0]) * math.cos(heading) + (pose[1] - before[1]) * math.sin(heading)
        if self._drive.lags(now, elapsed, sent[0], ahead):
            self.problem = f"it is told to drive, and its pose does not go that way. {ADVICE}"
        if self._turn.lags(now, elapsed, sent[1], turned):
            self.problem = f"it is told to turn, and its pose does not turn that way. {ADVICE}"
