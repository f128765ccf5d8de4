import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.user_files import CLEAN, loaded

from ltlpsi_model.errors import InputError
from ltlpsi_model.task import FALSE, TRUE, Formula, negation, prop
from ltlpsi_model.task_english import English
from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.task_text import formula_text

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=200)
NAMES = st.sampled_from(
    ["a", "b_c", "1", "F", "GF", "U", "X", "true", "some", "not", "a b", 'a"b', "é", "a->b"]
)
PIECES = [*"(){}[]^!&|URFGXpq12\"'\\¬¹\n", "->", "<->", "some", "true", "\\neg"]


def junction(op, args):
    return Formula(op, tuple(leaf for arg in args for leaf in (arg.args if arg.op == op else (arg,))))


def formulas(leaves, size):
    return st.recursive(
        leaves | st.sampled_from([TRUE, FALSE]),
        lambda inner: st.one_of(
            inner.map(negation),
            st.builds(Formula, st.sampled_from("FG"), st.tuples(inner), st.just("")),
            st.builds(
                Formula,
                st.sampled_from(["U", "R", "W", "implies", "iff"]),
                st.tuples(inner, inner),
                st.just(""),
            ),
            st.builds(junction, st.sampled_from(["and", "or"]), st.lists(inner, min_size=2, max_size=3)),
        ),
        max_leaves=size,
    )


TASKS = formulas(st.builds(Formula, st.just("all"), st.tuples(formulas(NAMES.map(prop), 3)), NAMES), 5)


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    return English(loaded(tmp_path_factory.mktemp("english"), CLEAN))


@SEEDED
@given(formula=TASKS)
def test_a_printed_formula_parses_back_to_itself_and_can_be_read_aloud(formula, english):
    parts = [part.formula for part in parse_task(formula_text(formula)).parts]
    assert (parts[0] if len(parts) == 1 else junction("and", parts)) == formula
    sentence = english.sentence(formula)
    assert all(name in sentence for name in formula.bindings)


@SEEDED
@given(st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join) | st.text(max_size=20))
def test_any_text_is_a_task_or_a_mistake_with_a_place(text):
    try:
        assert parse_task(text).parts
    except InputError as error:
        assert all(mistake.line and mistake.column for mistake in error.mistakes)


@pytest.mark.parametrize(
    "text",
    [
        "G (some(dock_c)^1 -> (roomB_c & camera)^(2 & 3))",
        "!a^(1 | 2) U b^3",
        "G !(a^1)",
        "(F a)^1 | (a^1 U b^1)",
    ],
)
def test_a_tidy_task_prints_as_it_was_written(text):
    assert formula_text(parse_task(text).formula) == text


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("F dock_c^1", "At some time, every robot of binding 1 is in dock."),
        ("F dock^1", "At some time, every robot of binding 1 is moving towards dock."),
        ("G !dock_c^(1 & 2)", "At all times, no robot of binding 1 or 2 is in dock."),
        ("G !(dock_c^1)", "At all times, not every robot of binding 1 is in dock."),
        ("some(camera)^1", "At the start, at least one robot of binding 1 has camera on."),
        (
            "(F pickup_c)^1",
            "Every robot of binding 1, each in its own time, at some time has just finished pickup.",
        ),
        (
            "G F (pickup & !camera)^1",
            "Again and again for ever, every robot of binding 1 is doing pickup and has camera off.",
        ),
        (
            "G (!(!dock_c^1) -> holding^2)",
            "Whenever at least one robot of binding 1 is in dock, every robot of binding 2 "
            "is in the state holding.",
        ),
        (
            "!dock_c^1 W camera^2",
            "No robot of binding 1 is in dock until every robot of binding 2 has camera on, "
            "which need not happen.",
        ),
    ],
)
def test_the_read_back_tells_all_some_none_and_not_all_apart(text, sentence, english):
    assert english.sentence(parse_task(text).parts[0].formula) == sentence
