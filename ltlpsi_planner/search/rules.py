"""Conjuncts with their automata, and how they look to one robot."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ltlpsi_model.task import FALSE, Formula, conjunction
from ltlpsi_planner.automata import Automaton
from ltlpsi_planner.conjuncts import UNKNOWN, Conjunct, Holders, leaf_robots, signed
from ltlpsi_planner.search.others import OWN, SURE

_MOST_SUPPORTS = 4


class Rule(NamedTuple):
    conjunct: Conjunct
    automaton: Automaton


class Perspective(NamedTuple):
    """Atoms rewritten for one robot, free of all names, so that like robots in like places share their
    tables.

    `sets` gives, for each leaf about other robots, the leaf that it came from.
    """

    atoms: tuple[tuple[Formula, ...], ...]
    tests: tuple[Formula, ...]
    sets: dict[Formula, Formula]


@lru_cache(maxsize=1 << 14)
def _wishes(formula: Formula) -> tuple[tuple[Formula, str, bool], ...]:
    """Each leaf's propositions, with the value that helps the formula."""
    return tuple(
        dict.fromkeys(
            (leaf, node.name, outer == inner)
            for leaf, outer in signed(formula)
            if leaf.op == "all"
            for node, inner in signed(leaf.args[0])
            if node.op == "prop"
        )
    )


class Rulebook:
    """Rules and the holders of their bindings. The `unsettled` bindings may yet get more holders.

    `never` tells of a robot and a test whether the one can never pass the other.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        holders: Holders,
        never: Callable[[str, Formula], bool],
        unsettled: Collection[str] = (),
    ) -> None:
        self._never = never
        self._hopeless: dict[Formula, bool] = {}
        self._perspectives: dict[tuple[str, tuple[int, ...]], Perspective] = {}
        self.rules = rules
        self.holders = holders
        self.touching: dict[str, list[int]] = {}
        self._unsettled = unsettled
        self._members: dict[str, frozenset[str]] = {}
        self._wishing: dict[tuple[str, str, bool], list[int]] = {}
        for index, rule in enumerate(rules):
            for robot in rule.conjunct.robots(holders):
                self.touching.setdefault(robot, []).append(index)
            for leaf, name, value in _wishes(rule.conjunct.formula):
                self._wishing.setdefault((self._set(leaf, ""), name, value), []).append(index)

    def members(self, leaf: Formula) -> frozenset[str]:
        if leaf.name not in self._members:
            self._members[leaf.name] = frozenset(leaf_robots(leaf, self.holders))
        return self._members[leaf.name]

    def tests(self, robot: str, indices: Iterable[int]) -> tuple[Formula, ...]:
        leaves = (leaf for index in indices for leaf in self.rules[index].conjunct.leaves)
        return tuple(dict.fromkeys(leaf.args[0] for leaf in leaves if robot in self.members(leaf)))

    def sight(self, robot: str, index: int) -> frozenset[str]:
        """The robot's propositions that a rule can see."""
        return frozenset(name for test in self.tests(robot, [index]) for name in test.propositions)

    def concerns_others(self, robot: str, index: int) -> bool:
        return any(self.members(leaf) != {robot} for leaf in self.rules[index].conjunct.leaves)

    def supports(self, robot: str) -> list[int]:
        """A few rules about others alone that force on them what the robot's own rules would rather not have.

        From "whoever docks is filmed" a camera learns that it must film only beside "someone docks".
        """
        own = self.touching.get(robot, [])
        found: dict[int, None] = {}
        for index in own:
            for leaf, name, value in _wishes(self.rules[index].conjunct.formula):
                found.update(dict.fromkeys(self._wishing.get((self._set(leaf, ""), name, not value), ())))
        others = [
            index for index in found if index not in own and len(self.rules[index].automaton.edges) <= 8
        ]
        others = [index for index in others if sum(map(bool, self.rules[index].automaton.edges)) > 1]
        return sorted(others, key=lambda index: len(self.rules[index].conjunct.leaves))[:_MOST_SUPPORTS]

    def perspective(self, robot: str, indices: Sequence[int]) -> Perspective:
        key = (robot, tuple(indices))
        if key not in self._perspectives:
            self._perspectives[key] = self._perspective(robot, indices)
        return self._perspectives[key]

    def _perspective(self, robot: str, indices: Sequence[int]) -> Perspective:
        numbers: dict[str, int] = {}
        sets: dict[Formula, Formula] = {}

        def rewritten(node: Formula) -> Formula:
            if node.op != "all":
                return node._replace(args=tuple(map(rewritten, node.args)))
            members = self.members(node)
            if node not in self._hopeless:
                self._hopeless[node] = any(self._never(member, node.args[0]) for member in members)
            if self._hopeless[node]:
                return FALSE
            parts = [Formula("all", node.args, OWN)] if robot in members else []
            sure = len(members) > len(parts)
            if sure or node.name in self._unsettled or node.name == UNKNOWN:
                number = numbers.setdefault(self._set(node, robot), len(numbers))
                parts.append(Formula("all", node.args, f"{number}{SURE if sure else ''}"))
                sets[parts[-1]] = node
            return conjunction(parts)

        atoms = tuple(tuple(map(rewritten, self.rules[index].conjunct.atoms)) for index in indices)
        return Perspective(atoms, self.tests(robot, indices), sets)

    def _set(self, leaf: Formula, without: str) -> str:
        """One name for leaves that speak of the same robots, `without` aside."""
        members = self.members(leaf)
        if leaf.name not in self._unsettled and len(members) - (without in members) == 1:
            return "robot " + next(iter(members - {without}))
        return leaf.name
