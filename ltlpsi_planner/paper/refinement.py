"""Algorithm 1: intermediate states that order the ends of actions, and constraints on the bindings."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ltlpsi_model.mission import Mission
from ltlpsi_planner.paper.buchi import Bound, Buchi, Edge, Label, bindings_of


class Update(NamedTuple):
    """`edges` is E_upd. One robot alone holds all of `single`; of `combo` a robot holds all or none."""

    buchi: Buchi
    edges: tuple[Edge, ...] = ()
    single: frozenset[str] = frozenset()
    combo: frozenset[str] = frozenset()


def non_instantaneous(mission: Mission) -> frozenset[str]:
    """AP_non-inst: the propositions that become true when a move or a timed action ends."""
    capabilities = {capability for robot in mission.robots.values() for capability in robot.capabilities}
    timed = [(c, action) for c in capabilities for action in c.actions if not action.instant]
    completions = (f"{name}_c" for name in (*mission.map.regions, *(action.name for _, action in timed)))
    return frozenset((*completions, *(state for c, action in timed if action.to_state for state in c.states)))


def update_buchi(buchi: Buchi, e1: Edge, e2: Edge, non_inst: Collection[str]) -> Update:
    """Algorithm 1, for two successive edges of which exactly one is a self-loop."""
    first, second = (
        _intermediate_propositions(e1.label, non_inst),
        _intermediate_propositions(e2.label, non_inst),
    )
    to_false, to_true = second.false | second.some_false, second.true | second.some_true
    all_flip = first.true & to_false | first.false & to_true
    some_flip = first.some_true & to_false | first.some_false & to_true

    single = bindings_of(all_flip)
    combo = bindings_of(some_flip) if len(some_flip) >= 2 else frozenset()
    if len(second.explicit) <= 1 or not all_flip | some_flip:
        return Update(buchi, (), single, combo)

    label = _intermediate_label(e1.label, second, all_flip | some_flip)
    if e1.loops:
        star = e1.source + "*"
        while star in buchi.intermediate:
            star += "*"
        added = (Edge(e1.source, e1.label, star), Edge(star, label, star), Edge(star, e2.label, e2.target))
        edges = (*(edge for edge in buchi.edges if edge != e2), *added)
        return Update(
            replace(buchi, edges=edges, intermediate=buchi.intermediate | {star}), added, single, combo
        )
    if label == e1.label:
        return Update(buchi, (), single, combo)
    modified = e1._replace(label=label)
    edges = tuple(modified if edge == e1 else edge for edge in buchi.edges)
    return Update(replace(buchi, edges=edges), (modified,), single, combo)


def _intermediate_propositions(label: Label, non_inst: Collection[str]) -> Label:
    return Label(*(frozenset(bound for bound in bounds if bound.proposition in non_inst) for bounds in label))


def _intermediate_label(label: Label, coming: Label, flipping: frozenset[Bound]) -> Label:
    # The printed set differences keep the propositions that flip. The worked example leaves them out.
    return Label(*(old | (new - flipping) for old, new in zip(label, coming, strict=True)))
