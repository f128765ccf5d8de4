"""Tells which of a robot's peers have fallen silent."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ltlpsi_executor.work import Work


class Silence:
    """A peer is silent `limit` seconds after it was last heard, or after `now` if it never was."""

    def __init__(self, peers: Iterable[str], limit: float, now: float) -> None:
        self._heard = dict.fromkeys(peers, now)
        self._limit = limit

    def __contains__(self, robot: str) -> bool:
        return robot in self._heard

    def silent(self, robot: str, now: float) -> bool:
        return now - self._heard.get(robot, now) > self._limit

    def hear(self, robot: str, now: float) -> bool:
        """True if this ends a silence."""
        was_silent = self.silent(robot, now)
        self._heard[robot] = now
        return was_silent

    def report(self, awaited: Collection[str], work: Work, now: float) -> None:
        """Keeps a fault for each silent robot that is waited for, and for no other."""
        for key in [key for key in work.faults if key[0] == "silent" and key[1] not in awaited]:
            del work.faults[key]
        for robot in sorted(awaited):
            if self.silent(robot, now):
                work.fault("silent", robot, f"it waits for {robot}, which is silent", self._heard[robot])
