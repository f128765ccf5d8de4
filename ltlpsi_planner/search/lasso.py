"""The exhaustive search for a run that ends in a cycle."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from ltlpsi_planner.cycles import Colours, accepting
from ltlpsi_planner.search.best_first import MOST_STATES, M, P, Space
from ltlpsi_planner.search.weights import INFINITE

_Edges = Sequence[tuple[int, int, Colours]]


def find_lasso(space: Space[P, M], allowance: int) -> tuple[tuple[list[M], list[M]] | None, bool]:
    """A prefix and a cycle (empty if the robots can stop), or None; and whether that answer is final."""
    stop = space.effort.spent + allowance
    first = space.estimate(space.start)
    positions = [space.start] if first < INFINITE else []
    numbers = {space.start: 0}
    edges: list[tuple[int, int, Colours]] = []
    moves: list[M] = []
    weights: list[int] = []
    complete = True
    for source, position in enumerate(positions):
        if space.done(position):
            return ([moves[e] for e in _path(edges, weights, range(len(edges)), 0, {source})], []), True
        for move, weight, target, rest in space.successors(position, first):
            if rest < INFINITE:
                if numbers.setdefault(target, len(positions)) == len(positions):
                    positions.append(target)
                edges.append((source, numbers[target], space.colours(position, move)))
                moves.append(move)
                weights.append(weight)
            complete = space.effort.spent <= stop and len(edges) <= MOST_STATES
            if not complete:
                break
        if not complete:
            break
    space.effort.spend(len(edges))
    inside = min(accepting(edges), key=min, default=None)
    if inside is None:
        return None, complete
    prefix = _path(edges, weights, range(len(edges)), 0, {edges[e][0] for e in inside})
    cycle = _cycle(
        edges, inside, edges[prefix[-1]][1] if prefix else 0, lambda a, b: _path(edges, weights, inside, a, b)
    )
    return ([moves[e] for e in prefix], [moves[e] for e in cycle]), True


def _cycle(
    edges: _Edges, inside: list[int], home: int, path: Callable[[int, set[int]], list[int]]
) -> list[int]:
    """A way from home to home on which every rule sees its highest colour."""
    cycle: list[int] = []
    here = home
    for rule, top in enumerate(map(max, zip(*(edges[e][2] for e in inside), strict=True))):
        if not any(edges[e][2][rule] == top for e in cycle):
            wanted = {edges[e][0]: e for e in reversed(inside) if edges[e][2][rule] == top}
            cycle += path(here, set(wanted))
            cycle.append(wanted[edges[cycle[-1]][1] if cycle else here])
            here = edges[cycle[-1]][1]
    return cycle + path(here, {home})


def _path(
    edges: _Edges, weights: list[int], usable: Collection[int], start: int, goals: set[int]
) -> list[int]:
    import networkx

    graph = networkx.DiGraph()
    graph.add_node(start)
    for e in sorted(usable, key=weights.__getitem__, reverse=True):
        graph.add_edge(edges[e][1], edges[e][0], weight=weights[e], index=e)
    graph.add_nodes_from(goals)
    _, nodes = networkx.multi_source_dijkstra(graph, sorted(goals), start)
    return [graph[a][b]["index"] for a, b in zip(nodes, nodes[1:], strict=False)][::-1]
