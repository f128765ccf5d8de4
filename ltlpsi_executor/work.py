"""The commands that a robot has under way: their confirmations, time limits, retries and faults."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from ltlpsi_executor.history import History
from ltlpsi_executor.memory import Job
from ltlpsi_executor.ports import Command, Drivers
from ltlpsi_executor.settings import Policy, Settings
from ltlpsi_model import steps
from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.map import Map
from ltlpsi_model.messages import STOPPING_FAULTS, Fault, FaultKind
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import MOTION, Robot
from ltlpsi_model.timing import nominal_duration

_DEFAULT_POLICY = Policy()


class Work:
    """The robot's state changes only when a driver says so. Calls to the drivers are put on `outbox`."""

    def __init__(
        self, robot: Robot, world: Map, drivers: Drivers, settings: Settings, history: History
    ) -> None:
        self.robot = robot
        self.world = world
        self.history = history
        self.jobs: dict[int, Job] = {}
        self.faults: dict[tuple[str, str], Fault] = {}
        self.tickets = 0
        self.outbox: list[Callable[[], None]] = []
        self.dropped = False
        """A command of this step was given up, so the step will never finish."""
        self._drivers = drivers
        self._settings = settings
        self._paused_since: float | None = None

    @property
    def stopped(self) -> bool:
        return self.dropped or any(kind in STOPPING_FAULTS for kind, _ in self.faults)

    @property
    def confirmed(self) -> bool:
        return all(job.shown for job in self.jobs.values())

    def fault(self, kind: FaultKind, subject: str, text: str, now: float, ticket: int = 0) -> None:
        self.faults.setdefault((kind, subject), Fault(kind, subject, text, now, ticket))

    def begin(self, step: Step, now: float) -> None:
        try:
            steps.begin(self.world, self.robot, self.history.state, step)
        except IllegalStep as error:
            self.fault("illegal", "", str(error), now)
            return
        commands = [Command(0, "action" if n in self.robot.actions else "move", n) for n in step.start]
        commands += [Command(0, "on", name) for name in step.on] + [Command(0, "off", n) for n in step.off]
        for command in commands:
            lost = self.faults.get(("lost", self.capability(command)))
            if lost and command.kind != "off":
                self.fault("failed", command.name, f"{command} is impossible: {lost.text}", now)
        if not self.stopped:
            self._give([Job(command, now) for command in commands])

    def started(self, ticket: int, now: float) -> None:
        job = self.jobs.get(ticket)
        if job and job.command.timed and not job.confirmed:
            self.jobs[ticket] = replace(job, confirmed=True)
            self._show_if_complete(now)

    def ended(self, ticket: int, now: float) -> None:
        job = self.jobs.get(ticket)
        if job is None:
            return
        self.jobs[ticket] = replace(job, confirmed=True)
        if not job.command.timed:
            self._show_if_complete(now)
            return
        self._show(now)
        self._remove(ticket)
        self.history.record(steps.end(self.robot, self.history.state, job.command.name), now)

    def failed(self, ticket: int, why: str, now: float, *, retry: bool) -> None:
        """Without `retry` the executor is stopping anyway, and a cancelled command is no fault."""
        if ticket not in self.jobs:
            return
        job = self._abandon(ticket, now)
        if job is None:
            return
        command = job.command
        going_on = retry and not self.stopped
        usable = ("lost", self.capability(command)) not in self.faults
        if going_on and usable and job.attempt < self._policy(command).retries:
            self._give([Job(command, now, job.attempt + 1)])
            return
        self.dropped = True
        if job.cancelled is None or going_on:
            tries = f" {job.attempt + 1} times" if job.attempt else ""
            self.fault("failed", command.name, f"{command} failed{tries}: {why}", now)

    def cancel(self, now: float, which: Callable[[Command], bool]) -> None:
        for ticket, job in list(self.jobs.items()):
            if job.command.timed and job.cancelled is None and which(job.command):
                self.jobs[ticket] = replace(job, cancelled=now, doubtful=False)
                self.outbox.append(partial(self._drivers.cancel, job.command))

    def recover(self, now: float) -> None:
        """After a restart. A move or a switch can safely be given again; a timed action cannot."""
        again = []
        for ticket, job in list(self.jobs.items()):
            command = job.command
            if job.cancelled is not None:
                self.jobs[ticket] = replace(job, cancelled=now)
                self.outbox.append(partial(self._drivers.cancel, command))
            elif command.kind == "action":
                self.jobs[ticket] = replace(job, doubtful=True)
                text = f"{command} was under way when the executor stopped: was it completed?"
                self.fault("interrupted", command.name, text, now, ticket)
            else:
                self.jobs[ticket] = replace(job, since=now)
                again.append(command)
        if again:
            self.outbox.append(partial(self._drivers.start, tuple(again)))

    def rule(self, ticket: int, done: bool, now: float) -> None:
        """The operator's word on an interrupted action."""
        job = self.jobs.get(ticket)
        if job and job.doubtful and done:
            self.ended(ticket, now)
        elif job and job.doubtful:
            self._abandon(ticket, now)
            self._give([Job(job.command, now, job.attempt)])

    def pause(self, paused: bool, now: float) -> None:
        """A move's time limits do not run while its base is told to stand."""
        if paused:
            self._paused_since = now
        elif self._paused_since is not None:
            for ticket, job in self.jobs.items():
                if job.command.kind == "move":
                    self.jobs[ticket] = replace(job, since=min(now, job.since + now - self._paused_since))
            self._paused_since = None
        self.outbox.append(partial(self._drivers.pause, paused))

    def watch(self, now: float, *, retry: bool) -> None:
        """Reports or gives up what takes too long."""
        for ticket, job in list(self.jobs.items()):
            command, policy, age = job.command, self._policy(job.command), now - job.since
            if job.cancelled is not None:
                if now - job.cancelled > self._settings.confirm:
                    self.fault("failed", command.name, f"{command} was cancelled and has not stopped", now)
                    self.failed(ticket, "", now, retry=False)
            elif job.doubtful or (command.kind == "move" and self._paused_since is not None):
                continue
            elif not job.confirmed and age > self._settings.confirm and not command.timed:
                self.failed(ticket, "its driver does not answer", now, retry=retry)
            elif command.timed:
                limit = (policy.timeout or inf) if job.confirmed else self._settings.confirm
                if age > limit:
                    self.cancel(now, command.__eq__)
                if age > limit or age > self._overrun(command):
                    how = "has run" if job.confirmed else "has had no answer from its driver"
                    self.fault("overrun", command.name, f"{command} {how} for {age:.0f} s", now)

    def capability(self, command: Command) -> str:
        return MOTION if command.kind == "move" else self.robot.actions[command.name].capability

    def _policy(self, command: Command) -> Policy:
        return self._settings.actions.get(MOTION if command.kind == "move" else command.name, _DEFAULT_POLICY)

    def _overrun(self, command: Command) -> float:
        limit, region = self._policy(command).overrun, self.history.state.region
        if limit is not None:
            return limit
        return 3 * nominal_duration(self.world, self.robot, region, command.name) + 10

    def _give(self, jobs: list[Job]) -> None:
        commands = []
        for job in jobs:
            self.tickets += 1
            commands.append(Command(self.tickets, job.command.kind, job.command.name))
            self.jobs[self.tickets] = Job(commands[-1], job.since, job.attempt)
        if commands:
            self.outbox.append(partial(self._drivers.start, tuple(commands)))

    def _abandon(self, ticket: int, now: float) -> Job | None:
        """None if it was a switch that has been set after all."""
        self._show(now)
        if ticket not in self.jobs:
            return None
        job = self._remove(ticket)
        if job.shown:
            self.history.record(steps.abandon(self.history.state, job.command.name), now)
        return job

    def _remove(self, ticket: int) -> Job:
        job = self.jobs.pop(ticket)
        if self.faults:
            self.faults.pop(("overrun", job.command.name), None)
            self.faults.pop(("interrupted", job.command.name), None)
        return job

    def _show_if_complete(self, now: float) -> None:
        if all(job.confirmed for job in self.jobs.values()):
            self._show(now)

    def _show(self, now: float) -> None:
        """Records all that has been confirmed as one change: the commands of a step are one instant."""
        names: dict[str, tuple[str, ...]] = dict.fromkeys(("move", "action", "on", "off"), ())
        for ticket, job in list(self.jobs.items()):
            if job.confirmed and not job.shown:
                names[job.command.kind] += (job.command.name,)
                if job.command.timed:
                    self.jobs[ticket] = replace(job, shown=True)
                else:
                    del self.jobs[ticket]
        if any(names.values()):
            step = Step(names["move"] + names["action"], names["on"], names["off"])
            self.history.record(steps.applied(self.robot, self.history.state, step), now)
