"""Where a robot, the other robots and tracked objects are."""

from __future__ import annotations

from collections.abc import Iterator

from ltlpsi_executor.drivers.kinds import PoseSource
from ltlpsi_executor.drivers.port import Port, Shared
from ltlpsi_executor.navigation.tracker import Tracker
from ltlpsi_executor.wiring import Wiring, driver
from ltlpsi_model.plane import Pose
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_ros.spin import Shell


def pose_source(node: Shell, name: str, wiring: Wiring, shared: Shared) -> tuple[Port, PoseSource]:
    port = Port(node, Robot(name, RobotState("")), shared=shared)
    return port, driver("pose", wiring.poses[name].choice, port)


class Sight:
    """`last` has the last good pose of each that has been seen."""

    def __init__(self, node: Shell, wiring: Wiring, shared: Shared) -> None:
        self._feeds = {name: pose_source(node, name, wiring, shared) for name in wiring.poses}
        self._trackers = {name: Tracker(**watch.tracking) for name, watch in wiring.poses.items()}
        self.last: dict[str, Pose] = {}

    def look(self, now: float) -> None:
        for name, (_, source) in self._feeds.items():
            if (pose := source.take()) is not None:
                tracker = self._trackers[name]
                tracker.update(now, pose)
                if tracker.last is not None:
                    self.last[name] = tracker.last

    def pose(self, name: str, now: float) -> Pose | None:
        """None while its tracking is lost."""
        return self._trackers[name].pose(now) if name in self._trackers else None

    def problems(self, name: str, now: float) -> Iterator[str]:
        if lost := self._trackers[name].problem(now):
            yield lost
            port, source = self._feeds[name]
            yield from (str(peer) for peer in port.peers if not peer.present())
            yield from source.problems(now)
