"""The oracle and the random missions are test equipment, and are themselves checked here."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from support.brute_force import needs_coordination, solve, solve_each_team
from support.random_missions import random_mission, random_mission_data

from ltlpsi_model.mission_file import load_mission, mission_from_data

CASES = Path(__file__).parent.parent / "missions" / "cases"
EXPECTED = yaml.safe_load((CASES / "expected.yaml").read_text())


def two_rooms(task, robots=("red",), **more):
    """Robots that start in `hall`, with a camera and a radar that has a lane of its own."""
    return mission_from_data(
        {
            "task": task,
            "map": {"regions": ["hall", "dock"], "doors": [{"between": ["hall", "dock"], "cost": 2}]},
            "capabilities": {
                "radar": {"parallel": True, "actions": {"sweep": {"cost": 3}}},
                "camera": {"actions": {"film": {"instant": True, "cost": 1}}},
            },
            "robots": {
                name: {"start": "hall", "capabilities": ["motion", "radar", "camera"]} for name in robots
            },
            **more,
        }
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_oracle_gives_the_expected_answer(name):
    expected = EXPECTED[name]
    kind = "none" if expected["plan"] != "loose" else "cyclic" if expected.get("cyclic") else "finite"
    answer = solve(load_mission(CASES / f"{name}.yaml"))
    assert (answer.kind, answer.cost) == (kind, expected.get("cost"))


@pytest.mark.parametrize(
    ("task", "kind", "cost"),
    [
        ("F (dock & sweep)^1", "finite", 5),
        ("F (dock & film)^1 & G (film -> !hall_c | dock)^1", "finite", 3),
        # Either the move or the sweep may end first, or both at once.
        ("F (dock_c & sweep)^1 & G (dock_c -> sweep | sweep_c)^1 & G !(hall_c & sweep_c)^1", "none", None),
        ("(F (dock & sweep) & (!dock_c U (sweep_c & !dock_c)) & (!sweep U dock))^1", "none", None),
        ("(F (dock & sweep) & F (dock_c <-> !sweep_c))^1", "finite", 7),
        ("G F (dock & sweep)^1", "cyclic", None),
        ("(G F (dock & sweep) & G F (dock_c & sweep) & G (sweep -> dock W !sweep))^1", "none", None),
        ("(G F (dock & sweep) & F G !(dock_c & sweep))^1", "none", None),
    ],
)
def test_one_step_may_start_several_things_whose_ends_come_in_any_order(task, kind, cost):
    answer = solve(two_rooms(task))
    assert (answer.kind, answer.cost) == (kind, cost)


def test_objectives_choose_among_the_teams():
    mission = two_rooms("F dock_c^1 & F film^2", robots=("red", "blue"))
    assert sorted(answer.cost for answer in solve_each_team(mission)) == [3, 3, 3, 3, 4, 4, 5, 5, 6]
    assert len(solve(replace(mission, objective="robots")).team) == 1
    assert solve(replace(mission, objective="redundancy")).team == {"red": ("1", "2"), "blue": ("1", "2")}


@pytest.mark.parametrize(
    ("task", "needed"), [("F dock_c^1 & F film^2", False), ("F dock_c^1 & G(dock_c^1 -> film^2)", True)]
)
def test_coordination_is_needed_when_order_matters(task, needed):
    mission = two_rooms(task, robots=("red", "blue"), distinct=[[1, 2]])
    assert needs_coordination(mission, solve(mission)) is needed


def test_half_of_the_random_missions_need_coordination_and_some_have_no_plan():
    tally = Counter()
    for seed in range(400):
        mission = random_mission(seed)
        answer = solve(mission)
        tally.update([answer.kind, needs_coordination(mission, answer)])
    assert tally[True] >= 200
    assert tally["none"] >= 40
    assert tally["cyclic"] >= 8


def test_a_seed_fixes_the_mission():
    assert random_mission_data(7) == random_mission_data(7) != random_mission_data(8)
