"""What a mission file means."""

import json
import math
import pickle
from dataclasses import replace

import pytest
from support.user_files import CLEAN, MISSIONS, WAREHOUSE, edited, loaded, refusal, with_task, written

from ltlpsi_model.mission import BindingRule
from ltlpsi_model.mission_file import load_mission, mission_from_data, mission_to_data
from ltlpsi_model.robots import MAIN_LANE, Action, RobotState
from ltlpsi_model.task import Part, Task
from ltlpsi_model.task_parser import parse_task


def through_json(mission):
    return mission_from_data(json.loads(json.dumps(mission_to_data(mission))))


def door(first, second, **given):
    data = {
        "task": "F b_c^1",
        "map": {"regions": {"a": first, "b": second}, "doors": [{"between": ["a", "b"], **given}]},
        "robots": {"r": {"start": "a"}},
    }
    return mission_from_data(data).map.doors[0]


def box(left, bottom, right, top):
    return {"polygon": [[left, bottom], [right, bottom], [right, top], [left, top]]}


def test_every_key_arrives_in_the_mission(tmp_path):
    mission = loaded(tmp_path, CLEAN)
    green, blue = mission.robots.values()
    assert mission.bindings == {"1": BindingRule(), "2": BindingRule(1, 2)}
    assert mission.distinct == (("1", "2"),)
    assert (green.pose, green.radius, green.speed, blue.radius) == ((1, 1, 0), 0.25, 0.3, 0.3)
    assert blue.initial == RobotState("hall", states=frozenset({"empty"}))
    assert blue.actions == {
        "pickup": Action("pickup", "gripper", False, 8, 2, ("dock",), ("empty",), "holding")
    }
    assert mission.map.doors[0].width == 1.2


def test_a_switch_is_free_and_a_timed_action_costs_one(tmp_path):
    robots = loaded(tmp_path, edited("cost: 2, ", "")).robots
    assert (robots["green"].actions["camera"].cost, robots["blue"].actions["pickup"].cost) == (0, 1)


def test_only_a_parallel_capability_has_its_own_lane(tmp_path):
    assert loaded(tmp_path, CLEAN).robots["blue"].actions["pickup"].lane == MAIN_LANE
    parallel = loaded(tmp_path, edited("  gripper:\n", "  gripper:\n    parallel: true\n"))
    assert parallel.robots["blue"].actions["pickup"].lane == "gripper"
    assert through_json(parallel) == parallel


def test_a_door_costs_the_way_from_centre_to_centre_through_it():
    found = door(box(0, 0, 4, 4), box(4, 0, 10, 4), at=[4, 1])
    assert found.cost == found.length == pytest.approx(math.hypot(2, 1) + math.hypot(3, 1))


def test_a_given_cost_leaves_the_length_alone():
    found = door(box(0, 0, 4, 4), box(4, 0, 10, 4), cost=0)
    assert (found.cost, found.length) == (0, 5)


def test_without_geometry_a_door_costs_one():
    found = door(None, None)
    assert (found.cost, found.length, found.at) == (1, None, None)


@pytest.mark.parametrize(
    ("first", "second", "middle"),
    [
        (box(0, 0, 4, 4), box(4, 2, 8, 9), (4, 3)),
        ({"polygon": [[0, 0], [4, 0], [4, 1], [4, 4], [0, 4]]}, box(4, 0, 8, 4), (4, 2)),
        ({"polygon": [[0, 0], [9, 0], [9, 2], [2, 2], [2, 4], [0, 4]]}, box(2, 2, 8, 4), (5, 2)),
        ({"polygon": [[0, 0], [9, 0], [9, 3]]}, {"polygon": [[1, 0.333], [5, 1.667], [1, 5]]}, (3, 1)),
        (box(0, 0, 4, 4), box(4.01, 0, 8, 4), (4, 2)),
    ],
    ids=["offset", "extra corner", "around a corner", "slanted and rounded", "a hair apart"],
)
def test_a_door_without_a_place_is_in_the_middle_of_the_longest_shared_stretch(first, second, middle):
    assert door(first, second).at == pytest.approx(middle, abs=0.011)


def test_two_makes_of_arm_may_both_pick_up(tmp_path):
    text = edited(
        "  camera: {", "  claw: {actions: {pickup: {cost: 7}}}\n  camera: {", "motion, camera", "claw"
    )
    mission = loaded(tmp_path, text)
    assert [robot.actions["pickup"].cost for robot in mission.robots.values()] == [7, 2]
    assert not mission.robots["green"].mobile


def test_sections_are_found_beside_the_mission_not_beside_the_user(tmp_path, monkeypatch):
    (tmp_path / "parts").mkdir()
    head, _, robots = CLEAN.partition("robots:\n")
    written(tmp_path / "parts", f"robots:\n{robots}", "fleet.yaml")
    path = written(tmp_path, head + r"robots: parts\fleet.yaml", "split.yaml")
    monkeypatch.chdir("/")
    assert load_mission(path) == loaded(tmp_path, CLEAN)


def test_data_names_a_file_only_when_it_is_given_a_folder():
    data = {"task": "F dock_c^1", "map": "map.yaml", "robots": {"r": {"start": "hall"}}}
    assert "map: expected the content itself" in refusal(mission_from_data, data)[0].message
    assert len(mission_from_data(data, folder=WAREHOUSE).map.regions) == 8


@pytest.mark.parametrize("path", MISSIONS, ids=lambda path: path.stem)
def test_each_shipped_mission_loads_without_warning_and_survives_json(path):
    warnings = []
    mission = load_mission(path, warn=warnings.append)
    assert not warnings
    assert through_json(mission) == mission


def test_a_state_in_mid_mission_survives_json(tmp_path):
    mission = loaded(tmp_path, edited("[motion, gripper]", "[motion, gripper, camera]"))
    state = RobotState(
        "dock", done=frozenset({"pickup"}), on=frozenset({"camera"}), states=frozenset({"holding"})
    )
    later = replace(mission, robots={"blue": replace(mission.robots["blue"], initial=state)})
    assert through_json(later).robots["blue"].initial == state


def test_a_part_keeps_words_that_are_not_its_formula(tmp_path):
    remains = parse_task("F dock_c^1 & G camera^2").formula
    mission = replace(loaded(tmp_path, CLEAN), task=Task((Part("what is left of: a U b", remains),)))
    assert through_json(mission) == mission


def test_a_part_may_be_given_a_name(tmp_path):
    task = loaded(tmp_path, with_task("[{text: Dock it, formula: F dock_c^1}, G camera^2]")).task
    assert [part.text for part in task.parts] == ["Dock it", "G camera^2"]


def test_mistakes_can_cross_to_another_process(tmp_path):
    with pytest.raises(Exception, match="dok_c") as caught:
        loaded(tmp_path, edited("F dock_c", "F dok_c"))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
