"""The planner node: it takes missions, gives each robot its behavior, and follows the run."""

from __future__ import annotations

import json
import queue
import sys
import threading
import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from std_msgs.msg import String

from ltlpsi_model.errors import InputError
from ltlpsi_model.journal import Journal
from ltlpsi_model.messages import NO_PLAN, Assignment, Order, PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import load_mission, mission_to_data
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import load_plan, plan_to_data
from ltlpsi_model.trace import Row
from ltlpsi_model.trace_file import row_to_data
from ltlpsi_planner.execution.coordinator import Coordinator, Settings
from ltlpsi_planner.execution.record import Record
from ltlpsi_planner.operator_services import OperatorServices
from ltlpsi_planner.status import activity
from ltlpsi_planner.verifier import verify
from ltlpsi_ros import topics
from ltlpsi_ros.convert import from_message, to_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell, spin

TICK = 0.1
TIME_LIMIT = 30.0


class PlannerNode(Shell):
    """Its journal counts before its `mission` parameter, so the same command picks a run up again."""

    def __init__(self) -> None:
        super().__init__("planner")
        self.coordinator: Coordinator | None = None
        self._settings = self._read_settings()
        self._time_limit = self.parameter("time_limit", 0.0) or None
        self._earlier: list[str] = []
        self._answers: queue.SimpleQueue[tuple[Any, Plan]] = queue.SimpleQueue()
        self._outlets: dict[tuple[str, str], Any] = {}
        self._plan_id = self._announced = NO_PLAN
        self._told: tuple[float, Any] = (0.0, None)
        self._status = self.create_publisher(msg.Status, topics.STATUS, topics.latched())
        self._missions = self.create_publisher(msg.Mission, topics.MISSION, topics.latched())
        self._events = self.create_publisher(String, topics.EVENTS, topics.latched(100))
        self._reports = Polled(self, msg.Report, topics.REPORTS, topics.lossy(1000))
        path = self.parameter("journal", "")
        self._journal = Journal(path, Record) if path else None
        self._awaited: set[str] = set()
        self._first = self._first_mission()
        self._operator = OperatorServices(self, self)
        self.create_timer(TICK, self.tick)

    def submit(self, mission: Mission, plan: Plan | None, *, autostart: bool, laps: int) -> None:
        if self._first or (self.coordinator and not self.coordinator.outcome):
            raise InputError("a mission is in progress: wait for its end, or abort it")
        if not self.now():
            raise InputError("simulated time has not begun: nothing publishes /clock")
        self._take_on(mission, self._verified(mission, plan), autostart, laps)

    def send_assignment(self, assignment: Assignment) -> None:
        self._plan_id = assignment.plan
        self._outlet(assignment.robot, "behavior").publish(to_message(assignment, msg.Behavior))

    def send_order(self, order: Order) -> None:
        self._outlet(order.robot, "order").publish(to_message(order, msg.Order))

    def plan(self, request: Any) -> None:
        def solve() -> None:
            try:
                plan = request.solve(time_limit=self._time_limit)
            except Exception as error:  # The coordinator would otherwise wait for ever.
                plan = Plan("unknown", reason=f"planning failed: {error!r}")
            self._answers.put((request, plan))

        threading.Thread(target=solve, daemon=True).start()

    def log(self, text: str) -> None:
        self.get_logger().info(text)

    def record(self, row: Row) -> None:
        self._events.publish(String(data=json.dumps(row_to_data(row))))

    def tick(self) -> None:
        now = self.now()
        for message in self._reports.take():
            self._awaited.discard(message.robot)
            if self.coordinator:
                self.coordinator.hear(from_message(message, Report), now)
        if self._first and not self._awaited:
            first, self._first = self._first, None
            first()
        if self.coordinator:
            while not self._answers.empty():
                self.coordinator.planned(*self._answers.get(), now)
            if now >= self.coordinator.due:
                self.coordinator.tick(now)
            self._announce(self.coordinator)
        status = self._describe(now)
        if status != self._told[1] or abs(now - self._told[0]) >= self._settings.silence / 3:
            self._told = now, status
            self._status.publish(status)
            self._operator.tell(status)

    def _read_settings(self) -> Settings:
        """Networks are no quicker when simulated time is."""
        usual, slack = Settings(), max(1.0, self.speed())
        return replace(
            usual,
            lost_after=self.parameter("lost_after", float(usual.lost_after)) * slack,
            patience=self.parameter("patience", float(usual.patience)),
            tolerance=usual.tolerance * slack,
            silence=usual.silence * slack,
        )

    def _first_mission(self) -> Callable[[], None] | None:
        """It is taken on at the first tick, when the time is known."""
        record = self._journal.load() if self._journal else None
        path, plan_path = self.parameter("mission", ""), self.parameter("plan", "")
        if record is not None and (record.outcome is None or not path):
            return partial(self._restore, record)
        if record is not None:
            self._earlier.append(record.mission_id)
        if not path:
            return None
        mission = load_mission(path)
        plan = self._verified(mission, load_plan(plan_path, mission) if plan_path else None)
        self._open_outlets(mission)
        if self.parameter("wait_for_all", False):
            self._awaited = set(mission.robots)
        return partial(
            self._take_on, mission, plan, self.parameter("autostart", False), self.parameter("laps", 0)
        )

    def _restore(self, record: Record) -> None:
        assert self._journal is not None
        self.coordinator = Coordinator.restore(
            record, self, self.now(), settings=self._settings, save=self._journal.save
        )
        self._earlier.append(record.mission_id)
        self._plan_id = PlanId(record.mission_id, record.epoch)
        self._open_outlets(self.coordinator.mission)

    def _take_on(self, mission: Mission, plan: Plan | None, autostart: bool, laps: int) -> None:
        name = uuid.uuid4().hex[:12]
        self._open_outlets(mission)
        self._plan_id = PlanId(name, 0)
        self.coordinator = Coordinator(
            mission,
            name,
            self,
            self.now(),
            plan=plan,
            autostart=autostart,
            laps=laps or None,
            settings=self._settings,
            earlier=tuple(self._earlier),
            save=self._journal.save if self._journal else None,
        )
        self._earlier.append(name)

    def _verified(self, mission: Mission, plan: Plan | None) -> Plan | None:
        """A file may claim any verdict."""
        if plan is None:
            return None
        if plan.status != "planned":
            raise InputError(f"the plan's status is '{plan.status}'")
        verdict = verify(mission, plan, time_limit=self._time_limit or TIME_LIMIT)
        if verdict.status != "correct":
            raise InputError(f"the verifier did not pass the plan: {verdict.reason}")
        return replace(plan, verdict="correct")

    def _open_outlets(self, mission: Mission) -> None:
        """Ahead of their use, since a new topic takes a moment to find its peers."""
        for robot in mission.robots:
            self._outlet(robot, "behavior")
            self._outlet(robot, "order")

    def _outlet(self, robot: str, name: str) -> Any:
        if (robot, name) not in self._outlets:
            kind, qos = (
                (msg.Behavior, topics.latched()) if name == "behavior" else (msg.Order, topics.lossy())
            )
            self._outlets[robot, name] = self.create_publisher(kind, topics.of_robot(robot, name), qos)
        return self._outlets[robot, name]

    def _announce(self, coordinator: Coordinator) -> None:
        loaded = coordinator.stage in ("ready", "running", "paused")
        if loaded and coordinator.plan is not None and self._plan_id != self._announced:
            self._announced = self._plan_id
            message = msg.Mission(
                plan=to_message(self._plan_id, msg.PlanId),
                mission_json=json.dumps(mission_to_data(coordinator.mission)),
                plan_json=json.dumps(plan_to_data(coordinator.plan)),
            )
            self._missions.publish(message)

    def _describe(self, now: float) -> Any:
        coordinator = self.coordinator
        if coordinator is None:
            absent = [f"{robot} has not reported yet" for robot in sorted(self._awaited)]
            return msg.Status(stage="gathering" if self._first else "idle", troubles=absent)
        mission, outcome, reports = coordinator.mission, coordinator.outcome, coordinator.reports
        plan = coordinator.plan if self._plan_id == self._announced else None
        return msg.Status(
            plan=to_message(self._plan_id, msg.PlanId),
            stage=coordinator.stage,
            outcome=outcome.status if outcome else "",
            reason=outcome.reason if outcome else "",
            quiet=bool(coordinator.quiet),
            parts=[part.text for part in mission.task.parts],
            part_states=list(coordinator.parts()),
            robots=list(mission.robots),
            activities=[activity(mission, plan, self._plan_id, reports.get(r), now) for r in mission.robots],
            troubles=list(coordinator.troubles(now)),
            skew=float(coordinator.skew),
        )


def main() -> int:
    return spin(PlannerNode)


if __name__ == "__main__":
    sys.exit(main())
