"""The timeout that Gazebo's drives lack. Times are simulated seconds, so a pause costs nothing."""

from __future__ import annotations

import math

from ltlpsi_executor.navigation.base import STOP, Command

TIMEOUT = 0.5
"""As on a Stretch."""


class Watchdog:
    """Stands between one executor and one drive."""

    def __init__(self) -> None:
        self._command = STOP
        self._heard = -math.inf

    def hear(self, now: float, command: Command) -> None:
        self._command, self._heard = command if all(map(math.isfinite, command)) else STOP, now

    def command(self, now: float) -> Command:
        """What the drive shall do."""
        return self._command if now - self._heard < TIMEOUT else STOP
