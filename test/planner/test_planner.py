"""The planner on missions whose answers were worked out elsewhere: by brute force, or on paper."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
import yaml
from support.agreement import campaign, witness_campaign
from support.corridor import corridor
from support.plans import ROOT, mission

from ltlpsi_planner.planner import plan

EXPECTED = yaml.safe_load((ROOT / "test/missions/cases/expected.yaml").read_text())


def commands(found, robot):
    steps = found.behaviors[robot].steps
    return [" ".join([*s.start, *(f"+{n}" for n in s.on), *(f"-{n}" for n in s.off)]) for s in steps]


@pytest.mark.parametrize("name", EXPECTED)
def test_case_has_its_expected_answer(name):
    expected, found = EXPECTED[name], plan(mission(name))
    if expected["plan"] == "none":
        assert found.status == "infeasible"
        return
    assert (found.status, found.verdict) == ("planned", "correct")
    assert found.tight == (expected["plan"] == "tight")
    assert found.cyclic == expected.get("cyclic", False)
    if "cost" in expected:
        assert (found.cost, found.optimal) == (expected["cost"], True)


def test_task_1_has_the_papers_team_and_is_loose():
    found = plan(mission("task1"))
    assert found.team == {"green": ("2", "3"), "pink": ("2", "3"), "blue": ("1",), "orange": ("1",)}
    assert not found.tight
    assert commands(found, "green") == ["hall", "roomB", "+camera"]
    assert found.behaviors["blue"].prefix[-1].after == {"green": 3, "pink": 2}


def test_task_2_has_the_papers_team_and_is_tight_only_in_the_pickup():
    found = plan(mission("task2"))
    assert found.team == {"green": ("1", "3"), "orange": ("1", "3"), "pink": ("2",)}
    tight = [
        (robot, step.start) for robot, own in found.behaviors.items() for step in own.steps if step.tight
    ]
    assert tight == [("green", ("pickup",)), ("orange", ("pickup",))]


@pytest.fixture
def unhurried(monkeypatch):
    """A busy machine must not change the answers."""
    monkeypatch.setattr("ltlpsi_planner.planner.DEFAULT_TIME_LIMIT", 300.0)
    monkeypatch.setattr("ltlpsi_planner.search.workshop._FIRST_TRANSLATION_TIME", 60.0)


@pytest.mark.parametrize("first", [0, 100, 200, 300])
def test_planner_agrees_with_brute_force_and_its_waits_are_needed(first, unhurried):
    tally = campaign(range(first, first + 100))
    assert tally["coordinated"] >= 45
    assert tally["needed waits"] >= 0.9 * tally["waits"] > 0


def test_a_role_whose_automaton_is_huge_does_not_hold_up_the_search(unhurried):
    assert campaign([1430])["cyclic"] == 1


def test_no_mission_with_a_tight_plan_is_called_infeasible():
    tally = witness_campaign(range(30))
    assert tally["tight"] > 0


def test_each_objective_picks_its_own_team():
    def team(objective):
        found = plan(corridor("F a_c^1 & F e_c^2", {"left": "b", "right": "d"}, objective=objective))
        return found.team, found.cost, found.duration, found.optimal

    assert team("cost") == team("time") == ({"left": ("1",), "right": ("2",)}, 2, 1, True)
    assert team("robots") == ({"left": ("1", "2")}, 5, 5, True)
    assert team("redundancy")[0] == {"left": ("1", "2"), "right": ("1", "2")}


def test_time_spreads_work_that_cost_gives_to_one_robot():
    robots = {"near": ("a", "arm"), "far": ("c", "arm")}
    task = "F (a_c & lift_c)^1 & F (b_c & lift_c)^2"
    doors = {
        "map": {
            "regions": list("abc"),
            "doors": [{"between": ["a", "b"]}, {"between": ["b", "c"], "cost": 2}],
        }
    }
    assert plan(corridor(task, robots, **doors)).team == {"near": ("1", "2")}
    quick = plan(corridor(task, robots, objective="time", **doors))
    assert (quick.team, quick.duration, quick.optimal) == ({"near": ("1",), "far": ("2",)}, 12, True)


def test_time_overlaps_a_parallel_action_with_a_move():
    found = plan(corridor("F b_c^1 & F sweep_c^1", {"red": ("a", "radar")}, objective="time"))
    assert (commands(found, "red"), found.duration) == (["b sweep"], 3)


def test_time_lets_the_robot_with_the_longer_errand_through_first():
    # Both pass c, one at a time. With `slow` first: c, d, lift = 12, while `quick` needs 2 + 2.
    task = "F (d_c & lift_c)^1 & F b_c^2 & G !(c_c^1 & c_c^2)"
    rules = {"bindings": {"1": {"robots": ["slow"]}, "2": {"robots": ["quick"]}}}
    found = plan(corridor(task, {"quick": "d", "slow": ("b", "arm")}, objective="time", **rules))
    assert (found.duration, found.optimal) == (12, True)


def test_a_switch_is_on_no_longer_than_the_task_needs():
    found = plan(corridor("F (c_c & film)^1 & F G e_c^1", {"red": ("a", "camera")}))
    assert commands(found, "red") == ["b", "c", "+film", "-film", "d", "e"]


def test_a_switch_can_follow_both_ends_of_another_robots_action():
    robots = {"red": ("a", "arm"), "blue": ("a", "camera")}
    found = plan(corridor("F lift_c^1 & G(lift^1 <-> film^2)", robots))
    on, off = found.behaviors["blue"].prefix
    assert on.together == found.behaviors["red"].prefix[0].together is not None
    assert (off.off, off.upon) == (("film",), {"red": 1})


def test_a_goal_that_is_met_once_is_not_part_of_the_patrol():
    found = plan(corridor("F lift_c^1 & G F a_c^1 & G F b_c^1", {"red": ("a", "arm")}))
    assert [step.start for step in found.behaviors["red"].cycle] in ([("a",), ("b",)], [("b",), ("a",)])


def test_a_plan_that_needs_a_start_upon_an_end_is_unknown_and_not_infeasible():
    # Lifting again upon each end would do, but the search does not cover that.
    assert plan(corridor("F G lift^1", {"red": ("a", "arm")})).status == "unknown"


def test_keep_changes_as_few_bindings_as_it_can():
    both = corridor(
        "F e_c^1 & F (e_c & film)^2", {"far": ("a", "camera"), "mid": "b", "near": ("d", "camera")}
    )
    assert plan(both).team == {"near": ("1", "2")}
    old = {"far": ("1", "2"), "mid": ("1", "2")}
    assert plan(both, keep=old).team == {"far": ("1", "2"), "mid": ("1",)}


def test_same_input_gives_the_same_plan_whatever_the_hash_seed():
    def printed(name, seed):
        command = [sys.executable, "-m", "ltlpsi", "plan", "--json", str(ROOT / name)]
        return subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed}, cwd=ROOT)

    for name in ("config/warehouse/task2.yaml", "test/missions/cases/patrol-one-lane-hall.yaml"):
        assert printed(name, "1") == printed(name, "2")


def test_time_limit_ends_a_translation_that_would_take_hours():
    rooms = [f"r{i}" for i in range(40)]
    goals = " & ".join(f"F {room}_c^1" for room in rooms)
    found = plan(corridor(f"({goals}) | G film^1", {"red": ["r0"]}, rooms), time_limit=0.5)
    assert (found.status, found.optimal) == ("unknown", False)
    assert "time limit of 0.5 s" in found.reason


def test_binding_rules_hold_in_the_largest_team():
    robots = {name: (start, "camera") for name, start in zip("pqrst", "abcde", strict=True)}
    rules = {"bindings": {"1": {"max": 2}, "2": {"robots": ["p", "q"]}}, "distinct": [["1", "2"]]}
    found = plan(replace(corridor("F e_c^1 & F film^2", robots, **rules), objective="redundancy"))
    assert (found.team, found.cost) == ({"p": ("2",), "q": ("2",), "s": ("1",), "t": ("1",)}, 1)


def test_a_patrol_uses_the_shared_hall_while_the_other_is_at_its_far_end():
    found = plan(mission("patrol-one-lane-hall"))
    # Each crosses the hall twice a round. They take turns crossing by crossing, not round by round.
    for behavior in found.behaviors.values():
        assert [bool(step.after) for step in behavior.cycle] == [True, False, True, False]
