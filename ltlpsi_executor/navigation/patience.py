"""When a move that is hindered should be given up."""

from __future__ import annotations

NO_WAY, BLOCKED = 5.0, 180.0
"""Seconds of one and the same hindrance: if the pilot finds no way, and if other robots do not let it by."""
IN_ALL = 600.0
"""Seconds of all hindrances together. Robots that cannot pass keep shuffling, which ends each single one."""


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
