"""Subscriptions that are read when their owner asks.

rclpy spends about a millisecond on each wake-up, so a callback for every sample of a 100 Hz feed would take a
tenth of a core.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile


class _Asleep(ReentrantCallbackGroup):
    """An executor does not wait for the members of this group."""

    def can_execute(self, entity: Any) -> Any:
        return False


class Polled:
    """With a `callback` it is an ordinary subscription that may also be read out of turn."""

    def __init__(
        self,
        node: Node,
        kind: type,
        topic: str,
        qos: QoSProfile,
        callback: Callable[[Any], None] | None = None,
    ) -> None:
        self._node = node
        self._subscription = node.create_subscription(
            kind, topic, callback or (lambda _: None), qos, callback_group=None if callback else _Asleep()
        )

    def take(self) -> Iterator[Any]:
        """The messages that have come since the last call, as far as the queue's depth has kept them."""
        subscription = self._subscription
        while True:
            with subscription.handle:
                taken = subscription.handle.take_message(subscription.msg_type, False)
            if taken is None:
                return
            yield taken[0]

    def newest(self) -> Any:
        """The last of those, or None."""
        return ([None, *self.take()])[-1]

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)
