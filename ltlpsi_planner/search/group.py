"""The joint states of robots that share conjuncts, and what a turn does to them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ltlpsi_model.robots import RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.automata import DEAD
from ltlpsi_planner.conjuncts import evaluate, names_robot
from ltlpsi_planner.search.estimate import Estimate
from ltlpsi_planner.search.robot_graph import Arc
from ltlpsi_planner.search.rules import Rulebook
from ltlpsi_planner.search.state_sets import StateSets
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import INFINITE
from ltlpsi_planner.search.workshop import Workshop


class Node(NamedTuple):
    """Each robot's state in its graph, each rule's in its `StateSets`, and all letters side by side."""

    robots: tuple[int, ...]
    rules: tuple[int, ...]
    bits: int


class Group:
    """Robots and rules go by their index. `begun` gives the automata's states before the first letter."""

    def __init__(
        self,
        shop: Workshop,
        book: Rulebook,
        starts: Mapping[str, RobotState],
        tier: Tier,
        begun: Sequence[Iterable[int]] | None = None,
    ) -> None:
        self.shop, self.book, self.tier, self.effort = shop, book, tier, shop.effort
        self.names = tuple(starts)
        self.touching = [book.touching.get(name, []) for name in self.names]
        self.sets = [StateSets(rule.automaton) for rule in book.rules]
        self.graphs = []
        self.offsets = [0]
        self._estimates: list[Estimate] = []
        shared: dict[Hashable, int] = {}
        for robot, name in enumerate(self.names):
            twin = shared.setdefault(self._likeness(robot), robot)
            if twin == robot:
                model, own = shop.mission.robots[name], self.touching[robot]
                sights = None if tier.tight else frozenset(book.sight(name, index) for index in own)
                self.graphs.append(shop.graph(model, shop.roads(model), book.tests(name, own), sights))
                self._estimates.append(Estimate(shop, book, name, model, tier, alone=True))
            else:
                self.graphs.append(self.graphs[twin])
                self._estimates.append(self._estimates[twin])
            self.offsets.append(self.offsets[-1] + len(self.graphs[-1].tests))
            self.effort.spend(4 + len(self.touching[robot]))
        self._leaves = self._leaf_masks()
        self.masks = [_union(self._leaves[leaf] for leaf in rule.conjunct.leaves) for rule in book.rules]
        self._letters: list[dict[int, int]] = [{} for _ in book.rules]
        self._affected: dict[tuple[int, int], list[int]] = {}
        self._watched = [itemgetter(*e.indices) if e.indices else len for e in self._estimates]
        tables: dict[Estimate, dict[Hashable, int]] = {}
        self._values = [tables.setdefault(estimate, {}) for estimate in self._estimates]
        numbers = tuple(
            graph.number(state) for graph, state in zip(self.graphs, starts.values(), strict=True)
        )
        self.first_bits = sum(self.graphs[r].letters[n] << self.offsets[r] for r, n in enumerate(numbers))
        states = tuple(
            sets.read(
                sets.join(begun[r] if begun else [sets.automaton.initial]), self.letter(r, self.first_bits)
            )[0]
            for r, sets in enumerate(self.sets)
        )
        self.start = None if DEAD in states else Node(numbers, states, self.first_bits)

    def letter(self, rule: int, bits: int) -> int:
        """What the rule's automaton reads."""
        bits &= self.masks[rule]
        letter = self._letters[rule].get(bits)
        if letter is None:
            leaves, atoms = self._leaves, self.book.rules[rule].conjunct.atoms
            letter = sum(
                evaluate(a, lambda leaf: bits & leaves[leaf] == leaves[leaf]) << i
                for i, a in enumerate(atoms)
            )
            self._letters[rule][bits] = letter
            self.effort.spend(len(self.book.rules[rule].conjunct.leaves) // 4)
        return letter

    def own(self, node: Node, robot: int) -> int:
        return self.graphs[robot].letters[node.robots[robot]]

    def state(self, node: Node, robot: int) -> RobotState:
        return self.graphs[robot].states[node.robots[robot]]

    def affected(self, robot: int, changed: int) -> list[int]:
        """The rules that see these bits of the robot's letter."""
        rules = self._affected.get((robot, changed))
        if rules is None:
            shifted = changed << self.offsets[robot]
            rules = self._affected[robot, changed] = [
                r for r in self.touching[robot] if self.masks[r] & shifted
            ]
        return rules

    def matters(self, node: Node, robot: int, letters: Iterable[int]) -> bool:
        """Whether a rule that is still open can tell these letters of the robot from one another."""
        first, *rest = letters
        rules = self.affected(robot, _union(letter ^ first for letter in rest))
        return any(node.rules[rule] not in self.sets[rule].met for rule in rules)

    def is_free(self, node: Node, robot: int) -> bool:
        """Whether all the robot's rules are met, whatever it does."""
        return all(node.rules[rule] in self.sets[rule].met for rule in self.touching[robot])

    def step(self, node: Node, robot: int, arc: Arc) -> Node | None:
        """The node after one robot's step that starts at most one thing, or None if that loses the task."""
        states, bits, offset = node.rules, node.bits, self.offsets[robot]
        last = self.graphs[robot].letters[node.robots[robot]]
        for letter in arc.letters:
            if letter != last:
                bits ^= (letter ^ last) << offset
                for rule in self.affected(robot, letter ^ last):
                    state = self.sets[rule].read(states[rule], self.letter(rule, bits))[0]
                    if state == DEAD:
                        return None
                    if state != states[rule]:
                        states = (*states[:rule], state, *states[rule + 1 :])
                last = letter
        return Node(node.robots[:robot] + (arc.target,) + node.robots[robot + 1 :], states, bits)

    def rests(self, node: Node, rule: int) -> bool:
        return self.sets[rule].rests(node.rules[rule], self.letter(rule, node.bits))

    def done(self, node: Node) -> bool:
        """Whether the task holds if nothing moves any more."""
        return all(self.rests(node, rule) for rule in range(len(self.sets)))

    def remaining(self, robot: int, number: int, states: tuple[int, ...]) -> int:
        """A lower bound on what the robot, in its state `number`, must still spend."""
        key = (number, self._watched[robot](states))
        value = self._values[robot].get(key)
        if value is None:
            estimate = self._estimates[robot]
            self.effort.spend(1 + len(estimate.indices) // 4)
            state = self.graphs[robot].states[number]
            value = estimate.value(state, lambda rule: self.sets[rule].members[states[rule]][0])
            self._values[robot][key] = value
        return value

    def estimate(self, node: Node) -> int:
        self.effort.spend(len(node.robots) // 8)
        return min(
            INFINITE, sum(self.remaining(r, number, node.rules) for r, number in enumerate(node.robots))
        )

    def _likeness(self, robot: int) -> Hashable:
        """Equal for robots that every rule treats alike."""
        name = self.names[robot]
        leaves = [leaf for index in self.touching[robot] for leaf in self.book.rules[index].conjunct.leaves]
        if any(map(names_robot, leaves)):
            return name
        inside = tuple(name in self.book.members(leaf) for leaf in leaves)
        return self.shop.kinds[name], tuple(self.touching[robot]), inside

    def _leaf_masks(self) -> dict[Formula, int]:
        index = {name: robot for robot, name in enumerate(self.names)}
        masks = {}
        for leaf in {leaf for rule in self.book.rules for leaf in rule.conjunct.leaves}:
            robots = [index[name] for name in self.book.members(leaf)]
            masks[leaf] = sum(1 << self.offsets[r] + self.graphs[r].tests.index(leaf.args[0]) for r in robots)
        return masks


def _union(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union
