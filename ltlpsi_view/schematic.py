"""Places for the regions of a map without geometry: one cell of a grid each, neighbours close together."""

from __future__ import annotations

import math
from itertools import product

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import shortest_path

from ltlpsi_model.map import Map

_MOST_RELAXED = 120
_MOST_ARRANGED = 2500
"""Arranging takes time cubic in the number of regions. Larger maps are set in rows."""


def cells(world: Map) -> dict[str, tuple[int, int]]:
    """The column and row of each region. No two share a cell."""
    names = list(world.regions)
    if not 2 < len(names) <= _MOST_ARRANGED:
        columns = math.ceil(math.sqrt(len(names)))
        return {name: (n % columns, -(n // columns)) for n, name in enumerate(names)}
    graph = nx.empty_graph(names)
    graph.add_edges_from(door.between for door in world.doors)
    # Parts that no door joins are laid out as if one did.
    firsts = [min(part) for part in nx.connected_components(graph)]
    graph.add_edges_from(zip(firsts, firsts[1:], strict=False))
    points = _upright(graph, _spread(graph))
    low, high = np.floor(points.min(axis=0)).astype(int), np.ceil(points.max(axis=0)).astype(int)
    while np.prod(high - low + 1) < len(names):
        low, high = low - 1, high + 1
    grid = np.array(list(product(range(low[0], high[0] + 1), range(low[1], high[1] + 1))))
    misfit = (points[:, :1] - grid[:, 0]) ** 2 + (points[:, 1:] - grid[:, 1]) ** 2
    chosen = grid[linear_sum_assignment(misfit)[1]]
    return {name: (int(x), int(y)) for name, (x, y) in zip(names, chosen, strict=True)}


def _spread(graph: nx.Graph) -> np.ndarray:
    """Points whose distances resemble those through the doors: classical scaling, then springs."""
    squares = shortest_path(nx.to_scipy_sparse_array(graph), unweighted=True) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0))
    if len(graph) > _MOST_RELAXED:
        return points
    # Springs cannot part two regions that lie on one point.
    points += np.random.default_rng(0).normal(0, 0.01, points.shape)
    return np.array(list(nx.kamada_kawai_layout(graph, pos=dict(zip(graph, points, strict=True))).values()))


def _upright(graph: nx.Graph, points: np.ndarray) -> np.ndarray:
    """Turned so that most doors run along an axis, scaled so that a door is about a cell long, and wide."""
    places = dict(zip(graph, points[:, 0] + 1j * points[:, 1], strict=True))
    doors = np.array([places[a] - places[b] for a, b in graph.edges])
    turned = np.array(list(places.values())) * np.exp(-1j * np.angle((doors**4).sum()) / 4)
    turned /= max(float(np.median(abs(doors))), 1e-3 * float(abs(doors).max()))
    if np.ptp(turned.imag) > np.ptp(turned.real):
        turned *= 1j
    return np.column_stack((turned.real - turned.real.min(), turned.imag - turned.imag.min()))
