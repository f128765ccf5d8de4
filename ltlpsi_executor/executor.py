"""One robot's executor: it obeys the planner, keeps in step with its peers and commands its drivers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from ltlpsi_executor.beacon import Beacon
from ltlpsi_executor.history import History
from ltlpsi_executor.memory import Memory
from ltlpsi_executor.ports import Drivers, Links
from ltlpsi_executor.protocol import Protocol
from ltlpsi_executor.settings import Settings
from ltlpsi_executor.silence import Silence
from ltlpsi_executor.work import Work
from ltlpsi_model.map import Map
from ltlpsi_model.messages import (
    NO_PLAN,
    READY,
    RUNNING,
    STARTING,
    WAITING,
    Assignment,
    Mode,
    Order,
    Progress,
    Report,
    Role,
)
from ltlpsi_model.once import Once
from ltlpsi_model.robots import MOTION, Robot, RobotState

_DEFAULTS = Settings()


class Executor:
    """Every method takes the time. Call `tick` when `due` has come. Not thread-safe."""

    def __init__(
        self,
        robot: Robot,
        world: Map,
        drivers: Drivers,
        links: Links,
        now: float,
        *,
        settings: Settings = _DEFAULTS,
        memory: Memory | None = None,
        save: Callable[[Memory], None] | None = None,
    ) -> None:
        self.robot = robot
        self.assignment: Assignment | None = None
        self.mode: Mode = "end"
        self.due = now
        self.fit = True
        """False while the robot should begin no step of its own will. Its owner sets it, and calls `tick`."""
        self._map, self._drivers, self._links = world, drivers, links
        self._settings, self._save = settings, save
        self._history = History(robot.initial)
        self._work = Work(robot, world, drivers, settings, self._history)
        self._protocol = Protocol(robot.name, Role())
        self._plan = NO_PLAN
        self._born, self._boots, self._serial, self._obeyed = now, 0, 0, 0
        self._ignore = Once(links.log)
        self._silence = Silence((), settings.silence, now)
        self._waiting_since = now
        self._paused, self._approach = True, ""
        self._beacon = Beacon(settings)
        self._told_planner: object = None
        self._report_due = now
        self._draining = False
        if memory is not None:
            self._recall(memory, now)

    @property
    def state(self) -> RobotState:
        return self._history.state

    @property
    def world(self) -> Map:
        """The map without the doors that are closed."""
        return self._work.world

    def assign(self, assignment: Assignment, now: float) -> None:
        if assignment.plan == self._plan:
            return
        objection = self._objection(assignment)
        if objection:
            self._ignore(f"ignored plan {assignment.plan.mission}/{assignment.plan.epoch}: {objection}")
            return
        if assignment.plan.mission != self._plan.mission:
            self._obeyed = 0
        self.mode = "wait"
        self._history.forget(assignment.changes)
        self._work.dropped = False
        self._work.faults = {key: f for key, f in self._work.faults.items() if f.kind in ("lost", "stalled")}
        self._load(assignment, 0, WAITING, now)
        self._settle(now)

    def order(self, order: Order, now: float) -> None:
        flaw = order.flaw() or (order.robot != self.robot.name and f"it is for {order.robot}")
        # An order to stop holds for every plan of its mission; an order to run, only for the one it names.
        foreign = order.plan.mission != self._plan.mission or (
            order.mode == "run" and order.plan != self._plan
        )
        if flaw or foreign:
            why = flaw or "this robot has another plan"
            self._ignore(f"ignored an order of plan {order.plan.mission}/{order.plan.epoch}: {why}")
            return
        self._history.forget(order.stored)
        for ticket, done in order.rulings:
            self._work.rule(ticket, done, now)
        if order.serial > self._obeyed and order.plan.epoch >= self._plan.epoch:
            self._obeyed = order.serial
            if self.mode == "wait":
                self._waiting_since = now
                self._silence = Silence(self._protocol.peers, self._settings.silence, now)
            if self.mode != "end":
                self.mode = order.mode
            if self.mode in ("halt", "end"):
                self._work.cancel(now, lambda command: self.mode == "end" or command.kind == "move")
        self._settle(now)

    def hear(self, progress: Progress, now: float) -> None:
        if progress.plan != self._plan or progress.flaw():
            why = progress.flaw() or f"it belongs to plan {progress.plan.mission}/{progress.plan.epoch}"
            self._ignore(f"ignored the progress of {progress.robot}: {why}")
            return
        if progress.robot not in self._silence:
            return
        was_silent = self._silence.hear(progress.robot, now)
        if self._protocol.hear(progress.robot, progress.finished, progress.phase, progress.reacted):
            self._history.witness(progress.stamp)
        elif not was_silent:
            return
        self._work.faults.pop(("silent", progress.robot), None)
        self._settle(now)

    def started(self, ticket: int, now: float) -> None:
        """A driver has begun a move or timed action."""
        self._work.started(ticket, now)
        self._settle(now)

    def ended(self, ticket: int, now: float) -> None:
        """A move or timed action is complete, or a switch is set."""
        self._work.ended(ticket, now)
        self._settle(now)

    def failed(self, ticket: int, why: str, now: float) -> None:
        """A command was refused, has broken off, or has been cancelled."""
        self._work.failed(ticket, why, now, retry=self._retrying)
        self._settle(now)

    def located(self, region: str, now: float) -> None:
        """The robot is seen well inside this region."""
        state = self._history.state
        if region == state.region or region not in self._map.regions:
            return
        moves = [job.command for job in self._work.jobs.values() if job.command.kind == "move"]
        if any(move.name == region for move in moves):
            return
        if self.mode != "end":
            self._work.fault("astray", region, f"it is in {region}, and should be in {state.region}", now)
        for move in moves:
            self._work.cancel(now, move.__eq__)
            self._work.failed(move.ticket, "", now, retry=False)
        self._history.record(self._history.state._replace(region=region), now)
        self._settle(now)

    def lose(self, capability: str, why: str, now: float) -> None:
        """A capability, or `motion`, is out of order. Its switches count as off."""
        if capability not in (MOTION, *(each.name for each in self.robot.capabilities)):
            self._ignore(f"ignored the loss of '{capability}': this robot has no such capability")
            return
        self._work.fault("lost", capability, f"{capability} is lost: {why}", now)
        self._work.cancel(now, lambda command: self._work.capability(command) == capability)
        state = self._history.state
        on = frozenset(name for name in state.on if self.robot.actions[name].capability != capability)
        if on != state.on and self.mode != "end":
            # The plan counts on these switches, so no further step is known to be safe.
            fallen = " and ".join(sorted(state.on - on))
            self._work.fault("astray", capability, f"{fallen} went off against the plan", now)
            self._work.cancel(now, lambda command: self._work.capability(command) == MOTION)
        self._history.record(state._replace(on=on), now)
        self._settle(now)

    def regain(self, capability: str, now: float) -> None:
        self._work.faults.pop(("lost", capability), None)
        self._settle(now)

    def notice(self, subject: str, text: str | None, now: float) -> None:
        """Tells the planner of a hindrance that may pass, such as lost tracking. None takes it back."""
        known = self._work.faults.pop(("stalled", subject), None)
        if text is not None:
            self._work.fault("stalled", subject, text, known.since if known else now)
        if text != (known.text if known else None):
            self._settle(now)

    def tick(self, now: float) -> None:
        if self._work.jobs:
            self._work.watch(now, retry=self._retrying)
        if self._protocol.peers:
            # One that has been stopped for a new plan waits only for those that rely on it.
            waiting = self.mode in ("run", "pause") or (
                self.mode in ("hold", "halt") and self._protocol.bound
            )
            waits = self._protocol.waits if waiting else ()
            self._silence.report({wait.robot for wait in waits}, self._work, now)
        self._settle(now)

    def report(self, now: float) -> Report:
        """The next report."""
        protocol, history, work = self._protocol, self._history, self._work
        history.witness(now)
        self._serial += 1
        active = self.mode != "end" and not work.stopped
        return Report(
            self._plan,
            self.robot.name,
            self._born,
            self._boots,
            self._serial,
            history.stamp,
            history.state,
            self.mode,
            self._obeyed,
            protocol.finished,
            protocol.phase,
            bool(work.jobs),
            active and protocol.bound,
            protocol.waits if active else (),
            self._waiting_since,
            tuple(work.faults.values()),
            history.changes,
            history.first,
            history.oldest(),
        )

    @property
    def _retrying(self) -> bool:
        return self.mode not in ("halt", "end")

    def _objection(self, assignment: Assignment) -> str | None:
        if assignment.robot != self.robot.name:
            return f"it is for {assignment.robot}"
        if assignment.plan.epoch <= self._plan.epoch:
            return "it is old"
        if assignment.plan.mission != self._plan.mission and self.mode != "end":
            return f"mission {self._plan.mission} has not ended"
        if self._work.jobs or self.mode in ("run", "pause"):
            return "the robot has not been stopped"
        if (assignment.born, assignment.changes) != (self._born, self._history.changes):
            return "it starts from a state that the robot has left"
        if not all(0 <= door < len(self._map.doors) for door in assignment.closed):
            return "it closes a door that this robot's map lacks"
        return assignment.flaw()

    def _load(self, assignment: Assignment, finished: int, phase: int, now: float) -> None:
        if assignment.closed != (self.assignment.closed if self.assignment else ()):
            doors = tuple(door for i, door in enumerate(self._map.doors) if i not in assignment.closed)
            self._work.world = replace(self._map, doors=doors)
        self.assignment, self._plan = assignment, assignment.plan
        self._protocol = Protocol(self.robot.name, assignment.role, finished, phase)
        self._silence = Silence(self._protocol.peers, self._settings.silence, now)
        self._waiting_since, self._beacon = now, Beacon(self._settings)
        self._work.outbox.append(partial(self._links.listen, self._protocol.peers))

    def _recall(self, memory: Memory, now: float) -> None:
        memory.check(self.robot, self._map)
        self._born, self._boots = memory.born, memory.boots + 1
        self.mode, self._obeyed = memory.mode, memory.obeyed
        work = self._work
        self._history = work.history = History(memory.state, memory.changes, memory.history, memory.stamp)
        work.tickets, work.dropped = memory.tickets, memory.dropped
        work.jobs = {job.command.ticket: job for job in memory.jobs}
        work.faults = {(f.kind, f.subject): f for f in memory.faults if f.kind not in ("silent", "stalled")}
        if memory.assignment is not None:
            self._load(memory.assignment, memory.finished, memory.phase, now)
        work.recover(now)

    def _memory(self) -> Memory:
        protocol, history, work = self._protocol, self._history, self._work
        return Memory(
            self.robot.name,
            self._born,
            self._boots,
            self.assignment,
            self.mode,
            self._obeyed,
            protocol.finished,
            protocol.phase,
            history.state,
            history.changes,
            tuple(history.unstored),
            history.stamp,
            work.tickets,
            tuple(work.jobs.values()),
            work.dropped,
            tuple(work.faults.values()),
        )

    def _advance(self, now: float) -> bool:
        """Goes on through the behavior. False if it broke off a cycle of steps that take no time."""
        protocol, work = self._protocol, self._work
        for _ in range(2 * len(protocol.role.partners) + 2):
            if self.mode == "end" or work.stopped:
                return True
            before = (protocol.finished, protocol.phase)
            if protocol.phase in (STARTING, RUNNING):
                if work.jobs:
                    if work.confirmed:
                        protocol.confirm()
                    return True
                protocol.end()
            # A partner's promise is worth little once it has fallen silent. The next step has other partners.
            fresh = not any(self._silence.silent(robot, now) for robot in protocol.partners)
            willing = self.mode == "run" and self.fit and fresh
            step = protocol.advance(willing=willing and protocol.phase == WAITING)
            if (protocol.finished, protocol.phase) != before:
                self._waiting_since = now
            if step is not None:
                work.begin(step, now)
            elif protocol.finished == before[0]:
                return True
        return False

    def _steer(self, now: float) -> None:
        step, work = self._protocol.step, self._work
        paused = self.mode in ("wait", "pause", "end") or (work.stopped and not work.jobs)
        if paused != self._paused:
            self._paused = paused
            work.pause(paused, now)
        region = ""
        if step and self.mode == "run" and self._protocol.phase <= READY and not work.stopped:
            region = next((name for name in step.start if name not in self.robot.actions), "")
        if region != self._approach:
            self._approach = region
            work.outbox.append(partial(self._drivers.approach, region or None))

    def _settle(self, now: float) -> None:
        """Follows every input. The journal comes first, so that a crash never takes back what was said."""
        at_rest = self._advance(now)
        self._steer(now)
        protocol, work, settings = self._protocol, self._work, self._settings
        reacted = protocol.reacted
        for_peers = (self._plan, protocol.finished, protocol.phase, reacted)
        for_planner = (
            for_peers[:3],
            self.mode,
            self._obeyed,
            self._history.changes,
            tuple(work.jobs.values()),
            tuple(work.faults.values()),
        )
        if for_planner != self._told_planner:
            self._told_planner, self._report_due = for_planner, now
            if self._save:
                self._save(self._memory())
        started = self.mode != "wait" or protocol.phase or any(reacted.values())
        if protocol.role.heard and started and self._beacon.sends(for_peers, protocol.urgent, now):
            if self.mode == "end":
                self._beacon.due = inf
            progress = Progress(
                self._plan, self.robot.name, protocol.finished, protocol.phase, reacted, self._history.stamp
            )
            work.outbox.append(partial(self._links.send_progress, progress))
        if now >= self._report_due:
            self._report_due = now + settings.heartbeat
            work.outbox.append(partial(self._links.send_report, self.report(now)))
        self.due = min(self._beacon.due, self._report_due, inf if at_rest else now + settings.repeat)
        self._drain()

    def _drain(self) -> None:
        """A driver may answer from within its call; what that causes joins the end of the queue."""
        if self._draining:
            return
        self._draining = True
        try:
            while self._work.outbox:
                self._work.outbox.pop(0)()
        finally:
            self._draining = False
