"""One conjunct, and what it sees of the robots' courses."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from ltlpsi_model.task import Formula
from ltlpsi_planner.automata import Automaton, automaton
from ltlpsi_planner.conjuncts import Conjunct, Holders, evaluate, leaf_robots
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.verifier.courses import Course
from ltlpsi_planner.verifier.signals import Signals


class Subject:
    """All that a proof needs and that does not depend on the waits."""

    def __init__(
        self, conjunct: Conjunct, holders: Holders, courses: Mapping[str, Course], deadline: Deadline
    ) -> None:
        self.conjunct = conjunct
        self.holders = holders
        self.courses = courses
        self._deadline = deadline
        self._bits = {leaf: 1 << index for index, leaf in enumerate(conjunct.leaves)}
        self._letters: dict[int, int] = {}
        self.tests: dict[str, dict[Formula, int]] = {}
        """For each robot and test, the leaves that fail if the robot fails it."""
        for leaf, bit in self._bits.items():
            for robot in leaf_robots(leaf, holders):
                tests = self.tests.setdefault(robot, {})
                tests[leaf.args[0]] = tests.get(leaf.args[0], 0) | bit
        self.views = {robot: courses[robot].view(tuple(tests)) for robot, tests in self.tests.items()}

    @cached_property
    def automaton(self) -> Automaton:
        """Raises LimitReached at the deadline."""
        return automaton(self.conjunct.shape, self._deadline)

    @cached_property
    def actors(self) -> int:
        """How many robots do something that the conjunct can see."""
        return sum(bool(view.changes) for view in self.views.values())

    @property
    def invariant(self) -> bool:
        return self.conjunct.shape in ("G(a0)", "G(!a0)")

    @cached_property
    def signals(self) -> Signals:
        return Signals(self.conjunct, self.holders)

    @cached_property
    def still(self) -> int:
        """The leaves that fail for ever because of robots in which the conjunct sees no change."""
        leaves = 0
        for robot, view in self.views.items():
            if not view.changes:
                leaves |= self.failing(robot, view.initial)
        return leaves

    def failing(self, robot: str, tests: int) -> int:
        """The leaves that fail because of the robot's failing `tests`, which are as in its view."""
        leaves = 0
        for index, bits in enumerate(self.tests.get(robot, {}).values()):
            if tests >> index & 1:
                leaves |= bits
        return leaves

    def letter(self, failing: int) -> int:
        """What the automaton reads while these leaves fail."""
        if failing not in self._letters:
            truths = (
                evaluate(atom, lambda leaf: not failing & self._bits[leaf]) for atom in self.conjunct.atoms
            )
            self._letters[failing] = sum(truth << index for index, truth in enumerate(truths))
        return self._letters[failing]
