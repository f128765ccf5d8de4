"""Holds the planner against answers that come from elsewhere.

`python -m support.agreement N` tries N missions.
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from support.brute_force import needs_coordination, solve
from support.random_missions import random_mission_data
from support.random_plans import Author, with_task, world

from ltlpsi_model import steps
from ltlpsi_model.mission import BindingRule
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan import Behavior
from ltlpsi_planner.planner import plan
from ltlpsi_planner.verifier import verify


def widened(data):
    """The same mission with a corridor in each door, so that the task never names most regions."""
    regions, doors = list(data["map"]["regions"]), []
    for number, door in enumerate(data["map"]["doors"]):
        regions.append(f"way{number}")
        doors += [{**door, "between": [door["between"][0], regions[-1]]}]
        doors += [{**door, "between": [regions[-1], door["between"][1]], "cost": 1}]
    return {**data, "map": {"regions": regions, "doors": doors}}


def mission_for(seed):
    data = random_mission_data(seed)
    wide = seed % 4 == 0 and len(data["robots"]) < 3
    objective = {1: "robots", 2: "redundancy", 3: "time"}.get(seed % 20, "cost")
    return mission_from_data({**(widened(data) if wide else data), "objective": objective})


def size(team):
    return len(team), sum(map(len, team.values()))


def compare(mission):
    """The plan and the oracle's answer, once they have been found to agree."""
    found, answer = plan(mission), solve(mission)
    if found.status != "planned":
        assert answer.kind == "none", found.reason
    elif found.tight and answer.kind != "none":
        # The oracle sees loose plans only. A tight one may win only with a team that the objective prefers.
        assert mission.objective in ("robots", "redundancy")
        better = (
            len(found.team) < len(answer.team)
            if mission.objective == "robots"
            else size(found.team) > size(answer.team)
        )
        assert better
    elif not found.tight:
        assert ("cyclic" if found.cyclic else "finite") == answer.kind
        if mission.objective == "robots":
            assert len(found.team) == len(answer.team)
        if mission.objective == "redundancy":
            assert size(found.team) == size(answer.team)
        if answer.kind == "finite" and mission.objective != "time":
            assert found.cost == pytest.approx(answer.cost)
    return found, answer


def without_one_wait(found):
    """The plan with each single `after` entry taken out."""
    for robot, behavior in found.behaviors.items():
        for index, step in enumerate(behavior.steps):
            for peer in step.after:
                changed = list(behavior.steps)
                changed[index] = replace(step, after={r: n for r, n in step.after.items() if r != peer})
                cut = len(behavior.prefix)
                yield replace(
                    found,
                    behaviors={
                        **found.behaviors,
                        robot: Behavior(tuple(changed[:cut]), tuple(changed[cut:])),
                    },
                )


def campaign(seeds):
    tally = Counter()
    for seed in seeds:
        mission = mission_for(seed)
        try:
            found, answer = compare(mission)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}: {error}") from error
        tally[found.status if found.status != "planned" else "tight" if found.tight else answer.kind] += 1
        tally["optimal"] += found.optimal
        tally["coordinated"] += needs_coordination(mission, answer)
        for weaker in without_one_wait(found):
            tally["waits"] += 1
            tally["needed waits"] += verify(mission, weaker).status == "incorrect"
    return tally


def witnessed(seed, cyclic):
    """A random plan, its cost, and a task that pins which pairs of propositions of its tight steps occur."""
    author = Author(seed, cyclic=cyclic, tight=True, robots=2)
    witness = replace(author.plan(density=1), team={"red": ("1",), "blue": ("2",)})
    tied = [turn for turn in (*author.run.prefix, *author.run.cycle) if turn.tight]
    if not tied:
        return None
    texts = []
    for turn in (author.pick(tied) for _ in range(4)):
        one, other = (
            author.pick((*step.start, *step.on, *step.off))
            + f"{author.pick(('', '_c'))}^{witness.team[robot][0]}"
            for robot, step, *_ in author.random.sample((*turn.steps, *turn.followers), 2)
        )
        letters = [f"{a}({one}) & {b}({other})" for a, b in product(("", "!"), repeat=2)]
        texts += [
            shape.format(letter)
            for letter in letters
            for shape in ("G !({})", "G F({})" if cyclic else "F({})")
        ]
    both = "F (hall_c | !hall_c)^(1 & 2)"
    true = [
        t
        for t in dict.fromkeys(texts)
        if verify(with_task(world(), f"{both} & {t}"), witness).status == "correct"
    ]
    whole = with_task(world(), " & ".join((both, *true)))
    robots = {name: whole.robots[name] for name in witness.team}
    rules = {"1": BindingRule(robots=("red",)), "2": BindingRule(robots=("blue",))}
    mission = replace(whole, robots=robots, bindings=rules)
    cost = 0
    for name, behavior in witness.behaviors.items():
        state = robots[name].initial
        for step in behavior.prefix:
            cost += steps.cost(mission.map, robots[name], state, step)
            state = steps.finish(mission.map, robots[name], state, step)
    return mission, witness, cost


def witness_campaign(seeds):
    """No mission with a witness may be called infeasible, and no plan optimal that the witness beats."""
    tally = Counter()
    for seed in seeds:
        if case := witnessed(seed, cyclic=seed % 3 == 0):
            mission, witness, cost = case
            found = plan(mission)
            assert found.status != "infeasible", f"seed {seed}"
            if found.optimal:
                assert (found.tight, found.cyclic, found.cost) <= (
                    witness.tight,
                    witness.cyclic,
                    cost + 1e-6,
                ), f"seed {seed}"
            tally[found.status if found.status != "planned" else "tight" if found.tight else "loose"] += 1
    return tally


if __name__ == "__main__":
    print("against brute force:", dict(campaign(range(int(sys.argv[1])))))
    print("against tight witnesses:", dict(witness_campaign(range(int(sys.argv[1]) // 10))))
