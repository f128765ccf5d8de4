"""The turns that a group can take next: loose ones, and for tight plans barriers and followers too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product

from ltlpsi_planner.cycles import Colours
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play, after, outcome
from ltlpsi_planner.search.robot_graph import Arc, Commands

ANYONE = -1
Position = tuple[Node, int]
"""A node, and the robot that must take the next turn, or ANYONE."""

_Members = tuple[tuple[int, Arc], ...]


class Turns:
    """The space that the searches walk. Only the `movers` take steps.

    With `jumps`, a robot that takes a step which no open rule sees goes on until one does. Such a step can
    always be put off until then, so no loose finite plan is lost, and the others need not be tried in
    between.
    """

    def __init__(
        self, group: Group, start: Node, movers: Sequence[int] | None = None, jumps: bool = True
    ) -> None:
        self.group = group
        self.effort = group.effort
        self.start: Position = (start, ANYONE)
        self._movers = range(len(group.names)) if movers is None else movers
        self._jumps = jumps and not group.tier.tight and len(self._movers) > 1
        self.forked = False
        """Whether some turn had several orders of ends, which `colours` can only sum up."""

    def estimate(self, position: Position) -> int:
        return self.group.estimate(position[0])

    def done(self, position: Position) -> bool:
        return position[1] == ANYONE and self.group.done(position[0])

    def colours(self, position: Position, play: Play) -> Colours:
        result = outcome(self.group, position[0], play)
        assert result is not None
        return result[1]

    def successors(self, position: Position, estimate: int) -> Iterator[tuple[Play, int, Position, int]]:
        """Each play with its weight, the position that it leads to, and the estimate there."""
        group, (node, mover) = self.group, position
        movers = [r for r in self._movers if not group.is_free(node, r)] if mover < 0 else [mover]
        for robot in movers:
            number, letter = node.robots[robot], group.own(node, robot)
            others = estimate - group.remaining(robot, number, node.rules)
            arcs = group.graphs[robot].arcs(number)
            self.effort.spend(len(arcs))
            for arc in arcs:
                play = Play(((robot, arc),))
                self.forked |= len(arc.letters) > 2
                target = after(group, node, play)
                if target is None:
                    continue
                unseen = self._jumps and not group.matters(node, robot, (letter, *arc.letters))
                same = target.rules == node.rules
                rest = (
                    others + group.remaining(robot, arc.target, node.rules)
                    if same
                    else group.estimate(target)
                )
                yield play, arc.weight, (target, robot if unseen else ANYONE), rest
        for play in tight_plays(group, node, self._movers) if group.tier.tight else ():
            self.effort.spend(2)
            if target := after(group, node, play):
                yield play, play.weight, (target, ANYONE), group.estimate(target)


def tight_plays(group: Group, node: Node, movers: Sequence[int]) -> Iterator[Play]:
    """Barriers and followers. A step whose beginning no open rule sees gains nothing from a barrier."""
    arcs = {robot: group.graphs[robot].arcs(node.robots[robot]) for robot in movers}
    seen = {
        robot: [arc for arc in own if group.matters(node, robot, (group.own(node, robot), arc.letters[0]))]
        for robot, own in arcs.items()
    }
    alone: Iterable[_Members] = (((robot, arc),) for robot, own in arcs.items() for arc in own)
    # First all who can do the same thing: the likeliest barrier, and in a large group the only one in reach.
    alike: dict[Commands, list[tuple[int, Arc]]] = {}
    for robot, own in seen.items():
        for arc in own:
            alike.setdefault(arc.commands, []).append((robot, arc))
    crowds = [tuple(members) for members in alike.values() if len(members) > 2]
    yield from map(Play, crowds)
    for members in crowds:
        yield from _followed(group, node, members, movers)
    for members in _barriers(seen):
        yield Play(members)
        yield from _followed(group, node, members, movers)
    for members in alone:
        yield from _followed(group, node, members, movers)


def _barriers(seen: dict[int, list[Arc]]) -> Iterator[_Members]:
    options = [[(robot, arc) for arc in arcs] for robot, arcs in seen.items() if arcs]
    for size in range(2, len(options) + 1):
        for chosen in combinations(options, size):
            yield from product(*chosen)


def _followed(group: Group, node: Node, members: _Members, movers: Sequence[int]) -> Iterator[Play]:
    own = dict(members)
    leaders = tuple(robot for robot, arc in members if group.matters(node, robot, arc.letters))
    if not leaders:
        return
    anyone = [(leader,) for leader in leaders] + ([leaders] if len(leaders) > 1 else [])
    options = []
    for robot in movers:
        graph, number = group.graphs[robot], own[robot].target if robot in own else node.robots[robot]
        busy = robot in own and own[robot].commands.start
        flips = [
            (robot, arc, whom)
            for arc in graph.arcs(number)
            if not arc.commands.start and group.matters(node, robot, (graph.letters[number], arc.letters[0]))
            for whom in (anyone if not busy else [(robot,)] if robot in leaders else [])
        ]
        options += [[None, *flips]] if flips else []
    for chosen in product(*options):
        if any(chosen):
            yield Play(members, tuple(filter(None, chosen)))
