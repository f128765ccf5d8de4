"""What a coordinator keeps in its journal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from ltlpsi_model.alignment import Cursor
from ltlpsi_model.messages import Mode
from ltlpsi_model.robots import RobotState
from ltlpsi_planner.execution.progression import Debt, Owed


@dataclass(frozen=True)
class Outcome:
    """`infeasible` is the planner's answer for what remains, and `unknown` its or the monitor's.

    `early`: it ended before the robots had done all their steps.
    """

    status: Literal["completed", "violated", "infeasible", "unknown", "deadlock", "aborted", "failed"]
    reason: str = ""
    early: bool = True


@dataclass(frozen=True)
class Track:
    """A team member as far as the monitor has read it: `changes` changes of the life begun at `born`."""

    born: float
    changes: int
    state: RobotState
    cursor: Cursor = Cursor()
    written_off: bool = False


@dataclass(frozen=True)
class Losses:
    """`absent` robots come back by reporting, `barred` ones when the operator says so; each with the reason.

    `broken` holds robots with capabilities, `closed` pairs of regions, `balked` robots with a door that they
    failed to pass.
    """

    absent: Mapping[str, str]
    barred: Mapping[str, str]
    broken: frozenset[tuple[str, str]]
    closed: frozenset[tuple[str, str]]
    balked: frozenset[tuple[str, str, str]]


@dataclass(frozen=True)
class Record:
    """It is saved before any order or acknowledgement that depends on it goes out.

    `plan` is in force if `tracks` has its team; before that it is the one that the mission came with, if any.
    """

    FORMAT: ClassVar[int] = 1

    mission_id: str
    mission: Any
    laps: int | None
    epoch: int
    serial: int
    wish: Mode
    active: bool
    plan: Any
    begun: bool
    known_losses: frozenset[tuple[str, str]]
    losses: Losses
    tracks: Mapping[str, Track]
    debts: Any
    gap: str | None
    skew: float
    outcome: Outcome | None


def debt_to_data(debt: Debt) -> list[Any]:
    def written(term: int | Owed) -> Any:
        return term if isinstance(term, int) else [term.node, {r: debt_to_data(own) for r, own in term.debts}]

    return [[written(term) for term in terms] for terms in debt]


def debt_from_data(data: list[Any]) -> Debt:
    def read(term: Any) -> int | Owed:
        if isinstance(term, int):
            return term
        return Owed(term[0], frozenset((robot, debt_from_data(own)) for robot, own in term[1].items()))

    return frozenset(frozenset(map(read, terms)) for terms in data)
