"""A*, and its weighted form, over any space."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from ltlpsi_planner.cycles import Colours
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.weights import INFINITE, whole

P = TypeVar("P", bound=Hashable)
M = TypeVar("M")

EXACT = 16
"""The greed at which the search is A*."""

MOST_STATES = 1_500_000
"""Keeps a search under 2 GB."""


class Space(Protocol[P, M]):
    start: P
    effort: Effort

    def estimate(self, position: P) -> int: ...
    def done(self, position: P) -> bool: ...
    def successors(self, position: P, estimate: int) -> Iterator[tuple[M, int, P, int]]: ...
    def colours(self, position: P, move: M) -> Colours: ...


@dataclass(frozen=True)
class Found(Generic[M]):
    """`moves` is None if no path was found. No path weighs less than `lower`."""

    moves: list[M] | None
    weight: int
    lower: int


def best_first(
    space: Space[P, M],
    allowance: int,
    *,
    greed: int = EXACT,
    bound: int = INFINITE,
    enough: Callable[[P, int], bool] | None = None,
) -> Found[M]:
    """The best path that weighs less than `bound`, within `allowance` units of effort.

    The estimate counts `greed` sixteenths. `enough` (given a position and its estimate) ends the search at
    the first position that it likes, in place of the space's own goal.
    """
    stop, bound = space.effort.spent + allowance, whole(bound)
    first = space.estimate(space.start)
    heap = [(first * greed, first, 0, 0, space.start)] if first < bound else []
    best: dict[P, tuple[int, P | None, M | None]] = {space.start: (0, None, None)}
    count = 0
    while heap:
        rank, estimate, _, spent, position = heapq.heappop(heap)
        if spent > best[position][0]:
            continue
        lower = max(first, rank // greed) if greed == EXACT else first
        if enough is None and space.done(position):
            return Found(_moves(best, position), spent, lower)
        for move, cost, target, rest in space.successors(position, estimate):
            total = spent + cost
            if total + rest < bound and (target not in best or total < best[target][0]):
                best[target] = (total, position, move)
                if enough is not None and enough(target, rest):
                    return Found(_moves(best, target), total, first)
                count += 1
                heapq.heappush(heap, (total * EXACT + rest * greed, rest, count, total, target))
            if space.effort.spent > stop or count > MOST_STATES:
                return Found(None, INFINITE, lower)
    return Found(None, INFINITE, bound)


def _moves(best: dict[P, tuple[int, P | None, M | None]], position: P) -> list[M]:
    moves = []
    _, before, move = best[position]
    while before is not None and move is not None:
        moves.append(move)
        _, before, move = best[before]
    return moves[::-1]
