"""Chooses where one robot goes within one region: to a door, out of another robot's way, or to rest."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ltlpsi_executor.navigation.clearances import ROBOT_ASKED, ROBOT_REST, ROBOT_ROUTE
from ltlpsi_executor.navigation.obstacles import Array, Obstacle, Route, is_clear, slacks
from ltlpsi_executor.navigation.passage import Passage
from ltlpsi_executor.navigation.roadmap import Roadmap
from ltlpsi_executor.navigation.traffic import Neighbour, bodies, swaths
from ltlpsi_model.map import Point

# What a choice costs, in metres of driving.
OCCUPIED_LANE = 3.0
IN_A_DOORWAY = 3.0
STILL_IN_THE_WAY = 100.0
WORTH_MOVING = 0.5


def through(roadmap: Roadmap, passage: Passage, start: Point, neighbours: Sequence[Neighbour]) -> Route:
    """To a gate and on to its landing, or empty if robots that do not give way bar every lane."""
    hard = bodies((n for n in neighbours if n.fixed), ROBOT_ROUTE)
    soft = bodies((n for n in neighbours if not n.fixed and not n.under_way), ROBOT_ROUTE)
    lanes = [lane for lane in passage.lanes if _is_free(lane, hard)]
    if not lanes:
        return ()
    ways = roadmap.search(start, hard, soft)
    options = []
    for gate, landing in lanes:
        cost, node = ways.approach(gate)
        cost += 3 * abs(passage.near.aside(gate)) + OCCUPIED_LANE * (not _is_free((gate, landing), soft))
        options.append((cost, node, gate, landing))
    cost, node, gate, landing = min(options)
    if cost == math.inf:
        return ()
    in_lane = abs(passage.near.aside(start) - passage.near.aside(gate)) < passage.margin / 2
    if in_lane and 0 < passage.near.depth(start) < passage.near.depth(gate):
        return gate, landing
    return (*ways.route(node, gate), landing)


def aside(
    roadmap: Roadmap,
    start: Point,
    seniors: Sequence[Neighbour],
    unyielding: Sequence[Neighbour],
    neighbours: Sequence[Neighbour],
) -> Route:
    """To the nearest place off the routes of `seniors`, or else to the one that is least in their way."""
    hard = bodies(unyielding, ROBOT_ROUTE)
    soft = bodies((n for n in neighbours if n not in unyielding), ROBOT_ROUTE)
    ways = roadmap.search(start, hard, soft)
    asked = slacks(roadmap.nodes, swaths(seniors, ROBOT_ASKED + 0.03))
    costs = ways.costs + STILL_IN_THE_WAY * (asked < 0) * (1 - np.minimum(asked, 0))
    costs += _nuisance(roadmap.nodes, roadmap.doorway_slack, neighbours) / 2
    return ways.route(int(costs.argmin())) if costs.min(initial=math.inf) < math.inf else ()


def to_rest(roadmap: Roadmap, start: Point, neighbours: Sequence[Neighbour], gate: Point | None) -> Route:
    """To a place clear of doors and routes, near `gate` if there is one. Empty if it may as well stay."""
    ways = roadmap.search(start, bodies((n for n in neighbours if not n.under_way), ROBOT_ROUTE))
    here = np.array([start])
    costs = 0.3 * ways.costs + _nuisance(roadmap.nodes, roadmap.doorway_slack - 0.05, neighbours)
    staying = _nuisance(here, slacks(here, roadmap.doorways), neighbours)[0]
    if gate is not None and (onward := roadmap.search(gate)).approach(start)[0] < math.inf:
        costs += 0.8 * onward.costs
        staying += 0.8 * onward.approach(start)[0]
    staying += IN_A_DOORWAY * roadmap.straddles(start)
    return ways.route(int(costs.argmin())) if costs.min(initial=math.inf) < staying - WORTH_MOVING else ()


def _nuisance(points: Array, doorway_slack: Array, neighbours: Sequence[Neighbour]) -> Array:
    """What it costs the others if a robot stands at each of the points."""
    standing = bodies((n for n in neighbours if not n.under_way), ROBOT_REST)
    taken = slacks(points, [*swaths(neighbours, ROBOT_REST), *standing])
    return sum(
        (IN_A_DOORWAY * (slack < 0) * (1 - np.minimum(slack, 0)) for slack in (doorway_slack, taken)),
        start=np.zeros(len(points)),
    )


def _is_free(lane: Route, obstacles: Sequence[Obstacle]) -> bool:
    return all(obstacle.slack(lane[0]) >= 0 for obstacle in obstacles) and is_clear(lane, obstacles)
