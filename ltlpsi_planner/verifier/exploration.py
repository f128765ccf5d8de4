"""Searches the product of some lines and a conjunct's automaton for a fair run that is not accepted."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from ltlpsi_planner.automata import DEAD, Automaton
from ltlpsi_planner.cycles import accepting
from ltlpsi_planner.verifier.instants import Instant, Instants


class Lasso(NamedTuple):
    """A run of the lines. Without a `loop`, the conjunct is lost for good at the end of the `stem`."""

    stem: tuple[Instant, ...]
    loop: tuple[Instant, ...] = ()


class _Edge(NamedTuple):
    source: int
    target: int
    colour: int
    instant: Instant


def violation(instants: Instants, automaton: Automaton, letter: Callable[[int], int]) -> Lasso | None:
    """A shortest way to lose the conjunct, or None if there is none. Raises TooLarge."""
    start = instants.start()
    state = automaton.read(automaton.initial, letter(start.value))[0]
    if state == DEAD:
        return Lasso(())
    nodes = [(start.place, state)]
    numbers = {nodes[0]: 0}
    parents: list[tuple[int, Instant]] = [(0, start)]
    lasting: list[_Edge] = []

    def stem(node: int) -> tuple[Instant, ...]:
        path = []
        while node:
            node, instant = parents[node]
            path.append(instant)
        return tuple(reversed(path))

    for source, (place, state) in enumerate(nodes):
        if state in automaton.met:
            continue
        settled, following = instants.settled(place), instants.after(place)
        instants.budget.spend(len(following) // 4)
        for instant in following:
            reached, colour = automaton.read(state, letter(instant.value))
            if reached == DEAD:
                return Lasso((*stem(source), instant))
            target = numbers.setdefault((instant.place, reached), len(nodes))
            if target == len(nodes):
                nodes.append((instant.place, reached))
                parents.append((source, instant))
            if settled:
                lasting.append(_Edge(source, target, colour, instant))
    if not any(edge.colour % 2 for edge in lasting):
        return None
    repeating = sum(1 << index for index, line in enumerate(instants.lines) if line.period)
    for indices in accepting([(edge.source, edge.target, (edge.colour + 1,)) for edge in lasting]):
        edges = [lasting[index] for index in indices]
        if reduce(or_, (edge.instant.advanced for edge in edges)) == repeating:
            entry = min(edge.source for edge in edges)
            return Lasso(stem(entry), _loop(edges, entry, repeating))
    return None


def _loop(edges: Sequence[_Edge], entry: int, repeating: int) -> tuple[Instant, ...]:
    """A closed walk that moves every repeating line and sees the highest colour."""
    leaving: dict[int, list[_Edge]] = {}
    for edge in edges:
        leaving.setdefault(edge.source, []).append(edge)
    top = max(edge.colour for edge in edges)
    walk = _path(
        leaving, entry, lambda edge: edge.colour == top and bool(edge.instant.moves or not repeating)
    )
    walk = walk or _path(leaving, entry, lambda edge: edge.colour == top)
    while repeating := repeating & ~reduce(or_, (edge.instant.advanced for edge in walk)):
        walk += _path(leaving, walk[-1].target, lambda edge: bool(edge.instant.advanced & repeating))
    if walk[-1].target != entry:
        walk += _path(leaving, walk[-1].target, lambda edge: edge.target == entry)
    return tuple(edge.instant for edge in walk)


def _path(leaving: dict[int, list[_Edge]], start: int, wanted: Callable[[_Edge], bool]) -> list[_Edge]:
    """A shortest path that ends with a wanted edge. Empty if there is none."""
    arrivals: dict[int, _Edge | None] = {start: None}
    queue = deque([start])
    while queue:
        for edge in leaving[queue.popleft()]:
            if wanted(edge):
                path = [edge]
                while previous := arrivals[path[-1].source]:
                    path.append(previous)
                return path[::-1]
            if edge.target not in arrivals:
                arrivals[edge.target] = edge
                queue.append(edge.target)
    return []
