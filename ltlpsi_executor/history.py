"""A robot's state, and those of its changes that the planner has not yet stored."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from itertools import islice

from ltlpsi_model.messages import Change
from ltlpsi_model.robots import RobotState

KEPT = 2000
"""With the planner away for longer than this many changes, the oldest are forgotten."""
SENT = 100
TICK = 1e-6


class History:
    """Stamps follow the clock, but never run backwards nor precede a change heard of (a hybrid logical
    clock).

    So sorting all robots' changes by stamp puts every cause before its effects, whatever their clocks say.
    """

    def __init__(
        self, state: RobotState, changes: int = 0, unstored: Iterable[Change] = (), stamp: float = 0.0
    ) -> None:
        self.state = state
        self.changes = changes
        self.unstored = deque(unstored, maxlen=KEPT)
        self.stamp = stamp

    @property
    def first(self) -> int:
        return self.changes - len(self.unstored)

    def record(self, state: RobotState, now: float) -> None:
        if state != self.state:
            self.state = state
            self.changes += 1
            self.stamp = max(now, self.stamp + TICK)
            self.unstored.append(Change(self.stamp, state))

    def witness(self, stamp: float) -> None:
        """Every later change will be stamped after this."""
        if stamp > self.stamp:
            self.stamp = stamp

    def forget(self, stored: int) -> None:
        while self.unstored and self.first < stored:
            self.unstored.popleft()

    def oldest(self) -> tuple[Change, ...]:
        return tuple(islice(self.unstored, SENT))
