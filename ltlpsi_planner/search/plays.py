"""A turn in the search's own terms, and its effect over every order of its ends."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ltlpsi_planner.automata import DEAD
from ltlpsi_planner.cycles import Colours
from ltlpsi_planner.runs import Follower, Turn
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.robot_graph import Arc
from ltlpsi_planner.search.state_sets import worst

_TIGHT = 64
"""The tie-breaking weight of each step that is tied to another."""

_MOST_ENDS = 8


class Play(NamedTuple):
    """`members` are robots with their steps. `followers` also have the robots whose ends they follow."""

    members: tuple[tuple[int, Arc], ...]
    followers: tuple[tuple[int, Arc, tuple[int, ...]], ...] = ()

    @property
    def steps(self) -> list[tuple[int, Arc]]:
        return [*self.members, *((robot, arc) for robot, arc, _ in self.followers)]

    @property
    def weight(self) -> int:
        arcs = [arc.weight for _, arc in self.steps]
        return sum(arcs) + _TIGHT * (len(arcs) - 1)

    def turn(self, group: Group) -> Turn:
        names = group.names
        return Turn(
            tuple((names[robot], arc.commands.step) for robot, arc in self.members),
            tuple(
                Follower(names[robot], arc.commands.step, tuple(names[leader] for leader in leaders))
                for robot, arc, leaders in self.followers
            ),
        )


def replayed(group: Group, node: Node, plays: Iterable[Play]) -> tuple[list[Play], list[Node]]:
    """The same commands from `node`, up to the first that fails, and the node after each."""
    own, nodes = [], []
    for old in plays:
        play = _again(group, node, old)
        target = after(group, node, play) if play else None
        if play is None or target is None:
            break
        node = target
        own.append(play)
        nodes.append(node)
    return own, nodes


def _again(group: Group, node: Node, play: Play) -> Play | None:
    """The same commands from another node, or in another group of the same robots."""
    numbers: dict[int, int] = {}
    arcs: list[Arc] = []
    for robot, old in play.steps:
        known = group.graphs[robot].arcs(numbers.get(robot, node.robots[robot]))
        arc = next((arc for arc in known if arc.commands == old.commands), None)
        if arc is None:
            return None
        numbers[robot] = arc.target
        arcs.append(arc)
    members = tuple((robot, arc) for (robot, _), arc in zip(play.members, arcs, strict=False))
    followed = zip(play.followers, arcs[len(members) :], strict=True)
    return Play(members, tuple((robot, arc, leaders) for (robot, _, leaders), arc in followed))


def after(group: Group, node: Node, play: Play) -> Node | None:
    """The node after the play, or None if some order of its ends loses the task."""
    if len(play.members) == 1 and not play.followers and len(play.members[0][1].letters) <= 2:
        return group.step(node, *play.members[0])
    result = outcome(group, node, play)
    return result[0] if result else None


def outcome(group: Group, node: Node, play: Play, lucky: bool = False) -> tuple[Node, Colours] | None:
    """As `after`, with the worst colour that each rule can see.

    With `lucky`, all ends come in one instant.
    """
    firsts, own_ends, ends = {}, {}, 0
    for robot, arc in play.members:
        firsts[robot], own_ends[robot] = ends, (len(arc.letters) - 1) << ends
        ends += len(arc.commands.start)
    everything = (1 << ends) - 1
    triggers = [sum(own_ends[leader] for leader in leaders) for _, _, leaders in play.followers]
    phases: dict[int, int] = {}

    def bits(ended: int) -> int:
        if ended not in phases:
            letters = {r: arc.letters[(ended & own_ends[r]) >> firsts[r]] for r, arc in play.members}
            for (robot, arc, _), trigger in zip(play.followers, triggers, strict=True):
                if ended & trigger == trigger:
                    letters[robot] = arc.letters[0]
            changes = ((letter ^ group.own(node, r)) << group.offsets[r] for r, letter in letters.items())
            phases[ended] = node.bits ^ sum(changes)
            group.effort.spend(len(letters) // 3)
        return phases[ended]

    states, colours = [], []
    for rule, sets in enumerate(group.sets):
        state, colour = sets.read(node.rules[rule], group.letter(rule, bits(0)))
        if state != DEAD and state not in sets.met and ends:
            seen = _seen_ends(group, rule, play, own_ends, triggers)
            if seen.bit_count() > _MOST_ENDS:
                return None
            reached = {0: (state, colour)}
            for ended in [seen] if lucky else reversed(_subsets(seen)[:-1]):
                letter = group.letter(rule, bits(ended | everything & ~seen))
                before = {reached[part] for part in _subsets(ended)[1:] if part in reached} or {reached[0]}
                reads = [(sets.read(source, letter), top) for source, top in before]
                state = sets.join(target for (target, _), _ in reads)
                colour = worst(max(top, new) for (_, new), top in reads)
                reached[ended] = state, colour
                group.effort.spend(len(reads))
                if state == DEAD:
                    break
        if state == DEAD:
            return None
        states.append(state)
        colours.append(colour)
    group.effort.spend(2 + len(states) // 2)
    robots = list(node.robots)
    for robot, arc in play.steps:
        robots[robot] = arc.target
    return Node(tuple(robots), tuple(states), bits(everything)), tuple(colours)


def _seen_ends(group: Group, rule: int, play: Play, own_ends: dict[int, int], triggers: list[int]) -> int:
    """The ends that can change what the rule reads."""
    seen = 0
    for robot, arc in play.members:
        if any(
            (letter ^ arc.letters[0]) << group.offsets[robot] & group.masks[rule] for letter in arc.letters
        ):
            seen |= own_ends[robot]
    for (robot, _, _), trigger in zip(play.followers, triggers, strict=True):
        if rule in group.touching[robot]:
            seen |= trigger
    return seen


def _subsets(mask: int) -> list[int]:
    """From the whole set down to the empty one."""
    subsets = [mask]
    while subsets[-1]:
        subsets.append(subsets[-1] - 1 & mask)
    return subsets
