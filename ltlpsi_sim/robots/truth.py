"""The labels of simulated robots, from what their bodies and drivers have really done."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ltlpsi_model import steps
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import Robot, RobotState

Order = tuple[Literal["start", "on", "off"], str]

GATHER = 2.0
"""Seconds for which a step's commands wait for the last of them."""


@dataclass
class _Inbox:
    """Commands that have been announced, that have come, and that came before their announcement."""

    awaited: set[Order] = field(default_factory=set)
    come: list[Order] = field(default_factory=list)
    early: set[Order] = field(default_factory=set)
    since: float = 0.0


class Truth:
    """A step's commands travel one by one, and take effect in one instant, when the last has come.

    An executor's word counts for two things only: which commands belong together, and where a move leads.
    `changed` is told each new label, with its time.
    """

    def __init__(
        self, robots: Mapping[str, Robot], changed: Callable[[float, str, frozenset[str]], None]
    ) -> None:
        self.states = {name: robot.initial for name, robot in robots.items()}
        self._robots, self._changed = robots, changed
        self._inboxes = {name: _Inbox() for name in robots}

    def announce(
        self, now: float, robot: str, region: str, step: Step, regions: Mapping[str, object]
    ) -> None:
        self._flush(now, robot)
        inbox = self._inboxes[robot]
        orders: set[Order] = {("start", name) for name in step.start if name not in regions}
        orders.update(("on", name) for name in step.on)
        orders.update(("off", name) for name in step.off)
        inbox.awaited, inbox.early, inbox.since = orders - inbox.early, inbox.early - orders, now
        # After a bad network the announcement of a move may come when the move is over.
        if region == self.states[robot].region:
            inbox.come = [("start", name) for name in step.start if name in regions and name != region]
        if not inbox.awaited:
            self._flush(now, robot)

    def command(self, now: float, robot: str, order: Order) -> None:
        inbox = self._inboxes[robot]
        if order not in inbox.awaited:
            inbox.early.add(order)
        inbox.awaited.discard(order)
        inbox.come.append(order)
        if not inbox.awaited:
            self._flush(now, robot)

    def cross(self, now: float, robot: str, region: str) -> None:
        self._flush(now, robot)
        self._set(now, robot, steps.end(self._robots[robot], self.states[robot], region))

    def end(self, now: float, robot: str, name: str, *, completed: bool) -> None:
        self._flush(now, robot)
        state = self.states[robot]
        self._set(
            now,
            robot,
            steps.end(self._robots[robot], state, name) if completed else steps.abandon(state, name),
        )

    def lose(self, now: float, robot: str, capability: str) -> None:
        self._flush(now, robot)
        state, actions = self.states[robot], self._robots[robot].actions
        on = frozenset(name for name in state.on if actions[name].capability != capability)
        self._set(now, robot, state._replace(on=on))

    def tick(self, now: float) -> None:
        for robot, inbox in self._inboxes.items():
            if inbox.come and now - inbox.since > GATHER:
                self._flush(now, robot)

    def _flush(self, now: float, robot: str) -> None:
        inbox = self._inboxes[robot]
        if come := inbox.come:
            inbox.come = []
            start, on, off = (tuple(name for kind, name in come if kind == k) for k in ("start", "on", "off"))
            self._set(
                now, robot, steps.applied(self._robots[robot], self.states[robot], Step(start, on, off))
            )

    def _set(self, now: float, robot: str, state: RobotState) -> None:
        before, self.states[robot] = self.states[robot], state
        if state.label != before.label:
            self._changed(now, robot, state.label)
