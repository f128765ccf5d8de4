"""Our tables of Spot's automata, against Spot's own reading of each word."""

import random

import pytest
import spot

from ltlpsi_planner import determinise
from ltlpsi_planner.automata import DEAD, automaton
from ltlpsi_planner.interrupt import Deadline


def formulas(atoms, count, size):
    # Spot overwrites the string that it is given, so it must not be a constant.
    without = ",".join(f"{operator}=0" for operator in ("X", "xor"))
    return spot.randltl(atoms, count, seed=1, tree_size=size, ltl_priorities=without, simplify=0)


def sequence(length):
    return "".join(f"F(a{i} & " for i in range(length)) + "1" + ")" * length


def test_the_powerset_of_a_safety_or_guarantee_formula_has_its_language():
    kinds = set()
    for formula in formulas(4, 1500, size=14):
        if (graph := determinise.by_powerset(formula)) is not None:
            assert spot.is_deterministic(graph) and spot.is_complete(graph) and spot.is_colored(graph)
            assert spot.are_equivalent(graph, formula), formula
            kinds.add((formula.is_syntactic_safety(), formula.is_syntactic_guarantee()))
    assert kinds == {(True, True), (True, False), (False, True)}


def test_safras_automaton_has_the_formulas_language_also_by_way_of_its_negation(monkeypatch):
    monkeypatch.setattr(determinise, "_FIRST_SIZE", 1)
    ways = set()
    for formula in formulas(3, 400, size=12):
        graph, negated = determinise.by_safra(formula)
        assert spot.is_deterministic(graph) and spot.is_complete(graph) and spot.is_colored(graph)
        assert graph.get_acceptance() == spot.acc_code.parity(True, False, graph.num_sets())
        assert spot.are_equivalent(graph, formula), formula
        ways.add(negated)
    assert ways == {False, True}


@pytest.mark.parametrize("negated", [False, True])
def test_a_sequence_of_thirty_goals_has_a_state_for_each(negated):
    table = automaton("!" * negated + sequence(30), Deadline(60))
    assert len(table.edges) == 31
    state = table.initial
    for goal in (1, 29, *range(29)):
        state = table.read(state, 1 << goal)[0]
        assert state != DEAD and table.rests(state, 0) == negated
    state = table.read(state, 1 << 29)[0]
    assert state == DEAD if negated else state in table.met


@pytest.mark.parametrize(
    "shape",
    [
        "G(F((a0 | (!(F(a1) & F(a2)) U ((a3 -> F(a4)) & (a5 -> F(a6)))))))",
        "F(G((!a0 U (!(a1 <-> (a2 R a3)) & !(a4 <-> (a5 R a6)) & a7))))",
        "G(F((!a0 & (((F(a1) & a2) | (F(a3) & a4)) W !a5))))",
    ],
)
def test_formulas_that_hang_one_of_spots_pipelines_are_translated(shape):
    table, reference = automaton(shape, Deadline(120)), spot.translate(shape)
    draw, verdicts = random.Random(0), set()
    for _ in range(200):
        letters = [draw.getrandbits(8) for _ in range(4)]
        state = table.initial
        for letter in letters:
            state = table.read(state, letter)[0]
        *prefix, last = (" & ".join(f"{'!' * (~k >> i & 1)}a{i}" for i in range(8)) for k in letters)
        word = spot.parse_word(f"{'; '.join(prefix)}; cycle{{{last}}}")
        verdicts.add(verdict := word.intersects(reference))
        assert table.rests(state, letters[-1]) == verdict
    assert verdicts == {True, False}
