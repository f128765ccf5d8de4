"""Nodes that are killed in mid-mission and started again."""

import os

from support import judge, plans
from support.fleet import Fleet, check_floor, journalled, two_rooms

import ltlpsi

ROBOTS = {"ada": {"start": "west", "capabilities": ["motion", "arm"], "pose": [0.5, 1.5, 0]}}


def test_a_mission_survives_the_death_of_its_executor_and_of_the_planner(tmp_path, domain):
    data = two_rooms("F (lift_c & west_c)^1 & F east_c^1", ROBOTS)
    data["capabilities"]["arm"]["actions"]["lift"]["duration"] = 12
    mission = ltlpsi.mission_from_data(data)
    plan = plans.plan({"ada": ["1"]}, ada=[plans.do("lift"), plans.do("east")])
    with Fleet(journalled(mission, plan, tmp_path, speed=5), os.environ, tmp_path) as fleet:
        fleet.launch()
        fleet.row(step=1, phase="begin")
        fleet.kill("ada.executor")
        fleet.launch("ada.executor")
        fleet.row(step=2, phase="begin")
        fleet.kill("ltlpsi.planner")
        fleet.kill("ada.executor")
        fleet.launch("ada.executor")
        fleet.row(true=["east_c"])
        fleet.launch("ltlpsi.planner")
        assert fleet.row(outcome=...)["outcome"] == "completed"
    trace = ltlpsi.load_trace(tmp_path / "trace")
    assert judge.holds(mission.task, trace)
    assert len(judge.rises(trace, "ada", "lift")) == 1
    check_floor(trace, mission, plan)
