import ast

import pytest
from support.user_files import ROOT, WAREHOUSE

import ltlpsi


def test_a_mission_is_planned_saved_verified_and_simulated(tmp_path):
    mission = ltlpsi.load_mission(WAREHOUSE / "task1.yaml")
    plan = ltlpsi.plan(mission, objective="cost")
    assert (plan.status, plan.cost, set(plan.team)) == ("planned", 7, {"blue", "pink"})
    ltlpsi.save_plan(plan, tmp_path / "plan.json")
    assert ltlpsi.load_plan(tmp_path / "plan.json", mission) == plan
    assert ltlpsi.verify(mission, plan).status == "correct"
    assert ltlpsi.simulate(mission, plan, runs=2).counts == {"holds": 2}


@pytest.mark.parametrize(
    ("options", "words"),
    [({"objective": "tim"}, "'time'"), ({"method": "papers"}, "'paper'"), ({"time_limit": -1}, "above 0")],
)
def test_a_wrong_argument_is_an_input_error(options, words):
    with pytest.raises(ltlpsi.InputError, match=words):
        ltlpsi.plan(ltlpsi.load_mission(WAREHOUSE / "task1.yaml"), **options)


def test_a_path_in_place_of_a_mission_is_told_what_to_do():
    with pytest.raises(ltlpsi.InputError, match="load_mission"):
        ltlpsi.plan("task1.yaml")


def test_type_checkers_see_the_same_names_as_programs_do():
    tree = ast.parse((ROOT / "ltlpsi" / "__init__.py").read_text())
    declared = [node.asname for node in ast.walk(tree) if isinstance(node, ast.alias) and node.asname]
    assert sorted(declared) == ltlpsi.__all__
    assert all(getattr(ltlpsi, name).__name__ == name for name in declared)
