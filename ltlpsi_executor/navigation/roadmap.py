"""The places in one region where one robot can stand, and the shortest ways between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ltlpsi_executor.navigation.clearances import BORDER, COMFORT, ROBOT_REST, WALL_MARGINS
from ltlpsi_executor.navigation.obstacles import Array, Obstacle, Route, is_clear, slacks
from ltlpsi_model.floor import Floor, pieces
from ltlpsi_model.map import Point
from ltlpsi_model.plane import between, distance, legs

# The lattice is fine in a room, coarse in a hall, and coarser still rather than larger than MOST_NODES.
FINE, COARSE = 0.17, 0.4
USUAL_NODES, MOST_NODES = 700, 8000
# A metre through a robot that would give way counts as this many more.
PUSH_COST = 6.0


def wall_margin(floor: Floor, region: str, radius: float) -> float:
    """The widest margin that closes no way through the region."""
    tightest = pieces(floor.free_space(region, radius + WALL_MARGINS[-1]))
    for margin in WALL_MARGINS:
        space = floor.free_space(region, radius + margin)
        reached = space.buffer(radius / 2 + margin)
        if len(pieces(space)) == len(tightest) and all(reached.contains(piece) for piece in tightest):
            return margin
    return WALL_MARGINS[-1]


class Roadmap:
    """A lattice over the free space, and a chain along its rim that leads through every narrow place.

    `widest` is the radius of the largest robot that may want to use a door.
    """

    def __init__(self, floor: Floor, region: str, radius: float, widest: float) -> None:
        self._radius, self.margin = radius, wall_margin(floor, region, radius)
        self.bounds: tuple[float, ...] = floor.shapes[region].bounds
        openings = [floor.opening(door, region) for door in floor.doors[region]]
        self.walls = [Obstacle(wall, radius + self.margin / 2) for wall in floor.walls_of(region)]
        self.gaps = [Obstacle(opening.gap, min(BORDER, radius)) for opening in openings]
        self.doorways = [
            Obstacle((o.centre, o.point(guest + 2 * COMFORT)), radius + guest + ROBOT_REST)
            for o in openings
            for guest in [min(widest, o.width / 2)]
        ]
        self._borders = [Obstacle(side, radius + self.margin) for side in floor.borders[region]]
        area = floor.shapes[region].area
        self._spacing = max(FINE, min(COARSE, math.sqrt(area / USUAL_NODES)), math.sqrt(area / MOST_NODES))
        self.nodes = self._lay_nodes(floor, region, radius + self.margin)
        self.wall_slack = slacks(self.nodes, self._borders)
        self.doorway_slack = slacks(self.nodes, self.doorways)
        self._link()

    def search(self, start: Point, hard: Sequence[Obstacle] = (), soft: Sequence[Obstacle] = ()) -> Ways:
        """The ways from `start` that avoid `hard`, and avoid `soft` where that is not much longer."""
        hard_slack, soft_slack = slacks(self.nodes, hard), slacks(self.nodes, soft)
        slack = np.minimum(self.wall_slack, np.minimum(hard_slack, soft_slack))
        rate = (
            2
            - np.clip(slack / COMFORT, 0, 1)
            + (soft_slack < 0) * PUSH_COST * (1 - np.minimum(soft_slack, 0))
        )
        rate[hard_slack < 0] = math.inf
        weights = self._lengths * (rate[self._tails] + rate[self._heads]) / 2
        if self._spacing > FINE:
            near = np.flatnonzero(hard_slack[self._tails] < self._spacing)
            weights[near[self._grazes(self._tails[near], self._heads[near], hard, 0.005)]] = math.inf
        first = np.full(len(self.nodes), math.inf)
        for node, run in self.links(start, hard):
            first[node] = run * rate[node] + 1e-6
        self._graph.data = np.concatenate([weights, first])
        costs, previous = dijkstra(self._graph, indices=len(self.nodes), return_predecessors=True)
        return Ways(self, start, tuple(hard), tuple(soft), costs[:-1], previous, slack)

    def links(self, point: Point, hard: Sequence[Obstacle]) -> list[tuple[int, float]]:
        """The near nodes that are in plain sight of a point, and how far they are."""
        runs = np.hypot(*(self.nodes - point).T)
        limit = runs.min(initial=math.inf) + 2 * self._spacing
        # On the border itself, the way back in is open whichever side the pose reads.
        gaps = [gap for gap in self.gaps if gap.slack(point) > -gap.reach / 2]
        eased = [
            Obstacle(o.segment, o.reach + min(0.0, o.slack(point) - 0.005))
            for o in (*self.walls, *gaps, *hard)
            if o.slack(point) < limit
        ]
        near = np.flatnonzero(runs < limit).tolist()
        return [(node, runs[node]) for node in near if is_clear((point, self.point(node)), eased)]

    def point(self, node: int) -> Point:
        x, y = self.nodes[node].tolist()
        return x, y

    def straightened(self, points: list[Point], slack: list[float], obstacles: list[Obstacle]) -> Route:
        """Cuts corners, but never passes anything much closer than the points that are left out did."""
        walls = [Obstacle(wall.segment, wall.reach + self.margin / 2) for wall in self.walls]
        around = [*walls, *self.gaps, *obstacles]
        route, here = [points[0]], 0
        while here < len(points) - 1:
            low, high = here + 1, len(points) - 1
            there = high
            while low < high:
                spare = max(0.0, min(COMFORT, *slack[here : there + 1])) - self.margin / 4
                if is_clear((points[here], points[there]), around, spare):
                    low = there
                else:
                    high = there - 1
                there = (low + high + 1) // 2
            route.append(points[here := low])
        return tuple(route)

    def straddles(self, point: Point) -> bool:
        """Whether a robot at this point reaches into a door."""
        return any(distance(point, gap.segment) < self._radius for gap in self.gaps)

    def slack(self, point: Point, obstacles: Sequence[Obstacle]) -> float:
        return min(obstacle.slack(point) for obstacle in (*self._borders, *obstacles))

    def _lay_nodes(self, floor: Floor, region: str, clearance: float) -> Array:
        x0, y0, x1, y1 = floor.shapes[region].bounds
        xs, ys = np.arange(x0, x1, self._spacing), np.arange(y0, y1, self._spacing)
        lattice: Array = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
        lattice = lattice[slacks(lattice, self._borders) > self._spacing / 3]
        points = [(x, y) for x, y in lattice.tolist() if floor.contains(region, (x, y))]
        for piece in pieces(floor.free_space(region, clearance)):
            for leg in legs(list(piece.exterior.simplify(self.margin / 10).coords)):
                count = math.ceil(math.dist(*leg) / self._spacing)
                points += [between(*leg, index / count) for index in range(count)]
        return np.array(points).reshape(-1, 2)

    def _grazes(
        self, tails: np.ndarray, heads: np.ndarray, obstacles: Sequence[Obstacle], depth: float
    ) -> np.ndarray:
        """Which of the edges go deeper than `depth` into an obstacle between their ends."""
        starts, steps = self.nodes[tails], self.nodes[heads] - self.nodes[tails]
        count = math.ceil(self._spacing / 0.1)
        probes = (slacks(starts + steps * index / count, obstacles) for index in range(1, count))
        return np.any([slack < -depth for slack in probes], axis=0)

    def _link(self) -> None:
        """The last row of the graph leads from the start of a search to the nodes."""
        count = len(self.nodes)
        pairs = KDTree(self.nodes).query_pairs(1.5 * self._spacing, output_type="ndarray")
        pairs = pairs[~self._grazes(pairs[:, 0], pairs[:, 1], self._borders, self.margin / 2)]
        pairs = np.concatenate([pairs, pairs[:, ::-1]])
        self._tails, self._heads = np.ascontiguousarray(pairs[np.lexsort(pairs.T[::-1])].T)
        self._lengths = np.hypot(*(self.nodes[self._tails] - self.nodes[self._heads]).T) + 1e-6
        columns = np.concatenate([self._heads, np.arange(count)])
        rows = np.append(np.searchsorted(self._tails, np.arange(count + 1)), len(columns))
        self._graph = csr_matrix((np.ones(len(columns)), columns, rows), shape=(count + 1, count + 1))


@dataclass(frozen=True)
class Ways:
    """The result of a search. `costs` has one entry a node, infinite where there is no way."""

    roadmap: Roadmap
    start: Point
    hard: tuple[Obstacle, ...]
    soft: tuple[Obstacle, ...]
    costs: Array
    previous: np.ndarray
    slack: Array

    def approach(self, goal: Point) -> tuple[float, int]:
        """The cost of reaching a point that is not a node, and the last node on the way."""
        links = self.roadmap.links(goal, self.hard)
        return min(((self.costs[node] + 2 * run, node) for node, run in links), default=(math.inf, -1))

    def route(self, node: int, goal: Point | None = None) -> Route:
        """The way to a node, and on to `goal`."""
        nodes = [node]
        while (node := int(self.previous[node])) < len(self.costs):
            nodes.insert(0, node)
        points = [self.start, *map(self.roadmap.point, nodes), *([goal] if goal else [])]
        # A robot that the way runs through has to move, so a short cut may ignore it.
        avoided = [*self.hard, *(o for o in self.soft if all(o.slack(point) >= 0 for point in points[1:]))]
        slack = [self.roadmap.slack(self.start, avoided), *self.slack[nodes].tolist()]
        slack += [self.roadmap.slack(goal, avoided)] if goal else []
        return self.roadmap.straightened(points, slack, avoided)
