"""A naive model checker for whole plans. It shares no code with the verifier.

It lists every state of all robots together and every set of events that can share an instant, and asks Spot
whether a fair path breaks the task as written out for the team. No robot gets more than `laps` rounds ahead.
"""

from itertools import chain, combinations
from typing import NamedTuple

import spot
from spot import buddy

from ltlpsi_model import steps

SPOT = {"and": "&", "or": "|", "implies": "->", "iff": "<->"}


class Finding(NamedTuple):
    """If not `exhaustive`, some robot could have run further ahead, so `correct` covers only some runs."""

    correct: bool
    exhaustive: bool = True


def check_plan(mission, plan, laps=3):
    """The plan's steps must be legal."""
    checker = _Checker(mission, plan, laps)
    return checker.check() if checker.lives() else Finding(False)


def written_out(formula, team, robot=None):
    op, args = formula.op, formula.args
    if op == "prop":
        return f'"{robot} {formula.name}"'
    if op == "all":
        holders = [name for name, held in team.items() if formula.name in held]
        return "(" + " & ".join(written_out(args[0], team, name) for name in holders) + ")"
    texts = [written_out(arg, team, robot) for arg in args]
    if len(texts) > 1:
        return "(" + f" {SPOT.get(op, op)} ".join(texts) + ")"
    return f"({'!' if op == 'not' else op if op in 'FG' else ''}({texts[0]}))" if texts else op


class _Checker:
    """A world maps each robot to the number of steps that it has finished, and its state."""

    def __init__(self, mission, plan, laps):
        self.mission, self.plan, self.laps = mission, plan, laps
        self.lengths = plan.cycle_lengths
        self.start = {name: (0, mission.robots[name].initial) for name in plan.behaviors}
        self.bounded = False
        self.groups = {}

    def step(self, robot, index):
        return self.plan.behaviors[robot].step(index, self.lengths)

    def group(self, robot, index):
        """The steps that begin with this one, by robot and index, and all their waits."""
        if (robot, index) not in self.groups:
            step, lap = self.step(robot, index), self.plan.behaviors[robot].round(index)
            members = [(robot, index)]
            if step.together is not None:
                members = [
                    (name, i if lap is None else len(b.prefix) + lap * len(b.cycle) + i)
                    for name, b in self.plan.behaviors.items()
                    for i, other in enumerate(b.prefix if lap is None else b.cycle)
                    if other.together == step.together
                ]
            after = [wait for member in members for wait in self.step(*member).after.items()]
            upon = [wait for member in members for wait in self.step(*member).upon.items()]
            self.groups[robot, index] = (tuple(members), after, upon)
        return self.groups[robot, index]

    def enabled(self, world):
        events = []
        for robot, (count, state) in world.items():
            if state.running:
                events += [("end", robot, name) for name in sorted(state.running)]
            elif self.step(robot, count):
                members, after, upon = self.group(robot, count)
                there = all(world[r][0] == i and not world[r][1].running for r, i in members)
                if there and members[0][0] == robot and all(world[r][0] >= n for r, n in after + upon):
                    events.append(("begin", members))
        return events

    def happen(self, world, events):
        new = dict(world)
        for _, robot, name in (event for event in events if event[0] == "end"):
            state = steps.end(self.mission.robots[robot], new[robot][1], name)
            new[robot] = (new[robot][0] + (not state.running), state)
        begun = {member for event in events if event[0] == "begin" for member in event[1]}
        for robot, (count, state) in new.items():
            if not state.running and self.step(robot, count):
                members, after, upon = self.group(robot, count)
                triggered = all(new[r][0] >= n for r, n in upon) and any(world[r][0] < n for r, n in upon)
                waiting = all(world[r][0] >= n for r, n in after) and all(
                    world[r][0] == i or (r, i) in upon for r, i in members
                )
                if triggered and waiting:
                    begun.update(members)
        for robot, index in begun:
            step = self.step(robot, index)
            state = steps.begin(self.mission.map, self.mission.robots[robot], new[robot][1], step)
            new[robot] = (index + (not step.start), state)
        return new

    def lives(self):
        """Whether, with nobody held back, every robot finishes or is still moving long after the start."""
        world, halfway = self.start, None
        for turn in range(160):
            halfway = world if turn == 80 else halfway
            world = self.happen(world, self.enabled(world))
        return all(
            world[name][0] > halfway[name][0] if b.cycle else world[name][0] == len(b.prefix)
            for name, b in self.plan.behaviors.items()
        )

    def ahead(self, world, rounds):
        behaviors = self.plan.behaviors
        return [world[name][0] >= len(b.prefix) + rounds * len(b.cycle) for name, b in behaviors.items()]

    def check(self):
        negated = spot.translate(spot.formula(f"!{written_out(self.mission.task.formula, self.plan.team)}"))
        graph = spot.make_twa_graph(negated.get_dict())
        graph.set_generalized_buchi(len(self.start))
        variables = {tuple(ap.ap_name().split()): graph.register_ap(ap) for ap in negated.ap()}
        behaviors = list(self.plan.behaviors.items())
        worlds, numbers = [self.start], {tuple(self.start.values()): graph.new_state()}
        for source, world in enumerate(worlds):
            label = buddy.bddtrue
            for (robot, name), variable in variables.items():
                true = name in world[robot][1].label
                label &= buddy.bdd_ithvar(variable) if true else buddy.bdd_nithvar(variable)
            events = self.enabled(world)
            for chosen in chain.from_iterable(combinations(events, n) for n in range(len(events) + 1)):
                new = self.happen(world, chosen)
                fair = [
                    i
                    for i, (name, b) in enumerate(behaviors)
                    if (new[name][0] > world[name][0] if b.cycle else new[name][0] == len(b.prefix))
                ]
                if all(self.ahead(new, 1)):
                    new = {name: (count - self.lengths[name], state) for name, (count, state) in new.items()}
                if any(
                    b.cycle and far for (_, b), far in zip(behaviors, self.ahead(new, self.laps), strict=True)
                ):
                    self.bounded = True
                    continue
                key = tuple(new.values())
                if key not in numbers:
                    numbers[key] = graph.new_state()
                    worlds.append(new)
                graph.new_edge(source, numbers[key], label, fair)
        graph.set_init_state(0)
        return Finding(False) if graph.intersects(negated) else Finding(True, not self.bounded)
