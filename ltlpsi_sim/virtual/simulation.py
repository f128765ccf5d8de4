"""A team, its planner and their network in virtual time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from random import Random

from ltlpsi_executor.executor import Executor
from ltlpsi_executor.settings import Policy
from ltlpsi_executor.settings import Settings as ExecutorSettings
from ltlpsi_model.messages import Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.narration import Narrator
from ltlpsi_model.plan import Behavior, Plan
from ltlpsi_model.timing import nominal_duration
from ltlpsi_model.trace import EventRow, LabelRow
from ltlpsi_planner.execution.coordinator import Coordinator, Request, Settings
from ltlpsi_sim.virtual.conditions import USUAL, Conditions, Failure, check_failure
from ltlpsi_sim.virtual.hosts import PlannerHost, RobotHost, Site
from ltlpsi_sim.virtual.network import PLANNER, Clock, Network


class Simulation:
    """`submit` a mission, then `run`. In between, `clock.at` scripts what else happens to the hosts.

    `rows` is the ground truth, with rows for steps and waits if `narrated`. Hosts can restart only with
    `journals` or under conditions with restarts. An `operator` who sees the robots rules on interrupted
    actions.
    """

    def __init__(
        self,
        mission: Mission,
        seed: int = 0,
        conditions: Conditions = USUAL,
        *,
        policies: Mapping[str, Policy] | None = None,
        solve: Callable[[Request], Plan] = Request.solve,
        journals: bool = False,
        narrated: bool = False,
        operator: bool = True,
        log: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.mission, self.conditions = mission, conditions
        self.clock, self._random = Clock(), Random(seed)
        self.network = Network(self.clock, conditions, self._random)
        site = Site(
            self.clock, self.network, conditions, self._random, journals or conditions.restarts > 0, log=log
        )
        self.rows, self.robots = site.rows, site.robots
        self.hung = False
        self._operator = operator and site.journals
        self._narrator = Narrator(mission.map.regions)
        self._moved = (0, 0.0)
        site.narrate = self._narrate if narrated else None
        beat = conditions.heartbeat
        silence = 6 * beat + conditions.delay
        settings = ExecutorSettings(
            beat, silence=silence, confirm=10 + 2 * conditions.latency, actions=policies or {}
        )
        self._settings = Settings(beat, min(beat, 0.5 + 2 * conditions.delay), silence, conditions.lost_after)
        # The simulated operator answers once an action is over, which may take long.
        self._settings = replace(
            self._settings, tolerance=conditions.tolerance, patience=inf if operator else 300
        )
        self.planner = PlannerHost(site, self._settings, solve, self._ticked)
        for name, robot in mission.robots.items():
            self.rows.append(LabelRow(0.0, name, robot.initial.label))
            self.robots[name] = RobotHost(site, robot, mission, settings)
            self.clock.at(conditions.late * self._random.random(), self.robots[name].boot)
        for failure in conditions.failures:
            check_failure(failure, mission)
            # Nothing happens at t = 0: the word starts with the initial labels.
            self.clock.at(max(failure.at, 1e-6), self.fail, failure)

    def submit(
        self,
        plan: Plan | None,
        *,
        mission: Mission | None = None,
        laps: int | None = None,
        autostart: bool = True,
    ) -> None:
        """Another `mission` must have the same robots and map. Without `plan` the planner makes one."""
        clock, random, conditions = self.clock, self._random, self.conditions
        begins = clock.now + conditions.late * random.random()
        clock.at(begins, self.planner.submit, mission or self.mission, plan, laps, autostart)
        self._moved = (len(self.rows), clock.now)
        if conditions.partitions or conditions.restarts:
            nodes = [PLANNER, *(plan.team if plan else self.robots)]
            span = conditions.late + 2 * (self._nominal(plan, laps or 1) if plan else 60)
            for _ in range(conditions.partitions):
                island = random.sample(nodes, random.randint(1, max(1, len(nodes) // 2)))
                seconds = conditions.outage * random.random()
                clock.at(begins + span * random.random(), self.network.partition, island, seconds)
            for _ in range(conditions.restarts):
                seconds = conditions.outage * random.random()
                clock.at(begins + span * random.random(), self.restart, random.choice(nodes), seconds)

    def run(self, until: float = inf) -> None:
        """Until the mission is over and the robots have stopped, or it has `hung`, or that time has come."""
        self.clock.run(until)

    def restart(self, node: str, seconds: float) -> None:
        """Kills a robot's executor, or the planner, and starts it again after so long."""
        host = self.planner if node == PLANNER else self.robots[node]
        host.crash()
        self.clock.at(self.clock.now + seconds, host.boot)

    def fail(self, failure: Failure) -> None:
        host = self.robots[failure.robot]
        self.rows.append(
            EventRow(
                self.clock.now,
                {"robot": host.name, "fault": f"{failure.capability or host.name} breaks down"},
            )
        )
        if failure.capability is None:
            host.die()
        else:
            host.body.lose(failure.capability)

    def _ticked(self, coordinator: Coordinator) -> None:
        now = self.clock.now
        if coordinator.quiet:
            self.clock.stopped = True
        elif len(self.rows) != self._moved[0] or coordinator.stage in ("ready", "paused"):
            self._moved = (len(self.rows), now)
        elif now - self._moved[1] > 10 * self._settings.lost_after + 600:
            self._moved = (len(self.rows), now)
            self.hung = self.clock.stopped = not any(host.body.busy for host in self.robots.values())
        for robot, report in (
            coordinator.reports.items() if self._operator and not coordinator.outcome else ()
        ):
            tickets = [fault.ticket for fault in report.faults if fault.kind == "interrupted"]
            results = {ticket: self.robots[robot].body.results.get(ticket) for ticket in tickets}
            for ticket, result in results.items():
                if result is not None:
                    action = next(fault.subject for fault in report.faults if fault.ticket == ticket)
                    coordinator.resolve(robot, result, now, action=action)

    def _narrate(self, report: Report, executor: Executor) -> None:
        if executor.assignment is not None:
            behavior = executor.assignment.role.behavior
            self.rows.extend(self._narrator.rows(report, behavior, self.clock.now))

    def _nominal(self, plan: Plan, laps: int) -> float:
        """The nominal time of the longest behavior, without its waits."""

        def length(name: str, behavior: Behavior) -> float:
            robot, world = self.mission.robots[name], self.mission.map
            region, total = robot.start, 0.0
            for index, step in enumerate(behavior.steps):
                for action in step.start:
                    if action in robot.actions or action in world.exits(region, robot.radius):
                        rounds = laps if index >= len(behavior.prefix) else 1
                        total += rounds * nominal_duration(world, robot, region, action)
                        region = region if action in robot.actions else action
            return total

        return max((length(name, behavior) for name, behavior in plan.behaviors.items()), default=0.0)
