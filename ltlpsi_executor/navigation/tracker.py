"""Tells a live pose feed from a lost one."""

from __future__ import annotations

import math

from ltlpsi_model.plane import Pose, wrap

# What noise and bunched messages may add to a true step, in metres and radians.
STEP_SLACK = 0.15
TURN_SLACK = 0.6
MAX_TURN_RATE = 6.0
# Good poses in a row that end a loss.
RECOVERY = 3


class Tracker:
    """Silence, frozen repeats, zeros, NaN and jumps all mean that tracking is lost.

    Give `frozen_after=None` for a source without noise, which repeats the pose of a robot at rest and may
    well report exact zeros. After a jump the new place is believed once the feed has stayed there for
    `settle` seconds: the robot may have been carried.
    """

    def __init__(
        self,
        timeout: float = 0.2,
        frozen_after: float | None = 0.2,
        max_speed: float = 3.0,
        settle: float = 1.0,
    ) -> None:
        self.timeout, self.frozen_after, self.max_speed, self.settle = (
            timeout,
            frozen_after,
            max_speed,
            settle,
        )
        self.last: Pose | None = None
        self._sample: Pose | None = None
        self._heard = self._changed = self._jumped = -math.inf
        self._fault: str | None = "no pose yet"
        self._streak = RECOVERY

    def update(self, now: float, pose: Pose) -> None:
        if now < self._heard:  # A simulator's clock was set back.
            self._changed = self._jumped = -math.inf
        if self._sample is not None and (problem := self.problem(now)) and self._fault is None:
            self._lose(problem)
        self._heard = now
        if not all(map(math.isfinite, pose)):
            self._lose("the pose is not a number")
        elif self.frozen_after is not None and pose[0] == pose[1] == 0:
            self._lose("the pose is all zeros")
        elif self.frozen_after is None or pose != self._sample:
            self._accept(now, pose)

    def pose(self, now: float) -> Pose | None:
        """Where the robot is, or None while tracking is lost."""
        return None if self.problem(now) else self.last

    def problem(self, now: float) -> str | None:
        if self._heard > -math.inf and now - self._heard > self.timeout:
            return "the pose feed is silent"
        # Silence after a repeat must not start the wait afresh, so the age is that of the last change.
        repeats = self.frozen_after is not None and self._heard > self._changed
        if self._fault is None and repeats and now - self._changed > (self.frozen_after or 0.0):
            return "the pose is frozen"
        return self._fault

    def _accept(self, now: float, pose: Pose) -> None:
        if self._sample is not None:
            # A lost robot stops, so a long gap does not excuse a long step.
            elapsed = min(now - self._changed, 2 * self.timeout)
            far = math.dist(pose[:2], self._sample[:2]) > STEP_SLACK + self.max_speed * elapsed
            if far or abs(wrap(pose[2] - self._sample[2])) > TURN_SLACK + MAX_TURN_RATE * elapsed:
                self._lose("the pose jumped")
                self._jumped = now
        self._sample, self._changed = pose, now
        self._streak += 1
        if self._streak >= RECOVERY and now - self._jumped >= self.settle:
            self.last, self._fault = pose, None

    def _lose(self, why: str) -> None:
        self._fault, self._streak = why, 0
