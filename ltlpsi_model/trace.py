"""Traces: what happened in a run. Time is in seconds from its start."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from ltlpsi_model.plan import Team


@dataclass(frozen=True)
class LabelRow:
    """A robot's whole label from `t` on."""

    t: float
    robot: str
    true: frozenset[str]


@dataclass(frozen=True)
class TeamRow:
    """The team from `t` on."""

    t: float
    team: Team


@dataclass(frozen=True)
class EventRow:
    """Any other row: a pose, a step, a wait, a fault. `data` holds its keys but `t`."""

    t: float
    data: Mapping[str, Any]


Row = LabelRow | TeamRow | EventRow


@dataclass(frozen=True)
class Instant:
    """The labels that change at `t`, and the new team if that changes."""

    t: float
    labels: Mapping[str, frozenset[str]]
    team: Team | None = None


@dataclass(frozen=True)
class Trace:
    """`rows` are in order of time. `header` holds the first line's other keys, `mission` and `plan`."""

    team: Team
    rows: tuple[Row, ...]
    header: Mapping[str, Any] = field(default_factory=dict)

    def instants(self) -> Iterator[Instant]:
        for t, group in groupby(
            (row for row in self.rows if not isinstance(row, EventRow)), lambda row: row.t
        ):
            rows = list(group)
            teams = [row.team for row in rows if isinstance(row, TeamRow)]
            labels = {row.robot: row.true for row in rows if isinstance(row, LabelRow)}
            yield Instant(t, labels, teams[-1] if teams else None)
