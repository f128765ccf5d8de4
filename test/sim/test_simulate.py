from dataclasses import replace

import pytest
from support import campaign, judge, losses, patrols
from support.campaign import planned
from support.plans import BEEP, PATROL, TASK1, do, mission, plan, without_waits

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.trace import EventRow
from ltlpsi_sim.virtual.conditions import IDEAL, Conditions
from ltlpsi_sim.virtual.run import simulate, simulate_run
from ltlpsi_sim.virtual.simulation import Simulation


@pytest.mark.parametrize("name", ["task1", "task2"])
def test_hundreds_of_runs_of_the_papers_task_hold_as_they_stand(name):
    verdicts, task = [], mission(name).task
    summary = simulate(
        mission(name), planned(name), runs=300, each=lambda r: verdicts.append(judge.holds(task, r.trace))
    )
    assert verdicts == [True] * 300 and summary.counts == {"holds": 300}


@pytest.mark.parametrize("name", ["task1", "task2"])
def test_without_its_waits_the_plan_is_violated_in_just_the_runs_that_the_judge_rejects(name):
    runs = []
    simulate(mission(name), without_waits(planned(name)), runs=30, each=runs.append)
    assert [run.status for run in runs] == [
        "holds" if judge.holds(mission(name).task, r.trace) else "violated" for r in runs
    ]
    assert sum(run.status == "violated" for run in runs) > 5


def test_durations_vary_a_hundredfold():
    push, lengths = plan({"green": ["1"]}, green=[do("push")]), []
    for seed in range(300):
        trace = simulate_run(mission("lift-together"), push, seed, narrated=False).trace
        lengths.append(judge.rises(trace, "green", "push_c")[0] - judge.rises(trace, "green", "push")[0])
    assert 1 <= min(lengths) < 1.2 and 85 < max(lengths) <= 100


def test_ideal_conditions_give_nominal_times_and_a_trace_with_steps_and_waits():
    trace = simulate_run(mission("task1"), TASK1, conditions=IDEAL).trace
    # From the centre of room C to that of the dock is 3 m, at 0.3 m/s.
    assert judge.rises(trace, "blue", "dock_c")[0] - judge.rises(trace, "blue", "dock")[0] == pytest.approx(
        10
    )
    told = [row.data for row in trace.rows if isinstance(row, EventRow) and row.data["robot"] == "blue"]
    assert [data.get("phase", data.get("waits_for")) for data in (told[0], *told[-3:])] == [
        ["green", "pink"],
        [],
        "begin",
        "end",
    ]
    assert {"mission", "plan"} <= trace.header.keys()


def test_a_seed_gives_the_same_run_narrated_or_not():
    one, other = (
        simulate_run(mission("task1"), TASK1, 7, campaign.hostile(7), narrated=n) for n in (True, False)
    )
    assert list(one.trace.instants()) == list(other.trace.instants())
    assert one.duration != simulate_run(mission("task1"), TASK1, 8).duration


def test_a_switch_upon_an_arrival_holds_only_up_to_latency():
    runs = []
    summary = simulate(mission("beep-exactly-when"), BEEP, runs=50, each=runs.append)
    assert summary.counts == {"holds up to latency": 50}
    for run in runs:
        lag = judge.rises(run.trace, "blue", "beep")[0] - judge.rises(run.trace, "orange", "dock_c")[0]
        assert 0 < lag == run.skew < 0.5


def test_after_in_place_of_upon_is_a_violation_however_short():
    late = plan(
        {"orange": ["1"], "blue": ["2"]},
        orange=[do("roomB"), do("dock")],
        blue=[{"on": ["beep"], "after": {"orange": 2}}],
    )
    assert simulate(mission("beep-exactly-when"), late, runs=5, conditions=IDEAL).counts == {"violated": 5}


def test_a_skew_above_the_tolerance_is_a_violation():
    run = simulate_run(mission("beep-exactly-when"), BEEP, conditions=replace(IDEAL, tolerance=0.001))
    assert (run.status, run.skew) == ("violated", pytest.approx(0.002))


@pytest.mark.parametrize(
    ("green", "blue", "status", "words"),
    [
        (
            [do("hall", after={"blue": 1})],
            [do("roomA", after={"green": 1})],
            "deadlock",
            "green waits at step 1 for blue",
        ),
        ([do("hall", after={"green": 1})], [], "deadlock", "green waits at step 1 for green"),
        ([do("hall", after={"blue": 2})], [do("roomA")], "deadlock", "blue does not have"),
        ([do("dock")], [], "failed", "no door leads from there to dock"),
        ([do("hall")], [], "violated", "is never met"),
    ],
)
def test_a_wrong_plan_ends_with_its_cause(green, blue, status, words):
    run = simulate_run(
        mission("wait-your-turn"), plan({"green": ["2"], "blue": ["1"]}, green=green, blue=blue)
    )
    assert run.status == status and words in run.reason


def test_a_patrol_stops_after_its_laps():
    run = simulate_run(mission("patrol-one-lane-hall"), PATROL, laps=5)
    assert run.holds and len(judge.rises(run.trace, "green", "roomE_c")) in (5, 6)


def test_a_long_patrol_holds_in_constant_memory():
    run, sizes = patrols.patrol(200)
    assert run.holds and not judge.refuted(mission(patrols.NAME).task, run.trace)
    assert len(sizes) >= 30 and max(sizes[20:]) < 1.2 * max(sizes[:20])


@pytest.mark.parametrize("name", campaign.CASES)
def test_a_hostile_network_breaks_no_loose_plan_and_hangs_no_run(name):
    assert [campaign.trial(name, seed)[1] for seed in range(15)] == [None] * 15


@pytest.mark.parametrize(("name", "failure", "expected"), losses.SCENARIOS)
def test_the_papers_tasks_survive_a_loss_or_end_with_the_reason(name, failure, expected):
    summary, wrong = losses.scenario(name, failure, expected, runs=3)
    assert wrong == []
    assert summary.replanned == 3 if expected == "holds" else "without pink" in summary.worst.reason


def test_messages_per_robot_do_not_grow_with_the_team():
    def received(size):
        names = [f"r{i}" for i in range(size)]
        robots = {name: {"start": "a", "capabilities": ["motion"]} for name in names}
        world = {"regions": ["a", "b"], "doors": [{"between": ["a", "b"]}]}
        pairs = {name: [do("b", after={names[i - 1]: 1} if i % 2 else {})] for i, name in enumerate(names)}
        simulation = Simulation(
            mission_from_data({"task": "F b_c^1", "map": world, "robots": robots}), 0, IDEAL
        )
        simulation.submit(plan(dict.fromkeys(names, ["1"]), **pairs))
        simulation.run()
        assert simulation.planner.coordinator.outcome.status == "completed"
        return max(host.received for host in simulation.robots.values())

    assert received(200) == received(2) > 0


def test_conditions_out_of_range_are_refused():
    with pytest.raises(InputError, match="loss must be from 0 to 0.9"):
        Conditions(loss=1)
