import os
import subprocess
import sys
from collections import Counter
from functools import cache

import pytest
from support.fleets import fleet, turns, waits, without
from support.plan_checker import check_plan
from support.plans import ROOT
from support.random_plans import Author

from ltlpsi_model.plan import Behavior, Plan, Step
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.loosening import loosen, loosener, relays
from ltlpsi_planner.runs import Follower, Run, Turn
from ltlpsi_planner.verifier import verify


def loosened(mission, bindings, *runs, seconds=None):
    team = bindings if isinstance(bindings, dict) else {f"r{i}": (b,) for i, b in enumerate(bindings)}
    return Plan(team=team, behaviors=loosen(mission, team, runs, Deadline(seconds)))


@cache
def delicate_cases():
    authors = (Author(seed, cyclic=seed % 3 == 0, tight=seed % 2 == 0) for seed in range(90))
    return [(author, mission) for author in authors if (mission := author.delicate_mission(parts=2))]


def test_random_runs_stay_right_and_need_their_waits():
    needed = Counter()
    for author, mission in delicate_cases():
        plan = loosened(mission, author.team, author.run)
        assert check_plan(mission, plan).correct, plan
        needed.update(not check_plan(mission, without(plan, *wait)).correct for wait in waits(plan))
    assert needed[True] >= max(40, 9 * needed[False])


@pytest.mark.parametrize("seconds", [None, 0], ids=["blocks", "past the deadline"])
def test_random_runs_stay_right_when_ordered_as_a_crowd(seconds, monkeypatch):
    monkeypatch.setattr(loosener, "_MOST_PAIRS", 0)
    for author, mission in delicate_cases():
        assert check_plan(mission, loosened(mission, author.team, author.run, seconds=seconds)).correct


def test_robot_waits_at_its_last_step_for_the_first_that_will_do():
    run = Run(turns([0], "hall", "post", "hall", "post") + turns([1], "hall", "dock"))
    plan = loosened(fleet("!dock_c^2 U post_c^1", 2), "12", run)
    assert [step.after for step in plan.behaviors["r1"].prefix] == [{}, {"r0": 2}]


def test_wait_that_others_imply_is_left_out():
    mission = fleet(
        "(!dock_c^2 U dock_c^1) & (!dock_c^3 U dock_c^2) & (!dock_c^3 U dock_c^1) & F home_c^4", 4
    )
    plan = loosened(mission, "1234", Run(turns(range(3), "dock")))
    assert waits(plan) == [("r1", 0, "r0"), ("r2", 0, "r1")]
    assert plan.behaviors["r3"] == Behavior()


def test_leader_waits_until_its_follower_is_there():
    follower = Follower("r1", Step(on=("camera",)), ("r0",))
    run = Run((*turns([1], "post"), turns([0], "dock")[0]._replace(followers=(follower,))))
    plan = loosened(fleet("G(dock_c^1 <-> camera^2) & F post_c^2", 2), "12", run)
    assert plan.behaviors["r0"].prefix == (Step(("dock",), after={"r1": 1}),)
    assert plan.behaviors["r1"].prefix[1] == Step(on=("camera",), upon={"r0": 1})


def test_barriers_of_different_groups_have_different_labels():
    runs = [Run((Turn(tuple((f"r{i}", Step(("lift",))) for i in pair)),)) for pair in ((0, 1), (2, 3))]
    plan = loosened(fleet("F lift^1 & F lift^2", 4), "1122", *runs)
    first, second, third, fourth = (behavior.prefix[0].together for behavior in plan.behaviors.values())
    assert first == second != third == fourth


def test_thousand_robots_in_one_conjunct_get_a_linear_plan():
    mission = fleet("F dock_c^1 & G(some(dock_c)^1 -> (post_c & camera)^2)", 1000)
    run = Run(turns(range(500), "post", "camera") + turns(range(500, 1000), "hall", "dock"))
    plan = loosened(mission, "2" * 500 + "1" * 500, run)
    assert verify(mission, plan).status == "correct"
    assert len(waits(plan)) < 1100
    assert max(Counter(robot for robot, _, _ in waits(plan)).values()) <= 48
    for wait in waits(plan)[::333]:
        assert verify(mission, without(plan, *wait)).status == "incorrect"


@pytest.mark.parametrize("seconds", [None, 0])
def test_crowd_that_meets_again_and_again_does_so_through_relays(seconds, monkeypatch):
    monkeypatch.setattr(relays, "FAN_IN", 3)
    everyone = range(14)
    mission = fleet("F lane_c^1 & G F dock_c^1 & G F home_c^1", len(everyone))
    cycle = turns(everyone, "hall", "dock") + turns(everyone, "home")
    run = Run(turns(everyone, "lane") + turns(everyone, "home"), cycle)
    plan = loosened(mission, "1" * len(everyone), run, seconds=seconds)
    assert verify(mission, plan).status == "correct"
    assert len(waits(plan)) <= 8 * len(everyone)


def test_patrols_that_share_a_corridor_wait_only_for_their_neighbours():
    size = 8
    rules = [f"G !(hall_c^{i} & hall_c^{j})" for i in range(size) for j in range(i)]
    mission = fleet(" & ".join([*rules, *(f"G F dock_c^{i}" for i in range(size))]), size)
    plan = loosened(mission, map(str, range(size)), Run(cycle=turns(range(size), "hall", "dock", "home")))
    assert verify(mission, plan).status == "correct"
    assert waits(plan) == [(f"r{i}", 0, f"r{(i - 1) % size}") for i in range(size)]


def test_plan_does_not_depend_on_the_hash_seed():
    script = (
        "from planner.test_loosening import *\n"
        "run = Run(turns(range(20), 'post', 'camera') + turns(range(20, 40), 'dock', 'lift'))\n"
        "task = 'G(some(dock_c)^1 -> camera^2) & (!lift^3 U lift_c^1) & (!dock^3 U post_c^4)'\n"
        "print(loosened(fleet(task, 40), '44' + '2' * 18 + '1' * 18 + '33', run))"
    )
    environments = (
        {**os.environ, "PYTHONHASHSEED": seed, "PYTHONPATH": f"{ROOT}:{ROOT}/test"} for seed in "12"
    )
    first, second = (subprocess.check_output([sys.executable, "-c", script], env=env) for env in environments)
    assert first == second
    assert b"after={'r" in first
