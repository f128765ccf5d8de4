"""The shared missions, and plans for some of them that were written without the planner."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.plan_file import plan_from_data

ROOT = Path(__file__).parents[2]


@cache
def mission(name):
    folder = "config/warehouse" if name.startswith("task") else "test/missions/cases"
    return load_mission(ROOT / folder / f"{name}.yaml")


def plan(team, cycles=None, **prefixes):
    behaviors = {r: {"prefix": prefixes.get(r, []), "cycle": (cycles or {}).get(r, [])} for r in team}
    return plan_from_data({"format": 1, "status": "planned", "team": team, "behaviors": behaviors})


def do(name, **waits):
    return {"start": [name], **waits}


def without_waits(plan):
    def free(behavior):
        return replace(behavior, prefix=tuple(replace(s, after={}, together=None) for s in behavior.prefix))

    return replace(plan, behaviors={robot: free(behavior) for robot, behavior in plan.behaviors.items()})


TASK1 = plan(
    {"green": ["2", "3"], "blue": ["1"], "orange": ["1"], "pink": ["2", "3"]},
    green=[do("hall"), do("roomB"), {"on": ["camera"]}],
    pink=[do("roomB"), {"on": ["camera"]}],
    blue=[do("dock", after={"green": 3, "pink": 2})],
    orange=[do("roomB"), do("dock", after={"green": 3, "pink": 2})],
)
TASK2 = plan(
    {"green": ["1", "3"], "orange": ["1", "3"], "pink": ["2"]},
    green=[
        do("hall"),
        do("push"),
        do("storage", after={"orange": 2}),
        do("pickup", together="lift", after={"pink": 3}),
    ],
    orange=[do("hall"), do("push"), do("storage", after={"green": 2}), do("pickup", together="lift")],
    pink=[do("roomB", after={"green": 2, "orange": 2}), do("dock"), {"on": ["beep"]}],
)
BEEP = plan(
    {"orange": ["1"], "blue": ["2"]},
    orange=[do("roomB"), do("dock")],
    blue=[{"on": ["beep"], "upon": {"orange": 2}}],
)
PATROL = plan(
    {"green": ["1"], "pink": ["2"]},
    cycles={
        "green": [do("hall", after={"pink": 4}), do("roomE"), do("hall"), do("roomD")],
        "pink": [do("hall", after={"green": 4}), do("storage"), do("hall"), do("roomB")],
    },
    pink=[do("hall"), do("storage"), do("hall"), do("roomB")],
)
