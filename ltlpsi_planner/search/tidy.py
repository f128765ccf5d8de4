"""Switches go on as late, and off as early, as the rules allow."""

from __future__ import annotations

from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play, replayed
from ltlpsi_planner.search.robot_graph import Arc, Commands

_REPLAYED_TURNS = 40_000
"""Once this many turns have been replayed, switches are only turned off at the very end."""


class _Tidier:
    def __init__(self, group: Group, start: Node, plays: list[Play]) -> None:
        self.group = group
        self.plays = plays
        self.nodes = [start]
        self._budget = _REPLAYED_TURNS + len(plays)
        self.replace(0, plays)

    def replace(self, index: int, tail: list[Play]) -> bool:
        """Put `tail` in place of the turns from `index` on, if the rules still hold then."""
        plays, nodes = replayed(self.group, self.nodes[index], tail)
        self._budget -= min(len(plays) + 1, len(tail))
        if len(plays) < len(tail) or not self.group.done(nodes[-1] if nodes else self.nodes[index]):
            return False
        self.plays[index:], self.nodes[index + 1 :] = plays, nodes
        return True

    def tidy(self, robot: int, switch: str) -> None:
        on, off = (
            Play(((robot, Arc(c, 0, 0, ())),)) for c in (Commands(on=(switch,)), Commands(off=(switch,)))
        )
        if switch in self.group.state(self.nodes[-1], robot).on:
            self.replace(len(self.plays), [off])
        index = 0
        while self._budget > 0 and index < len(self.plays):
            if _is(self.plays[index], on):
                self._delay(robot, index)
            elif _is(self.plays[index], off):
                self._hasten(robot, switch, index)
            index += 1

    def _own(self, robot: int, indices: range) -> list[int]:
        return [
            i for i in indices if any(r == robot and arc.commands.start for r, arc in self.plays[i].members)
        ]

    def _delay(self, robot: int, index: int) -> None:
        for later in self._own(robot, range(index + 1, len(self.plays)))[::-1]:
            plays = self.plays
            if self._budget > 0 and self.replace(
                index, [*plays[index + 1 : later + 1], plays[index], *plays[later + 1 :]]
            ):
                return

    def _hasten(self, robot: int, switch: str, index: int) -> None:
        since = index
        while since and switch in self.group.state(self.nodes[since - 1], robot).on:
            since -= 1
        for earlier in self._own(robot, range(since, index)):
            plays = self.plays
            if self._budget > 0 and self.replace(
                earlier, [plays[index], *plays[earlier:index], *plays[index + 1 :]]
            ):
                return


def _is(play: Play, model: Play) -> bool:
    (robot, arc), (wanted, like) = play.members[0], model.members[0]
    return len(play.members) == 1 and not play.followers and robot == wanted and arc.commands == like.commands


def tidy(group: Group, start: Node, plays: list[Play]) -> tuple[list[Play], Node]:
    """Turns of the same cost, and the node that they end in."""
    tidier = _Tidier(group, start, list(plays))
    switched = ((robot, name) for play in plays for robot, arc in play.steps for name in arc.commands.on)
    for robot, switch in dict.fromkeys(switched):
        tidier.tidy(robot, switch)
    return tidier.plays, tidier.nodes[-1]
