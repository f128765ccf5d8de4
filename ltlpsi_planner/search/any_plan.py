"""Runs that every plan has, whatever it ties together. If none satisfies the task, no plan does.

Delays are arbitrary, so every plan has the run in which moves and actions end one at a time, oldest first,
and nothing else begins until they have, except upon an end. A step whose beginning no rule sees counts as
begun just before it ends. This space holds all such runs, whether a plan could force them or not.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from ltlpsi_planner.automata import DEAD
from ltlpsi_planner.cycles import Colours
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.robot_graph import Arc

# The ends to come, in order: a robot, and its letter after that end.
_Queue = tuple[tuple[int, int], ...]
# Also how often something has been started upon an end since a step last began freely.
_Position = tuple[Node, _Queue, int]
_Starts = tuple[tuple[int, Arc], ...]
_LONG_CHAIN = 3


class AnyPlan:
    """A move of this space is the colours of its one instant.

    A busy robot's state is the one it will end in.
    """

    def __init__(self, group: Group, start: Node) -> None:
        self.group = group
        self.effort = group.effort
        self.start: _Position = (start, (), 0)

    def estimate(self, position: _Position) -> int:
        node, queue, _ = position
        busy = {robot for robot, _ in queue}
        return sum(self.group.remaining(r, n, node.rules) for r, n in enumerate(node.robots) if r not in busy)

    def done(self, position: _Position) -> bool:
        return not position[1] and self.group.done(position[0])

    def colours(self, position: _Position, move: Colours) -> Colours:
        return move

    def successors(self, position: _Position, estimate: int) -> Iterator[tuple[Colours, int, _Position, int]]:
        node, queue, chained = position
        instants: list[tuple[_Queue, _Queue]] = [(queue[:1], queue[1:])] if queue else []
        # In a cycle, steps that begin upon ends can keep the queue from ever emptying; the others must get a
        # turn.
        if not queue or chained >= _LONG_CHAIN:
            instants.append(((), queue))
        for ended, rest in instants:
            for starts, first in self._starts(node, rest, free=not ended):
                coming = tuple(
                    (robot, arc.letters[(2 << i) - 1])
                    for robot, arc in starts
                    for i in range(len(arc.commands.start))
                )
                result = self._instant(node, dict(ended), starts)
                if result is not None:
                    chain = (
                        chained + bool(coming) if ended and (coming or rest) and self.group.tier.cyclic else 0
                    )
                    target = (result[0], coming + rest if first else rest + coming, min(chain, _LONG_CHAIN))
                    yield result[1], sum(arc.weight for _, arc in starts), target, self.estimate(target)

    def _starts(self, node: Node, queue: _Queue, free: bool) -> Iterator[tuple[_Starts, bool]]:
        group, busy = self.group, {robot for robot, _ in queue}
        options: list[list[tuple[int, Arc] | None]] = []
        for robot, number in enumerate(node.robots):
            if robot not in busy and not group.is_free(node, robot):
                options.append([None])
                for arc in group.graphs[robot].arcs(number):
                    if not arc.commands.start or group.matters(
                        node, robot, (group.own(node, robot), arc.letters[0])
                    ):
                        options[-1].append((robot, arc))
                    elif free:
                        yield ((robot, arc),), True
        for chosen in product(*options):
            if any(chosen) or not free:
                yield tuple(filter(None, chosen)), False

    def _instant(self, node: Node, letters: dict[int, int], starts: _Starts) -> tuple[Node, Colours] | None:
        group, robots, bits = self.group, list(node.robots), node.bits
        self.effort.spend(2 + len(group.sets) // 2)
        for robot, arc in starts:
            robots[robot], letters[robot] = arc.target, arc.letters[0]
        for robot, letter in letters.items():
            low, high = group.offsets[robot : robot + 2]
            bits = bits & ~((1 << high) - (1 << low)) | letter << low
        reads = [
            sets.read(node.rules[rule], group.letter(rule, bits)) for rule, sets in enumerate(group.sets)
        ]
        states = tuple(state for state, _ in reads)
        return (
            None
            if DEAD in states
            else (Node(tuple(robots), states, bits), tuple(colour for _, colour in reads))
        )
