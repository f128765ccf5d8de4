"""Seeded missions for the benchmarks, as the data of a user's file. Nothing here uses the planner."""

from __future__ import annotations

import itertools
import random
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import shortest_path

Data = dict[str, Any]
Cell = tuple[int, int]

WAREHOUSE = Path(__file__).resolve().parent.parent / "config" / "warehouse"
LIFT_COST = 1
EXACT_TOUR = 12
"""The most goals for which `tour` has a bound, which is then the optimum."""


class Case(NamedTuple):
    """No plan costs less than `bound`."""

    data: Data
    bound: float | None = None


def task1(robots: int, bindings: int = 3, *, seed: int = 0, objective: str = "redundancy") -> Case:
    """The paper's Task 1 with watchers 2 to `bindings`, for robots with random capabilities and starts."""
    draw = random.Random(seed)
    world, capabilities = (
        yaml.safe_load((WAREHOUSE / f"{n}.yaml").read_text()) for n in ("map", "capabilities")
    )
    fleet: Data = {}
    for i in range(robots):
        # There is always a plan: the first robot can film, and the second can dock.
        starts = [region for region in world["regions"] if i != 1 or region != "dock"]
        own = [name for name in capabilities if draw.random() < 0.5 or (i, name) == (0, "camera")]
        fleet[f"r{i}"] = {"start": draw.choice(starts), "capabilities": ["motion", *own]}
    watchers = " & ".join(str(binding) for binding in range(2, bindings + 1))
    task = f"F(dock_c^1) & G(!(!dock_c^1) -> (roomB_c & camera)^({watchers}))"
    return Case(
        {"task": task, "objective": objective, "map": world, "capabilities": capabilities, "robots": fleet}
    )


def watched_jobs(
    side: int,
    robots: int,
    goals: int,
    *,
    seed: int = 0,
    chained: bool = False,
    own_cell: bool = False,
    anywhere: bool = False,
) -> Case:
    """Each odd binding lifts at a site, which it may only be in while the next binding films from a post.

    Every other lift, or each one if `chained`, keeps out of its site until the lift before has reached its
    own. A watcher's goal is its post or, with `own_cell`, a further cell. The bound is the cost of the
    cheapest matching, in which a watcher takes the shorter way through its post and its goal.

    Robots start off the sites, or `anywhere`. One that starts on a site is there unwatched and so cannot
    take that job, which the bound overlooks.
    """
    draw = random.Random(seed)
    cells = list(itertools.product(range(side), repeat=2))
    jobs = goals // 2
    places = draw.sample(cells, 3 * jobs)
    kinds = [(["arm"], ["camera"], ["arm", "camera"])[i % 3] for i in range(robots)]
    draw.shuffle(kinds)
    sites = set() if anywhere else set(places[::3])
    starts = draw.choices([cell for cell in cells if cell not in sites], k=robots)
    parts, costs = [], []
    for job in range(jobs):
        site, post, further = places[3 * job : 3 * job + 3]
        goal = further if own_cell else post
        k, m = 2 * job + 1, 2 * job + 2
        parts += [
            f"F ({_name(site)}_c & lift_c)^{k}",
            f"G(!(!{_name(site)}_c^{k}) -> ({_name(post)}_c & film)^{m})",
            f"F {_name(goal)}_c^{m}",
        ]
        if job % 2 == 1 or (chained and job > 0):
            parts.append(f"(!{_name(site)}_c^{k} U {_name(places[3 * job - 3])}_c^{k - 2})")
        lift = [_distance(start, site) + LIFT_COST for start in starts]
        watch = [
            min(_distance(start, post), _distance(start, goal)) + _distance(post, goal) for start in starts
        ]
        for needed, prices in (("arm", lift), ("camera", watch)):
            costs.append(
                [price if needed in own else np.inf for price, own in zip(prices, kinds, strict=True)]
            )
    data = {
        "task": " & ".join(parts),
        "distinct": [list(range(1, 2 * jobs + 1))],
        "map": _grid(side),
        "capabilities": {
            "arm": {"actions": {"lift": {"duration": 5, "cost": LIFT_COST}}},
            "camera": {"actions": {"film": {"instant": True}}},
        },
        "robots": {
            f"r{i}": {"start": _name(start), "capabilities": ["motion", *own]}
            for i, (start, own) in enumerate(zip(starts, kinds, strict=True))
        },
    }
    matrix = np.array(costs)
    return Case(data, float(matrix[linear_sum_assignment(matrix)].sum()))


def tour(goals: int, *, side: int = 10, seed: int = 0) -> Case:
    """One robot visits cells of a grid with random door costs, in any order."""
    draw = random.Random(seed)
    world = _grid(side)
    index = {name: i for i, name in enumerate(world["regions"])}
    doors = np.zeros((len(index), len(index)))
    for door in world["doors"]:
        here, there = door["between"]
        doors[index[here], index[there]] = door["cost"] = draw.randint(1, 5)
    start, *visits = draw.sample(world["regions"], goals + 1)
    data = {
        "task": " & ".join(f"F {cell}_c^1" for cell in visits),
        "map": world,
        "robots": {"r0": {"start": start, "capabilities": ["motion"]}},
    }
    if goals > EXACT_TOUR:
        return Case(data)
    stops = [index[cell] for cell in (start, *visits)]
    return Case(data, _shortest_walk(shortest_path(doors, directed=False, indices=stops)[:, stops]))


def patrols(robots: int, *, seed: int = 0, every_pair: bool = False) -> Case:
    """Rooms in a row, joined by corridors that hold one robot at a time. A patrol spans up to three.

    The rule is written for the pairs whose routes share a corridor or, with `every_pair`, for all pairs in
    all corridors. The map has geometry, so the mission can also be run.
    """
    draw = random.Random(seed)
    corridors = max(1, robots // 2)
    regions: Data = {f"room{i}": _box(8 * i, 0, 5, 5) for i in range(corridors + 1)}
    regions |= {f"lane{i}": _box(8 * i + 5, 1.75, 3, 1.5) for i in range(corridors)}
    doors = [
        {"between": [f"room{i + end}", f"lane{i}"], "at": [8 * i + 5 + 3 * end, 2.5], "width": 1.2, "cost": 4}
        for i in range(corridors)
        for end in (0, 1)
    ]
    routes = {}
    for binding in range(1, robots + 1):
        first = binding % corridors
        routes[binding] = range(first, min(corridors, first + draw.randint(1, 3)))
    parts = [f"G F room{end}_c^{b}" for b, route in routes.items() for end in (route.start, route.stop)]
    for lane in range(corridors):
        users = [binding for binding, route in routes.items() if every_pair or lane in route]
        parts += [f"G !(lane{lane}_c^{a} & lane{lane}_c^{b})" for a, b in itertools.combinations(users, 2)]
    data = {
        "task": " & ".join(parts),
        "bindings": {str(binding): {"robots": [f"r{binding}"]} for binding in routes},
        "map": {"regions": regions, "doors": doors},
        "robots": {
            f"r{binding}": {
                "start": f"room{draw.choice([route.start, route.stop])}",
                "capabilities": ["motion"],
            }
            for binding, route in routes.items()
        },
    }
    return Case(data)


def _name(cell: Cell) -> str:
    return f"x{cell[0]}y{cell[1]}"


def _distance(one: Cell, other: Cell) -> int:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def _grid(side: int) -> Data:
    cells = list(itertools.product(range(side), repeat=2))
    pairs = [((x, y), there) for x, y in cells for there in ((x + 1, y), (x, y + 1)) if max(there) < side]
    return {
        "regions": [_name(cell) for cell in cells],
        "doors": [{"between": [_name(here), _name(there)]} for here, there in pairs],
    }


def _box(x: float, y: float, width: float, height: float) -> Data:
    return {"polygon": [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]}


def _shortest_walk(distances: np.ndarray) -> float:
    """The cheapest walk from stop 0 through all others, by Held and Karp's recursion."""
    stops = len(distances)
    best = np.full((1 << stops, stops), np.inf)
    best[1, 0] = 0
    for seen in range(1, 1 << stops, 2):
        onward = (best[seen][:, None] + distances).min(axis=0)
        for stop in range(stops):
            if not seen >> stop & 1:
                best[seen | 1 << stop, stop] = onward[stop]
    return float(best[-1].min())
