"""Every step of one robot, for the brute-force solver.

This restates what a step means on purpose: it must not use `ltlpsi_model.steps`, which it helps to check.
"""

from itertools import combinations, product
from typing import NamedTuple

from ltlpsi_model.plan import Step


class Rest(NamedTuple):
    """A robot between two steps. `done` and `states` are sets of (lane, action) and (capability, state)."""

    region: str
    done: frozenset
    on: frozenset
    states: frozenset


class Edge(NamedTuple):
    """`words` has the labels that the step passes through, once for each order of its ends."""

    target: int
    cost: float
    words: frozenset
    step: Step


class RobotGraph:
    """State 0 is the initial one. A label is an int with the bits that `bits` gives to its propositions."""

    def __init__(self, world, robot, bits):
        self.world, self.robot, self.bits = world, robot, bits
        self.actions = {action.name: action for c in robot.capabilities for action in c.actions}
        first = robot.initial
        done = frozenset((self._lane(name), name) for name in first.done)
        states = frozenset((c.name, s) for c in robot.capabilities for s in c.states if s in first.states)
        rests = [Rest(first.region, done, first.on, states)]
        numbers = {rests[0]: 0}
        self.edges = []
        for rest in rests:
            edges = []
            for step, cost in self._steps(rest):
                begun = self._begun(rest, step)
                target = self._ended(begun, step.start)
                if target not in numbers:
                    numbers[target] = len(rests)
                    rests.append(target)
                edges.append(Edge(numbers[target], cost, frozenset(self._words(begun, step.start)), step))
            self.edges.append(edges)
        self.labels = [self._label(rest, ()) for rest in rests]

    def _lane(self, name):
        return self.actions[name].lane if name in self.actions else ""

    def _moves(self, region):
        moves = {}
        for door in self.world.doors if self.robot.mobile else ():
            if door.width is None or door.width >= 2 * self.robot.radius:
                for here, there in [door.between] + ([] if door.one_way else [door.between[::-1]]):
                    if here == region:
                        moves[there] = min(door.cost, moves.get(there, door.cost))
        return moves

    def _steps(self, rest):
        states = {state for _, state in rest.states}
        allowed = [
            action
            for action in self.actions.values()
            if (not action.where or rest.region in action.where)
            and (not action.from_states or states & set(action.from_states))
        ]
        moves = self._moves(rest.region)
        costs = {**moves, **{action.name: action.cost for action in allowed}}
        lanes = {}
        for name in [*moves, *(action.name for action in allowed if not action.instant)]:
            lanes.setdefault(self._lane(name), [None]).append(name)
        flippable = sorted(rest.on | {action.name for action in allowed if action.instant})
        for choice, flips in product(product(*lanes.values()), subsets(flippable)):
            start = tuple(name for name in choice if name)
            on = tuple(name for name in flips if name not in rest.on)
            used = [self.actions[name] for name in start + on if name in self.actions]
            changed = [action.capability for action in used if action.to_state]
            if (start or flips) and len(changed) == len(set(changed)):
                step = Step(start=start, on=on, off=tuple(name for name in flips if name in rest.on))
                yield step, sum(costs[name] for name in start + on)

    def _begun(self, rest, step):
        lanes = {self._lane(name) for name in step.start}
        return Rest(
            rest.region,
            frozenset(pair for pair in rest.done if pair[0] not in lanes),
            (rest.on | set(step.on)) - set(step.off),
            self._states(rest, step.on),
        )

    def _ended(self, rest, names):
        timed = [name for name in names if name in self.actions]
        return Rest(
            next((name for name in names if name not in self.actions), rest.region),
            rest.done | {(self._lane(name), name) for name in timed},
            rest.on,
            self._states(rest, timed),
        )

    def _states(self, rest, names):
        changes = {
            self.actions[n].capability: self.actions[n].to_state for n in names if self.actions[n].to_state
        }
        return frozenset({**dict(rest.states), **changes}.items())

    def _words(self, rest, running):
        label = self._label(rest, running)
        if not running:
            yield (label,)
        for ending in subsets(running)[1:]:
            left = tuple(name for name in running if name not in ending)
            for word in self._words(self._ended(rest, ending), left):
                yield word if word[0] == label else (label, *word)

    def _label(self, rest, running):
        names = {f"{rest.region}_c", *running, *rest.on, *(f"{name}_c" for name in rest.on)}
        names |= {f"{name}_c" for _, name in rest.done} | {state for _, state in rest.states}
        return sum(self.bits.get(name, 0) for name in names)


def subsets(items):
    """Smallest first, so the empty one leads."""
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]
