"""How automata can move on one robot's letters, if the other robots do whatever suits them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cache, reduce
from itertools import combinations
from operator import and_, or_
from typing import Any

import spot
from spot import buddy

from ltlpsi_model.task import FALSE, Formula, conjunction, disjunction, negation
from ltlpsi_planner.automata import Automaton
from ltlpsi_planner.cycles import Colours, accepting
from ltlpsi_planner.search.effort import Effort

OWN = "own"
"""The name of a leaf about the robot itself. Any other name stands for some set of other robots."""

SURE = "!"
"""Ends the name of a set of other robots that cannot be empty."""

States = tuple[int, ...]
Bdd = Any

_MOST_NODES = 500
"""An operation on BDDs cannot be interrupted, so none is given operands larger than this."""

_MOST_CLAUSES = 24
_OPERATORS = {"and": and_, "or": or_, "implies": buddy.bdd_imp, "iff": buddy.bdd_biimp}
_owner = spot.make_twa_graph()


@cache
def _variable(index: int) -> Bdd:
    return buddy.bdd_ithvar(_owner.register_ap(f"other{index}"))


def _widened(condition: Bdd) -> Bdd:
    """Granting the others more than they can do only weakens a bound."""
    return condition if buddy.bdd_nodecount(condition) <= _MOST_NODES else buddy.bddtrue


def _both(one: Bdd, other: Bdd) -> Bdd:
    return _widened(one & other)


def _clauses(test: Formula) -> tuple[Formula, ...]:
    return test.args if test.op in ("and", "true") else (test,)


def _simplified(test: Formula, false: Collection[str], positive: bool = True) -> Formula:
    """The test with negations on its propositions only, and the propositions `false` put in."""
    op, args = test.op, test.args
    if op == "not":
        return _simplified(args[0], false, not positive)
    if op == "implies":
        return _simplified(Formula("or", (negation(args[0]), args[1])), false, positive)
    if op in ("and", "or"):
        join = conjunction if (op == "and") == positive else disjunction
        return join(_simplified(arg, false, positive) for arg in args)
    plain = FALSE if op == "prop" and test.name in false else test
    return plain if positive else negation(plain)


class Others:
    """Each clause that all of a set of other robots might pass is a free BDD variable.

    `busy` holds the propositions that are true only while something runs, and `places` those of which a robot
    has just one.
    """

    def __init__(
        self,
        automata: Sequence[Automaton],
        atoms: Sequence[Sequence[Formula]],
        tests: Sequence[Formula],
        busy: Collection[str],
        places: Collection[str],
        effort: Effort,
    ) -> None:
        self._automata = automata
        self._atoms = atoms
        self._bits = {test: index for index, test in enumerate(tests)}
        self._busy = busy
        self._effort = effort
        self._variables: dict[tuple[str, Formula], Bdd] = {}
        self._edges: dict[tuple[int, int, int, bool], list[tuple[Bdd, int, int]]] = {}
        self._reads: dict[tuple[States, tuple[int, ...], bool], list[tuple[States, Colours]]] = {}
        self._firsts: dict[tuple[int, tuple[tuple[Formula, bool], ...]], list[States]] = {}
        self._rests: dict[tuple[States, int], bool] = {}
        sets: dict[str, dict[Formula, None]] = {}
        for leaf in (node for group in atoms for atom in group for node in atom.walk() if node.op == "all"):
            if leaf.name != OWN:
                sets.setdefault(leaf.name, {}).update(dict.fromkeys(_clauses(_simplified(leaf.args[0], ()))))
        self._possible = buddy.bddtrue
        for name, clauses in sets.items():
            free = {clause: self._free(name, clause) for clause in clauses if clause != FALSE}
            for a, b in combinations(free, 2) if name.endswith(SURE) and len(free) <= _MOST_CLAUSES else ():
                if a == negation(b) or (a.name in places and b.name in places):
                    self._possible = _widened(self._possible & buddy.bdd_not(free[a] & free[b]))

    def first(self, letter: int, known: Iterable[tuple[Formula, bool]]) -> list[States]:
        """The states after the first letter, in which the leaves `known` have these values."""
        key = (letter, tuple(known))
        if key not in self._firsts:
            condition = self._possible
            for leaf, value in key[1]:
                bdd = self._bdd(leaf, letter, False)
                condition = _widened(condition & (bdd if value else buddy.bdd_not(bdd)))
            start = tuple(automaton.initial for automaton in self._automata)
            reached = self._follow(start, (letter,), False, condition)
            self._firsts[key] = list(dict.fromkeys(states for states, _ in reached))
        return self._firsts[key]

    def read(self, states: States, word: tuple[int, ...], idle: bool = False) -> list[tuple[States, Colours]]:
        """Where the robot's `word` can lead while the others keep one label; with `idle`, one at rest."""
        key = (states, word, idle)
        if key not in self._reads:
            self._reads[key] = self._follow(states, word, idle, self._possible)
        return self._reads[key]

    def rests(self, states: States, letter: int) -> bool:
        """Whether the others can have the word accepted while the robot keeps `letter` for ever."""
        if (states, letter) not in self._rests:
            nodes, seen, edges = [states], {states}, []
            for node in nodes:
                for target, colours in self.read(node, (letter,)):
                    edges.append((node, target, colours))
                    if target not in seen:
                        seen.add(target)
                        nodes.append(target)
            self._rests[states, letter] = next(accepting(edges), None) is not None
        return self._rests[states, letter]

    def _follow(
        self, states: States, word: tuple[int, ...], idle: bool, start: Bdd
    ) -> list[tuple[States, Colours]]:
        joint: list[tuple[States, Colours, Bdd]] = [((), (), start)] if start != buddy.bddfalse else []
        for index, state in enumerate(states):
            ends = {(state, 0): buddy.bddtrue} if state >= 0 else {}
            for letter in word:
                before, ends = ends, {}
                for (source, top), so_far in before.items():
                    for condition, target, colour in self._out(index, source, letter, idle):
                        key = (target, max(top, colour))
                        ends[key] = _widened(ends.get(key, buddy.bddfalse) | _both(so_far, condition))
            self._effort.spend(1 + len(joint) * len(ends) // 2)
            joint = [
                ((*targets, target), (*colours, colour), both)
                for targets, colours, so_far in joint
                for (target, colour), condition in ends.items()
                if (both := _both(so_far, condition)) != buddy.bddfalse
            ]
        return [(targets, colours) for targets, colours, _ in joint]

    def _out(self, index: int, state: int, letter: int, idle: bool) -> list[tuple[Bdd, int, int]]:
        key = (index, state, letter, idle)
        if key not in self._edges:
            atoms = [self._bdd(atom, letter, idle) for atom in self._atoms[index]]
            edges = []
            for edge in self._automata[index].edges[state]:
                condition = buddy.bddfalse
                for high, low in edge.cubes:
                    self._effort.spend()
                    cube = [
                        a if high >> i & 1 else buddy.bdd_not(a)
                        for i, a in enumerate(atoms)
                        if (high | low) >> i & 1
                    ]
                    condition = _widened(condition | reduce(_both, cube, buddy.bddtrue))
                if condition != buddy.bddfalse:
                    edges.append((condition, edge.target, edge.colour))
            self._edges[key] = edges
        return self._edges[key]

    def _bdd(self, atom: Formula, letter: int, idle: bool) -> Bdd:
        op = atom.op
        if op == "all" and atom.name == OWN:
            return buddy.bddtrue if letter >> self._bits[atom.args[0]] & 1 else buddy.bddfalse
        if op == "all":
            return self._all(atom.name, _simplified(atom.args[0], self._busy if idle else ()))
        args = [self._bdd(arg, letter, idle) for arg in atom.args]
        if op == "not":
            return buddy.bdd_not(args[0])
        result = args[0] if args else buddy.bddtrue if op == "true" else buddy.bddfalse
        for arg in args[1:]:
            result = _OPERATORS[op](result, arg)
            if buddy.bdd_nodecount(result) > _MOST_NODES:
                return self._free(f"at {letter}", atom)
        return result

    def _all(self, name: str, test: Formula) -> Bdd:
        if test == FALSE and name.endswith(SURE):
            return buddy.bddfalse
        return reduce(and_, (self._free(name, clause) for clause in _clauses(test)), buddy.bddtrue)

    def _free(self, name: str, formula: Formula) -> Bdd:
        return self._variables.setdefault((name, formula), _variable(len(self._variables)))
