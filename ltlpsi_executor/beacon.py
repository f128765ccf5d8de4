"""When a robot tells its peers how far it has come."""

from __future__ import annotations

from math import inf

from ltlpsi_executor.settings import Settings


class Beacon:
    """At each change, then ever more slowly. In a tight step a lost copy is skew, so there it stays fast."""

    def __init__(self, settings: Settings) -> None:
        self.due = inf
        self._settings = settings
        self._told: object = None
        self._gap = 0.0

    def sends(self, state: object, urgent: bool, now: float) -> bool:
        if state != self._told:
            self._told, self._gap = state, 0.0
        elif now < self.due:
            return False
        settings = self._settings
        gap = max(self._gap * 1.1, settings.urgent_repeat) if urgent else max(self._gap * 3, settings.repeat)
        self._gap = min(gap, settings.heartbeat)
        self.due = now + self._gap
        return True
