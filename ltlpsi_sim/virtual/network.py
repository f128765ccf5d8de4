"""Virtual time, and a network that loses, repeats, delays and reorders."""

from __future__ import annotations

from collections.abc import Callable, Collection
from heapq import heappop, heappush
from itertools import count
from math import inf
from random import Random
from typing import Any

from ltlpsi_sim.virtual.conditions import Conditions

PLANNER = ""
"""The planner's address. No robot has this name."""


class Clock:
    def __init__(self) -> None:
        self.now = 0.0
        self.stopped = False
        self._agenda: list[tuple[float, int, Callable[..., Any], tuple[Any, ...]]] = []
        self._order = count()

    def at(self, t: float, call: Callable[..., Any], *args: Any) -> None:
        heappush(self._agenda, (t if t > self.now else self.now, next(self._order), call, args))

    def run(self, until: float = inf) -> None:
        """Makes the calls that are due by `until`, unless one of them sets `stopped`."""
        agenda, self.stopped = self._agenda, False
        while agenda and agenda[0][0] <= until and not self.stopped:
            self.now, _, call, args = heappop(agenda)
            call(*args)
        if not self.stopped and until < inf:
            self.now = max(self.now, until)


class Network:
    def __init__(self, clock: Clock, conditions: Conditions, random: Random) -> None:
        self._clock, self._conditions, self._random = clock, conditions, random.random
        self._islands: list[frozenset[str]] = []

    def partition(self, island: Collection[str], seconds: float) -> None:
        """For so long, nothing passes between these nodes and the others."""
        self._islands.append(frozenset(island))
        self._clock.at(self._clock.now + seconds, self._islands.remove, self._islands[-1])

    def send(self, sender: str, receiver: str, deliver: Callable[[Any], None], message: object) -> None:
        if self._islands and any((sender in island) != (receiver in island) for island in self._islands):
            return
        clock, conditions, random = self._clock, self._conditions, self._random
        if random() >= conditions.loss:
            clock.at(clock.now + conditions.delay * random(), deliver, message)
        if random() < conditions.repeats * (1 - conditions.loss):
            # A stale copy, long overtaken.
            clock.at(clock.now + (conditions.delay + conditions.heartbeat) * random(), deliver, message)
