"""Service calls and action goals that survive a lost request or answer.

DDS drops either one if the two sides have not quite found each other yet, however reliable the QoS.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from rclpy.client import Client
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from unique_identifier_msgs.msg import UUID

ASK_AGAIN = 2.0
"""Seconds of the wall clock."""


class _Call:
    """Asks again, ever more rarely, until it is closed."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._open = True
        self._timer = node.create_timer(
            ASK_AGAIN, self._overdue, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    def close(self) -> bool:
        """Whether it was still open."""
        was_open, self._open = self._open, False
        if was_open:
            self._node.destroy_timer(self._timer)
        return was_open

    def _overdue(self) -> None:
        self._timer.timer_period_ns = min(self._timer.timer_period_ns * 3 // 2, 30 * 10**9)
        self._ask()

    def _ask(self) -> None:
        raise NotImplementedError


class ServiceCall(_Call):
    """For requests that may be repeated. `answered` gets the first response."""

    def __init__(self, node: Node, client: Client, request: Any, answered: Callable[[Any], None]) -> None:
        super().__init__(node)
        self._client, self._request, self._answered = client, request, answered
        self._ask()

    def _ask(self) -> None:
        self._client.call_async(self._request).add_done_callback(self._hear)

    def _hear(self, future: Any) -> None:
        if self.close():
            self._answered(future.result())


class GoalCall(_Call):
    """One goal, which the server runs at most once.

    `ended` gets None and the result on success; else what went wrong, and the result if there is one.
    Without `goal` it follows the one that was once sent under `identity`, and is silent if that is unknown.
    """

    def __init__(
        self,
        node: Node,
        client: ActionClient,
        goal: Any,
        ended: Callable[[str | None, Any], None],
        accepted: Callable[[], None] = lambda: None,
        feedback: Callable[[Any], None] | None = None,
        identity: uuid.UUID | None = None,
    ) -> None:
        super().__init__(node)
        self._client, self._goal, self._ended, self._on_accepted = client, goal, ended, accepted
        self._id = UUID(uuid=list((identity or uuid.uuid4()).bytes))
        # A goal's id is all that it takes to ask for its result or to cancel it.
        self._handle = ClientGoalHandle(client, self._id, None)
        self._accepted = self._refused = self._cancelled = False
        self._feedback = feedback and (lambda message: feedback(message.feedback))
        self._sent = 0
        if goal is None:
            self._ask()
        else:
            self._send()

    def cancel(self) -> None:
        self._cancelled = True
        if self._open:
            self._handle.cancel_goal_async()

    def _send(self) -> None:
        self._sent += 1
        self._client.send_goal_async(self._goal, self._feedback, self._id).add_done_callback(
            self._hear_answer
        )

    def _hear_answer(self, future: Any) -> None:
        if future.result().accepted:
            self._accepted = True
            self._on_accepted()
            self._ask()
        elif self._sent == 1:
            self._end("was refused", None)
        else:
            # A repeated goal is also refused when the first copy has arrived after all. Its result will tell.
            self._refused = True
            self._ask()

    def _ask(self) -> None:
        if self._open:
            known = self._accepted or self._refused
            self._handle.get_result_async().add_done_callback(lambda future: self._hear_result(future, known))
            if self._cancelled:
                self.cancel()

    def _hear_result(self, future: Any, known: bool) -> None:
        response = future.result()
        if response.status != GoalStatus.STATUS_UNKNOWN:
            failures = {GoalStatus.STATUS_SUCCEEDED: None, GoalStatus.STATUS_CANCELED: "was cancelled"}
            self._end(failures.get(response.status, "was aborted"), response.result)
        elif self._goal is None:
            self.close()
        elif known:
            self._end("was lost by its server" if self._accepted else "was refused", None)
        elif self._cancelled and not self._accepted:
            self._end("was cancelled", None)
        elif self._open and not self._accepted:
            self._send()

    def _end(self, failure: str | None, result: Any) -> None:
        if self.close():
            self._ended(failure, result)
