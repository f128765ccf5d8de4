"""Timed actions and switches that another node serves through ltlpsi's own interfaces."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ltlpsi_executor.drivers.generic import CalledSwitch
from ltlpsi_executor.drivers.kinds import ActionDriver, Done
from ltlpsi_executor.drivers.port import Port
from ltlpsi_ros.calls import GoalCall
from ltlpsi_ros.interfaces import action, srv

ADVICE = "Start your server, or mend its name in the lab file."


class ServedAction(ActionDriver):
    """A goal of ltlpsi_msgs/Perform. It outlives the executor: a restarted one asks how it went."""

    def __init__(self, port: Port, server: str = "perform") -> None:
        assert port.action is not None
        self._node, self._client = port.node, port.server(action.Perform, server, ADVICE)
        self._goal = action.Perform.Goal(action=port.action.name, duration=float(port.action.duration))
        self._call: GoalCall | None = None

    def start(self, started: Callable[[], None], done: Done) -> None:
        ended = partial(_ended, done)
        self._call = GoalCall(self._node, self._client, self._goal, ended, started, identity=self.identity)

    def recover(self, done: Done) -> None:
        self._call = GoalCall(self._node, self._client, None, partial(_ended, done), identity=self.identity)

    def cancel(self) -> None:
        if self._call is not None:
            self._call.cancel()


def _ended(done: Done, failure: str | None, result: Any) -> None:
    done(failure and (result and result.message or f"its goal {failure}"))


class ServedSwitch(CalledSwitch):
    """A call of ltlpsi_msgs/Switch."""

    def __init__(self, port: Port, service: str = "switch") -> None:
        assert port.action is not None
        off, on = (srv.Switch.Request(name=port.action.name, on=state) for state in (False, True))
        super().__init__(port, port.service(srv.Switch, service, ADVICE), (off, on))

    def restore(self, done: Done) -> None:
        """The server keeps its switches' states, from those of the mission on."""
        done(None)
