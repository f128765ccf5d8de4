import json

import pytest
from support.user_files import WAREHOUSE, edited, refusal, written

from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.plan import Behavior, Plan, Step
from ltlpsi_model.plan_file import load_plan, plan_from_data, plan_to_data, save_plan

TEXT = """\
{"format": 1, "status": "planned", "cost": 11, "optimal": true,
 "team": {"blue": ["1"], "green": ["2", "3"]},
 "behaviors": {
   "green": {"prefix": [{"start": ["hall"]}, {"start": ["roomB"]}, {"on": ["camera"]}], "cycle": []},
   "blue":  {"prefix": [{"start": ["dock"], "after": {"green": 3}}], "cycle": []}}}
"""
PLAN = Plan(
    team={"blue": ("1",), "green": ("2", "3")},
    behaviors={
        "green": Behavior((Step(start=("hall",)), Step(start=("roomB",)), Step(on=("camera",)))),
        "blue": Behavior((Step(start=("dock",), after={"green": 3}),)),
    },
    cost=11,
    optimal=True,
)


@pytest.fixture(scope="module")
def task1():
    return load_mission(WAREHOUSE / "task1.yaml")


def test_a_plan_file_reads_and_writes_as_documented(tmp_path, task1):
    assert load_plan(written(tmp_path, TEXT), task1) == PLAN
    save_plan(PLAN, tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == json.loads(TEXT)


def test_a_plan_typed_in_yaml_needs_only_what_it_uses(tmp_path):
    text = """
cost: "11"
Optimal: yes
team: {blue: 1, green: [2, 3]}
behaviors:
  green: {prefix: [start: hall, start: roomB, on: camera]}
  blue: {prefix: [{start: dock, after: {green: 3}}]}
"""
    assert load_plan(written(tmp_path, text.encode("utf-16"))) == PLAN


def test_every_field_survives_the_file(tmp_path):
    steps = (Step(), Step(("a", "b"), ("c",), ("d",), {"Zoë": 2}, "0", {"no": 1}))
    plan = Plan(
        "planned", {"no": ("1",), "Zoë": ()}, {"no": Behavior(steps, steps)}, 1.5, False, 0.25, 7, "paper",
        "incorrect", 'why "not"', ("one", "two\nlines"),
    )  # fmt: skip
    for each in (plan, Plan("infeasible", reason="no way")):
        save_plan(each, tmp_path / "plan.json")
        assert load_plan(tmp_path / "plan.json") == plan_from_data(plan_to_data(each)) == each


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('"after"', '"afer"', 5, "Did you mean 'after'?"),
        ('"behaviors"', '"behaviours"', 3, "Did you mean 'behaviors'?"),
        ('"green": 3', '"green": -3', 5, "0 or more"),
        ('"green": 3', '"green": 2.5', 5, "whole number"),
        ('"green": 3', '"green": true', 5, "finite number"),
        ('"green": 3', '"green": null', 5, "a number of steps"),
        ('"green": 3', '"green": 3, "green": 1', 5, "given twice"),
        ('"green": 3', '"gren": 3', 5, "Did you mean 'green'?"),
        ('{"on": ["camera"]}', "null", 4, "a step"),
        ('"planned"', '"done"', 1, "unknown status"),
        ('"format": 1', '"format": 2, "teams": 1', 1, "Upgrade ltlpsi"),
        ('["2", "3"]', '["2", "4"]', 2, "another mission"),
        ("[]}}}", "[]}}", 5, "not valid"),
    ],
)
def test_a_mistake_in_a_plan_is_told_with_its_line(old, new, line, words, tmp_path, task1):
    (mistake,) = refusal(load_plan, written(tmp_path, edited(old, new, text=TEXT)), task1)
    assert (mistake.line, words in mistake.message) == (line, True)


def test_a_plan_for_other_robots_or_another_map_is_told_so(tmp_path, task1):
    (mistake,) = refusal(load_plan, written(tmp_path, TEXT), load_mission(WAREHOUSE / "task2.yaml"))
    assert "no robot 'blue'" in mistake.message and "another mission" in mistake.message
    elsewhere = edited("hall", "attic", "roomB", "cellar", "dock", "roof", text=TEXT)
    assert "another mission" in refusal(load_plan, written(tmp_path, elsewhere), task1)[0].message


def test_an_illegal_step_is_left_to_the_verifier(tmp_path, task1):
    plan = load_plan(written(tmp_path, edited("hall", "attic", text=TEXT)), task1)
    assert plan.behaviors["green"].prefix[0].start == ("attic",)


def test_another_tool_may_add_keys_of_its_own():
    assert plan_from_data({**json.loads(TEXT), "made_by": "an editor", "note": "", "time": 3}) == PLAN


def test_other_files_are_not_taken_for_a_plan(tmp_path):
    assert "this is a mission" in refusal(load_plan, WAREHOUSE / "task1.yaml")[0].message
    assert "no plan" in refusal(load_plan, written(tmp_path, "{}"))[0].message
