"""The executor node: one for each robot."""

from __future__ import annotations

import sys
from typing import Any

from rclpy.clock import Clock, ClockType

from ltlpsi_executor.drivers.rig import Rig
from ltlpsi_executor.executor import Executor
from ltlpsi_executor.lab.lab_file import load_lab
from ltlpsi_executor.memory import Memory
from ltlpsi_executor.settings import Settings
from ltlpsi_executor.wiring import Wiring, lab_wiring, plain_wiring
from ltlpsi_model.errors import InputError
from ltlpsi_model.journal import Journal
from ltlpsi_model.messages import Assignment, Order, Progress, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.names import suggestion
from ltlpsi_ros import topics
from ltlpsi_ros.convert import from_message, to_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.spin import Shell, spin

TICK = 0.1
"""The most seconds between two ticks."""


class ExecutorNode(Shell):
    """It says nothing until its pose and all its drivers are there, so no plan begins without them."""

    def __init__(self) -> None:
        super().__init__("executor")
        self._mission = mission = load_mission(self.required("mission"))
        self._name = name = self.required("robot")
        if name not in mission.robots:
            raise InputError(f"the mission has no robot '{name}'. {suggestion(name, mission.robots)}")
        wiring = self._wiring(mission, name)
        self._settings = _settings(wiring, self.speed())
        path = self.parameter("journal", "")
        self._journal = Journal(path, Memory) if path else None
        self._memory = self._journal.load() if self._journal else None
        self._logic: Executor | None = None
        self._peers: dict[str, Any] = {}
        self._rig = Rig(self, mission, name, wiring, self._memory)
        self._progress = self.create_publisher(
            msg.Progress, topics.of_robot(name, "progress"), topics.lossy()
        )
        self._reports = self.create_publisher(msg.Report, topics.REPORTS, topics.lossy(10))
        # A simulator shows all robots itself.
        shown = not self.parameter("simulated", False)
        self._body = self.create_publisher(msg.Bodies, topics.BODIES, topics.lossy(10)) if shown else None
        self.create_timer(wiring.tick, self._tick)
        self._hurry = self.create_timer(self._settings.urgent_repeat, self._repeat)
        self._hurry.cancel()
        self._reminder = self.create_timer(5.0, self._remind, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _wiring(self, mission: Mission, name: str) -> Wiring:
        if path := self.parameter("lab", ""):
            return lab_wiring(load_lab(path, mission), mission, name)
        return plain_wiring(mission, name, simulated=self.parameter("simulated", False))

    def close(self) -> None:
        self._rig.close()

    def send_progress(self, progress: Progress) -> None:
        self._progress.publish(to_message(progress, msg.Progress))

    def send_report(self, report: Report) -> None:
        self._rig.motion.finished = report.finished
        self._reports.publish(to_message(report, msg.Report))

    def listen(self, robots: tuple[str, ...]) -> None:
        for robot in self._peers.keys() - robots:
            self.destroy_subscription(self._peers.pop(robot))
        for robot in set(robots) - self._peers.keys():
            topic = topics.of_robot(robot, "progress")
            self._peers[robot] = self._pass_on(msg.Progress, topic, topics.lossy(), Progress, Executor.hear)

    def log(self, text: str) -> None:
        self.get_logger().warning(text)

    def _tick(self) -> None:
        now = self.now()
        if self._logic is None:
            pose = self._rig.sense(now)
            if not any(self._rig.problems(now)):
                self._begin(now, pose and self._rig.motion.region(pose))
        else:
            pose = self._rig.tick(now)
            if pose and self._body and self._body.get_subscription_count():
                self._body.publish(msg.Bodies(names=[self._name], poses=[float(value) for value in pose]))
            self._repeat()

    def _begin(self, now: float, region: str | None) -> None:
        self.destroy_timer(self._reminder)
        name, journal = self._name, self._journal
        self._rig.born = self._memory.born if self._memory else now
        self._logic = self._rig.executor = Executor(
            self._mission.robots[name],
            self._mission.map,
            self._rig,
            self,
            now,
            settings=self._settings,
            memory=self._memory,
            save=journal.save if journal else None,
        )
        self._rig.resume(self._memory)
        if region:
            self._logic.located(region, now)
        self._logic.tick(now)
        self._pass_on(
            msg.Behavior, topics.of_robot(name, "behavior"), topics.latched(), Assignment, self._assign
        )
        self._pass_on(msg.Order, topics.of_robot(name, "order"), topics.lossy(), Order, Executor.order)
        self.create_subscription(
            msg.Health, topics.of_robot(name, "health"), self._health, topics.reliable(10)
        )
        self.get_logger().info(f"{name} is ready")

    def _pass_on(self, message_type: type, topic: str, qos: Any, kind: type, method: Any) -> Any:
        def hear(message: Any) -> None:
            method(self._logic, from_message(message, kind), self.now())
            self._repeat()

        return self.create_subscription(message_type, topic, hear, qos)

    def _assign(self, logic: Executor, assignment: Assignment, now: float) -> None:
        logic.assign(assignment, now)
        if logic.assignment is assignment:
            names = (name for step in assignment.role.behavior.steps for name in step.start)
            self._rig.claims.open(name for name in names if name in self._mission.map.regions)

    def _health(self, message: Any) -> None:
        assert self._logic is not None
        if message.working:
            self._logic.regain(message.capability, self.now())
        else:
            self._logic.lose(message.capability, message.reason or "no reason given", self.now())

    def _repeat(self) -> None:
        """Lets the executor repeat itself when that is due, which in a tight step is sooner than a tick."""
        assert self._logic is not None
        now = self.now()
        if now >= self._logic.due:
            self._logic.tick(now)
        if self._logic.due - now >= TICK / 2:
            self._hurry.cancel()
        elif self._hurry.is_canceled():
            self._hurry.reset()

    def _remind(self) -> None:
        now = self.now()
        self.log(f"{self._name} is not ready: {'; '.join(self._rig.problems(now)) if now else 'no /clock'}")


def _settings(wiring: Wiring, speed: float) -> Settings:
    """Networks and drivers are no quicker when simulated time is."""
    usual, slack = Settings(), max(1.0, speed)
    return Settings(
        heartbeat=usual.heartbeat * slack,
        repeat=usual.repeat * slack,
        urgent_repeat=usual.urgent_repeat * slack,
        silence=usual.silence * slack,
        confirm=usual.confirm * slack,
        actions=wiring.policies,
    )


def main() -> int:
    return spin(ExecutorNode)


if __name__ == "__main__":
    sys.exit(main())
