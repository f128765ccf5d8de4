"""Deterministic parity automata for the shapes of conjuncts, from Spot."""

from __future__ import annotations

from typing import Any, NamedTuple

import spot
from spot import buddy

from ltlpsi_planner.determinise import parity_automaton
from ltlpsi_planner.interrupt import Deadline, forked

DEAD = -1
"""The state from which no word is accepted."""

_QUICK_SHAPE = 24
"""Shapes of up to this many characters have a handful of operators, and translate in milliseconds."""


class Edge(NamedTuple):
    """Taken on a letter that has, for one of the `cubes`, all bits of one mask and none of the second."""

    cubes: tuple[tuple[int, int], ...]
    target: int
    colour: int


class Automaton:
    """Reads letters in which bit i is atom i. It accepts if the highest colour that recurs for ever is even.

    `met` holds the states from which every word is accepted. There are no edges into DEAD.
    """

    def __init__(self, initial: int, edges: tuple[tuple[Edge, ...], ...], met: frozenset[int]) -> None:
        self.initial = initial
        self.edges = edges
        self.met = met
        self._reads: dict[tuple[int, int], tuple[int, int]] = {}

    def read(self, state: int, letter: int) -> tuple[int, int]:
        """The state and the highest colour after `letter` has held for a while.

        Without `X`, how often a letter repeats does not matter. It is repeated here until the state recurs,
        so reading it again changes nothing, and a caller need only read the letters that differ from the
        last.
        """
        result = self._reads.get((state, letter))
        if result is None:
            seen, current, colour = set(), state, 0
            while current != DEAD and current not in seen:
                seen.add(current)
                edge = self._edge(current, letter)
                current, colour = (edge.target, max(colour, edge.colour)) if edge else (DEAD, 1)
            result = self._reads[state, letter] = (current, colour) if current != DEAD else (DEAD, 1)
        return result

    def rests(self, state: int, letter: int) -> bool:
        """Whether the word is accepted if `letter` holds for ever from here."""
        return self.read(self.read(state, letter)[0], letter)[1] % 2 == 0

    def _edge(self, state: int, letter: int) -> Edge | None:
        for edge in self.edges[state]:
            if any(letter & high == high and not letter & low for high, low in edge.cubes):
                return edge
        return None


_translated: dict[str, Automaton] = {}


def automaton(shape: str, deadline: Deadline) -> Automaton:
    """The automaton of a conjunct's shape. Raises LimitReached at the deadline."""
    if shape not in _translated:
        quick = len(shape) <= _QUICK_SHAPE
        _translated[shape] = _translate(shape) if quick else forked(lambda: _translate(shape), deadline)
    return _translated[shape]


def _translate(shape: str) -> Automaton:
    graph = parity_automaton(spot.formula(shape))
    max_even = spot.acc_code.parity(True, False, graph.num_sets())
    if not (spot.is_deterministic(graph) and spot.is_colored(graph) and graph.get_acceptance() == max_even):
        raise RuntimeError(f"Spot gave no deterministic parity automaton for {shape}")
    complement = spot.make_twa_graph(graph, spot.twa_prop_set(False, False, True, False, True, False))
    complement.set_acceptance(graph.num_sets(), max_even.complement())
    live, open_ = _useful_states(graph), _useful_states(complement)
    bits = {graph.register_ap(atom): 1 << int(atom.ap_name()[1:]) for atom in graph.ap()}
    edges = tuple(
        tuple(
            Edge(_cubes(edge.cond, bits), edge.dst, edge.acc.max_set() - 1)
            for edge in graph.out(state)
            if edge.dst in live
        )
        for state in range(graph.num_states())
    )
    initial = graph.get_init_state_number()
    return Automaton(initial if initial in live else DEAD, edges, live - open_)


def _useful_states(graph: Any) -> frozenset[int]:
    info = spot.scc_info(graph)
    info.determine_unknown_acceptance()
    return frozenset(
        s for s in range(graph.num_states()) if info.reachable_state(s) and info.is_useful_state(s)
    )


def _cubes(condition: Any, bits: dict[int, int]) -> tuple[tuple[int, int], ...]:
    cubes = []
    cover = spot.minato_isop(condition)
    while (cube := cover.next()) != buddy.bddfalse:
        high = low = 0
        while cube != buddy.bddtrue:
            if buddy.bdd_low(cube) == buddy.bddfalse:
                high, cube = high | bits[buddy.bdd_var(cube)], buddy.bdd_high(cube)
            else:
                low, cube = low | bits[buddy.bdd_var(cube)], buddy.bdd_low(cube)
        cubes.append((high, low))
    return tuple(cubes)
