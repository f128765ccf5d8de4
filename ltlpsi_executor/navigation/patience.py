"""When a move that is hindered should be given up."""

from __future__ import annotations

NO_WAY, BLOCKED = 5.0, 180.0
"""Seconds of one and the same hindrance: if the pilot finds no way, and if other robots do not let it by."""
IN_ALL = 600.0
"""Seconds of all hindrances together. Robots that cannot pass keep shuffling, which ends each single one."""
GIVING_WAY, GIVING_WAY_IN_ALL = 15.0, 60.0
"""Seconds for which standing back for other robots is ordinary traffic: at a stretch, and in one move."""


class Patience:
    """For one move."""

    def __init__(self) -> None:
        self._hindrance: str | None = None
        self._since = self._last = self._total = 0.0

    def weigh(self, now: float, hindrance: str | None, *, by_robots: bool) -> str | None:
        """Takes what hinders the move now, if anything. Returns that once it is hopeless."""
        if self._hindrance is not None:
            self._total += max(0.0, now - self._last)
        if hindrance != self._hindrance:
            self._hindrance, self._since = hindrance, now
        self._last = now
        spent = now - self._since > (BLOCKED if by_robots else NO_WAY) or self._total > IN_ALL
        return hindrance if spent else None

    @property
    def worn(self) -> bool:
        """Whether the hindrance that was last weighed is more than giving way."""
        lasting = self._last - self._since > GIVING_WAY or self._total > GIVING_WAY_IN_ALL
        return self._hindrance is not None and lasting
