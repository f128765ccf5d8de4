"""Repeats orders and assignments until the robots' reports show that they have arrived."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from ltlpsi_model.messages import Assignment, Mode, Order, PlanId, Report


class Dispatch:
    """`take` gives what is to be sent."""

    def __init__(self, mission_id: str, earlier: Collection[str], retry: float) -> None:
        self.plan = PlanId(mission_id, 0)
        self.serial = 0
        self.unanswered = False
        """Something has been sent that no report shows yet."""
        self.releasing = False
        """Also ends the missions of other planners."""
        self._earlier = frozenset(earlier)
        self._retry = retry
        self._orders: dict[str, Order] = {}
        self._sent: dict[str, tuple[Order | Assignment, float]] = {}
        self._outbox: list[Order | Assignment] = []

    def command(self, report: Report, mode: Mode, now: float) -> bool:
        """Wants this mode of the robot. True if it obeys. Outside this mission, to obey is to be free."""
        if report.plan.mission != self.plan.mission:
            if report.mode != "end" and (self.releasing or report.plan.mission in self._earlier):
                self._send(Order(report.plan, report.robot, report.obeyed + 1, "end"), now)
            return report.mode == "end"
        order = self._orders.get(report.robot)
        if order is None or (order.plan, order.mode) != (self.plan, mode):
            self.serial = max(self.serial, report.obeyed) + 1
            order = self._orders[report.robot] = Order(self.plan, report.robot, self.serial, mode)
        if report.obeyed < order.serial:
            self._send(order, now)
        return report.obeyed >= order.serial

    def assign(self, assignment: Assignment, now: float) -> None:
        self._send(assignment, now)

    def answer(self, report: Report, stored: int, rulings: Mapping[int, bool]) -> None:
        """Tells a robot what it may forget, and the operator's rulings on its interrupted actions."""
        order = self._orders.get(report.robot)
        if order and report.plan.mission == self.plan.mission and (report.first < stored or rulings):
            self._outbox.append(replace(order, stored=stored, rulings=tuple(rulings.items())))

    def take(self) -> list[Order | Assignment]:
        outbox, self._outbox = self._outbox, []
        return outbox

    def _send(self, message: Order | Assignment, now: float) -> None:
        self.unanswered = True
        last, when = self._sent.get(message.robot, (None, now))
        if now >= when + self._retry or message != last:
            self._sent[message.robot] = message, now
            self._outbox.append(message)
