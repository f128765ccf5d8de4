"""The paper's Büchi automaton, whose labels are four sets of propositions with bindings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import spot
from spot import buddy

from ltlpsi_model.task import Formula, Task, binding_order


class Bound(NamedTuple):
    """A proposition with one binding."""

    proposition: str
    binding: str

    def __str__(self) -> str:
        return f"{self.proposition}^{self.binding}"


class Label(NamedTuple):
    """(T, exT, F, exF): true for all holders, true for some, false for all, false for some."""

    true: frozenset[Bound] = frozenset()
    some_true: frozenset[Bound] = frozenset()
    false: frozenset[Bound] = frozenset()
    some_false: frozenset[Bound] = frozenset()

    @property
    def explicit(self) -> frozenset[Bound]:
        return self.true | self.some_true | self.false | self.some_false

    def __str__(self) -> str:
        sets = [
            f"{name} = {{{', '.join(map(str, sorted(bounds, key=_reading_order)))}}}"
            for name, bounds in zip(("T", "exT", "F", "exF"), self, strict=True)
            if bounds
        ]
        return ", ".join(sets) or "true"


class Edge(NamedTuple):
    source: str
    label: Label
    target: str

    @property
    def loops(self) -> bool:
        return self.source == self.target


@dataclass(frozen=True)
class Buchi:
    """`intermediate` holds the states that Algorithm 1 added."""

    initial: str
    accepting: frozenset[str]
    edges: tuple[Edge, ...]
    intermediate: frozenset[str] = frozenset()

    @property
    def states(self) -> tuple[str, ...]:
        ends = (state for edge in self.edges for state in (edge.source, edge.target))
        return tuple(dict.fromkeys((self.initial, *ends)))


def bindings_of(bounds: Iterable[Bound]) -> frozenset[str]:
    """The binding set function; of a label's `explicit`, the binding transition function."""
    return frozenset(bound.binding for bound in bounds)


def translate(task: Task) -> Buchi:
    """Pushes the bindings down to the propositions, and makes an edge of each conjunction in a label's DNF.

    For Spot, "all holders do p" and "no holder does p" are two propositions.
    """
    atoms: dict[tuple[Bound, bool], str] = {}
    formula = spot.formula(_pushed(task.formula, None, True, atoms))
    graph = spot.translate(formula, "buchi", "sbacc", dict=spot.make_bdd_dict())
    meanings = {name: atom for atom, name in atoms.items()}
    variables = {graph.register_ap(ap): meanings[ap.ap_name()] for ap in graph.ap()}
    # Spot's own numbers vary with what the process did before. These count down from the initial state.
    states, arcs = [graph.get_init_state_number()], []
    for state in states:
        outgoing = {(label, edge.dst) for edge in graph.out(state) for label in _labels(edge.cond, variables)}
        for label, target in sorted(outgoing, key=lambda arc: (str(arc[0]), arc[1])):
            arcs.append((state, label, target))
            if target not in states:
                states.append(target)
    names = {state: str(number) for number, state in enumerate(reversed(states))}
    return Buchi(
        names[states[0]],
        frozenset(names[state] for state in states if graph.state_is_accepting(state)),
        tuple(Edge(names[source], label, names[target]) for source, label, target in arcs),
    )


def _pushed(node: Formula, binding: str | None, positive: bool, atoms: dict[tuple[Bound, bool], str]) -> str:
    """The node, or its negation, in Spot's syntax. Negations under a binding end up inside its atoms."""

    def arg(index: int, sign: bool = positive) -> str:
        return _pushed(node.args[index], binding, sign, atoms)

    both, either = ("&", "|") if positive else ("|", "&")
    match node.op:
        case "true" | "false":
            return str(int((node.op == "true") == positive))
        case "prop":
            assert binding is not None
            # Spot orders operands by when it first saw them, so no other translation may use these names.
            return atoms.setdefault((Bound(node.name, binding), positive), f"bound{len(atoms)}")
        case "all":
            return ("" if positive else "!") + _pushed(node.args[0], node.name, True, atoms)
        case "not":
            return arg(0, not positive)
        case "and" | "or":
            return "(" + (both if node.op == "and" else either).join(map(arg, range(len(node.args)))) + ")"
        case "implies":
            return f"({arg(0, not positive)} {either} {arg(1)})"
        case "iff":
            return f"(({arg(0, True)} & {arg(1)}) | ({arg(0, False)} & {arg(1, not positive)}))"
    operator = node.op if positive else {"F": "G", "G": "F", "U": "R", "R": "U", "W": "M"}[node.op]
    return f"{operator}({arg(0)})" if len(node.args) == 1 else f"({arg(0)} {operator} {arg(1)})"


def _labels(condition: Any, variables: dict[int, tuple[Bound, bool]]) -> Iterator[Label]:
    cover = spot.minato_isop(condition)
    while (cube := cover.next()) != buddy.bddfalse:
        true, some_true, false, some_false = (set[Bound]() for _ in range(4))
        while cube != buddy.bddtrue:
            bound, all_do = variables[buddy.bdd_var(cube)]
            if buddy.bdd_low(cube) == buddy.bddfalse:
                (true if all_do else false).add(bound)
                cube = buddy.bdd_high(cube)
            else:
                (some_false if all_do else some_true).add(bound)
                cube = buddy.bdd_low(cube)
        # A binding has a holder: "all" and "none" exclude each other, and each implies its "some".
        if true.isdisjoint(false):
            yield Label(
                frozenset(true), frozenset(some_true - true), frozenset(false), frozenset(some_false - false)
            )


def _reading_order(bound: Bound) -> tuple[object, str]:
    return binding_order(bound.binding), bound.proposition
