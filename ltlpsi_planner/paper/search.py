"""Algorithm 3: a depth-first search for a trace through the automaton, and a team that can follow it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Team
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.paper.assignment import BindingSet, Constraints, binding_sets, candidate_team
from ltlpsi_planner.paper.buchi import Buchi, Edge
from ltlpsi_planner.paper.product import Product, build_product, can_follow, demand, update_product
from ltlpsi_planner.paper.refinement import Update, non_instantaneous, update_buchi
from ltlpsi_planner.paper.robot_model import robot_models

_SETS_BETWEEN_CHECKS = 4096


@dataclass(frozen=True)
class Result:
    """`team` is the candidate team: it may still have several robots for a set of `constraints.single`."""

    trace: tuple[Edge, ...]
    team: Team
    constraints: Constraints
    buchi: Buchi
    products: Mapping[str, Product]


class _Branch(NamedTuple):
    """`trace` leads up to `edge`. `options` is R: the sets of bindings that each robot might still hold."""

    edge: Edge
    options: Mapping[str, Sequence[BindingSet]]
    trace: tuple[Edge, ...]
    buchi: Buchi
    products: Mapping[str, Product]
    constraints: Constraints


def find_accepting_trace(
    mission: Mission, buchi: Buchi, *, refine: bool, deadline: Deadline
) -> Result | None:
    """Algorithm 3. Without `refine` it skips Algorithm 1, and so treats every action as instantaneous."""
    bindings, non_inst = tuple(mission.bindings), non_instantaneous(mission)
    options: Mapping[str, Sequence[BindingSet]] = binding_sets(mission, deadline)
    products: Mapping[str, Product] = {
        robot: build_product(model, bindings, buchi.edges, deadline)
        for robot, model in robot_models(mission, deadline).items()
    }
    stack = [
        _Branch(edge, options, (), buchi, products, Constraints()) for edge in _onward(buchi, buchi.initial)
    ]
    visited = set()

    while stack:
        edge, options, trace, buchi, products, constraints = stack.pop()
        if edge in visited:
            continue
        visited.add(edge)

        update = update_buchi(buchi, trace[-1], edge, non_inst) if refine and trace else Update(buchi)
        if update.edges:
            products = {
                robot: update_product(products[robot], trace[-1], edge, update.edges) for robot in options
            }
        buchi, trace = update.buchi, _extended(trace, edge, update.edges)
        constraints = constraints.adding(update.single, update.combo)

        options = {
            robot: kept
            for robot, sets in options.items()
            if (kept := update_bindings(sets, products[robot], trace, update, deadline))
        }
        if not _all_bindings_assigned(options, bindings):
            continue
        if edge.target in buchi.accepting and (
            team := candidate_team(mission, options, constraints, deadline)
        ):
            return Result(trace, team, constraints, buchi, products)
        stack.extend(
            _Branch(onward, options, trace, buchi, products, constraints)
            for onward in _onward(buchi, edge.target)
            if onward.loops != edge.loops
        )
    return None


def update_bindings(
    sets: Sequence[BindingSet], product: Product, trace: Sequence[Edge], update: Update, deadline: Deadline
) -> list[BindingSet]:
    """The sets of bindings that keep the new constraints, and let a robot follow the whole trace."""
    whole = [group for group in (update.single, update.combo) if len(group) > 1]
    # Bindings of which the trace asks the same are of one kind. Sets of the same kinds share one search.
    kinds: dict[object, int] = {}
    kind = {
        binding: kinds.setdefault(tuple(demand(edge.label, (binding,)) for edge in trace), len(kinds))
        for binding in product.bindings
    }
    answers: dict[frozenset[int], bool] = {}
    kept = []
    for count, held in enumerate(sets):
        if count % _SETS_BETWEEN_CHECKS == 0:
            deadline.check()
        if whole and not all(group.isdisjoint(held) or group.issubset(held) for group in whole):
            continue
        key = frozenset(map(kind.__getitem__, held))
        if key not in answers:
            deadline.check()
            answers[key] = can_follow(product, trace, held)
        if answers[key]:
            kept.append(held)
    return kept


def _onward(buchi: Buchi, state: str) -> list[Edge]:
    """The edges out of a state as they go on the stack, an order that the paper leaves open.

    Self-loops end up on top: an exit that is tried before them fails for want of a run-up, and is then
    `visited`. Then come the labels that ask least, so that a task is done in stages and not all at once.
    """
    edges = (edge for edge in buchi.edges if edge.source == state and edge.target not in buchi.intermediate)
    return sorted(edges, key=lambda edge: (edge.loops, -len(edge.label.explicit)))


def _extended(trace: tuple[Edge, ...], edge: Edge, updated: tuple[Edge, ...]) -> tuple[Edge, ...]:
    """Three updated edges stand in for `edge`; one stands in for the edge before it."""
    if len(updated) == 1:
        return (*trace[:-1], *updated, edge)
    return trace + (updated or (edge,))


def _all_bindings_assigned(options: Mapping[str, Sequence[BindingSet]], bindings: Sequence[str]) -> bool:
    lacking = set(bindings)
    for sets in options.values():
        for held in sets:
            lacking.difference_update(held)
            if not lacking:
                return True
    return not lacking
