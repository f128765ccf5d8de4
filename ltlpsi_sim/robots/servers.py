"""Serves one simulated robot's timed actions and switches."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.node import Node

from ltlpsi_model.robots import Robot
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import action, msg, srv
from ltlpsi_sim.robots.truth import Truth

SPREAD = 1.5
"""An action takes between its nominal duration divided by this, and multiplied by it."""


class Servers:
    """`present` brings the world up to this moment and returns its time."""

    def __init__(
        self, node: Node, robot: Robot, truth: Truth, present: Callable[[], float], chance: random.Random
    ) -> None:
        self.dead = False
        self._robot, self._truth, self._present, self._chance = robot, truth, present, chance
        self._lost: set[str] = set()
        self._running: dict[str, tuple[float, Any]] = {}
        self._health = node.create_publisher(
            msg.Health, topics.of_robot(robot.name, "health"), topics.reliable(10)
        )
        kinds = {each.instant for each in robot.actions.values()}
        if True in kinds:
            node.create_service(srv.Switch, topics.of_robot(robot.name, "switch"), self._switch)
        if False in kinds:
            self._server = ActionServer(
                node,
                action.Perform,
                topics.of_robot(robot.name, "perform"),
                partial(_settle, "it was never begun"),
                handle_accepted_callback=self._begin,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
                result_timeout=900,
            )

    def tick(self, now: float) -> None:
        for name, (end, goal) in list(self._running.items()):
            if not self.dead and (goal.is_cancel_requested or now >= end):
                self._end(now, name, "it was cancelled" if goal.is_cancel_requested else None)

    def lose(self, now: float, capability: str) -> None:
        self._lost.add(capability)
        self._truth.lose(now, self._robot.name, capability)
        self._health.publish(msg.Health(capability=capability, reason="it has broken down"))
        for name in [name for name in self._running if self._robot.actions[name].capability == capability]:
            self._end(now, name, f"{capability} has broken down")

    def _objection(self, name: str, *, instant: bool, needed: bool = True) -> str | None:
        known = self._robot.actions.get(name)
        if known is None or known.instant != instant:
            return f"{self._robot.name} has no {'switch' if instant else 'timed action'} '{name}'"
        if self.dead or (needed and known.capability in self._lost):
            return f"{known.capability} has broken down"
        return f"{name} is already running" if name in self._running else None

    def _switch(self, request: Any, response: Any) -> Any:
        now = self._present()
        response.message = self._objection(request.name, instant=True, needed=request.on) or ""
        response.success = not response.message
        if response.success:
            self._truth.command(now, self._robot.name, ("on" if request.on else "off", request.name))
        return response

    def _begin(self, goal: Any) -> None:
        now, name = self._present(), goal.request.action
        if objection := self._objection(name, instant=False):
            goal.execute(partial(_settle, objection))
            return
        length = self._robot.actions[name].duration * SPREAD ** self._chance.uniform(-1, 1)
        self._running[name] = now + length, goal
        self._truth.command(now, self._robot.name, ("start", name))

    def _end(self, now: float, name: str, failure: str | None) -> None:
        _, goal = self._running.pop(name)
        self._truth.end(now, self._robot.name, name, completed=failure is None)
        goal.execute(partial(_settle, failure))


def _settle(failure: str | None, goal: Any) -> Any:
    """A goal is executed only once its end has come, so that no thread has to wait for that."""
    if failure is None:
        goal.succeed()
    elif goal.is_cancel_requested:
        goal.canceled()
    else:
        goal.abort()
    return action.Perform.Result(message=failure or "")
