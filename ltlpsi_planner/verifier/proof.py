"""Proves one conjunct for the runs that an order allows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.verifier.exploration import Lasso, violation
from ltlpsi_planner.verifier.instants import Budget, Instants, TooLarge
from ltlpsi_planner.verifier.lines import Track, link
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.projection import project
from ltlpsi_planner.verifier.subject import Subject
from ltlpsi_planner.verifier.windows import abstract

QUICK_WORK = 30_000
"""About a tenth of a second."""

_FEW_ROBOTS = 3


class Attempt(NamedTuple):
    """Without a proof there may be a `lasso` over the `tracks`. If `exact`, each track is a robot's."""

    proved: bool
    tracks: Sequence[Track] = ()
    lasso: Lasso | None = None
    exact: bool = False


def prove(subject: Subject, order: Order, work: int, deadline: Deadline) -> bool:
    """Whether a proof is found with this much `work` for each model."""
    if subject.actors <= _FEW_ROBOTS or subject.actors <= len(subject.signals):
        attempt = exactly(subject, order, work, deadline)
        return attempt.proved or (attempt.lasso is None and coarsely(subject, order, work, deadline).proved)
    return coarsely(subject, order, work, deadline).proved or exactly(subject, order, work, deadline).proved


def exactly(
    subject: Subject, order: Order, work: int, deadline: Deadline, *, singly: bool = False
) -> Attempt:
    """With a line for each robot. `singly` looks only at runs without coincidences, and so proves nothing."""
    if subject.actors**2 // 8 > work:
        return Attempt(False)
    tracks = project(subject, order)
    # Without triggers, whatever can happen at once can happen one by one and end in the same place.
    enough = subject.invariant and not any(moment.upon for track in tracks for moment in track.moments)
    still = subject.still
    attempt = _attempt(
        subject, tracks, lambda value: subject.letter(value | still), Budget(work, deadline), singly or enough
    )
    return attempt._replace(exact=True, proved=attempt.proved and (enough or not singly))


def coarsely(subject: Subject, order: Order, work: int, deadline: Deadline) -> Attempt:
    """With a few lines for each signal."""
    tracks = abstract(subject, order)
    if tracks is None:
        return Attempt(False)
    return _attempt(subject, tracks, subject.signals.letter, Budget(work, deadline), subject.invariant)


def _attempt(
    subject: Subject, tracks: Sequence[Track], letter: Callable[[int], int], budget: Budget, singly: bool
) -> Attempt:
    try:
        budget.spend(len(tracks) * sum(len(track.moments) for track in tracks) // 8)
        lines = link(tracks)
        for slack in (1, 4):
            instants = Instants(lines, budget, singly=singly, slack=slack)
            lasso = violation(instants, subject.automaton, letter)
            if lasso is not None or not instants.drift.forgot:
                return Attempt(lasso is None, tracks, lasso)
            instants = Instants(lines, budget, singly=singly, unbounded=True, slack=slack)
            if violation(instants, subject.automaton, letter) is None:
                return Attempt(True)
    except TooLarge:
        pass
    return Attempt(False)
