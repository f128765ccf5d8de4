"""What a task still asks after what has happened (formula progression).

A debt is what must hold from the next instant on: alternatives, each a set of terms. A term is a subformula,
or an `Owed`. There are finitely many, so a patrol is followed for ever in constant memory.

An obligation under a binding belongs to the binding. When the team changes, a robot that keeps the binding
keeps what it owes, one that gives it up is released, and a newcomer takes over all that the former holders
owed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Literal, NamedTuple, TypeAlias

from ltlpsi_model.plan import Team
from ltlpsi_model.task import Formula, Task, conjunction, disjunction, negation

Label = frozenset[str]
Standing = Literal["pending", "holding", "met", "violated"]
Debt: TypeAlias = "frozenset[frozenset[int | Owed]]"

PAID: Debt = frozenset({frozenset()})
BROKEN: Debt = frozenset()
_DUAL = {
    "and": "or",
    "or": "and",
    "F": "G",
    "G": "F",
    "U": "R",
    "R": "U",
    "W": "M",
    "true": "false",
    "false": "true",
}


class Owed(NamedTuple):
    """A temporal formula under a binding, once begun: the debt of each holder that still has one."""

    node: int
    debts: frozenset[tuple[str, Debt]]


class Node(NamedTuple):
    """A subformula with negation pushed in to propositions and bindings. `M` is the dual of `W`."""

    op: str
    args: tuple[int, ...]
    name: str
    positive: bool
    temporal: bool
    formula: Formula


def both(debts: Iterable[Debt]) -> Debt:
    result = PAID
    for debt in debts:
        if not debt:
            return BROKEN
        if debt != PAID:
            result = debt if result is PAID else _least({a | b for a in result for b in debt})
    return result


def either(debts: Iterable[Debt]) -> Debt:
    return _least({terms for debt in debts for terms in debt})


def _least(alternatives: set[frozenset[int | Owed]]) -> Debt:
    return frozenset(a for a in alternatives if not any(b < a for b in alternatives))


def _term(term: int | Owed) -> Debt:
    return frozenset({frozenset({term})})


class Progression:
    """Follows a task instant by instant. `debts` has one for each of its parts."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.nodes: list[Node] = []
        self.team: Team = {}
        self.labels: dict[str, Label] = {}
        self._numbers: dict[tuple[Formula, bool], int] = {}
        self._readers: dict[int, set[int]] = defaultdict(set)
        self._bound: dict[str, list[int]] = defaultdict(list)
        self._holders: dict[str, list[str]] = {}
        self._failing: dict[int, set[str]] = {}
        self._fresh: Set[str] = frozenset()
        roots = [self._number(part.formula, True) for part in task.parts]
        for index, root in enumerate(roots):
            stack, seen = [root], {root}
            while stack:
                number = stack.pop()
                if self.nodes[number].op == "all":
                    self._readers[number].add(index)
                else:
                    stack.extend(arg for arg in self.nodes[number].args if arg not in seen)
                    seen.update(self.nodes[number].args)
        self.debts = [_term(root) for root in roots]

    def observe(self, labels: Mapping[str, Label], team: Team | None = None) -> None:
        """One instant: the labels that change in it, and the team if that does. The first must have both."""
        if team is not None:
            former = self._holders
            self.resume({**self.labels, **labels}, team)
            self.debts = [self._handed_over(debt, former) for debt in self.debts]
            touched = set(range(len(self.debts)))
        else:
            touched = self._relabel(labels)
        # Without X, an instant that looks like the last one to a part, or to a holder, tells it nothing.
        self._fresh = (labels if team is None else team).keys()
        for index in touched:
            self.debts[index] = self._progress(self.debts[index], frozenset())

    def resume(self, labels: Mapping[str, Label], team: Team) -> None:
        """Sets labels and team without an instant passing."""
        self.labels, self.team, self._holders = dict(labels), team, defaultdict(list)
        for robot, bindings in team.items():
            for binding in bindings:
                self._holders[binding].append(robot)
        self._failing = {
            number: {
                r for r in self._holders[binding] if not self._still(self.nodes[number].args[0], labels[r])
            }
            for binding, numbers in self._bound.items()
            for number in numbers
        }

    def standing(self) -> tuple[Standing, ...]:
        """A part is `holding` if it would be met were nothing to change any more."""
        return tuple(
            "met"
            if d == PAID
            else "violated"
            if not d
            else "holding"
            if self._paid_if_still(d)
            else "pending"
            for d in self.debts
        )

    def formula(self, debt: Debt, spell: Callable[[str, Mapping[str, Formula]], Formula]) -> Formula:
        """A debt as a formula. `spell` writes what the holders of a binding owe, from each one's formula."""

        def written(term: int | Owed) -> Formula:
            if isinstance(term, int):
                return self.nodes[term].formula
            node = self.nodes[term.node]
            owed = spell(node.name, {robot: self.formula(own, spell) for robot, own in term.debts})
            return owed if node.positive else negation(owed)

        common = frozenset.intersection(*debt) if debt else frozenset()
        choices = [conjunction(sorted(map(written, terms - common))) for terms in debt]
        return conjunction([*sorted(map(written, common)), disjunction(sorted(choices))])

    def _number(self, formula: Formula, positive: bool) -> int:
        op, args = formula.op, formula.args
        if op == "not":
            return self._number(args[0], not positive)
        if (formula, positive) in self._numbers:
            return self._numbers[formula, positive]
        kind: str = op
        if op == "implies":
            kind, args = "or", (negation(args[0]), args[1])
        elif op == "iff":
            kind, args = "or", (Formula("and", args), Formula("and", tuple(map(negation, args))))
        numbers = tuple(self._number(arg, positive or op == "all") for arg in args)
        kind = kind if positive else _DUAL.get(kind, kind)
        temporal = kind in "FGURWM" or any(self.nodes[number].temporal for number in numbers)
        written = formula if positive else negation(formula)
        self._numbers[formula, positive] = len(self.nodes)
        if op == "all":
            self._bound[formula.name].append(len(self.nodes))
        self.nodes.append(Node(kind, numbers, formula.name, positive, temporal, written))
        return len(self.nodes) - 1

    def _relabel(self, labels: Mapping[str, Label]) -> set[int]:
        """The parts that can tell the new labels from the old."""
        was: dict[int, bool] = {}
        for robot, label in labels.items():
            self.labels[robot] = label
            for binding in self.team.get(robot, ()):
                for number in self._bound.get(binding, ()):
                    failing = self._failing[number]
                    was.setdefault(number, bool(failing))
                    (failing.discard if self._still(self.nodes[number].args[0], label) else failing.add)(
                        robot
                    )
        changed = (
            n for n, failed in was.items() if self.nodes[n].temporal or failed != bool(self._failing[n])
        )
        return {index for number in changed for index in self._readers[number]}

    def _progress(self, debt: Debt, label: Label) -> Debt:
        """`label` is the holder's, for a debt under a binding."""
        after = {term: self._next(term, label) for term in {term for terms in debt for term in terms}}
        return either(both(after[term] for term in terms) for terms in debt)

    def _next(self, term: int | Owed, label: Label) -> Debt:
        if not isinstance(term, int):
            debts = dict(term.debts)
            for robot in debts.keys() & self._fresh:
                debts[robot] = self._progress(debts[robot], self.labels[robot])
            return self._owed(term.node, debts)
        node = self.nodes[term]
        if not node.temporal:
            return PAID if self._still(term, label) else BROKEN
        if node.op == "all":
            labels = {robot: self.labels[robot] for robot in self._holders[node.name]}
            begun = {own: self._next(node.args[0], own) for own in set(labels.values())}
            return self._owed(term, {robot: begun[own] for robot, own in labels.items()})
        args = [self._next(arg, label) for arg in node.args]
        if node.op in ("and", "or"):
            return both(args) if node.op == "and" else either(args)
        later = _term(term)
        if node.op in ("F", "G"):
            return either([args[0], later]) if node.op == "F" else both([args[0], later])
        if node.op in ("U", "W"):
            return either([args[1], both([args[0], later])])
        return both([args[1], either([args[0], later])])

    def _owed(self, number: int, debts: Mapping[str, Debt]) -> Debt:
        open_debts = frozenset((robot, debt) for robot, debt in debts.items() if debt != PAID)
        if open_debts and all(debts.values()):
            return _term(Owed(number, open_debts))
        return PAID if self.nodes[number].positive != bool(open_debts) else BROKEN

    def _handed_over(self, debt: Debt, former: Mapping[str, list[str]]) -> Debt:
        def passed(term: int | Owed) -> Debt:
            if isinstance(term, int):
                return _term(term)
            binding, debts = self.nodes[term.node].name, dict(term.debts)
            stayers, inherited = set(former[binding]), both(debts.values())
            owed = {r: debts.get(r, PAID) if r in stayers else inherited for r in self._holders[binding]}
            return self._owed(term.node, owed)

        return either(both(map(passed, terms)) for terms in debt)

    def _paid_if_still(self, debt: Debt, label: Label = frozenset()) -> bool:
        def holds(term: int | Owed) -> bool:
            if isinstance(term, int):
                return self._still(term, label)
            paid = all(self._paid_if_still(own, self.labels[robot]) for robot, own in term.debts)
            return paid == self.nodes[term.node].positive

        return any(all(map(holds, terms)) for terms in debt)

    def _still(self, number: int, label: Label) -> bool:
        """The truth of a subformula on a word that never changes."""
        op, args, name, positive, _, _ = self.nodes[number]
        if op == "prop":
            return (name in label) == positive
        if op == "all":
            return bool(self._failing[number]) != positive
        if op in ("and", "M"):
            return all(self._still(arg, label) for arg in args)
        if op in ("or", "W"):
            return any(self._still(arg, label) for arg in args)
        return self._still(args[-1], label) if args else op == "true"
