"""The product of a robot model and the Büchi automaton, Algorithm 2, and the searches through a product."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.paper.buchi import Edge, Label
from ltlpsi_planner.paper.robot_model import RobotModel, Transition

Demand = tuple[frozenset[str], frozenset[str]]
"""The propositions that a robot's label must have, and those that it must not."""

Path = tuple[tuple[Transition, ...], ...]
"""A robot's transitions under each edge of a trace."""


@dataclass(frozen=True)
class Product:
    """An edge of the automaton pairs with each transition of the model into one of its `targets`.

    That is all of the product: the binding assignment function reads nothing but the label of the next state.
    """

    model: RobotModel
    bindings: tuple[str, ...]
    targets: Mapping[Edge, frozenset[int]]


def demand(label: Label, bindings: Collection[str]) -> Demand:
    """The capability function for a set of bindings. As published, "some holder" is asked of every holder."""
    true, false = (
        frozenset(bound.proposition for bound in bounds if bound.binding in bindings)
        for bounds in (label.true | label.some_true, label.false | label.some_false)
    )
    return true, false


def build_product(
    model: RobotModel, bindings: tuple[str, ...], edges: Iterable[Edge], deadline: Deadline
) -> Product:
    targets = {}
    for edge in edges:
        deadline.check()
        targets[edge] = _assignable(model, bindings, edge.label, range(len(model.states)))
    return Product(model, bindings, targets)


def update_product(product: Product, e1: Edge, e2: Edge, updated: Sequence[Edge]) -> Product:
    """Algorithm 2: follows what Algorithm 1 did to `e1` and `e2`, without building the product again."""
    if not updated:
        return product
    targets = dict(product.targets)
    if len(updated) > 1:
        sub_agent = targets[e1] | targets.pop(e2)
        for edge in updated:
            targets[edge] = _assignable(product.model, product.bindings, edge.label, sub_agent)
    else:
        targets[updated[0]] = _assignable(product.model, product.bindings, updated[0].label, targets.pop(e1))
    return Product(product.model, product.bindings, targets)


def can_follow(product: Product, trace: Sequence[Edge], bindings: Collection[str]) -> bool:
    """Whether a robot with these bindings can take the edges in order, each self-loop once or more."""
    reached = {0}
    for edge in trace:
        allowed = _allowed(product, edge, bindings)
        frontier, reached = reached, set()
        while frontier:
            new = {t.target for state in frontier for t in product.model.transitions[state]} & allowed
            frontier = new - reached if edge.loops else set()
            reached |= new
    return bool(reached)


def cheapest_path(product: Product, trace: Sequence[Edge], bindings: Collection[str]) -> Path:
    """FIND_BEHAVIOR of Algorithm 4, for a robot that `can_follow`.

    Among equal costs it has the fewest commands, then the fewest transitions, then its switches on the least.
    """
    model, order = product.model, itertools.count()
    allowed = [_allowed(product, edge, bindings) for edge in trace]
    Node = tuple[int, int]  # the index of the last edge taken, and the robot's state
    queue: list[tuple[tuple[float, int, int, int], int, Node, tuple[Node, Transition] | None]]
    queue = [((0, 0, 0, 0), next(order), (-1, 0), None)]
    came_from: dict[Node, tuple[Node, Transition] | None] = {}
    while True:
        (cost, commands, length, lit), _, node, origin = heapq.heappop(queue)
        if node in came_from:
            continue
        came_from[node] = origin
        index, state = node
        if index == len(trace) - 1:
            break
        for onward in (index, index + 1) if index >= 0 and trace[index].loops else (index + 1,):
            for t in model.transitions[state]:
                if t.target in allowed[onward] and (onward, t.target) not in came_from:
                    given = len(t.step.start + t.step.on + t.step.off)
                    price = (
                        cost + t.cost,
                        commands + given,
                        length + 1,
                        lit + len(model.states[t.target].on),
                    )
                    heapq.heappush(queue, (price, next(order), (onward, t.target), (node, t)))
    path: list[list[Transition]] = [[] for _ in trace]
    while origin := came_from[node]:
        path[node[0]].append(origin[1])
        node = origin[0]
    return tuple(tuple(reversed(part)) for part in path)


def _assignable(
    model: RobotModel, bindings: Iterable[str], label: Label, states: Iterable[int]
) -> frozenset[int]:
    """The states for which the binding assignment function is not empty: one binding is enough."""
    demands = {demand(label, (binding,)) for binding in bindings}
    return frozenset(state for state in states if any(_meets(model.labels[state], d) for d in demands))


def _allowed(product: Product, edge: Edge, bindings: Collection[str]) -> set[int]:
    asked = demand(edge.label, bindings)
    return {state for state in product.targets[edge] if _meets(product.model.labels[state], asked)}


def _meets(label: frozenset[str], asked: Demand) -> bool:
    return asked[0] <= label and asked[1].isdisjoint(label)
