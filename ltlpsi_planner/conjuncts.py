"""A task for a fixed team, as small conjuncts of plain LTL.

A conjunct is a *shape*, such as `G(F(a0))`, over *atoms*. An atom is a Boolean formula over *leaves*, and a
leaf is an `all` node around a Boolean *test* of one robot's label. A leaf names a binding or, where a
temporal formula had to be written out for each holder, a single robot. So shapes do not grow with the team,
and most tasks have only a few different ones.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ltlpsi_model.plan import Team
from ltlpsi_model.task import Formula, Task, conjunction, negation, prop

Holders = Mapping[str, Sequence[str]]
"""Each binding's robots."""

_ROBOT = "@"
UNKNOWN = "?"
"""The leaf name of a formula about holders that are not chosen yet."""

_SPOT = {"and": "&", "or": "|", "implies": "->", "iff": "<->"}


class Conjunct(NamedTuple):
    """Atom i is `a<i>` in `shape`, which is in Spot's syntax. `part` is the index of the task's part."""

    shape: str
    atoms: tuple[Formula, ...]
    leaves: tuple[Formula, ...]
    part: int
    formula: Formula

    def robots(self, holders: Holders) -> tuple[str, ...]:
        return tuple(dict.fromkeys(robot for leaf in self.leaves for robot in leaf_robots(leaf, holders)))


def holders_of(team: Team) -> dict[str, list[str]]:
    holders: dict[str, list[str]] = {}
    for robot, bindings in team.items():
        for binding in bindings:
            holders.setdefault(binding, []).append(robot)
    return holders


def leaf_robots(leaf: Formula, holders: Holders) -> Sequence[str]:
    """The robots that must all pass the leaf's test, `leaf.args[0]`."""
    return (leaf.name[1:],) if names_robot(leaf) else holders.get(leaf.name, ())


def names_robot(leaf: Formula) -> bool:
    return leaf.name.startswith(_ROBOT)


def evaluate(formula: Formula, value: Callable[[Formula], bool]) -> bool:
    """The truth of a Boolean formula, given that of its outermost `all` and `prop` nodes."""
    op, args = formula.op, formula.args
    if op in ("all", "prop"):
        return value(formula)
    if op == "not":
        return not evaluate(args[0], value)
    if op == "and":
        return all(evaluate(arg, value) for arg in args)
    if op == "or":
        return any(evaluate(arg, value) for arg in args)
    if op == "implies":
        return not evaluate(args[0], value) or evaluate(args[1], value)
    if op == "iff":
        return evaluate(args[0], value) == evaluate(args[1], value)
    return op == "true"


def passes(test: Formula, label: Collection[str]) -> bool:
    return evaluate(test, lambda node: node.name in label)


def signed(formula: Formula) -> Iterator[tuple[Formula, bool]]:
    """Every node, with True where it helps the formula to hold and False where it hinders.

    Under `<->`, both.
    """
    seen = set()
    stack = [(formula, True)]
    while stack:
        node, sign = stack.pop()
        if (id(node), sign) in seen:
            continue
        seen.add((id(node), sign))
        yield node, sign
        for index, arg in enumerate(node.args):
            flips = node.op == "not" or (node.op == "implies" and index == 0)
            stack.extend((arg, s) for s in ((True, False) if node.op == "iff" else (sign != flips,)))


def split(task: Task, holders: Holders) -> list[Conjunct]:
    """Conjuncts that together mean exactly what the task means for this team."""
    return [c for index, part in enumerate(task.parts) for c in split_part(part.formula, index, holders)]


def split_part(
    formula: Formula, part: int, holders: Holders, unsettled: Collection[str] = ()
) -> list[Conjunct]:
    """The conjuncts of one part.

    What more holders of the `unsettled` bindings might add becomes UNKNOWN leaves.
    """
    pieces = _pieces(_written_out(formula, holders, unsettled), holders, unsettled)
    return [_abstract(piece, part) for piece in dict.fromkeys(pieces) if piece.op != "true"]


@lru_cache(maxsize=1 << 16)
def _temporal(formula: Formula) -> bool:
    return formula.temporal


def _written_out(formula: Formula, holders: Holders, unsettled: Collection[str]) -> Formula:
    if not _temporal(formula):
        return formula
    if formula.op != "all":
        return formula._replace(args=tuple(_written_out(arg, holders, unsettled) for arg in formula.args))
    each = [_for_robot(formula.args[0], robot) for robot in holders.get(formula.name, ())]
    if formula.name in unsettled:
        each.append(Formula("all", (prop(repr(formula)),), UNKNOWN))
    return conjunction(each)


def _for_robot(formula: Formula, robot: str) -> Formula:
    if not _temporal(formula):
        return Formula("all", (formula,), _ROBOT + robot)
    return formula._replace(args=tuple(_for_robot(arg, robot) for arg in formula.args))


def _pieces(formula: Formula, holders: Holders, unsettled: Collection[str]) -> Iterator[Formula]:
    op, args = formula.op, formula.args
    if op == "and":
        for arg in args:
            yield from _pieces(arg, holders, unsettled)
    elif op == "not" and (pushed := _push_negation(args[0])) is not None:
        yield from _pieces(pushed, holders, unsettled)
    elif op == "G":
        for piece in _pieces(args[0], holders, unsettled):
            yield piece if piece.op in ("G", "true") else Formula("G", (piece,))
    elif op == "F" and args[0].op == "G":
        for piece in _pieces(args[0], holders, unsettled):
            yield Formula("F", (piece,))
    elif op == "all" and formula.name in holders and formula.name not in unsettled:
        # A rule for all holders at every instant is a rule for each, and need not tie them into one group.
        yield from (_for_robot(args[0], robot) for robot in holders[formula.name])
    else:
        yield formula


def _push_negation(formula: Formula) -> Formula | None:
    """The negation of `formula` in a form that may split, if there is one."""
    op, args = formula.op, formula.args
    if op == "or":
        return conjunction(negation(arg) for arg in args)
    if op == "implies":
        return conjunction((args[0], negation(args[1])))
    if op in ("F", "G"):
        return Formula("G" if op == "F" else "F", (negation(args[0]),))
    return args[0] if op == "not" else None


@lru_cache(maxsize=1 << 14)
def _abstract(formula: Formula, part: int) -> Conjunct:
    atoms: dict[Formula, int] = {}

    def text(node: Formula) -> str:
        if node.op in ("true", "false"):
            return node.op
        if node.op == "not":
            return f"!{text(node.args[0])}"
        if not _temporal(node):
            return f"a{atoms.setdefault(node, len(atoms))}"
        args = node.args
        if node.op in ("F", "G"):
            return f"{node.op}({text(args[0])})"
        if node.op in ("and", "or") and len(now := [arg for arg in args if not _temporal(arg)]) > 1:
            args = (Formula(node.op, tuple(now)), *filter(_temporal, args))
        return "(" + f" {_SPOT.get(node.op, node.op)} ".join(map(text, args)) + ")"

    shape = text(formula)
    leaves = dict.fromkeys(node for atom in atoms for node in atom.walk() if node.op == "all")
    return Conjunct(shape, tuple(atoms), tuple(leaves), part, formula)
