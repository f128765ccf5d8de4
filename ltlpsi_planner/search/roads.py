"""The map as one kind of robot can drive it, and a summary of it for a few regions that matter."""

from __future__ import annotations

import heapq
from collections.abc import Mapping
from functools import cached_property

from ltlpsi_model.map import Door, Map, Region
from ltlpsi_model.robots import Robot
from ltlpsi_model.timing import nominal_duration
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.weights import INFINITE, weight

COMMAND = 2
"""The tie-breaking weight of one command."""

ELSEWHERE = "> "
"""In a summary: outside the key regions for good. No region of a mission can have such a name."""


def gate(region: str) -> str:
    """In a summary: outside the key regions, with the way to `region` already paid."""
    return ELSEWHERE + region


class Roads:
    """`moves[a][b]` is the weight of the move from a to b in `world`."""

    def __init__(self, world: Map, moves: Mapping[str, Mapping[str, int]], effort: Effort) -> None:
        self.world = world
        self.moves = moves
        self._effort = effort
        self._distances: dict[tuple[str, frozenset[str]], dict[str, int]] = {}
        self._summaries: dict[frozenset[str], Roads] = {}

    @classmethod
    def of(cls, world: Map, robot: Robot, timed: bool, effort: Effort) -> Roads:
        moves = {
            here: {
                there: weight(nominal_duration(world, robot, here, there) if timed else door.cost, COMMAND)
                for there, door in world.exits(here, robot.radius).items()
                if robot.mobile
            }
            for here in world.regions
        }
        return cls(world, moves, effort)

    @cached_property
    def _entries(self) -> dict[str, list[tuple[str, int]]]:
        entries: dict[str, list[tuple[str, int]]] = {region: [] for region in self.moves}
        for here, moves in self.moves.items():
            for there, cost in moves.items():
                entries[there].append((here, cost))
        return entries

    @cached_property
    def _size(self) -> int:
        return sum(map(len, self.moves.values()))

    def distances(self, target: str, avoid: frozenset[str] = frozenset()) -> dict[str, int]:
        """The least weight to `target` from each region that leads there through none of `avoid`."""
        if (target, avoid) not in self._distances:
            found, entries = {target: 0}, self._entries
            heap = [(0, target)]
            while heap:
                distance, region = heapq.heappop(heap)
                if distance == found[region]:
                    for source, cost in entries[region]:
                        if distance + cost < found.get(source, INFINITE) and source not in avoid:
                            found[source] = distance + cost
                            heapq.heappush(heap, (distance + cost, source))
            self._distances[target, avoid] = found
            self._effort.spend(len(found) // 6)
        return self._distances[target, avoid]

    def summary(self, keys: frozenset[str]) -> Roads:
        """Roads on which all that a test of the `keys` can see is possible for no more weight than here.

        Other regions look alike to such a test, so only the way from key to key is left of them. These very
        roads are returned if that would save nothing.
        """
        if len(keys) * (len(keys) + 2) >= self._size:
            return self
        if keys not in self._summaries:
            # The free move on the spot stands for the moves left out, which end a `_c`.
            moves = {ELSEWHERE: {ELSEWHERE: 0}}
            gates = self.gates(keys)
            for key in sorted(keys):
                moves[gate(key)] = {gate(key): 0, key: 0}
                moves[key] = {}
                for there, cost in self.moves[key].items():
                    ways = [(ELSEWHERE, 0), *((place, far[there]) for place, far in gates if there in far)]
                    for place, rest in [(there, 0)] if there in keys else ways:
                        moves[key][place] = min(cost + rest, moves[key].get(place, INFINITE))
            doors = tuple(Door((a, b), one_way=True) for a in moves for b in moves[a])
            self._summaries[keys] = Roads(
                Map({name: Region(name) for name in moves}, doors), moves, self._effort
            )
        return self._summaries[keys]

    def gates(self, keys: frozenset[str]) -> list[tuple[str, dict[str, int]]]:
        """The gates of the summary, each with the weight to it from the regions outside the keys."""
        return [(gate(key), self.distances(key, keys)) for key in sorted(keys)]
