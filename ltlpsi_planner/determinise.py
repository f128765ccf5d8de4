"""From a formula to a deterministic automaton, by whichever way does not blow up for it."""

from __future__ import annotations

from typing import Any

import spot
from spot import buddy

_MET: frozenset[int] = frozenset([-1])
_PARITY = ("deterministic", "parity max even", "colored", "complete")
_FEW_ATOMS = 11
_WORTH_SIMPLIFYING = 3000
_FIRST_SIZE = 1500


def parity_automaton(formula: Any) -> Any:
    """Complete, coloured, deterministic, and accepting if the highest colour that recurs is even."""
    if len(spot.atomic_prop_collect(formula)) > _FEW_ATOMS and (graph := by_powerset(formula)):
        return graph
    if not formula.is_syntactic_obligation():
        graph, negated = by_safra(formula)
        # Spot's best simplifications take minutes on a determinised automaton of some hundred states.
        if negated or graph.num_edges() > _WORTH_SIMPLIFYING:
            graph.merge_edges()
            return graph
    return spot.translate(formula, *_PARITY)


def by_safra(formula: Any) -> tuple[Any, bool]:
    """Also whether it came from the formula's negation, whose automaton may be a thousand times smaller."""
    sources: dict[bool, Any] = {}
    size = _FIRST_SIZE
    while True:
        for negated in (False, True):
            if negated not in sources:
                sources[negated] = spot.translate(spot.formula.Not(formula) if negated else formula, "buchi")
            graph = spot.postprocess(sources[negated], *_PARITY, "low", xargs=f"det-max-states={size}")
            if spot.is_deterministic(graph):
                return _complement(graph) if negated else graph, negated
        size *= 3


def _complement(graph: Any) -> Any:
    graph.set_acceptance(graph.num_sets(), spot.acc_code.parity(True, True, graph.num_sets()))
    return spot.colorize_parity(spot.change_parity(graph, spot.parity_kind_max, spot.parity_style_even), True)


def by_powerset(formula: Any) -> Any | None:
    """For safety and guarantee formulas, else None. It works on BDDs.

    Spot's own powerset construction visits every letter, so a sequence of 25 goals would take it 2^25 steps.
    """
    negated = not formula.is_syntactic_guarantee()
    if negated and not formula.is_syntactic_safety():
        return None
    guarantee = spot.negative_normal_form(formula, negated)
    source = spot.scc_filter(spot.ltl_to_tgba_fm(guarantee, spot._bdd_dict, False), True)
    if not spot.is_terminal_automaton(source):
        return None
    components = spot.scc_info(source)
    states = range(source.num_states())
    final = {state for state in states if components.is_accepting_scc(components.scc_of(state))}
    moves = [[(edge.cond, edge.dst) for edge in source.out(state)] for state in states]

    graph = spot.make_twa_graph(source.get_dict())
    graph.copy_ap_of(source)
    graph.set_acceptance(2, spot.acc_code.parity(True, False, 2))
    numbers: dict[frozenset[int], int] = {}
    open_: list[frozenset[int]] = []

    def number(subset: frozenset[int]) -> int:
        subset = subset if final.isdisjoint(subset) else _MET
        if subset not in numbers:
            numbers[subset] = graph.new_state()
            open_.append(subset)
        return numbers[subset]

    graph.set_init_state(number(frozenset([source.get_init_state_number()])))
    while open_:
        subset = open_.pop()
        colour = [int((subset == _MET) == negated)]
        edges: dict[int, Any] = {}
        for targets, letters in ({_MET: buddy.bddtrue} if subset == _MET else _split(subset, moves)).items():
            target = number(targets)
            edges[target] = edges.get(target, buddy.bddfalse) | letters
        for target, letters in edges.items():
            graph.new_edge(numbers[subset], target, letters, colour)
    return graph


def _split(subset: frozenset[int], moves: list[list[tuple[Any, int]]]) -> dict[frozenset[int], Any]:
    """All letters, by the states to which they lead from the subset."""
    into: dict[int, Any] = {}
    for state in sorted(subset):
        for letters, target in moves[state]:
            into[target] = into.get(target, buddy.bddfalse) | letters
    cells = {frozenset[int](): buddy.bddtrue}
    for target, letters in into.items():
        halves = (
            half
            for targets, cell in cells.items()
            for half in ((targets | {target}, cell & letters), (targets, cell - letters))
        )
        cells = {targets: cell for targets, cell in halves if cell != buddy.bddfalse}
    return cells
