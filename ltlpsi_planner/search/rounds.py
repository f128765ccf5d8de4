"""Patrols for groups of any size. One round of a cycle is a finite problem: see every goal, and come back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from ltlpsi_model.robots import RobotState
from ltlpsi_model.task import Formula, conjunction, negation, prop
from ltlpsi_planner.automata import DEAD, Automaton, Edge
from ltlpsi_planner.conjuncts import split_part
from ltlpsi_planner.runs import Run, Turn
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.interleave import interleaved
from ltlpsi_planner.search.plays import Play
from ltlpsi_planner.search.rules import Rule
from ltlpsi_planner.search.view import Tier

_LEAD_IN_ROUNDS = 3

Finite = Callable[[Group], tuple[list[Play], Node] | None]
"""Finds turns that satisfy a group's rules, and the node that they end in."""


class Round(Automaton):
    """`base` with a memory of its colours. A word rests here if it would do as one round of a cycle.

    That is: it leads from `starts` back to them and its highest colour is even. Without `back` it is a
    lead-in, which need only have got past what does not recur. State i is `pairs[i]`, a base state and the
    colour kept.
    """

    def __init__(self, base: Automaton, starts: tuple[int, ...], back: bool) -> None:
        lowest = min((edge.colour for out in base.edges for edge in out), default=1)
        self.pairs = [(state, lowest) for state in starts if state != DEAD]
        # A goal that is met once belongs in the lead-in, not in every round.
        settles = not back or base.met.issuperset(starts)
        edges = []
        for state, kept in self.pairs:
            out = []
            for edge in base.edges[state]:
                pair = (edge.target, edge.colour if not back and kept % 2 else max(kept, edge.colour))
                pair = (edge.target, 0) if settles and edge.target in base.met else pair
                self.pairs += [] if pair in self.pairs else [pair]
                good = pair[1] % 2 == 0 and (settles or edge.target in starts)
                out.append(Edge(edge.cubes, self.pairs.index(pair), 2 if good else 1))
            edges.append(tuple(out))
        met = frozenset(
            i for i, (state, kept) in enumerate(self.pairs) if settles and state in base.met and kept == 0
        )
        super().__init__(0 if self.pairs else DEAD, tuple(edges), met)


round_of = lru_cache(maxsize=1 << 12)(Round)


def patrol(group: Group, start: Node, finite: Finite) -> tuple[Run, int, int] | None:
    """A run with a cycle, and the weights of its prefix and its cycle.

    It tries the shortest lead-in first.
    """
    places = {name: group.state(start, robot) for robot, name in enumerate(group.names)}
    states = [sets.members[state] for sets, state in zip(group.sets, start.rules, strict=True)]
    prefix: list[Turn] = []
    spent = 0
    for _ in range(_LEAD_IN_ROUNDS + 1):
        lap = _one_round(group, places, states, back=True)
        if lap.start and (found := finite(lap)):
            cycle = tuple(play.turn(lap) for play in interleaved(lap, lap.start, found[0]))
            return Run(tuple(prefix), cycle), spent, sum(play.weight for play in found[0])
        lap = _one_round(group, places, states, back=False)
        found = finite(lap)
        if not found or not found[0]:
            return None
        plays, end = found
        prefix += [play.turn(lap) for play in plays]
        spent += sum(play.weight for play in plays)
        places = {name: lap.state(end, robot) for robot, name in enumerate(lap.names)}
        states = [
            tuple(
                sorted(
                    {
                        round_of(rule.automaton, before, False).pairs[member][0]
                        for member in sets.members[state]
                    }
                )
            )
            for rule, before, sets, state in zip(group.book.rules, states, lap.sets, end.rules, strict=True)
        ]
    return None


def _one_round(
    group: Group, places: Mapping[str, RobotState], states: Sequence[tuple[int, ...]], back: bool
) -> Group:
    rules = [
        Rule(rule.conjunct, round_of(rule.automaton, own, back))
        for rule, own in zip(group.book.rules, states, strict=True)
    ]
    begun = [range(len(own)) for own in states]
    for robot, name in enumerate(group.names) if back else ():
        stays = Formula(
            "F", (Formula("G", (Formula("all", (_same(group, robot, places[name], states),), "home"),)),)
        )
        for conjunct in split_part(stays, 0, {"home": [name]}):
            rules.append(group.shop.rule(conjunct))
            begun.append(range(rules[-1].automaton.initial, rules[-1].automaton.initial + 1))
    return Group(
        group.shop, group.shop.book(rules, group.book.holders), places, Tier(group.tier.tight), begun
    )


def _same(group: Group, robot: int, state: RobotState, states: Sequence[tuple[int, ...]]) -> Formula:
    """A test that the robot is back in this state. A `_c` that no open rule sees need not be restored."""
    rules = [r for r in group.touching[robot] if not group.sets[r].automaton.met.issuperset(states[r])]
    seen = {name for rule in rules for name in group.book.sight(group.names[robot], rule)}
    names = [f"{state.region}_c", *sorted(state.states)]
    names += [f"{a.name}_c" for a in group.graphs[robot].actions if a.instant or f"{a.name}_c" in seen]
    return conjunction(prop(name) if name in state.label else negation(prop(name)) for name in names)
