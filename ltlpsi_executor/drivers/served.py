"""Timed actions and switches that another node serves through ltlpsi's own interfaces."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from rclpy.action import ActionClient
from rclpy.node import Node

from ltlpsi_executor.drivers.kinds import ActionDriver, Done, SwitchDriver
from ltlpsi_executor.drivers.port import Port
from ltlpsi_ros.calls import GoalCall, ServiceCall
from ltlpsi_ros.interfaces import action, srv


class ServedAction(ActionDriver):
    """A goal of ltlpsi_msgs/Perform."""

    def __init__(self, port: Port, server: str = "perform") -> None:
        assert port.action is not None
        self._node, self._server = port.node, port.resolve(server)
        self._goal = action.Perform.Goal(action=port.action.name, duration=float(port.action.duration))
        self._client = port.shared(ActionClient, action.Perform, self._server)
        self._call: GoalCall | None = None

    def problem(self) -> str | None:
        return None if self._client.server_is_ready() else f"nothing serves {self._server}"

    def start(self, started: Callable[[], None], done: Done) -> None:
        def ended(failure: str | None, result: Any) -> None:
            done(failure and (result and result.message or f"its goal {failure}"))

        self._call = GoalCall(self._node, self._client, self._goal, ended, started)

    def cancel(self) -> None:
        if self._call is not None:
            self._call.cancel()


class ServedSwitch(SwitchDriver):
    """A call of ltlpsi_msgs/Switch."""

    def __init__(self, port: Port, service: str = "switch") -> None:
        assert port.action is not None
        self._node, self._name, self._service = port.node, port.action.name, port.resolve(service)
        self._client = port.shared(Node.create_client, srv.Switch, self._service)
        self._call: ServiceCall | None = None

    def problem(self) -> str | None:
        return None if self._client.service_is_ready() else f"nothing serves {self._service}"

    def set(self, on: bool, done: Done) -> None:
        def answered(response: Any) -> None:
            done(None if response.success else response.message or "its server refused")

        # An unanswered request must not be sent again after a newer one.
        if self._call is not None:
            self._call.close()
        self._call = ServiceCall(
            self._node, self._client, srv.Switch.Request(name=self._name, on=on), answered
        )
