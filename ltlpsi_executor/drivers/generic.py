"""Timed actions and switches through any service, topic or action server."""

from __future__ import annotations

from typing import Any

from rclpy.duration import Duration

from ltlpsi_executor.drivers.kinds import Done, SwitchDriver
from ltlpsi_executor.drivers.payloads import filled
from ltlpsi_executor.drivers.port import Port, interface
from ltlpsi_executor.drivers.routine import Failure, Routine, Script, refusal
from ltlpsi_model.reader import Node
from ltlpsi_ros import topics
from ltlpsi_ros.calls import ServiceCall

ADVICE = "Start that node, or mend the name and type in the lab file."


class Wait(Routine):
    def __init__(self, port: Port, seconds: float | None = None) -> None:
        super().__init__(port)
        assert port.action is not None
        self._seconds = port.action.duration if seconds is None else seconds

    def script(self) -> Script:
        self.started()
        yield from self.until_time(self.port.node.now() + self._seconds)


class TopicAction(Wait):
    def __init__(
        self, port: Port, topic: str, type: str, message: Node | None = None, seconds: float | None = None
    ) -> None:
        super().__init__(port, seconds)
        kind = interface(type, "msg")
        self._message, self._publisher = filled(kind, message), port.publisher(kind, topic, ADVICE)

    def script(self) -> Script:
        if not self._publisher.get_subscription_count():
            raise Failure(f"nothing hears {self._publisher.topic_name}")
        self._publisher.publish(self._message)
        yield from super().script()


class ServiceAction(Routine):
    """It lasts until the answer. The request is sent once, as it may do something each time."""

    def __init__(self, port: Port, service: str, type: str, request: Node | None = None) -> None:
        super().__init__(port)
        kind = interface(type, "srv")
        self._request, self._client = filled(kind.Request, request), port.service(kind, service, ADVICE)

    def script(self) -> Script:
        yield from self.until(self._client.service_is_ready)
        future = self._client.call_async(self._request)
        future.add_done_callback(self.resume)
        self.started()
        # A call cannot be taken back, so it is waited for even when cancelled.
        while not future.done():
            if not self._client.service_is_ready():
                raise Failure("its server has gone")
            yield
        if why := refusal(future.result()):
            raise Failure(f"its server refused: {why}")


class GoalAction(Routine):
    def __init__(self, port: Port, server: str, type: str, goal: Node | None = None) -> None:
        super().__init__(port)
        kind = interface(type, "action")
        self._goal, self._client = filled(kind.Goal, goal), port.server(kind, server, ADVICE)

    def script(self) -> Script:
        yield from self.until(self._client.server_is_ready)
        yield from self.goal(self._client, self._goal)


class CalledSwitch(SwitchDriver):
    """`requests` holds the one for off, and the one for on."""

    def __init__(self, port: Port, client: Any, requests: tuple[Any, Any]) -> None:
        self._node, self._client, self._requests = port.node, client, requests
        self._call: ServiceCall | None = None

    def set(self, on: bool, done: Done) -> None:
        # An unanswered request must not be sent again after a newer one.
        if self._call is not None:
            self._call.close()
        self._call = ServiceCall(
            self._node, self._client, self._requests[on], lambda said: done(refusal(said))
        )


class ServiceSwitch(CalledSwitch):
    def __init__(self, port: Port, service: str, type: str, on: Node, off: Node) -> None:
        kind = interface(type, "srv")
        requests = filled(kind.Request, off), filled(kind.Request, on)
        super().__init__(port, port.service(kind, service, ADVICE), requests)


class TopicSwitch(SwitchDriver):
    """It is set once there is a subscriber, and all reliable ones have the message, which is latched."""

    def __init__(self, port: Port, topic: str, type: str, on: Node, off: Node) -> None:
        kind = interface(type, "msg")
        self._messages = filled(kind, off), filled(kind, on)
        self._publisher = port.publisher(kind, topic, ADVICE, topics.latched())
        self._unsent: Any = None
        self._done: Done | None = None

    def set(self, on: bool, done: Done) -> None:
        self._unsent, self._done = self._messages[on], done
        self.tick(0.0)

    def tick(self, now: float) -> None:
        if self._done is None or not self._publisher.get_subscription_count():
            return
        if self._unsent is not None:
            self._publisher.publish(self._unsent)
            self._unsent = None
        if self._publisher.wait_for_all_acked(Duration(seconds=0.005)):
            done, self._done = self._done, None
            done(None)
