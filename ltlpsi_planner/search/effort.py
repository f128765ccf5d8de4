"""The count of work done.

The search steers by it and not by the clock, so the same input gives the same plan.
"""

from __future__ import annotations

from collections.abc import Callable

from ltlpsi_planner.interrupt import Deadline, LimitReached

_LOOK_EVERY = 200


class Effort:
    """One unit is about one state generated. `spend` raises LimitReached at the deadline, or past `limit`."""

    def __init__(self, deadline: Deadline, tick: Callable[[], None] | None = None) -> None:
        self.deadline = deadline
        self.spent = 0
        self.limit: int | None = None
        self.tick = tick
        self._next_look = 0

    def spend(self, units: int = 1) -> None:
        self.spent += units
        if self.spent >= self._next_look:
            self._next_look = self.spent + _LOOK_EVERY
            self.deadline.check()
            if self.limit is not None and self.spent > self.limit:
                raise LimitReached("more search was unlikely to pay")
            if self.tick:
                self.tick()
