"""The simulated computers. Each runs the class that a ROS node runs, and can crash and restart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from random import Random
from typing import Any

from ltlpsi_executor.executor import Executor
from ltlpsi_executor.memory import Memory
from ltlpsi_executor.settings import Settings as ExecutorSettings
from ltlpsi_model.journal import journal_entry, journal_text
from ltlpsi_model.messages import Assignment, Order, Progress, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_model.trace import LabelRow, Row
from ltlpsi_planner.execution.coordinator import Coordinator, Record, Request, Settings
from ltlpsi_sim.virtual.body import Body
from ltlpsi_sim.virtual.conditions import Conditions
from ltlpsi_sim.virtual.network import PLANNER, Clock, Network

PLANNING_TIME = 0.5


@dataclass
class Site:
    """What the hosts share. They keep journals only if `journals`, and call `narrate` with each report."""

    clock: Clock
    network: Network
    conditions: Conditions
    random: Random
    journals: bool
    narrate: Callable[[Report, Executor], None] | None = None
    rows: list[Row] = field(default_factory=list)
    log: Callable[[str], None] = lambda text: None
    robots: dict[str, RobotHost] = field(default_factory=dict)
    listeners: dict[str, dict[str, RobotHost]] = field(default_factory=lambda: defaultdict(dict))
    to_planner: Callable[[Report], None] = lambda report: None


class RobotHost:
    """`executor` is None while it is down. `sent` and `received` count its progress messages."""

    def __init__(self, site: Site, robot: Robot, mission: Mission, settings: ExecutorSettings) -> None:
        self.name = robot.name
        self.executor: Executor | None = None
        self.memory: Memory | None = None
        self.body = Body(
            robot, mission.map, site.clock, site.conditions, site.random, self._changed, self.call
        )
        self.offset = site.conditions.offset * site.random.uniform(-1, 1)
        self.sent = self.received = 0
        self._site, self._mission, self._settings = site, mission, settings
        self._timer = inf
        self._peers: tuple[str, ...] = ()
        self._losses: list[tuple[Any, ...]] = []

    def boot(self) -> None:
        if self.executor is None and not self.body.dead:
            self.executor = Executor(
                self.body.robot,
                self._mission.map,
                self.body,
                self,
                self._site.clock.now + self.offset,
                settings=self._settings,
                memory=self.memory and journal_entry(journal_text(self.memory), Memory),
                save=self._save if self._site.journals else None,
            )
            for loss in self._losses:
                self.call("lose", *loss)
            self.call("tick")

    def crash(self) -> None:
        self.executor = None
        self.body.abandon()

    def die(self) -> None:
        """For good. The robot's label stays as it is."""
        self.crash()
        self.body.dead = True

    def call(self, method: str, *args: Any) -> None:
        if method == "lose" and args not in self._losses:
            self._losses.append(args)
        if self.executor is not None:
            getattr(self.executor, method)(*args, self._site.clock.now + self.offset)
            self._wind(self.executor)

    def deliver(self, message: Progress | Order | Assignment) -> None:
        self.received += isinstance(message, Progress)
        self.call(
            "hear" if isinstance(message, Progress) else "order" if isinstance(message, Order) else "assign",
            message,
        )

    def send_progress(self, progress: Progress) -> None:
        self.sent += 1
        for name, host in self._site.listeners[self.name].items():
            self._site.network.send(self.name, name, host.deliver, progress)

    def send_report(self, report: Report) -> None:
        site = self._site
        if site.narrate and self.executor:
            site.narrate(report, self.executor)
        site.network.send(self.name, PLANNER, site.to_planner, report)

    def listen(self, robots: tuple[str, ...]) -> None:
        for robot in self._peers:
            del self._site.listeners[robot][self.name]
        for robot in robots:
            self._site.listeners[robot][self.name] = self
        self._peers = robots

    def log(self, text: str) -> None:
        self._site.log(f"{self.name}: {text}")

    def _save(self, memory: Memory) -> None:
        self.memory = memory

    def _changed(self, state: RobotState) -> None:
        self._site.rows.append(LabelRow(self._site.clock.now, self.name, state.label))

    def _wind(self, executor: Executor) -> None:
        due = executor.due - self.offset
        if due < self._timer:
            self._timer = due
            self._site.clock.at(due, self._ring, due)

    def _ring(self, due: float) -> None:
        if due == self._timer:
            self._timer, executor = inf, self.executor
            if executor is not None:
                if executor.due - self.offset <= due:
                    executor.tick(max(executor.due, self._site.clock.now + self.offset))
                self._wind(executor)


class PlannerHost:
    """`coordinator` is None while it is down. `ticked` is called after each of its rounds."""

    def __init__(
        self,
        site: Site,
        settings: Settings,
        solve: Callable[[Request], Plan],
        ticked: Callable[[Coordinator], None],
    ) -> None:
        self.coordinator: Coordinator | None = None
        self.journal: Record | None = None
        self._site, self._settings, self._solve, self._ticked = site, settings, solve, ticked
        self._missions: list[str] = []
        self._timer = inf
        site.to_planner = self._deliver

    def submit(self, mission: Mission, plan: Plan | None, laps: int | None, autostart: bool) -> None:
        self._missions.append(f"mission-{len(self._missions) + 1}")
        self.coordinator = Coordinator(
            mission,
            self._missions[-1],
            self,
            self._site.clock.now,
            plan=plan,
            autostart=autostart,
            laps=laps,
            settings=self._settings,
            earlier=self._missions[:-1],
            save=self._save if self._site.journals else None,
        )
        self.call("tick")

    def crash(self) -> None:
        self.coordinator = None

    def boot(self) -> None:
        if self.coordinator is None and self.journal is not None:
            self.coordinator = Coordinator.restore(
                journal_entry(journal_text(self.journal), Record),
                self,
                self._site.clock.now,
                settings=self._settings,
                earlier=self._missions[:-1],
                save=self._save,
            )
            self.call("tick")

    def call(self, method: str, *args: Any, **options: Any) -> None:
        """Calls the coordinator, as the operator does."""
        if self.coordinator is not None:
            getattr(self.coordinator, method)(*args, self._site.clock.now, **options)
            self._wind(self.coordinator)

    def send_assignment(self, assignment: Assignment) -> None:
        self._site.network.send(
            PLANNER, assignment.robot, self._site.robots[assignment.robot].deliver, assignment
        )

    def send_order(self, order: Order) -> None:
        self._site.network.send(PLANNER, order.robot, self._site.robots[order.robot].deliver, order)

    def plan(self, request: Request) -> None:
        clock = self._site.clock
        clock.at(clock.now + PLANNING_TIME, self.call, "planned", request, self._solve(request))

    def record(self, row: Row) -> None:
        self._site.rows.append(row)

    def log(self, text: str) -> None:
        self._site.log(text)

    def _save(self, record: Record) -> None:
        self.journal = record

    def _deliver(self, report: Report) -> None:
        if self.coordinator is not None:
            self.coordinator.hear(report, self._site.clock.now)
            self._wind(self.coordinator)

    def _wind(self, coordinator: Coordinator) -> None:
        if coordinator.due < self._timer:
            self._timer = coordinator.due
            self._site.clock.at(self._timer, self._ring, self._timer)

    def _ring(self, due: float) -> None:
        if due == self._timer:
            self._timer, coordinator = inf, self.coordinator
            if coordinator is not None:
                coordinator.tick(self._site.clock.now)
                self._ticked(coordinator)
                self._wind(coordinator)
