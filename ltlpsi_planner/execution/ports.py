"""What a coordinator needs of the world around it, and its times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from ltlpsi_model.alignment import TOLERANCE
from ltlpsi_model.messages import Assignment, Order
from ltlpsi_model.trace import Row
from ltlpsi_planner.execution.remainder import Request


class Links(Protocol):
    """None of these may call the coordinator back before it returns."""

    def send_assignment(self, assignment: Assignment) -> None: ...

    def send_order(self, order: Order) -> None: ...

    def plan(self, request: Request) -> None:
        """To be answered through the coordinator's `planned`."""

    def record(self, row: Row) -> None:
        """A row for the trace: a new team, a new plan, a fault."""

    def log(self, text: str) -> None: ...


@dataclass(frozen=True)
class Settings:
    """Seconds. The monitor runs every `period`, and what a robot has not obeyed is sent again after `retry`.

    A robot is reported after `silence` and given up after `lost_after`. The operator has `patience` to rule
    on an interrupted action. `tolerance` is the skew up to which a tight instant counts as one.
    """

    period: float = 0.5
    retry: float = 0.5
    silence: float = 3.0
    lost_after: float = 30.0
    patience: float = 300.0
    tolerance: float = TOLERANCE
