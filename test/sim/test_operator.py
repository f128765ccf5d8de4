"""An operator's calls, silences and crashes, with the coordinator and the executors together."""

from dataclasses import replace

import pytest
from support import judge
from support.plans import PATROL, TASK1, TASK2, mission
from support.scripted import LOSSY, Lab, warehouse

from ltlpsi_executor import history
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import BindingRule
from ltlpsi_planner.execution.coordinator import Coordinator
from ltlpsi_sim.virtual.network import PLANNER


def test_nothing_moves_until_the_operator_starts_and_nobody_is_given_up_before():
    lab = Lab(mission("task1"), TASK1, autostart=False)
    lab.network.partition(["green"], 500)
    lab.wait(400)
    assert (lab.coordinator.stage, lab.coordinator.troubles(400)) == (
        "gathering",
        ("green has not reported for 400 s",),
    )
    lab.wait(200)
    assert (lab.coordinator.stage, lab.changes()) == ("ready", 4)
    with pytest.raises(InputError, match="not been started"):
        lab.planner.call("pause")
    lab.planner.call("start")
    assert lab.complete().plans == (TASK1,)


def test_a_pause_stops_the_bases_and_leaves_the_switches():
    lab = Lab(mission("task1"), TASK1, LOSSY)
    lab.until_true("blue", "dock")
    lab.planner.call("pause")
    lab.until(lambda: all(report.mode == "pause" for report in lab.coordinator.reports.values()))
    before = lab.changes()
    lab.wait(300)
    assert (lab.changes(), lab.coordinator.stage) == (before, "paused") and "camera" in lab.label("pink")
    lab.planner.call("resume")
    lab.complete()


@pytest.mark.parametrize("seed", range(10))
def test_a_pause_at_a_barrier_never_leaves_one_robot_lifting_alone(seed):
    lab = Lab(mission("task2"), TASK2, LOSSY, seed=seed)
    lab.until_true("pink", "beep")
    lab.planner.call("pause")
    lab.wait(100)
    assert ("pickup_c" in lab.label("green")) == ("pickup_c" in lab.label("orange"))
    if not lab.coordinator.outcome:
        lab.planner.call("resume")
    lab.complete()


def test_an_abort_stops_all_and_the_next_mission_starts_from_there():
    lab = Lab(mission("task1"), TASK1, LOSSY)
    lab.until_true("green", "roomB")
    lab.planner.call("abort")
    lab.run()
    assert lab.coordinator.outcome.status == "aborted"
    assert (lab.label("green"), lab.label("pink")) == ({"hall_c"}, {"roomB_c", "camera", "camera_c"})
    lab.submit(None, mission=warehouse("F storage_c^1", b1=BindingRule(robots=("green",))))
    lab.run()
    assert (lab.coordinator.outcome.status, lab.coordinator.plan.cost) == ("completed", 4)
    assert lab.label("green") == {"storage_c"}


def test_a_robot_that_missed_the_end_of_one_mission_is_freed_for_the_next():
    lab = Lab(mission("task1"), TASK1)
    lab.until_true("green", "hall")
    lab.network.partition(["blue"], 2)
    lab.planner.call("abort")
    lab.submit(None, mission=warehouse("F roomA_c^1"))
    lab.run()
    assert lab.coordinator.outcome.status == "completed" and lab.label("blue") == {"roomA_c"}


def test_a_plan_is_not_run_from_another_state_than_it_was_made_for():
    lab = Lab(mission("task1"), TASK1)
    lab.complete()
    lab.submit(TASK1)
    lab.run()
    assert (
        lab.coordinator.outcome.status == "failed"
        and "the plan starts from" in lab.coordinator.outcome.reason
    )


def test_another_planner_cannot_take_robots_from_a_mission_until_its_operator_aborts():
    lab = Lab(mission("patrol-one-lane-hall"), PATROL)
    lab.wait(50)
    lab.planner.coordinator = Coordinator(lab.mission, "other", lab.planner, lab.clock.now, autostart=True)
    lab.wait(100)
    assert "green is still in mission mission-1: abort releases it" in lab.coordinator.troubles(lab.clock.now)
    assert {host.executor.mode for host in lab.robots.values()} == {"run"}
    lab.planner.call("abort")
    lab.until(lambda: {host.executor.mode for host in lab.robots.values()} == {"end"})


@pytest.mark.parametrize("change", [{"robot": "mauve"}, {"phase": 9}, {"first": 5}, {"stamp": float("inf")}])
def test_a_malformed_report_is_ignored_and_logged(change):
    lab = Lab(mission("task1"), TASK1)
    lab.wait(1)
    lab.planner.call("hear", replace(lab.coordinator.reports["green"], serial=10**6, **change))
    assert sum(line.startswith("ignored a report") for line in lab.lines) == 1
    assert lab.complete().plans == (TASK1,)


def test_a_silent_peer_is_named_by_its_waiter_and_by_the_planner():
    lab = Lab(mission("task1"), TASK1, LOSSY)
    lab.wait(5)
    lab.network.partition(["green"], 8)
    lab.wait(7.9)
    troubles = lab.coordinator.troubles(lab.clock.now)
    assert "blue: it waits for green, which is silent" in troubles
    assert any(line.startswith("green has been silent for") for line in troubles)
    assert lab.complete().plans == (TASK1,)


def test_a_retry_saves_an_action_without_replanning():
    lab = Lab(mission("task2"), TASK2, policies={"push": Policy(retries=2)})
    lab.robots["green"].body.hitches["push"] = ["refuse", "fail"]
    assert lab.complete().plans == (TASK2,)


def test_an_interrupted_action_waits_for_the_operator_but_not_for_ever():
    for answered in True, False:
        lab = Lab(mission("task2"), TASK2, operator=False)
        lab.until_true("green", "push")
        lab.restart("green", 1)
        lab.wait(100)
        assert any("was it completed?" in line for line in lab.coordinator.troubles(lab.clock.now))
        if answered:
            lab.planner.call("resolve", "green", True)
            assert len(judge.rises(lab.complete().trace, "green", "push")) == 1
        else:
            assert "nobody has answered green" in lab.finish().reason


def test_the_robots_finish_without_the_planner_and_a_restarted_one_sees_it():
    lab = Lab(mission("task2"), TASK2, LOSSY)
    lab.until_true("green", "push")
    lab.planner.crash()
    lab.until(lambda: "pickup_c" in lab.label("green") & lab.label("orange"))
    lab.planner.boot()
    assert lab.complete().outcome.status == "completed" and lab.coordinator.parts() == ("met", "met")


def test_a_planner_that_was_away_too_long_says_that_it_cannot_judge(monkeypatch):
    monkeypatch.setattr(history, "KEPT", 4)
    lab = Lab(mission("patrol-one-lane-hall"), PATROL, laps=3)
    lab.wait(5)
    lab.restart(PLANNER, 250)
    assert lab.finish().status == "unknown"
