"""Lets a tracked object complete an action."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from ltlpsi_executor.drivers.kinds import ActionDriver, Done
from ltlpsi_executor.lab.lab import Completion
from ltlpsi_model.plane import Pose

STEADY = 0.3
"""Seconds for which the object must be seen in its place."""


class Until(ActionDriver):
    """The action ends once its driver has, and the object is in its place. An untracked one is nowhere."""

    def __init__(
        self, driver: ActionDriver, completion: Completion, pose: Callable[[str, float], Pose | None]
    ) -> None:
        self._driver, self._completion, self._pose = driver, completion, pose
        self._done: Done | None = None
        self._working = self._interrupted = self._cancelled = False
        self._since = math.inf

    def problems(self, now: float) -> Iterable[str]:
        return self._driver.problems(now)

    def start(self, started: Callable[[], None], done: Done) -> None:
        self._prepare(done)
        self._driver.start(started, self._ended)

    def recover(self, done: Done) -> None:
        self._prepare(done)
        self._driver.recover(self._ended)

    def cancel(self) -> None:
        self._cancelled = True
        if self._working:
            self._driver.cancel()

    def tick(self, now: float) -> None:
        self._driver.tick(now)
        rule, pose = self._completion, self._pose(self._completion.object, now)
        there = pose is not None and (math.dist(pose[:2], rule.point) > rule.distance) == rule.leaves
        self._since = min(self._since, now) if there else math.inf
        met = now - self._since >= STEADY
        if self._done is None:
            return
        if not self._working and (met or self._cancelled):
            self._finish(None if met else "it was cancelled")
        elif self._working and met and rule.cancel and not self._interrupted:
            self._interrupted = True
            self._driver.cancel()

    def close(self) -> None:
        self._driver.close()

    def _prepare(self, done: Done) -> None:
        self._done, self._driver.identity = done, self.identity
        self._working, self._interrupted, self._cancelled = True, False, False

    def _ended(self, failure: str | None) -> None:
        self._working = False
        if failure is not None and not self._interrupted:
            self._finish(failure)

    def _finish(self, failure: str | None) -> None:
        done, self._done = self._done, None
        if done is not None:
            done(failure)
