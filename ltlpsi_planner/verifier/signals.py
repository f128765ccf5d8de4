"""A conjunct's atoms over a few *signals*, each of which says that some robots all pass their tests."""

from __future__ import annotations

from collections.abc import Iterator

from ltlpsi_model.task import Formula, conjunction, negation, prop
from ltlpsi_planner.conjuncts import Conjunct, Holders, evaluate, leaf_robots

Signal = tuple[tuple[str, Formula], ...]
"""Robots, each with its test."""


class Signals:
    """`(a^1 & b^2) | some(c)^3` has two: all of 1 do a and all of 2 do b; and none of 3 does c."""

    def __init__(self, conjunct: Conjunct, holders: Holders) -> None:
        self._holders = holders
        self._numbers: dict[Signal, int] = {}
        self._atoms = [self._rewritten(atom) for atom in conjunct.atoms]
        self._letters: dict[int, int] = {}

    def __iter__(self) -> Iterator[Signal]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def letter(self, failing: int) -> int:
        """What the automaton reads while the signals with these bits are false."""
        if failing not in self._letters:
            truths = (evaluate(atom, lambda node: not failing >> int(node.name) & 1) for atom in self._atoms)
            self._letters[failing] = sum(truth << index for index, truth in enumerate(truths))
        return self._letters[failing]

    def _rewritten(self, formula: Formula) -> Formula:
        if formula.op not in ("and", "or", "implies", "all"):
            return formula._replace(args=tuple(map(self._rewritten, formula.args)))
        sign = formula.op in ("and", "all")
        tests: dict[str, list[Formula]] = {}
        rest = []
        for factor, positive in _factors(formula, sign):
            robots = leaf_robots(factor, self._holders) if factor.op == "all" else None
            if robots is not None and (positive or len(robots) == 1):
                for robot in robots:
                    tests.setdefault(robot, []).append(
                        factor.args[0] if positive else negation(factor.args[0])
                    )
            else:
                rest.append(self._rewritten(factor) if positive else negation(self._rewritten(factor)))
        if tests:
            signal = tuple((robot, conjunction(own)) for robot, own in tests.items())
            rest.append(prop(str(self._numbers.setdefault(signal, len(self._numbers)))))
        return conjunction(rest) if sign else negation(conjunction(rest))


def _factors(formula: Formula, sign: bool) -> Iterator[tuple[Formula, bool]]:
    """Signed formulas whose conjunction is the formula, or its negation if not `sign`."""
    if formula.op == "not":
        yield from _factors(formula.args[0], not sign)
    elif formula.op == ("and" if sign else "or"):
        for arg in formula.args:
            yield from _factors(arg, sign)
    elif formula.op == "implies" and not sign:
        yield from _factors(formula.args[0], True)
        yield from _factors(formula.args[1], False)
    else:
        yield formula, sign
