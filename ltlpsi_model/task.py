"""Tasks: formulas of LTL^psi."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

Op = Literal["true", "false", "prop", "not", "and", "or", "implies", "iff", "F", "G", "U", "R", "W", "all"]
TEMPORAL = frozenset({"F", "G", "U", "R", "W"})


class Formula(NamedTuple):
    """One node of a task.

    `prop` carries its proposition in `name`. `all` carries one binding in `name`, and says that every holder
    satisfies `args[0]` on its own trace. There is no other binding node: `p^(1 & 2)` is an `and` of two, and
    `some(p)^1` is not-all-not. `and` and `or` take any number of arguments.
    """

    op: Op
    args: tuple[Formula, ...] = ()
    name: str = ""

    def walk(self) -> Iterator[Formula]:
        """This node and all below it, in reading order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    @property
    def temporal(self) -> bool:
        return any(node.op in TEMPORAL for node in self.walk())

    @property
    def propositions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.name for node in self.walk() if node.op == "prop"))

    @property
    def bindings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.name for node in self.walk() if node.op == "all"))


TRUE = Formula("true")
FALSE = Formula("false")


def prop(name: str) -> Formula:
    return Formula("prop", name=name)


def negation(formula: Formula) -> Formula:
    if formula.op in ("true", "false"):
        return FALSE if formula.op == "true" else TRUE
    return formula.args[0] if formula.op == "not" else Formula("not", (formula,))


def conjunction(formulas: Iterable[Formula]) -> Formula:
    """A flat `and` without constants or repeats."""
    return _junction("and", formulas, TRUE, FALSE)


def disjunction(formulas: Iterable[Formula]) -> Formula:
    """A flat `or` without constants or repeats."""
    return _junction("or", formulas, FALSE, TRUE)


def _junction(op: Op, formulas: Iterable[Formula], neutral: Formula, decisive: Formula) -> Formula:
    args: dict[Formula, None] = {}
    for formula in formulas:
        if formula.op == decisive.op:
            return decisive
        if formula.op != neutral.op:
            args.update(dict.fromkeys(formula.args if formula.op == op else (formula,)))
    return Formula(op, tuple(args)) if len(args) > 1 else next(iter(args), neutral)


def binding_order(binding: str) -> tuple[int, int, str]:
    """Sort key: numbers by value, then names."""
    return (0, len(binding), binding) if binding.isdecimal() else (1, 0, binding)


@dataclass(frozen=True)
class Part:
    """One top-level conjunct, with the words in which the user wrote it."""

    text: str
    formula: Formula


@dataclass(frozen=True)
class Task:
    """The conjunction of its parts."""

    parts: tuple[Part, ...]

    @property
    def formula(self) -> Formula:
        return conjunction(part.formula for part in self.parts)

    @property
    def bindings(self) -> tuple[str, ...]:
        return tuple(sorted({b for part in self.parts for b in part.formula.bindings}, key=binding_order))
