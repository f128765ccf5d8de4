"""A simulated robot without geometry: it does what its drivers are told, in random time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from random import Random

from ltlpsi_executor.ports import Command
from ltlpsi_model import steps
from ltlpsi_model.map import Map
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import MOTION, Robot, RobotState
from ltlpsi_model.timing import nominal_duration
from ltlpsi_sim.virtual.conditions import Conditions
from ltlpsi_sim.virtual.network import Clock

SHORTEST = 0.001
"""Seconds. Even a move through a door that costs nothing is not over in the instant in which it begins."""


@dataclass
class _Activity:
    command: Command
    left: float
    ends: float = inf


class Body:
    """`state` is the ground truth. `changed` hears of each new one, and `answer(method, *args)` calls the
    executor.

    `hitches` scripts mishaps: for an action, switch or region, what happens on each of its next tries.
    `refuse` and `fail` are what they say, and with `hang` it never ends.
    """

    def __init__(
        self,
        robot: Robot,
        world: Map,
        clock: Clock,
        conditions: Conditions,
        random: Random,
        changed: Callable[[RobotState], None],
        answer: Callable[..., None],
    ) -> None:
        self.robot = robot
        self.state = robot.initial
        self.hitches: dict[str, list[str]] = {}
        self.results: dict[int, bool | None] = {}
        """For the latest tickets: completed, broken off, or None while under way."""
        self.paused = True
        self.dead = False
        self._world, self._clock, self._conditions, self._random = world, clock, conditions, random
        self._changed, self._answer = changed, answer
        self._running: dict[int, _Activity] = {}
        self._broken: set[str] = set()
        self._orphans: set[int] = set()

    @property
    def busy(self) -> bool:
        return not self.dead and any(activity.ends < inf for activity in self._running.values())

    def start(self, commands: tuple[Command, ...]) -> None:
        self._orphans.difference_update(command.ticket for command in commands)
        fresh = [command for command in commands if command.ticket not in self.results]
        for command in commands:
            # Given again by a restarted executor: it hears how things stand.
            if self.results.get(command.ticket) is not None:
                self._tell(command)
            elif command.ticket in self._running:
                self._later(self._reply, "started", command.ticket)
        self.results = {t: result for t, result in self.results.items() if t > commands[0].ticket - 100}
        self.results.update(dict.fromkeys(command.ticket for command in fresh))
        self._later(self._begin, fresh)

    def cancel(self, command: Command) -> None:
        self._orphans.discard(command.ticket)
        self._later(self._break_off, command)

    def approach(self, region: str | None) -> None:
        """Without geometry there is no door to drive up to."""

    def pause(self, paused: bool) -> None:
        self.paused = paused
        for activity in self._running.values():
            if activity.command.kind == "move" and paused and activity.ends < inf:
                activity.left, activity.ends = activity.ends - self._clock.now, inf
            elif activity.command.kind == "move" and not paused and activity.ends == inf:
                self._schedule(activity)

    def abandon(self) -> None:
        """The executor has died. The base stops by its watchdog; other actions go on unheard."""
        self._orphans = set(self.results)
        self.pause(True)

    def lose(self, capability: str) -> None:
        """Its switches fall, what it is doing breaks off, and it refuses from now on."""
        if self.dead:
            return
        self._broken.add(capability)
        self._set(self.state._replace(on=frozenset(n for n in self.state.on if self._works(n))))
        self._answer("lose", capability, "it has broken down")
        for activity in list(self._running.values()):
            if not self._works(activity.command.name):
                self._break_off(activity.command)

    def carry(self, region: str) -> None:
        """Somebody picks the robot up and puts it down in this region."""
        self._set(self.state._replace(region=region))
        self._answer("located", region)

    def _works(self, name: str) -> bool:
        action = self.robot.actions.get(name)
        return (action.capability if action else MOTION) not in self._broken

    def _later(self, call: Callable[..., None], *args: object) -> None:
        share = 1.0 if self._conditions.spread == 1 else 0.1 + 0.9 * self._random.random()
        self._clock.at(self._clock.now + self._conditions.latency * share, call, *args)

    def _reply(self, method: str, ticket: int, *args: str) -> None:
        if ticket not in self._orphans:
            self._answer(method, ticket, *args)

    def _set(self, state: RobotState) -> None:
        if state != self.state:
            self.state = state
            self._changed(state)

    def _begin(self, commands: list[Command]) -> None:
        names: dict[str, tuple[str, ...]] = dict.fromkeys(("move", "action", "on", "off"), ())
        for command in commands if not self.dead else ():
            if self.results.get(command.ticket) is not None:
                continue
            hitch = self.hitches[command.name].pop(0) if self.hitches.get(command.name) else None
            exits = self._world.exits(self.state.region, self.robot.radius)
            possible = command.kind == "off" or self._works(command.name)
            if hitch == "refuse" or not possible or (command.kind == "move" and command.name not in exits):
                self._conclude(command, False)
            elif command.timed:
                names[command.kind] += (command.name,)
                nominal = nominal_duration(self._world, self.robot, self.state.region, command.name)
                left = max(SHORTEST, nominal * self._conditions.spread ** (self._random.random() - 0.5))
                activity = self._running[command.ticket] = _Activity(command, left if hitch is None else inf)
                self._later(self._reply, "started", command.ticket)
                if hitch == "fail":
                    self._clock.at(self._clock.now + left / 2, self._break_off, command)
                elif command.kind == "action" or not self.paused:
                    self._schedule(activity)
            elif hitch == "fail":
                self._conclude(command, False)
            elif hitch is None:
                names[command.kind] += (command.name,)
                self._conclude(command, True)
        self._set(
            steps.applied(
                self.robot, self.state, Step(names["move"] + names["action"], names["on"], names["off"])
            )
        )

    def _schedule(self, activity: _Activity) -> None:
        activity.ends = self._clock.now + activity.left
        if activity.ends < inf:
            self._clock.at(activity.ends, self._end, activity)

    def _end(self, activity: _Activity) -> None:
        ticket = activity.command.ticket
        if activity.ends == self._clock.now and not self.dead and ticket in self._running:
            del self._running[ticket]
            self._set(steps.end(self.robot, self.state, activity.command.name))
            self._conclude(activity.command, True)

    def _break_off(self, command: Command) -> None:
        if not self.dead:
            if self._running.pop(command.ticket, None):
                self._set(steps.abandon(self.state, command.name))
            self._conclude(command, self.results.get(command.ticket) or False)

    def _conclude(self, command: Command, completed: bool) -> None:
        self.results[command.ticket] = completed
        self._tell(command)

    def _tell(self, command: Command) -> None:
        if self.results[command.ticket]:
            self._later(self._reply, "ended", command.ticket)
        else:
            self._later(self._reply, "failed", command.ticket, "its driver gave up")
