from dataclasses import replace

import pytest
from support.fleets import fleet, waits, without
from support.plans import BEEP, PATROL, TASK1, TASK2, do, mission, plan
from support.random_plans import with_task, world

from ltlpsi_model.mission import BindingRule
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan import Behavior, Plan, Step
from ltlpsi_planner.verifier import verify

PAIR = {"red": ["1"], "blue": ["2"]}
ON, OFF = {"on": ["film"]}, {"off": ["film"]}
ANYTHING = "G(hall_c | !hall_c)^(1 & 2)"


def judged(task, cycles=None, team=PAIR, **prefixes):
    return verify(with_task(world(), task), plan(team, cycles, **prefixes))


@pytest.mark.parametrize(
    ("name", "written"), [("task1", TASK1), ("beep-exactly-when", BEEP), ("patrol-one-lane-hall", PATROL)]
)
def test_right_plans_are_proved_and_need_each_of_their_waits(name, written):
    assert verify(mission(name), written).status == "correct"
    for wait in waits(written):
        assert verify(mission(name), without(written, *wait)).status == "incorrect"


def test_lifting_without_the_barrier_is_refuted():
    assert verify(mission("task2"), TASK2).status == "correct"
    apart = {
        r: Behavior(tuple(replace(s, together=None) for s in b.prefix)) for r, b in TASK2.behaviors.items()
    }
    assert verify(mission("task2"), replace(TASK2, behaviors=apart)).status == "incorrect"


def test_counterexample_is_short_and_names_the_part_as_it_was_written():
    verdict = verify(mission("task1"), without(TASK1, "blue", 0, "green"))
    assert verdict.part == 1
    assert "G(!(!dock_c^1) -> (roomB_c & camera)^(2 & 3))" in verdict.reason
    assert verdict.run[-2] == "blue goes to dock"
    assert "green is in roomD" in verdict.run[-1]
    assert len(verdict.run) <= 6


def test_independent_events_may_share_an_instant():
    verdict = judged("F(film^1 & !film^2) | F(film^2 & !film^1)", red=[ON], blue=[ON])
    assert verdict.run[0] == "in one instant, red turns film on and blue turns film on"


def test_ends_of_one_step_come_in_any_order():
    task = f"{ANYTHING} & G(sweep_c -> dock_c)^1"
    assert judged(task, red=[{"start": ["dock", "sweep"]}]).status == "incorrect"
    assert judged(task, red=[do("dock"), do("sweep")]).status == "correct"


@pytest.mark.parametrize(
    ("red", "blue", "status"),
    [
        ([do("dock")], [{**ON, "upon": {"red": 1}}], "correct"),
        ([do("dock")], [do("lab"), {**ON, "upon": {"red": 1}}], "incorrect"),
        ([do("dock", after={"blue": 1})], [do("lab"), {**ON, "upon": {"red": 1}}], "correct"),
        ([do("dock")], [{**ON, "upon": {"red": 1}, "after": {"red": 1}}], "incorrect"),
        ([do("dock")], [do("lab"), {**ON, "upon": {"red": 1, "blue": 1}}], "incorrect"),
    ],
)
def test_upon_is_exact_only_for_a_robot_that_is_already_waiting(red, blue, status):
    assert judged("G(dock_c^1 <-> film^2)", red=red, blue=blue).status == status


def test_upon_several_robots_is_the_last_end_and_a_robot_always_waits_for_itself():
    follower = {**ON, "upon": {"red": 1, "blue": 1}}
    task = "G(dock_c^1 & lab_c^2 <-> film^2)"
    assert judged(task, red=[do("dock")], blue=[do("lab"), follower]).status == "correct"


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ({"red": [do("hall")]}, "step 1 of red is illegal"),
        ({"red": [ON], "blue": [{"upon": {"red": 1}}]}, "starts no move or timed action"),
        ({"red": [ON], "blue": [{"after": {"red": 2}}]}, "step 2 of red, which has only 1 step"),
        (
            {"red": [{"after": {"blue": 1}}], "blue": [{"after": {"red": 1}}]},
            "red and blue wait for each other",
        ),
        (
            {"red": [{"together": "a"}, {"together": "b"}], "blue": [{"together": "b"}, {"together": "a"}]},
            "deadlock",
        ),
        ({"cycles": {"red": [do("dock")]}}, "step 1 of red, in round 1 of its cycle, is illegal"),
        (
            {"cycles": {"red": [{"after": {"blue": 30}}], "blue": [{"after": {"red": 0}}]}},
            "wait for each other",
        ),
    ],
)
def test_plans_that_cannot_run_are_incorrect_and_say_why(steps, words):
    verdict = judged(ANYTHING, **steps)
    assert verdict.status == "incorrect"
    assert words in verdict.reason


@pytest.mark.parametrize(
    ("team", "behavior", "words"),
    [
        ({"rad": ("1",), "blue": ("2",)}, (), "no robot 'rad'. Did you mean 'red'?"),
        ({"blue": ("2",)}, (), "binding 1 is held by no robot"),
        ({"red": ("1", "2")}, (), "must be distinct"),
        ({"red": ("1",), "pink": ("1",), "blue": ("2",)}, (), "at most 1"),
        ({"red": ("1",), "pink": ("2",)}, (), "only for red and blue"),
        ({"red": ("1", "7"), "blue": ("2",)}, (), "binding 7"),
        ({"red": ("1",), "blue": ("2",), "pink": ()}, (), "holds no binding"),
        ({"red": ("1",), "blue": ("2",)}, (Step(after={"pink": 1}),), "pink, which is not in the team"),
        ({"red": ("1",), "blue": ("2",)}, (Step(together="a"), Step(together="a")), "can never open"),
    ],
)
def test_broken_rules_are_named(team, behavior, words):
    rules = {"1": BindingRule(max=1), "2": BindingRule(robots=("red", "blue"))}
    strict = replace(with_task(world(), ANYTHING), bindings=rules, distinct=(("1", "2"),))
    verdict = verify(strict, Plan(team=team, behaviors={"red": Behavior(behavior)} if behavior else {}))
    assert verdict.status == "incorrect"
    assert words in verdict.reason


def test_step_that_is_illegal_only_once_a_switch_is_already_on_is_found():
    actions = {"arm": {"instant": True, "to": "armed"}, "fire": {"to": "idle"}, "aim": {"from": "armed"}}
    gun = {"gun": {"states": ["idle", "armed"], "actions": actions}}
    robots = {"red": {"start": "hall", "capabilities": ["gun"]}}
    data = {"task": "F hall_c^1", "map": {"regions": ["hall"]}, "capabilities": gun, "robots": robots}
    cycle = [{"on": ["arm"]}, do("aim"), do("fire")]
    verdict = verify(mission_from_data(data), plan({"red": ["1"]}, {"red": cycle}))
    assert "step 2 of red, in round 1 of its cycle, is illegal" in verdict.reason


def test_first_round_may_look_different_from_the_rest():
    cycle = {"red": [ON, OFF, do("lift")]}
    assert judged(f"{ANYTHING} & F(film & !lift_c)^1", cycle).status == "correct"
    assert judged(f"{ANYTHING} & G F(film & !lift_c)^1", cycle).status == "incorrect"


def test_patrols_that_may_never_meet_are_refuted_with_a_loop():
    lap = [do("dock"), do("hall")]
    verdict = judged("G F(dock_c^1 & dock_c^2)", {"red": lap, "blue": lap})
    assert "then, again and again:" in verdict.run


def test_unbounded_drift_is_followed_in_both_directions():
    cycles = {"red": [ON, OFF], "blue": [{**ON, "after": {"red": 2}}, OFF]}
    alternates = "G(film^{0} -> (film^{0} W (!film^{0} W film^{1})))"
    red, blue = alternates.format(1, 2), alternates.format(2, 1)
    assert judged(blue, cycles).status == "incorrect"
    # Blue can go twice in a row only by using up a lead that red has gained by going twice in a row.
    assert judged(f"({red} & G !(film^1 & film^2)) -> {blue}", cycles).status == "correct"


def test_wrong_cost_is_noted():
    (note,) = verify(mission("beep-exactly-when"), replace(BEEP, cost=3)).notes
    assert "cost of 3, but its steps cost 8" in note
    assert not verify(mission("beep-exactly-when"), replace(BEEP, cost=8)).notes


def test_limits_give_unknown():
    assert verify(mission("task1"), TASK1, time_limit=0).status == "unknown"
    far = {"red": Behavior((Step(after={"blue": 10**9}),)), "blue": Behavior(cycle=(Step(),))}
    team = {"red": ("1",), "blue": ("2",)}
    assert verify(with_task(world(), ANYTHING), Plan(team=team, behaviors=far)).status == "unknown"


def test_chain_of_a_thousand_robots_is_judged_without_recursion():
    size = 1000
    chained = fleet(" & ".join(f"(!dock_c^{i + 1} U dock_c^{i})" for i in range(1, size, 2)), size)
    behaviors = {
        f"r{i}": Behavior((Step(("dock",), after={f"r{i - 1}": 1} if i else {}),)) for i in range(size)
    }
    chain = Plan(team={f"r{i}": (str(i + 1),) for i in reversed(range(size))}, behaviors=behaviors)
    assert verify(chained, chain).status == "correct"
    assert verify(chained, without(chain, "r777", 0, "r776")).part == 388
