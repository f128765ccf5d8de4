"""Losses and failures, and the plans that follow them."""

from dataclasses import replace

import pytest
from support import judge, upheavals
from support.plans import TASK1, TASK2, do, mission, plan
from support.scripted import LOSSY, STEADY, Lab, warehouse

from ltlpsi_executor import history
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.messages import PlanId
from ltlpsi_model.mission import BindingRule
from ltlpsi_model.trace import TeamRow
from ltlpsi_sim.virtual.conditions import Failure
from ltlpsi_sim.virtual.network import PLANNER


@pytest.mark.parametrize("hitch", ["refuse", "fail", "hang"])
def test_an_action_that_fails_for_good_is_left_to_another_robot(hitch):
    lab = Lab(mission("task2"), TASK2, policies={"push": Policy(timeout=60)})
    lab.robots["green"].body.hitches["push"] = [hitch]
    assert "green" not in lab.complete().plans[-1].team


def test_a_refused_switch_does_not_count_as_achieved():
    lab = Lab(warehouse("F camera^1"), plan({"green": ["1"]}, green=[{"on": ["camera"]}]))
    lab.robots["green"].body.hitches["camera"] = ["refuse"]
    assert judge.rises(lab.complete().trace, "pink", "camera")


def test_a_move_that_fails_shuts_its_door_and_a_second_costs_the_robot_its_base():
    errand = warehouse("F storage_c^1", b1=BindingRule(robots=("pink", "blue")))
    first = plan({"pink": ["1"]}, pink=[do("hall"), do("storage")])
    lab = Lab(errand, first)
    lab.robots["pink"].body.hitches["hall"] = ["fail"]
    assert [step.start for step in lab.complete().plans[-1].behaviors["pink"].prefix] == [
        ("roomB",),
        ("hall",),
        ("storage",),
    ]
    lab = Lab(errand, first)
    lab.robots["pink"].body.hitches.update(hall=["fail"], roomB=["fail"])
    assert lab.complete().plans[-1].team == {"blue": ("1",)}


def test_a_door_that_closes_is_not_passed_even_by_a_robot_on_its_way():
    lab = Lab(warehouse("F dock_c^1"), plan({"blue": ["1"]}, blue=[do("dock")]))
    lab.until_true("blue", "dock")
    lab.planner.call("close_door", "dock", "roomC")
    run = lab.complete()
    assert run.plans[-1].team == {"blue": ("1",)} and judge.rises(run.trace, "blue", "roomB_c")
    with pytest.raises(InputError, match="over"):
        lab.planner.call("close_door", "dock", "roomB")


def test_a_robot_carried_off_is_replanned_for_or_seen_to_violate():
    for region, status in ("roomA", "holds"), ("dock", "violated"):
        lab = Lab(mission("task1"), TASK1)
        lab.wait(3)
        lab.robots["blue"].body.carry(region)
        run = lab.finish()
        assert (run.status, run.outcome.status) == (status, status.replace("holds", "completed"))


def test_a_camera_that_fails_while_the_dock_is_filmed_is_a_violation_and_the_planner_sees_it():
    lab = Lab(mission("task1"), TASK1)
    lab.until_true("blue", "dock_c")
    lab.fail(Failure("pink", "camera", 0))
    run = lab.finish()
    assert (run.status, run.outcome.status) == ("violated", "violated")


def test_a_camera_that_fails_while_the_dock_is_approached_stops_the_approach():
    lab = Lab(mission("task1"), TASK1)
    lab.until_true("blue", "dock")
    lab.fail(Failure("pink", "camera", 0))
    assert "pink" not in lab.complete().plans[-1].team


def test_what_was_achieved_is_not_done_again():
    errands = warehouse("F push_c^1 & F dock_c^1", b1=BindingRule(robots=("green", "orange")))
    lab = Lab(errands, plan({"green": ["1"]}, green=[do("push"), do("hall"), do("roomB"), do("dock")]))
    lab.until_true("green", "hall_c")
    lab.robots["green"].die()
    run = lab.complete()
    assert judge.rises(run.trace, "orange", "dock_c") and not judge.rises(run.trace, "orange", "push")


def test_each_holder_keeps_what_it_has_done_under_a_binding():
    lab = Lab(
        warehouse("(F dock_c)^1 & G !(dock_c^1)", b1=BindingRule(min=2)),
        plan(
            {"blue": ["1"], "green": ["1"]},
            blue=[do("dock"), do("roomC")],
            green=[do("hall"), do("roomB"), do("dock", after={"blue": 2})],
        ),
    )
    lab.until_true("green", "roomB_c")
    lab.robots["green"].die()
    run = lab.complete()
    assert "blue" in run.plans[-1].team and len(judge.rises(run.trace, "blue", "dock_c")) == 1


def test_what_a_lost_robot_told_only_its_peer_causes_no_false_alarm():
    lab = Lab(mission("task1"), TASK1)
    lab.until_true("green", "roomB")
    lab.planner.crash()
    lab.until_true("blue", "dock")
    lab.robots["green"].die()
    lab.planner.boot()
    assert lab.complete().outcome.status == "completed"


@pytest.mark.parametrize("slow_clock", [0, 100])
def test_what_a_lost_robot_may_have_done_unheard_is_answered(slow_clock):
    """Behind another robot's slow clock, the lost one's last reports are unread when it is given up."""
    alarm = warehouse("G(beep^1 -> F push_c^2) & F hall_c^1 & F roomA_c^3")
    first = plan(
        {"pink": ["1"], "green": ["2"], "blue": ["3"]},
        pink=[do("hall"), {"on": ["beep"]}, {"off": ["beep"]}, do("roomD")],
        green=[do("push", after={"pink": 4})],
        blue=[do("roomA")],
    )
    lab = Lab(alarm, first, LOSSY)
    lab.robots["blue"].offset = -slow_clock
    lab.until_true("pink", "hall")
    lab.wait(9)
    lab.network.partition(["pink"], 1000)
    lab.until_true("pink", "roomD")
    lab.robots["pink"].die()
    assert judge.rises(lab.complete().trace, "green", "push_c")


def test_what_one_lost_robot_may_have_let_another_do_is_answered():
    alarm = warehouse("G(scan^1 -> F push_c^2) & F roomA_c^3")
    first = plan(
        {"pink": ["1"], "green": ["2"], "blue": ["3"]},
        blue=[do("roomA"), {"on": ["beep"]}],
        pink=[{"on": ["scan"], "after": {"blue": 2}}, {"off": ["scan"]}],
        green=[do("push", after={"pink": 2})],
    )
    lab = Lab(alarm, first, LOSSY)
    lab.until_true("blue", "roomA")
    lab.wait(9)
    lab.network.partition(["pink", "blue"], 1000)
    run = lab.complete()
    assert judge.rises(run.trace, "pink", "scan") and judge.rises(run.trace, "green", "push_c")


def test_a_robot_given_up_for_silence_is_stopped_and_joins_again():
    lab = Lab(mission("task1"), TASK1)
    lab.wait(1)
    lab.network.partition(["orange"], 25)
    run = lab.complete()
    assert ["orange" in each.team for each in run.plans[:2]] == [True, False]
    assert "orange has joined" in lab.lines


def test_a_robot_that_the_operator_lets_join_is_there_to_take_over():
    lab = Lab(
        warehouse("F dock_c^1", b1=BindingRule(robots=("green", "blue"))),
        plan({"blue": ["1"]}, blue=[do("roomA"), do("roomC"), do("dock")]),
    )
    lab.wait(1)
    for call, robot, team in ("lose", "blue", "green"), ("join", "blue", "green"), ("lose", "green", "blue"):
        epoch = lab.robots[team].executor.assignment.plan.epoch
        lab.planner.call(call, robot)
        lab.until(lambda: lab.coordinator.stage == "running")
        assert (list(lab.coordinator.plan.team), lab.robots[team].executor.assignment.plan.epoch) == (
            [team],
            epoch + 1,
        )
    lab.complete()


def test_a_robot_that_restarts_without_its_journal_is_replaced_not_rerun():
    lab = Lab(mission("task1"), TASK1)
    lab.until_true("green", "roomB")
    lab.robots["green"].memory = None
    lab.robots["green"].crash()
    lab.robots["green"].boot()
    assert "green" not in lab.complete().plans[-1].team
    assert "green is lost: it has restarted without its journal" in lab.lines


@pytest.mark.parametrize("stage", ["stopping", "planning", "loading"])
def test_a_planner_killed_while_it_replans_begins_again(stage):
    lab = Lab(mission("task1"), TASK1, LOSSY)
    lab.wait(5)
    lab.planner.call("lose", "pink")
    lab.until(lambda: lab.coordinator.stage == stage)
    lab.restart(PLANNER, 3)
    assert "pink" not in lab.complete().plans[-1].team


@pytest.mark.parametrize("seed", range(5))
def test_no_robot_runs_a_new_plan_before_the_whole_team_has_it(seed):
    lab = Lab(mission("task1"), TASK1, replace(LOSSY, loss=0.5, delay=2), seed=seed)
    lab.until_true("green", "hall")
    lab.planner.call("lose", "pink")
    team = [lab.robots[name].executor for name in ("green", "blue", "orange")]
    lab.until(lambda: any(each.assignment.plan.epoch > 1 and each.mode == "run" for each in team))
    assert {each.assignment.plan for each in team} == {PlanId("mission-1", 2)}
    assert sum(isinstance(row, TeamRow) for row in lab.complete().trace.rows) == 1


def test_a_loss_is_handled_though_the_others_have_more_to_report_than_fits():
    blink = plan(
        {"blue": ["1"], "pink": ["2"]}, {"blue": [{"on": ["beep"]}, {"off": ["beep"]}]}, pink=[do("hall")]
    )
    lab = Lab(warehouse("G F beep^1 & G F !beep^1 & F hall_c^2"), blink, replace(STEADY, latency=0.01))
    lab.wait(0.5)
    lab.robots["pink"].die()
    lab.until(lambda: lab.coordinator.stage == "stopping")
    assert lab.coordinator.reports["blue"].changes - lab.coordinator.reports["blue"].first > history.SENT
    lab.until(lambda: lab.coordinator.parts()[2] == "met")


def test_random_missions_hold_across_losses_closed_doors_and_joins():
    trials = [trial for trial in map(upheavals.upheaval, range(20, 44)) if trial]
    assert [complaint for _, wrong in trials for complaint in wrong] == []
    assert sum(run.holds and len(run.plans) > 1 for run, _ in trials) > 8
