"""Steps in words."""

from __future__ import annotations

from collections.abc import Container

from ltlpsi_model.names import listed
from ltlpsi_model.plan import Plan, Step


def step_text(step: Step, regions: Container[str]) -> str:
    """What a step does: `go to hall and turn camera on`. `regions` is `mission.map.regions`."""
    words = [f"go to {name}" if name in regions else name for name in step.start]
    words += [f"turn {name} on" for name in step.on] + [f"turn {name} off" for name in step.off]
    return " and ".join(words) or "go on"


def outcome_text(plan: Plan, robot: str, count: int, regions: Container[str]) -> str:
    """What is so once the robot has finished `count` steps: `in hall`, `camera on`, `push done`."""
    behavior = plan.behaviors.get(robot)
    if behavior and behavior.cycle and count == 0 and not behavior.prefix:
        # Nothing at first. In each later round it is the end of the round before.
        return f"{outcome_text(plan, robot, len(behavior.cycle), regions)}, a round earlier"
    step = behavior.step(count - 1, {}) if behavior and count > 0 else None
    if step is None:
        return f"step {count}"
    words = [f"in {name}" if name in regions else f"{name} done" for name in step.start]
    words += [f"{name} on" for name in step.on] + [f"{name} off" for name in step.off]
    return ", ".join(words) or f"step {count}"


def wait_text(plan: Plan, step: Step, regions: Container[str]) -> str:
    """Whom a step's `after` waits for: `wait for green (camera on)`. Empty if for nobody."""
    peers = [f"{robot} ({outcome_text(plan, robot, n, regions)})" for robot, n in step.after.items()]
    return f"wait for {listed(peers, most=4)}" if peers else ""
