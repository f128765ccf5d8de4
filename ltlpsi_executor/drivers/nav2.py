"""A base that Nav2 drives. The pilot still picks the way and takes turns; Nav2 is given it piece by piece."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from ltlpsi_executor.drivers.kinds import BaseDriver, Drive
from ltlpsi_executor.drivers.port import Port, interface
from ltlpsi_executor.drivers.stops import Stops
from ltlpsi_model.plane import Pose, bearing
from ltlpsi_ros.calls import GoalCall

SAME = 0.15
"""Metres by which a target may shift before Nav2 is told."""
AT_GATE = 0.3
"""Metres: a little more than Nav2's stock goal tolerance."""
SETTING_OFF = 0.15
"""The least speed that the fence assumes, or a robot that is stopped again and again could creep over it."""
SPAN = 0.25
"""Seconds over which the speed is measured."""


class Nav2Base(BaseDriver):
    """For each door it sends the gate before it, and then the landing behind it."""

    def __init__(
        self,
        port: Port,
        server: str = "navigate_to_pose",
        frame: str = "map",
        stop_topics: Sequence[str] = (),
    ) -> None:
        advice = "Start Nav2 and wait until it is active, or mend the base's 'server' in the lab file."
        self._kind = interface("nav2_msgs/NavigateToPose", "action")
        self._node, self._frame = port.node, frame
        self._client = port.server(self._kind, server, advice)
        self._stops = Stops(port, stop_topics, "Mend the base's 'stop_topics' in the lab file.")
        self._track: deque[tuple[float, Pose]] = deque()
        self._call: GoalCall | None = None
        self._open: dict[object, GoalCall] = {}
        self._sent: Pose | None = None
        self._failure: str | None = None
        self._through: tuple[str, str | None] | None = None

    def problems(self, now: float) -> Iterator[str]:
        return self._stops.problems()

    def drive(self, drive: Drive) -> str | None:
        goal, speed = drive.goal, self._speed(drive)
        failure, self._failure = self._failure, None
        if drive.pose is None or goal.hold or len(drive.route) < 2:
            self._cancel()
            self._through = None
            return None
        target = self._target(drive, drive.pose)
        fresh = self._sent is None or math.dist(self._sent[:2], target[:2]) > SAME
        if not failure and (fresh or self._call):
            allowed = (goal.region,) if goal.to is None else (goal.region, goal.to)
            pace = speed if speed < -SETTING_OFF / 3 else max(speed, SETTING_OFF)
            if breach := drive.fence.breach(drive.pose, pace, allowed):
                failure = f"Nav2 was stopped: {breach}"
        if failure:
            self._cancel()
            self._sent = target  # It is not tried again until the pilot has held, or wants something else.
        elif fresh:
            self._send(target, drive.fence.base.offset)
        return failure

    def close(self) -> None:
        if self._open:
            self._cancel()
            time.sleep(0.2)  # The request must be out before the node goes.

    def _target(self, drive: Drive, pose: Pose) -> Pose:
        goal, floor, (*_, before, end) = drive.goal, drive.fence.floor, drive.route
        crossing = (
            goal.to is not None and floor.contains(goal.to, end) and not floor.contains(goal.to, pose[:2])
        )
        if crossing and (len(drive.route) == 2 or math.dist(pose[:2], before) < AT_GATE):
            self._through = goal.region, goal.to
        at_gate = self._through == (goal.region, goal.to) or (self._call is None and self._is_sent(before))
        return *(before if crossing and not at_gate else end), bearing(before, end)

    def _is_sent(self, point: Sequence[float]) -> bool:
        return self._sent is not None and math.dist(self._sent[:2], point) <= SAME

    def _speed(self, drive: Drive) -> float:
        """Along its heading. Nav2's own commands do not pass through here."""
        if drive.pose is None:
            self._track.clear()
            return 0.0
        self._track.append((drive.now, drive.pose))
        while len(self._track) > 1 and drive.now - self._track[1][0] >= SPAN:
            self._track.popleft()
        (then, (x0, y0, _)), (x, y, yaw) = self._track[0], drive.pose
        return ((x - x0) * math.cos(yaw) + (y - y0) * math.sin(yaw)) / max(drive.now - then, SPAN / 2)

    def _send(self, target: Pose, offset: float) -> None:
        x, y, yaw = self._sent = target
        goal = self._kind.Goal()
        goal.pose.header.frame_id = self._frame
        place = goal.pose.pose
        place.position.x, place.position.y = (
            float(x - offset * math.cos(yaw)),
            float(y - offset * math.sin(yaw)),
        )
        place.orientation.z, place.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        # The goal before stays open: it goes on if this one is refused.
        key = object()
        self._call = self._open[key] = GoalCall(self._node, self._client, goal, partial(self._ended, key))

    def _ended(self, key: object, failure: str | None, result: Any) -> None:
        """Nav2 aborts a goal that is replaced, which is no failure."""
        if self._open.pop(key, None) is self._call is not None:
            # Humble's result has no code.
            code, words = getattr(result, "error_code", 0), getattr(result, "error_msg", "")
            detail = f" with error {code} {words}".rstrip() if code else ""
            self._call, self._failure = None, failure and f"Nav2's goal {failure}{detail}"

    def _cancel(self) -> None:
        while self._open:
            self._open.popitem()[1].cancel()
        self._call = self._sent = None
