"""Splits a plan into what each robot must know of it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from ltlpsi_model.messages import Follower, Role
from ltlpsi_model.plan import Behavior, Plan, Step


def roles(plan: Plan) -> dict[str, Role]:
    """The role of each robot that has a behavior or a binding."""
    behaviors = {robot: Behavior() for robot in plan.team} | dict(plan.behaviors)
    barriers: dict[tuple[str, bool], dict[str, int]] = defaultdict(dict)
    triggers: dict[tuple[str, bool], dict[str, int]] = defaultdict(dict)
    for robot, behavior in behaviors.items():
        for index, step in enumerate(behavior.steps):
            if step.together is not None:
                key = (step.together, index >= len(behavior.prefix))
                barriers[key].setdefault(robot, index + 1)
                for leader, count in step.upon.items():
                    triggers[key][leader] = max(count, triggers[key].get(leader, 0))

    followers: dict[str, list[Follower]] = defaultdict(list)
    shares: dict[str, tuple[Behavior, list[dict[str, int]]]] = {}
    for robot, behavior in behaviors.items():
        steps: list[Step] = []
        partners: list[dict[str, int]] = []
        for index, step in enumerate(behavior.steps):
            repeats = index >= len(behavior.prefix)
            members = {}
            if step.together is not None:
                members = barriers[step.together, repeats]
                # A barrier begins as one, so what triggers one member triggers all, with no second hop.
                step = replace(step, upon=triggers[step.together, repeats])
            steps.append(step)
            partners.append({other: number for other, number in members.items() if other != robot})
            for leader, count in step.upon.items():
                if leader != robot:
                    followers[leader].append(Follower(robot, count, repeats))
        split = len(behavior.prefix)
        shares[robot] = Behavior(tuple(steps[:split]), tuple(steps[split:])), partners

    bare = {
        r: Role(behavior, tuple(partners), tuple(followers[r])) for r, (behavior, partners) in shares.items()
    }
    heard = {peer for robot, role in bare.items() for peer in peers(robot, role)}
    lengths = plan.cycle_lengths
    return {
        robot: replace(
            role,
            cycle_lengths={name: lengths.get(name, 0) for name in (robot, *peers(robot, role))},
            heard=robot in heard,
        )
        for robot, role in bare.items()
    }


def peers(robot: str, role: Role) -> tuple[str, ...]:
    """The other robots that this one ever waits for."""
    named = [name for step in role.behavior.steps for name in (*step.after, *step.upon)]
    named += [name for members in role.partners for name in members]
    named += [follower.robot for follower in role.followers]
    return tuple(name for name in dict.fromkeys(named) if name != robot)
