"""Missions and plans for the tests of what can be seen."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from ltlpsi_model.mission_file import load_mission, mission_from_data, mission_to_data
from ltlpsi_model.plan_file import plan_from_data, plan_to_data
from ltlpsi_model.trace import EventRow, LabelRow, Trace

ROOT = Path(__file__).parents[2]
TASK1 = ROOT / "config/warehouse/task1.yaml"
TASK2 = ROOT / "config/warehouse/task2.yaml"

MARKUP_ROBOT = "</script><b id=x>$\\frac$&amp;"
MARKUP_REGION = '<img src=x onerror="x=1">]]>'


@cache
def task1():
    return load_mission(TASK1)


def task1_plan(*, waits=True):
    """Green films from room B, and blue docks. Without its wait blue is there long before green."""
    green = [{"start": ["hall"]}, {"start": ["roomB"]}, {"on": ["camera"]}]
    blue = [{"start": ["dock"], "after": {"green": 3} if waits else {}}]
    behaviors = {"green": {"prefix": green}, "blue": {"prefix": blue}}
    return plan_from_data({"team": {"blue": ["1"], "green": ["2", "3"]}, "behaviors": behaviors})


def bent_mission_data(robot="zoë", region="bend"):
    """A robot must go round a U to the goal. A narrow one stands idle, and a mast cannot move."""
    u_shape = [[2, 0], [8, 0], [8, 5], [6.5, 5], [6.5, 1.5], [3.5, 1.5], [3.5, 5], [2, 5]]
    return {
        "task": "F goal_c^1",
        "map": {
            "regions": {
                "home": {"polygon": [[-1, 2], [2, 2], [2, 5], [-1, 5]]},
                region: {"polygon": u_shape},
                "goal": {"polygon": [[8, 2], [11, 2], [11, 5], [8, 5]]},
            },
            "doors": [
                {"between": ["home", region], "at": [2, 4], "width": 1},
                {"between": [region, "goal"], "at": [8, 4], "width": 1, "one_way": True},
            ],
        },
        "bindings": {"1": {"robots": [robot]}},
        "robots": {
            robot: {"start": "home", "capabilities": ["motion"], "pose": [0.5, 4, 1], "radius": 0.3},
            "small": {"start": "home", "capabilities": ["motion"], "pose": [0, 2.6, 0], "radius": 0.12},
            "mast": {"start": "goal", "capabilities": [], "pose": [10.5, 2.5, 0]},
        },
    }


def bent_mission(robot="zoë", region="bend"):
    behaviors = {robot: {"prefix": [{"start": [region]}, {"start": ["goal"]}]}}
    plan = plan_from_data({"team": {robot: ["1"]}, "behaviors": behaviors})
    return mission_from_data(bent_mission_data(robot, region)), plan


def hand_trace(*, early=False, header=True):
    """Task 1 as `task1_plan` runs it, row by row. If `early`, blue does not wait and docks at 12.5 s."""
    start, docked = (1.0, 12.5) if early else (30.5, 40.0)

    def label(t, robot, *true):
        return LabelRow(t, robot, frozenset(true))

    def step(robot, number, does, begin, end):
        data = {"robot": robot, "step": number, "does": does}
        return [EventRow(begin, {**data, "phase": "begin"}), EventRow(end, {**data, "phase": "end"})]

    rows = [
        *(label(0.0, name, f"{robot.start}_c") for name, robot in task1().robots.items()),
        label(1.0, "green", "roomD_c", "hall"),
        label(10.0, "green", "hall_c"),
        label(11.0, "green", "hall_c", "roomB"),
        label(29.0, "green", "roomB_c"),
        label(30.0, "green", "roomB_c", "camera", "camera_c"),
        label(start + 0.01, "blue", "roomC_c", "dock"),
        label(docked, "blue", "dock_c"),
        *step("green", 1, "go to hall", 1.0, 10.0),
        *step("green", 2, "go to roomB", 11.0, 29.0),
        *step("green", 3, "turn camera on", 30.0, 30.0),
        *step("blue", 1, "go to dock", start, docked),
        EventRow(1.0, {"robot": "blue", "waits_for": ["green"]}),
        EventRow(start, {"robot": "blue", "waits_for": []}),
    ]
    plan = task1_plan(waits=not early)
    first = {"mission": mission_to_data(task1()), "plan": plan_to_data(plan)} if header else {}
    return Trace(plan.team, tuple(sorted(rows, key=lambda row: row.t)), first)


def with_rows(trace, *rows):
    return replace(trace, rows=tuple(sorted((*trace.rows, *rows), key=lambda row: row.t)))
