"""Algorithms 1 and 2 on the paper's worked examples."""

from dataclasses import replace
from pathlib import Path

import pytest

from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.task_parser import parse_task
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.paper.buchi import Bound, Buchi, Edge, Label, translate
from ltlpsi_planner.paper.method import paper_automaton
from ltlpsi_planner.paper.product import build_product, update_product
from ltlpsi_planner.paper.refinement import non_instantaneous, update_buchi
from ltlpsi_planner.paper.robot_model import robot_models

WAREHOUSE = Path(__file__).parents[2] / "config" / "warehouse"
TASK1 = load_mission(WAREHOUSE / "task1.yaml")
NON_INST = {"dock_c", "roomB_c", "hall_c", "push_c"}


def label(**sets):
    return Label(**{k: frozenset(Bound(*word.split("^")) for word in v.split()) for k, v in sets.items()})


WATCHING = "roomB_c^2 camera^2 roomB_c^3 camera^3"
INNER = Edge("1", label(false="dock_c^1"), "1")
OUTER = Edge("1", label(true=WATCHING, some_false="dock_c^1"), "1")
EXIT = Edge("1", label(true=f"{WATCHING} dock_c^1"), "0")
AFTERWARDS = Edge("0", label(false="dock_c^1"), "0")
INTERMEDIATE = label(true="roomB_c^2 roomB_c^3", false="dock_c^1")
ENTRY = Edge("1", label(false="dock_c^1"), "0")
STAY = Edge("0", label(true="dock_c^1 roomB_c^2 camera^2"), "0")


def updated(first, second):
    return update_buchi(Buchi("1", frozenset("0"), (first, second)), first, second, NON_INST)


def test_task_1_has_the_papers_automaton():
    buchi = translate(TASK1.task)
    assert (buchi.initial, buchi.accepting) == ("1", {"0"})
    assert set(buchi.edges) == {INNER, OUTER, EXIT, AFTERWARDS, Edge("0", label(true=WATCHING), "0")}


def test_task_1_gets_the_papers_intermediate_state():
    buchi = paper_automaton(TASK1)
    assert buchi.intermediate == {"1*"}
    assert set(buchi.edges) ^ set(translate(TASK1.task).edges) == {
        EXIT,
        Edge("1", INNER.label, "1*"),
        Edge("1*", INTERMEDIATE, "1*"),
        Edge("1*", EXIT.label, "0"),
    }
    assert str(INTERMEDIATE) == "T = {roomB_c^2, roomB_c^3}, F = {dock_c^1}"


def test_the_instantaneous_method_adds_no_state():
    assert paper_automaton(TASK1, refine=False) == translate(TASK1.task)


def test_only_the_ends_of_moves_and_timed_actions_are_non_instantaneous():
    names = {"roomB_c", "roomB", "push_c", "push", "camera", "camera_c"}
    assert non_instantaneous(TASK1) & names == {"roomB_c", "push_c"}


@pytest.mark.parametrize(
    ("written", "pushed"),
    [
        ("(F (a & b))^(1 | 2)", "F (a^1 & b^1) | F (a^2 & b^2)"),
        ("(a -> F b)^1", "!a^1 | F b^1"),
        ("(!(a U b))^1", "!a^1 R !b^1"),
        ("(!(a W b))^1", "!b^1 U (!a^1 & !b^1)"),
        ("(a <-> b)^1", "a^1 & b^1 | !a^1 & !b^1"),
    ],
)
def test_bindings_are_pushed_down_to_the_propositions(written, pushed):
    assert translate(parse_task(written)) == translate(parse_task(pushed))


@pytest.mark.parametrize(
    ("text", "kind"), [("a^1", "true"), ("!a^1", "false"), ("!(a^1)", "some_false"), ("!(!a^1)", "some_true")]
)
def test_each_form_of_a_proposition_has_its_own_set(text, kind):
    assert [edge.label for edge in translate(parse_task(f"G {text}")).edges] == [label(**{kind: "a^1"})]


def test_leaving_the_dock_needs_no_new_edge_but_a_single_robot():
    update = updated(EXIT, AFTERWARDS)
    assert (update.edges, update.single, update.combo) == ((), {"1"}, set())


def test_two_flips_for_some_holder_tie_their_bindings_together():
    both = "dock_c^1 push_c^2"
    update = updated(Edge("1", label(some_false=both), "1"), Edge("1", label(true=both), "0"))
    assert (update.single, update.combo) == (set(), {"1", "2"})


def test_an_edge_into_a_self_loop_takes_on_the_ends_that_do_not_flip():
    stricter = ENTRY._replace(label=label(true="roomB_c^2", false="dock_c^1"))
    update = updated(ENTRY, STAY)
    assert (update.edges, update.buchi.edges) == ((stricter,), (stricter, STAY))


@pytest.mark.parametrize("pair", [(INNER, EXIT), (ENTRY, STAY)])
def test_an_updated_product_equals_one_that_is_built_anew(pair):
    # With two bindings that the labels both constrain, some states of the robot fit neither.
    mission = replace(TASK1, robots={"pink": TASK1.robots["pink"]})
    model, never, update = robot_models(mission, Deadline())["pink"], Deadline(), updated(*pair)
    product = build_product(model, ("1", "2"), pair, never)
    anew = build_product(model, ("1", "2"), update.buchi.edges, never)
    assert update_product(product, *pair, update.edges) == anew
    assert any(0 < len(anew.targets[edge]) < len(model.states) for edge in update.edges)
