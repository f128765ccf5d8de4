"""Timed actions that are written as a script. A script is a generator, which yields whenever it must wait."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Generator
from typing import Any

from rclpy.action import ActionClient

from ltlpsi_executor.drivers.kinds import ActionDriver, Done
from ltlpsi_executor.drivers.port import Port
from ltlpsi_ros.calls import GoalCall

Script = Generator[None, None, Any]

AT_REST = 0.1
"""Metres a second."""


class Failure(Exception):
    """Ends a script."""


def refusal(answer: Any) -> str | None:
    """What a response or result says went wrong, going by the usual names of such fields."""
    code = getattr(answer, "error_code", 0)
    code = code if isinstance(code, int) else 0
    if getattr(answer, "success", True) is not False and not code:
        return None
    words = (getattr(answer, name, "") for name in ("message", "error_string", "error_msg"))
    return " ".join(filter(None, [f"error {code}" if code else "", *map(str, words)])) or "no reason given"


class Routine(ActionDriver):
    """The script calls `started`, unless it sends a goal: an accepted goal counts as that."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self.cancelled = False
        self._script: Script | None = None
        self._call: GoalCall | None = None

    @abstractmethod
    def script(self) -> Script: ...

    def start(self, started: Callable[[], None], done: Done) -> None:
        self.close()
        self.started, self._done, self.cancelled = started, done, False
        self._script = self.script()
        self.resume()

    def cancel(self) -> None:
        self.cancelled = True
        if self._call is not None:
            self._call.cancel()
        self.resume()

    def tick(self, now: float) -> None:
        self.resume()

    def close(self) -> None:
        """Nobody would see the rest of the script through, so a goal under way is cancelled."""
        if self._script is not None:
            script, self._script = self._script, None
            script.close()

    def resume(self, *_: Any) -> None:
        script: Any = self._script
        if script is None or script.gi_running:
            return
        try:
            next(script)
        except (StopIteration, Failure) as end:
            self._script = None
            self._done(str(end) if isinstance(end, Failure) else None)

    def until(
        self, condition: Callable[[], object], seconds: float = math.inf, otherwise: str = ""
    ) -> Script:
        deadline = self.port.node.now() + seconds
        while not condition():
            if self.cancelled:
                raise Failure("it was cancelled")
            if self.port.node.now() > deadline:
                raise Failure(otherwise)
            yield

    def until_time(self, end: float) -> Script:
        yield from self.until(lambda: self.port.node.now() >= end)

    def until_at_rest(self) -> Script:
        """A robot that was giving way may still roll."""
        yield from self.until(lambda: abs(self.port.shared.speed) <= AT_REST)

    def goal(
        self, client: ActionClient, goal: Any, trouble: Callable[[], str | None] = lambda: None
    ) -> Script:
        """Returns the result. `trouble` may give a reason to break off."""
        emergency = self.port.shared.emergency
        if why := "it was cancelled" if self.cancelled else emergency():
            raise Failure(why)
        ends: list[tuple[str | None, Any]] = []

        def ended(failure: str | None, result: Any) -> None:
            ends.append((failure, result))
            self.resume()

        call = self._call = GoalCall(self.port.node, client, goal, ended, self.started)
        try:
            while not ends:
                gone = None if client.server_is_ready() else "its server has gone"
                if why := emergency() or trouble() or gone:
                    raise Failure(why)
                yield
        finally:
            call.cancel()
            self._call = None
        # Neither tells all: a Stretch aborts with code 0, and others succeed with an error in the result.
        failure, why = ends[0][0], refusal(ends[0][1])
        if failure or why:
            raise Failure(f"its goal {failure or 'failed'}" + (f": {why}" if why else ""))
        return ends[0][1]
