"""Large missions on a map where every region borders every other, and runs for them."""

from dataclasses import replace

from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan import Behavior, Step
from ltlpsi_planner.runs import Turn

REGIONS = ["home", "hall", "dock", "post", "lane"]


def fleet(task, size):
    """Robots r0, r1, ... start at home."""
    doors = [{"between": [a, b]} for index, a in enumerate(REGIONS) for b in REGIONS[:index]]
    actions = {"camera": {"instant": True}, "lift": {"duration": 1}}
    robots = {f"r{index}": {"start": "home", "capabilities": ["motion", "tools"]} for index in range(size)}
    world = {"regions": REGIONS, "doors": doors}
    return mission_from_data(
        {"task": task, "map": world, "capabilities": {"tools": {"actions": actions}}, "robots": robots}
    )


def turns(indices, *names):
    """Each of the robots in turn does all of the steps."""
    steps = [Step(on=(name,)) if name == "camera" else Step((name,)) for name in names]
    return tuple(Turn(((f"r{index}", step),)) for index in indices for step in steps)


def waits(plan):
    return [
        (r, i, peer) for r, b in plan.behaviors.items() for i, s in enumerate(b.steps) for peer in s.after
    ]


def without(plan, robot, index, peer):
    steps, split = list(plan.behaviors[robot].steps), len(plan.behaviors[robot].prefix)
    steps[index] = replace(steps[index], after={r: n for r, n in steps[index].after.items() if r != peer})
    behavior = Behavior(tuple(steps[:split]), tuple(steps[split:]))
    return replace(plan, behaviors={**plan.behaviors, robot: behavior})
