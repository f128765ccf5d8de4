"""Runs: what the search finds. In a run the robots take turns; loosening makes behaviors of it."""

from __future__ import annotations

from typing import NamedTuple

from ltlpsi_model.plan import Step


class Follower(NamedTuple):
    """A step that flips switches in the instant in which the last of the `leaders`' steps of its turn ends.

    Its robot is the only leader, or starts nothing in the turn (it may flip switches as the turn begins).
    """

    robot: str
    step: Step
    leaders: tuple[str, ...]


class Turn(NamedTuple):
    """Steps of different robots that begin in one instant, and all finish before the next turn begins.

    The task holds in whatever order their moves and actions end. A loose turn is one step without followers.
    The steps have commands only, no waits.
    """

    steps: tuple[tuple[str, Step], ...]
    followers: tuple[Follower, ...] = ()

    @property
    def tight(self) -> bool:
        return len(self.steps) > 1 or bool(self.followers)


class Run(NamedTuple):
    """The `cycle` leaves every robot as it found it, but for a `_c` that the task no longer cares about."""

    prefix: tuple[Turn, ...] = ()
    cycle: tuple[Turn, ...] = ()
