"""A lower bound on what one robot still has to spend: its own product with a few conjuncts."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from ltlpsi_model.robots import RobotState
from ltlpsi_planner.cycles import Colours, accepting
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.others import Others, States
from ltlpsi_planner.search.roads import ELSEWHERE, Roads
from ltlpsi_planner.search.robot_graph import Arc, RobotGraph
from ltlpsi_planner.search.weights import INFINITE


class Tier(NamedTuple):
    """A kind of plan.

    Tiers sort in order of preference, and each admits the finite and the loose plans too.
    """

    tight: bool = False
    cyclic: bool = False


TIERS = (Tier(False, False), Tier(False, True), Tier(True, False), Tier(True, True))

# The robot's state, the automata's states, and whether they have yet to read the end of its last step.
_Node = tuple[int, States, bool]
_Link = tuple[_Node, int, Colours]


class View:
    """No plan of the `tier` is cheaper for the robot than `value` says.

    For cyclic tiers that is 0 or INFINITE.

    `graph` lies on the summary of `roads` for the regions `keys`. With `alone`, the others are at rest while
    the robot takes a step, as in the run that every loose plan has.
    """

    def __init__(
        self,
        graph: RobotGraph,
        others: Others,
        roads: Roads,
        keys: frozenset[str],
        tier: Tier,
        alone: bool,
        effort: Effort,
    ) -> None:
        self.graph = graph
        self.others = others
        self._roads = roads
        self._keys = keys
        self._tier = tier
        self._alone = alone
        self._effort = effort
        self._values: dict[_Node, int] = {}
        self._outside: dict[
            tuple[tuple[frozenset[str], ...], States], tuple[int, list[tuple[dict[str, int], int]]]
        ] = {}
        self._words: dict[tuple[States, tuple[int, ...]], list[tuple[States, Colours]]] = {}

    def value(self, state: RobotState, states: States) -> int:
        if self.graph.roads is self._roads or state.region in self._keys:
            return self._solve(state, states)
        key = (state[1:], states)
        if key not in self._outside:
            gates = self._roads.gates(self._keys)
            onward = [(far, self._solve(state._replace(region=place), states)) for place, far in gates]
            self._outside[key] = (
                self._solve(state._replace(region=ELSEWHERE), states),
                [o for o in onward if o[1] < INFINITE],
            )
        best, onward = self._outside[key]
        for far, rest in onward:
            if state.region in far:
                best = min(best, 0 if self._tier.cyclic else far[state.region] + rest)
        return best

    def _solve(self, state: RobotState, states: States) -> int:
        root = (self.graph.number(state), states, False)
        values = self._values
        if root in values:
            return values[root]
        into: dict[_Node, list[tuple[_Node, int]]] = {root: []}
        nodes, edges = [root], []
        heap: list[tuple[int, _Node]] = []
        for node in nodes:
            links = list(self._links(node))
            self._effort.spend(1 + len(links) // 4)
            for target, cost, colours in links:
                if target in values:
                    heap.append((values[target] + cost, node))
                    continue
                if target not in into:
                    into[target] = []
                    nodes.append(target)
                into[target].append((node, cost))
                if self._tier.cyclic:
                    edges.append((node, target, colours))
            if (
                not self._tier.cyclic
                and not node[2]
                and self.others.rests(node[1], self.graph.letters[node[0]])
            ):
                heap.append((0, node))
        heap.extend((0, edges[inside[0]][0]) for inside in accepting(edges))
        heapq.heapify(heap)
        while heap and heap[0][0] < INFINITE:
            value, node = heapq.heappop(heap)
            if node not in values:
                values[node] = value
                for source, cost in into[node]:
                    if source not in values:
                        heapq.heappush(heap, (value + cost, source))
        for node in nodes:
            values.setdefault(node, INFINITE)
        return values[root]

    def _links(self, node: _Node) -> Iterator[_Link]:
        number, states, unread = node
        letter, cyclic = self.graph.letters[number], self._tier.cyclic
        for after, colours in self.others.read(states, (letter,)):
            yield (number, after, False), 0, colours
        for arc in self.graph.arcs(number):
            if not (cyclic or unread) and arc.letters.count(letter) == len(arc.letters):
                yield (arc.target, states, False), arc.weight, ()
                continue
            # A tight step may begin in the instant of an end, so that the letter between them never shows.
            fused = self._tier.tight and len(arc.letters) > 1
            for after, colours in self._read(states, letter, arc, fused):
                yield (arc.target, after, fused), 0 if cyclic else arc.weight, colours

    def _read(self, states: States, letter: int, arc: Arc, fused: bool) -> list[tuple[States, Colours]]:
        # A plan must hold for every order of ends, so any one order gives a bound.
        word = tuple(arc.letters[(1 << ended) - 1] for ended in range(len(arc.commands.start) + 1 - fused))
        if self._alone:
            return self.others.read(states, (letter, *word), idle=True)
        if (states, word) not in self._words:
            found = [(states, (0,) * len(states))]
            for own in word:
                before, found = found, []
                for source, top in before:
                    for target, colours in self.others.read(source, (own,)):
                        reached = (target, tuple(map(max, top, colours)) if self._tier.cyclic else top)
                        if reached not in found:
                            found.append(reached)
                            before.append(reached)
            self._words[states, word] = found
        return self._words[states, word]
