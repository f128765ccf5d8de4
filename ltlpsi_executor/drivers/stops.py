"""Topics that are true while an emergency stop or the like is engaged."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from std_msgs.msg import Bool

from ltlpsi_executor.drivers.port import Port
from ltlpsi_ros import topics
from ltlpsi_ros.polled import Polled


class _Stop:
    """It may be published only when it changes. So it is heard as surely as its publishers allow."""

    def __init__(self, port: Port, name: str, advice: str) -> None:
        self._node, self._name = port.node, port.resolve(name)
        self._feeds = [port.feed(Bool, name, advice)]
        self._engaged: bool | None = None

    def problem(self) -> str | None:
        if len(self._feeds) == 1:
            self._listen_reliably()
        for feed in self._feeds:
            if (message := feed.newest()) is not None:
                self._engaged = message.data
        if self._engaged is None:
            return f"nothing has come on {self._name}, so it may be engaged. Engage it and release it."
        return f"{self._name} is engaged. Release it when all is clear." if self._engaged else None

    def _listen_reliably(self) -> None:
        offers = [end.qos_profile for end in self._node.get_publishers_info_by_topic(self._name)]
        if offers and all(qos.reliability == ReliabilityPolicy.RELIABLE for qos in offers):
            latched = all(qos.durability == DurabilityPolicy.TRANSIENT_LOCAL for qos in offers)
            qos = topics.latched() if latched else topics.reliable()
            self._feeds.append(Polled(self._node, Bool, self._name, qos))


class Stops:
    """Each keeps the base standing. An emergency stop also breaks off the goals of the robot's actions."""

    def __init__(self, port: Port, names: Sequence[str], advice: str) -> None:
        self._port, self._advice = port, advice
        self._stops: dict[_Stop, bool] = {}
        for name in names:
            self.add(name, emergency=True)
        port.shared.emergency = self._emergency

    def add(self, name: str, *, emergency: bool) -> None:
        self._stops[_Stop(self._port, name, self._advice)] = emergency

    def problems(self) -> Iterator[str]:
        return filter(None, [stop.problem() for stop in self._stops])

    def _emergency(self) -> str | None:
        return next(filter(None, (stop.problem() for stop in self._stops if self._stops[stop])), None)
