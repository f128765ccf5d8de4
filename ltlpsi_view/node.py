"""The view node: markers for RViz and a diagnostic status for each robot. It only listens."""

from __future__ import annotations

import json
import sys
import time

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock, ClockType
from visualization_msgs.msg import MarkerArray

from ltlpsi_model.errors import InputError
from ltlpsi_model.messages import PlanId, Report
from ltlpsi_model.mission_file import load_mission, mission_from_data
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_ros import topics
from ltlpsi_ros.convert import from_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell, spin
from ltlpsi_view.live.markers import Markers, diagnostics
from ltlpsi_view.live.observer import Observer
from ltlpsi_view.live.scene import Scene
from ltlpsi_view.live.shapes import Shape


class ViewNode(Shell):
    """With the parameter `mission`, the map is shown before the planner node has published one."""

    def __init__(self) -> None:
        super().__init__("view")
        rate, path = self.parameter("rate", 5.0), self.parameter("mission", "")
        if not 0 < rate <= 100:
            raise InputError(f"the parameter rate must lie above 0 and at most at 100, not {rate}")
        self._observer = Observer(load_mission(path) if path else None)
        self._markers = Markers(self.parameter("frame", "map"))
        self._scene: Scene | None = None
        self._shown: list[Shape] = []
        self._missions = Polled(self, msg.Mission, topics.MISSION, topics.latched())
        self._status = Polled(self, msg.Status, topics.STATUS, topics.latched())
        self._reports = Polled(self, msg.Report, topics.REPORTS, topics.lossy(1000))
        self._bodies = Polled(self, msg.Bodies, topics.BODIES, topics.lossy(200))
        self._scenes = self.create_publisher(MarkerArray, topics.MARKERS, topics.latched())
        self._diagnostics = self.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, topics.reliable(10))
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(1 / rate, self._show, clock=steady)
        self.create_timer(1.0, self._diagnose, clock=steady)

    def _listen(self) -> None:
        observer = self._observer
        if (message := self._missions.newest()) is not None:
            try:
                mission = mission_from_data(json.loads(message.mission_json))
                plan = plan_from_data(json.loads(message.plan_json), mission)
                observer.planned(from_message(message.plan, PlanId), mission, plan)
            except (InputError, ValueError) as error:
                self.get_logger().warning(f"ignored a malformed mission: {error}")
        if (status := self._status.newest()) is not None:
            words = ": ".join(filter(None, (status.outcome or status.stage, status.reason)))
            observer.judged(words, status.part_states)
        for report in self._reports.take():
            observer.hear(time.monotonic(), from_message(report, Report))
        for bodies in self._bodies.take():
            poses = zip(bodies.poses[::3], bodies.poses[1::3], bodies.poses[2::3], strict=False)
            observer.see(dict(zip(bodies.names, poses, strict=False)))

    def _show(self) -> None:
        self._listen()
        if (situation := self._observer.situation(time.monotonic())) is None:
            return
        if self._scene is None or self._scene.mission is not situation.mission:
            self._scene = Scene(situation.mission)
        if (shapes := self._scene.shapes(situation)) != self._shown:
            self._shown = shapes
            self._scenes.publish(self._markers.array(shapes))

    def _diagnose(self) -> None:
        self._listen()
        if (situation := self._observer.situation(time.monotonic())) is not None:
            array = DiagnosticArray(status=diagnostics(situation))
            array.header.stamp = self.get_clock().now().to_msg()
            self._diagnostics.publish(array)


def main() -> int:
    return spin(ViewNode)


if __name__ == "__main__":
    sys.exit(main())
