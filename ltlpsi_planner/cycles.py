"""Cycles that several parity automata accept at once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

N = TypeVar("N", bound=Hashable)
Colours = tuple[int, ...]


def components(successors: Mapping[N, Iterable[N]]) -> Iterator[list[N]]:
    """Strongly connected components, by Tarjan's algorithm.

    Importing networkx takes longer than most plans.
    """
    order: dict[N, int] = {}
    low: dict[N, int] = {}
    stack: list[N] = []
    for root in successors:
        if root in order:
            continue
        order[root] = low[root] = len(order)
        calls = [(root, iter(successors[root]), len(stack))]
        stack.append(root)
        while calls:
            node, targets, height = calls[-1]
            for target in targets:
                if target not in order:
                    order[target] = low[target] = len(order)
                    calls.append((target, iter(successors.get(target, ())), len(stack)))
                    stack.append(target)
                    break
                if target in low:
                    low[node] = min(low[node], low[target])
            else:
                calls.pop()
                if low[node] < order[node]:
                    parent = calls[-1][0]
                    low[parent] = min(low[parent], low[node])
                    continue
                component = stack[height:]
                del stack[height:]
                for member in component:
                    del low[member]
                yield component


def accepting(edges: Sequence[tuple[N, N, Colours]]) -> Iterator[list[int]]:
    """Strongly connected sets of edges, by index, in which the highest colour of every automaton is even."""
    work = [list(range(len(edges)))]
    while work:
        indices = work.pop()
        successors: dict[N, list[N]] = {}
        for index in indices:
            successors.setdefault(edges[index][0], []).append(edges[index][1])
        home = {node: number for number, nodes in enumerate(components(successors)) for node in nodes}
        inner: dict[int, list[int]] = {}
        for index in indices:
            source, target, _ = edges[index]
            if home[source] == home[target]:
                inner.setdefault(home[source], []).append(index)
        for inside in inner.values():
            colours = {edges[index][2] for index in inside}
            odd = [(k, top) for k, top in enumerate(map(max, zip(*colours, strict=True))) if top % 2]
            if not odd:
                yield inside
                continue
            fine = {colour for colour in colours if all(colour[k] != top for k, top in odd)}
            work.append([index for index in inside if edges[index][2] in fine])
