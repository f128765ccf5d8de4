"""What a pilot is told, what it answers, and what it tells other pilots."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ltlpsi_executor.navigation.base import Command
from ltlpsi_model.map import Point

Rank = tuple[float, int, str]


@dataclass(frozen=True)
class Goal:
    """Move from `region` into `to`, or stay within `region` if that is None.

    `then` is where the next move will lead, if no timed action comes before it. With `hold` the robot stands
    still, even if it is in the way.
    """

    region: str
    to: str | None = None
    then: str | None = None
    hold: bool = False


@dataclass(frozen=True)
class Claim:
    """The floor that a robot is about to drive over. It is a state, so any copy may be lost or late.

    Robots of a later `rank` keep off `route`. The `ticket` is the time at which a move expects to reach its
    door. A robot that gives way takes the ticket of the one that asks, with `depth` one more, so that others
    give way to it in turn. A `fixed` robot will not give way, and its route is how far it may have rolled
    unseen. `exit` is the region that it means to enter from the last of `regions`, or empty.
    """

    robot: str
    stamp: float
    regions: tuple[str, ...]
    ticket: float = math.inf
    depth: int = 0
    fixed: bool = False
    exit: str = ""
    route: tuple[Point, ...] = ()

    @property
    def rank(self) -> Rank:
        return self.ticket, self.depth, self.robot

    def flaw(self) -> str | None:
        if len(self.regions) not in (1, 2):
            return "it must name one region or two"
        numbers = (self.stamp, *(number for point in self.route for number in point))
        sound = all(map(math.isfinite, numbers)) and not math.isnan(self.ticket)
        return None if sound else "a number is out of range"


@dataclass(frozen=True)
class Report:
    """`crossed`: the reference point has entered the move's region. `finished`: it is well inside.

    `blocked_by` names the robots that keep this one standing, and `problem` gives any other reason in words.
    """

    command: Command
    claim: Claim
    crossed: bool = False
    finished: bool = False
    blocked_by: tuple[str, ...] = ()
    problem: str | None = None
