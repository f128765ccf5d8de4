"""One robot's states and steps, as far as some tests of its label can tell them apart."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ltlpsi_model import steps
from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import MAIN_LANE, Action, Robot, RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.conjuncts import passes
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.roads import COMMAND, Roads
from ltlpsi_planner.search.weights import weight

MOVE = "move "
"""Stands for all moves among the names of actions."""

Bundles = tuple[tuple[str, ...], ...]
"""Sets of actions whose commands may share a step."""


class Commands(NamedTuple):
    start: tuple[str, ...] = ()
    on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()

    @property
    def step(self) -> Step:
        return Step(self.start, self.on, self.off)


class Arc(NamedTuple):
    """A step from one idle state to the next.

    Bit i of a letter is test i. `letters[k]` is the letter once the starts in the bit set k have ended.
    """

    commands: Commands
    weight: int
    target: int
    letters: tuple[int, ...]


def useful_actions(robot: Robot, seen: Collection[str]) -> tuple[Action, ...]:
    """The actions that can change one of the propositions `seen`, or make way for one that can."""
    actions = robot.actions.values()
    lanes = {a.lane for a in actions if not a.instant and f"{a.name}_c" in seen}
    direct = {
        a for a in actions if a.name in seen or f"{a.name}_c" in seen or (not a.instant and a.lane in lanes)
    }
    stateful = {a.capability for a in direct if a.from_states}
    stateful.update(c.name for c in robot.capabilities if any(state in seen for state in c.states))
    return tuple(a for a in actions if a in direct or (a.capability in stateful and a.to_state is not None))


def bundles(robot: Robot, regions: Collection[str], sights: Iterable[frozenset[str]]) -> Bundles:
    """Which commands may need one instant, if each conjunct sees one of `sights` and no other robot acts.

    Commands that no conjunct sees together can as well be given one after the other.
    """
    actions = robot.actions.values()
    linked = [{a.name for a in c.actions if a.to_state or a.from_states} for c in robot.capabilities]
    for seen in sights:
        names = {a.name for a in useful_actions(robot, seen)}
        main = any(not a.instant and a.lane == MAIN_LANE and f"{a.name}_c" in seen for a in actions)
        linked.append(names | {MOVE} if main or any(name in regions for name in seen) else names)
    merged = [{name} for name in (MOVE, *robot.actions)]
    for link in filter(None, linked):
        merged = [names for names in merged if not names & link] + [
            set().union(*(n for n in merged if n & link))
        ]
    return tuple(sorted(tuple(sorted(names)) for names in merged))


class RobotGraph:
    """States are numbered as they are met. With `allowed` None, any commands may share a step."""

    def __init__(
        self,
        roads: Roads,
        robot: Robot,
        tests: Sequence[Formula],
        allowed: Bundles | None,
        timed: bool,
        effort: Effort,
    ) -> None:
        self.roads = roads
        self.robot = robot
        self.tests = tests
        self.states: list[RobotState] = []
        self.letters: list[int] = []
        self.seen = frozenset(name for test in tests for name in test.propositions)
        self.actions = useful_actions(robot, self.seen)
        self._timed = timed
        self._effort = effort
        self._bundles = allowed or ((MOVE, *robot.actions),)
        self._numbers: dict[RobotState, int] = {}
        self._arcs: dict[int, list[Arc]] = {}
        self._letters: dict[frozenset[str], int] = {}
        self._done = frozenset(name.removesuffix("_c") for name in self.seen if name.endswith("_c"))
        self._names = self._done.union(self.seen, (action.name for action in self.actions))
        used = {action.capability for action in self.actions}
        self._states = self.seen.union(*(c.states for c in robot.capabilities if c.name in used))

    def number(self, state: RobotState) -> int:
        number = self._numbers.get(state)
        if number is None:
            kept = RobotState(
                state.region,
                state.running,
                state.done & self._done,
                state.on & self._names,
                state.states & self._states,
            )
            number = self._numbers.get(kept)
            if number is None:
                number = self._numbers[kept] = len(self.states)
                self.states.append(kept)
                self.letters.append(self.letter(kept))
            self._numbers[state] = number
        return number

    def arcs(self, number: int) -> list[Arc]:
        """All steps from a state: single commands before combined ones, and moves before switches."""
        arcs = self._arcs.get(number)
        if arcs is None:
            found = (self.arc(number, commands) for commands in self._commands(self.states[number]))
            arcs = sorted(
                filter(None, found), key=lambda arc: (sum(map(len, arc.commands)), not arc.commands.start)
            )
            self._arcs[number] = arcs
        return arcs

    def arc(self, number: int, commands: Commands) -> Arc | None:
        """The step with these commands, or None if it is illegal."""
        self._effort.spend(2)
        state = self.states[number]
        try:
            phases = [steps.begin(self.roads.world, self.robot, state, commands.step)]
        except IllegalStep:
            return None
        for name in commands.start:
            phases += [steps.end(self.robot, phase, name) for phase in phases]
        target = self.number(phases[-1])
        letters = (*map(self.letter, phases[:-1]), self.letters[target])
        return Arc(commands, self._weight(state, commands), target, letters)

    def action_weight(self, action: Action) -> int:
        return weight((0 if action.instant else action.duration) if self._timed else action.cost, COMMAND)

    def _weight(self, state: RobotState, commands: Commands) -> int:
        actions, moves = self.robot.actions, self.roads.moves[state.region]
        started = [self.action_weight(actions[n]) if n in actions else moves[n] for n in commands.start]
        flipped = sum(self.action_weight(actions[name]) for name in commands.on) + COMMAND * len(commands.off)
        crowding = sum(map(len, commands)) - 1
        return (max(started, default=0) if self._timed else sum(started)) + flipped + crowding

    def letter(self, state: RobotState) -> int:
        label = state.label & self.seen
        letter = self._letters.get(label)
        if letter is None:
            letter = self._letters[label] = sum(passes(test, label) << i for i, test in enumerate(self.tests))
        return letter

    def _commands(self, state: RobotState) -> Iterator[Commands]:
        for bundle in self._bundles:
            lanes: dict[str, list[str]] = {
                MAIN_LANE: list(self.roads.moves[state.region]) if MOVE in bundle else []
            }
            switches = []
            for action in self.actions:
                if action.name in bundle and action.instant:
                    switches.append(action.name)
                elif action.name in bundle:
                    lanes.setdefault(action.lane, []).append(action.name)
            for flips in product(*(("", name) for name in switches)):
                on = tuple(name for name in flips if name and name not in state.on)
                off = tuple(name for name in flips if name in state.on)
                for starts in product(*(("", *names) for names in lanes.values())):
                    if on or off or any(starts):
                        yield Commands(tuple(filter(None, starts)), on, off)
