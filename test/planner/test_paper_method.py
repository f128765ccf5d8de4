"""The paper's results, and what becomes of its method on missions that it was not made for."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from support import judge
from support.brute_force import teams
from support.random_missions import random_mission

from benchmarks.families import task1
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import BindingRule
from ltlpsi_model.mission_file import load_mission, mission_from_data
from ltlpsi_model.task import Task
from ltlpsi_model.task_parser import parse_task
from ltlpsi_planner.paper import search
from ltlpsi_planner.paper.method import plan_as_paper
from ltlpsi_planner.planner import plan as our_plan
from ltlpsi_planner.verifier import verify
from ltlpsi_sim.virtual.run import simulate_run

ROOT = Path(__file__).parents[2]
TASKS = {n: load_mission(ROOT / "config" / "warehouse" / f"task{n}.yaml") for n in (1, 2)}
ANYTHING = Task(())


@cache
def planned(task, refine=True):
    return plan_as_paper(TASKS[task], refine=refine)


def case(name):
    return load_mission(ROOT / "test" / "missions" / "cases" / f"{name}.yaml")


def step_that(plan, robot, does):
    """The first step that starts or turns on something, and its number."""
    steps = enumerate(plan.behaviors[robot].prefix, 1)
    return next((step, number) for number, step in steps if does in step.start + step.on)


def test_task_1_has_the_papers_candidates_and_blue_stays_by_cost():
    plan = planned(1)
    assert plan.notes == (
        "candidate team: green {2, 3}, blue {1}, orange {1}, pink {2, 3}",
        "c_single {1}: exactly one of blue, orange; blue stays, the cheapest",
    )
    assert plan.team == {"green": ("2", "3"), "blue": ("1",), "pink": ("2", "3")}
    assert (plan.method, plan.cost, plan.optimal, plan.verdict) == ("paper", 8 + 3 + 4, False, "correct")


def test_in_task_1_blue_waits_at_a_barrier_and_its_arrival_starts_the_cameras():
    plan = planned(1)
    docking, number = step_that(plan, "blue", "dock")
    for watcher in ("green", "pink"):
        _, arrived = step_that(plan, watcher, "roomB")
        assert plan.behaviors[watcher].prefix[arrived].together == docking.together is not None
        assert step_that(plan, watcher, "camera")[0].upon == {"blue": number}


def test_the_user_may_choose_the_robot_for_a_c_single():
    plan = plan_as_paper(TASKS[1], refine=True, choose=["orange"])
    assert (set(plan.team), plan.cost, plan.verdict) == ({"green", "orange", "pink"}, 8 + 8 + 4, "correct")


@pytest.mark.parametrize(
    ("choose", "message"),
    [(["grey"], "no robot"), (["pink"], "choose from blue, orange"), (["blue", "orange"], "only one")],
)
def test_a_choice_that_is_not_on_offer_is_refused(choose, message):
    with pytest.raises(InputError, match=message):
        plan_as_paper(TASKS[1], refine=True, choose=choose)


def test_task_2_has_the_papers_team():
    plan = planned(2)
    assert plan.team == {"green": ("1", "3"), "orange": ("1", "3"), "pink": ("2",)}
    assert plan.verdict == "correct"


def test_in_task_2_pink_crosses_room_b_after_the_push_and_the_pickups_start_in_one_instant():
    plan = planned(2)
    pushes = {robot: step_that(plan, robot, "push")[1] for robot in ("green", "orange")}
    assert step_that(plan, "pink", "roomB")[0].after == pushes
    arrival = {"pink": step_that(plan, "pink", "dock")[1]}
    for robot, does in (("green", "pickup"), ("orange", "pickup"), ("pink", "beep")):
        assert step_that(plan, robot, does)[0].upon == arrival


@pytest.mark.parametrize("task", [1, 2])
def test_the_instantaneous_plans_carry_the_verdict_incorrect(task):
    plan = planned(task, refine=False)
    assert (plan.method, plan.status, plan.verdict) == ("instantaneous", "planned", "incorrect")
    assert "can be broken" in plan.reason


def test_in_simulation_the_instantaneous_plan_violates_task_1_and_ours_does_not():
    mission = TASKS[1]

    def runs(plan):
        return [simulate_run(mission, plan, seed) for seed in range(10)]

    assert any(run.status == "violated" for run in runs(planned(1, refine=False)))
    assert all(run.holds for run in runs(planned(1)))
    assert all(judge.holds(mission.task, run.trace) for run in runs(our_plan(mission)))


@pytest.mark.parametrize("refine", [True, False])
def test_work_is_linear_in_robots_and_exponential_in_bindings(refine, monkeypatch):
    update_bindings = search.update_bindings

    def sets_tried(copies, bindings):
        counts = []
        monkeypatch.setattr(
            search,
            "update_bindings",
            lambda sets, *rest: counts.append(len(sets)) or update_bindings(sets, *rest),
        )
        data = task1(4, bindings).data
        data["robots"] = {
            f"{name}_{i}": robot for name, robot in data["robots"].items() for i in range(copies)
        }
        assert plan_as_paper(mission_from_data(data), refine=refine).status == "planned"
        return sum(counts)

    assert sets_tried(2, 4) == 2 * sets_tried(1, 4)
    assert sets_tried(1, 8) >= 2**4 * sets_tried(1, 4)


@pytest.mark.parametrize("name", ["false-at-the-start", "no-way-back"])
def test_a_wrong_plan_of_the_published_search_is_marked(name):
    assert plan_as_paper(case(name), refine=True).verdict == "incorrect"


@pytest.mark.parametrize("name", ["leapfrog", "one-but-never-all", "each-in-turn", "nobody-can"])
def test_finding_nothing_is_unknown_and_never_infeasible(name):
    plan = plan_as_paper(case(name), refine=True)
    assert (plan.status, plan.team) == ("unknown", {})
    assert "no trace" in plan.reason


def test_rules_on_bindings_are_kept():
    rules = {"1": BindingRule(robots=("orange",)), "2": BindingRule(max=1), "3": BindingRule(min=2)}
    plan = plan_as_paper(replace(TASKS[1], bindings=rules), refine=True)
    assert (plan.team, plan.verdict) == ({"green": ("3",), "orange": ("1",), "pink": ("2", "3")}, "correct")


def test_a_robot_gives_up_its_largest_set_for_a_binding_that_nobody_else_would_hold():
    watchers = {name: TASKS[1].robots[name] for name in ("green", "pink")}
    assert sorted(plan_as_paper(replace(TASKS[1], robots=watchers), refine=True).team.values()) == [
        ("1",),
        ("2", "3"),
    ]


def test_the_time_limit_holds_inside_spot():
    goals = " & ".join(f"F (roomB_c & F dock_c)^{binding}" for binding in range(1, 19))
    mission = replace(
        TASKS[1], task=parse_task(goals), bindings={str(b): BindingRule() for b in range(1, 19)}
    )
    plan = plan_as_paper(mission, refine=True, time_limit=0.2)
    assert (plan.status, plan.reason) == ("unknown", "the time limit of 0.2 s was reached")


def test_more_sets_of_bindings_than_fit_in_memory_are_refused():
    plan = plan_as_paper(mission_from_data(task1(4, 32).data), refine=True)
    assert plan.status == "unknown"
    assert "2^32" in plan.reason


def test_plans_for_random_missions_have_legal_steps_a_legal_team_and_no_deadlock():
    missions = [random_mission(seed) for seed in range(20, 32)]
    plans = [(mission, plan_as_paper(mission, refine=True)) for mission in missions]
    found = [(mission, plan) for mission, plan in plans if plan.status == "planned"]
    assert len(found) >= 5
    for mission, plan in found:
        assert plan.team in list(teams(mission))
        assert verify(replace(mission, task=ANYTHING), plan).status == "correct"
