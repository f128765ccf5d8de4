import pytest
from support.corridor import corridor
from support.plans import mission

from ltlpsi_planner.planner import plan


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("nobody-can", "binding 1 needs scan and pickup; no robot has both"),
        ("false-at-the-start", "camera is off at the start"),
        ("same-instant-crossing", "blue and pink would have to cross two doors at the same instant"),
        ("no-way-back", "one-way door (from shed to yard)"),
    ],
)
def test_infeasible_case_names_its_cause(name, cause):
    assert cause in plan(mission(name)).reason


def reason(*args, **more):
    found = plan(corridor(*args, **more))
    assert found.status == "infeasible"
    return found.reason


def test_only_the_conjuncts_that_clash_are_named():
    text = reason("F b_c^1 & F e_c^1 & F a_c^2 & G !d_c^1 & G !e_c^2", {"red": "a", "blue": "b"})
    assert text.count("`") == 4
    assert "`F e_c^1`" in text and "`G !d_c^1`" in text


def test_a_rule_is_named_when_it_is_part_of_the_clash():
    text = reason(
        "F film^1 & F b_c^1", {"red": "a", "blue": ("a", "camera")}, bindings={"1": {"robots": ["red"]}}
    )
    assert "only red may hold binding 1" in text and "`F film^1`" in text
    assert "b_c" not in text


def test_too_few_robots_for_distinct_bindings_blames_no_conjunct():
    text = reason("F b_c^1 & F c_c^2", {"red": "a"}, distinct=[["1", "2"]])
    assert "need 2 different robots" in text and "`" not in text


def test_a_door_that_is_too_narrow_is_named():
    narrow = {"regions": ["a", "b"], "doors": [{"between": ["a", "b"], "width": 0.3}]}
    assert "red does not fit the door between a and b" in reason("F b_c^1", {"red": "a"}, map=narrow)


def test_a_region_without_doors_is_named():
    apart = {"regions": ["a", "b", "c"], "doors": [{"between": ["a", "b"]}]}
    assert "no door leads red from a to c" in reason("F c_c^1", {"red": "a"}, map=apart)


def test_a_wrong_start_region_is_named():
    assert "red is in a at the start" in reason("G !a_c^1", {"red": "a"})


def notes(task):
    return plan(corridor(task, {"red": ("a", "camera")})).notes


def test_a_patrol_of_one_place_is_noted_as_standing_still():
    (note,) = notes("G F c_c^1")
    assert "`G F c_c^1`" in note and "standing still" in note


def test_an_implication_that_never_fires_is_noted():
    (note,) = notes("F b_c^1 & G(e_c -> film)^1")
    assert "never fires" in note and "e_c" in note


@pytest.mark.parametrize("task", ["G F a_c^1 & G F b_c^1", "F c_c^1 & G(b_c^1 -> film^1)"])
def test_a_task_that_is_met_as_meant_has_no_note(task):
    assert notes(task) == ()


def test_an_action_that_nobody_has_is_named_whichever_binding_might_do_it():
    text = reason("F(film^(1 | 2) & F lift^1)", {"red": ("a", "arm"), "blue": "b"})
    assert text.startswith("no robot has film, so")
