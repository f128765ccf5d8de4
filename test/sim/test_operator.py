"""The coordinator and the executors together, through scripted mishaps and an operator's calls."""

from dataclasses import replace

import pytest
from support import judge
from support.plans import PATROL, TASK1, TASK2, do, mission, plan

from ltlpsi_executor import history
from ltlpsi_executor.settings import Policy
from ltlpsi_model.errors import InputError
from ltlpsi_model.messages import PlanId
from ltlpsi_model.mission import BindingRule
from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.trace import LabelRow, TeamRow
from ltlpsi_planner.execution.coordinator import Coordinator
from ltlpsi_sim.virtual.conditions import IDEAL, Conditions, Failure
from ltlpsi_sim.virtual.network import PLANNER
from ltlpsi_sim.virtual.run import judged
from ltlpsi_sim.virtual.simulation import Simulation

STEADY = replace(IDEAL, heartbeat=0.5)
LOSSY = Conditions(spread=1, loss=0.3, delay=0.2, heartbeat=0.5)


class Lab(Simulation):
    def __init__(self, mission, plan, conditions=STEADY, *, seed=0, laps=None, autostart=True, **options):
        self.lines, self.first = [], plan
        super().__init__(mission, seed, conditions, journals=True, log=self.lines.append, **options)
        self.submit(plan, laps=laps, autostart=autostart)

    @property
    def coordinator(self):
        return self.planner.coordinator

    def until(self, condition):
        while not condition():
            assert self.clock.now < 5000
            self.run(self.clock.now + 0.05)

    def until_true(self, robot, proposition):
        self.until(lambda: proposition in self.label(robot))

    def wait(self, seconds):
        self.run(self.clock.now + seconds)

    def label(self, robot):
        return self.robots[robot].body.state.label

    def changes(self):
        return sum(isinstance(row, LabelRow) for row in self.rows)

    def finish(self):
        self.run(self.clock.now + 100_000)
        return judged(self, self.first)

    def complete(self):
        run = self.finish()
        assert (run.status, run.reason) == ("holds", "")
        cyclic, task = run.plans[-1].cyclic, self.mission.task
        assert not judge.refuted(task, run.trace) if cyclic else judge.holds(task, run.trace)
        return run


def warehouse(text, **rules):
    task = parse_task(text)
    bindings = {b: rules.get(f"b{b}", BindingRule()) for b in task.bindings}
    return replace(mission("task1"), task=task, bindings=bindings, objective="cost")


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


def test_what_a_lost_robot_may_have_done_unheard_is_answered():
    alarm = warehouse("G(beep^1 -> F push_c^2) & F hall_c^1 & F roomA_c^3")
    first = plan(
        {"pink": ["1"], "green": ["2"], "blue": ["3"]},
        pink=[do("hall"), {"on": ["beep"]}, {"off": ["beep"]}, do("roomD")],
        green=[do("push", after={"pink": 4})],
        blue=[do("roomA")],
    )
    lab = Lab(alarm, first, LOSSY)
    lab.until_true("pink", "hall")
    lab.wait(9)
    lab.network.partition(["pink"], 1000)
    lab.until_true("pink", "roomD")
    lab.robots["pink"].die()
    assert judge.rises(lab.complete().trace, "green", "push_c")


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


def test_a_planner_that_was_away_too_long_says_that_it_cannot_judge(monkeypatch):
    monkeypatch.setattr(history, "KEPT", 4)
    lab = Lab(mission("patrol-one-lane-hall"), PATROL, laps=3)
    lab.wait(5)
    lab.restart(PLANNER, 250)
    assert lab.finish().status == "unknown"
