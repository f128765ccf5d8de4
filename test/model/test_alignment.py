import pytest
from support import judge
from support.plans import BEEP, do, mission, plan

from ltlpsi_model.alignment import align
from ltlpsi_model.trace import LabelRow, Trace

LIFT = plan(
    {"green": ["1"], "orange": ["1"]}, **{r: [do("pickup", together="t")] for r in ("green", "orange")}
)


def trace(team, *rows):
    return Trace(
        team, tuple(LabelRow(t, robot, frozenset(label.split())) for t, robot, label in sorted(rows))
    )


def arrival(beep_at):
    way = [(0, "roomE_c"), (1, "roomE_c roomB"), (2, "roomB_c"), (3, "roomB_c dock"), (10, "dock_c")]
    beep = [(0, "blue", "roomC_c"), (beep_at, "blue", "roomC_c beep beep_c")]
    return trace(BEEP.team, *beep, *((t, "orange", label) for t, label in way))


def lifts(green, orange):
    rows = []
    for robot, (begins, ends) in ("green", green), ("orange", orange):
        rows += [
            (0, robot, "storage_c"),
            (begins, robot, "storage_c pickup"),
            (ends, robot, "storage_c pickup_c"),
        ]
    return trace(LIFT.team, *rows)


@pytest.mark.parametrize(("beep_at", "holds"), [(10.05, True), (11.5, False), (9.95, False)])
def test_a_reaction_is_put_back_only_if_it_follows_within_the_tolerance(beep_at, holds):
    task, aligned = mission("beep-exactly-when").task, align(BEEP, arrival(beep_at))
    assert not judge.holds(task, arrival(beep_at))
    assert judge.holds(task, aligned.trace) == holds


def test_skew_is_measured_also_beyond_the_tolerance():
    assert align(BEEP, arrival(14)).skew == 4


def test_a_barrier_is_put_back_into_one_instant():
    aligned = align(LIFT, lifts((1, 9), (1.25, 7)))
    assert (judge.rises(aligned.trace, "orange", "pickup"), aligned.skew) == ([1], 0.25)


def test_pickups_that_did_not_overlap_are_not_made_to():
    aligned = align(LIFT, lifts((1, 1.1), (1.2, 7)))
    assert not judge.holds(mission("lift-together").task, aligned.trace)


def test_steps_that_the_plan_does_not_tie_are_left_alone():
    loose = plan(LIFT.team | {}, green=[do("pickup")], orange=[do("pickup")])
    spread = lifts((1, 9), (1.01, 7))
    assert (align(loose, spread).trace, align(loose, spread).skew) == (spread, 0)


def test_the_commands_of_one_step_are_put_back_into_one_instant():
    swap = plan({"pink": ["1"]}, pink=[{"on": ["beep"], "off": ["scan"]}])
    spread = trace(swap.team, (0, "pink", "scan"), (1, "pink", ""), (1.5, "pink", "beep"))
    assert [instant.labels["pink"] for instant in align(swap, spread).trace.instants()] == [
        {"scan"},
        {"beep"},
    ]
