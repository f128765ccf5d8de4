"""All the drivers of one robot, as its executor sees them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from ltlpsi_executor.drivers.claims import Claims
from ltlpsi_executor.drivers.kinds import ActionDriver, BaseDriver, Drive, Driver, SwitchDriver
from ltlpsi_executor.drivers.obedience import Obedience
from ltlpsi_executor.drivers.port import Port, Shared
from ltlpsi_executor.drivers.same_map import SameMap
from ltlpsi_executor.drivers.sight import Sight
from ltlpsi_executor.drivers.until import Until
from ltlpsi_executor.executor import Executor
from ltlpsi_executor.memory import Memory
from ltlpsi_executor.motion import Motion
from ltlpsi_executor.ports import Command
from ltlpsi_executor.wiring import BASE, Wiring, driver
from ltlpsi_model.mission import Mission
from ltlpsi_model.plane import Pose
from ltlpsi_model.robots import MAIN_LANE
from ltlpsi_model.start_poses import start_poses
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.spin import Shell

HICCUP = 1.0
"""Seconds for which a problem must last to be reported. The robot stops at once in any case."""


class Rig:
    """`executor` and the time at which it was `born` are set before the first command or tick."""

    executor: Executor
    born: float

    def __init__(
        self, node: Shell, mission: Mission, name: str, wiring: Wiring, memory: Memory | None = None
    ) -> None:
        self._node, self._robot, self._wiring = node, mission.robots[name], wiring
        self._shared = shared = Shared(self._health)
        self.motion = Motion(replace(mission, robots=wiring.bodies), name, wiring.limits)
        self._sight = Sight(node, wiring, shared)
        self._drivers: dict[str, tuple[Port, Driver]] = {}
        for key, (kind, choice) in wiring.drivers.items():
            port = Port(node, self._robot, self._robot.actions.get(key), shared)
            made = driver(kind, choice, port)
            if key in wiring.completions:
                made = Until(made, wiring.completions[key], self._sight.pose)
            self._drivers[key] = port, made
        self._same_map = SameMap(node, mission) if wiring.real else None
        self._obedience = Obedience(wiring.limits)
        # Until a robot has been seen, it is taken to stand where it starts, unless it must be seen first.
        starts = start_poses(self.motion.pilot.floor, mission.robots)
        self._assumed = {other: starts[other] for other in starts.keys() - wiring.awaited}
        # A restarted executor must not wait for a robot that has been carried out since.
        self._unseen = set() if memory else set(wiring.awaited)
        self._paused = True
        self._acting: set[int] = set()
        self._troubled = math.inf
        self.claims = Claims(node)
        self._commands = node.create_publisher(msg.Commands, topics.COMMANDS, topics.reliable(100))
        self._on_at_first = (memory.state if memory else self._robot.initial).on
        self._unrestored = dict.fromkeys(self._on_at_first, "it has not answered")
        for key in self._on_at_first:
            self._switch(key).restore(partial(self._restored, key))

    def sense(self, now: float) -> Pose | None:
        """Reads all feeds, and lets the drivers work. Returns this robot's pose, unless tracking is lost."""
        self._sight.look(now)
        self._unseen -= self._sight.last.keys()
        for _, each in self._drivers.values():
            each.tick(now)
        return self._sight.pose(self._robot.name, now)

    def problems(self, now: float) -> Iterator[str]:
        return iter(dict.fromkeys([*self._halts(now), *self._hindrances(now)]))

    def resume(self, memory: Memory | None) -> None:
        """Asks the drivers how the timed actions went that were under way when the executor stopped."""
        for command in (job.command for job in (memory.jobs if memory else ())):
            if command.kind == "action":
                self._action(command).recover(partial(self._done, command))

    def tick(self, now: float) -> Pose | None:
        """Returns the pose that it went by."""
        pose = self.sense(now)
        if BASE in self._drivers:
            self.claims.hear(now, self.motion.pilot)
        halts = list(self._halts(now))
        if self._wiring.real:
            self._allow_steps(not halts and (pose is not None or BASE not in self._drivers), now)
        if BASE in self._drivers:
            self.motion.paused = self._paused or bool(halts or self._acting)
            self._drive(now, pose)
        problems = "; ".join(dict.fromkeys([*halts, *self._hindrances(now)]))
        self._troubled = min(self._troubled, now) if problems else math.inf
        self.executor.notice("drivers", problems if now - self._troubled >= HICCUP else None, now)
        return pose

    def close(self) -> None:
        for _, each in self._drivers.values():
            each.close()

    def start(self, commands: tuple[Command, ...]) -> None:
        self._announce(
            start=[command.name for command in commands if command.timed],
            on=[command.name for command in commands if command.kind == "on"],
            off=[command.name for command in commands if command.kind == "off"],
        )
        for command in commands:
            started, done = partial(self._started, command), partial(self._done, command)
            if command.kind == "move":
                self.motion.start(command, self.executor.state.region)
                started()
            elif command.kind == "action":
                if self._robot.actions[command.name].lane == MAIN_LANE:
                    self._acting.add(command.ticket)
                self._action(command).start(started, done)
            else:
                self._switch(command.name).set(command.kind == "on", done)

    def cancel(self, command: Command) -> None:
        if command.kind == "move":
            self.motion.cancel(command, self.executor.state.region, self._node.now())
            self._announce(dropped=command.name)
        else:
            self._acting.discard(command.ticket)
            self._action(command).cancel()

    def approach(self, region: str | None) -> None:
        self.motion.approach = region

    def pause(self, paused: bool) -> None:
        self._paused = paused
        if paused:
            self._obedience.problem = None

    def _allow_steps(self, fit: bool, now: float) -> None:
        """A robot that may not drive does not set an arm going or flip a switch either."""
        if fit != self.executor.fit:
            self.executor.fit = fit
            self.executor.tick(now)

    def _drive(self, now: float, pose: Pose | None) -> None:
        motion, base = self.motion, self._drivers[BASE][1]
        assert isinstance(base, BaseDriver)
        seen = self._assumed | self._sight.last
        others = {
            name: seen[name] for name in seen if name in self._wiring.bodies and name != self._robot.name
        }
        command, goal = motion.tick(now, self.executor, pose, others)
        failure = base.drive(Drive(now, command, goal, pose, motion.route, motion.fence)) or motion.hopeless
        if failure and (given_up := motion.give_up(failure, now)):
            self._announce(dropped=given_up)
        if self._wiring.real:
            self._obedience.watch(now, base.sent, pose)
        self._shared.speed = motion.pilot.speed
        self.claims.tell(now, motion.pilot)

    def _halts(self, now: float) -> Iterator[str]:
        """What keeps the base standing, even if it knows where it is."""
        if BASE in self._drivers:
            yield from self._problems_of(BASE, now)
            yield from filter(None, [self._obedience.problem, *(hold(now) for hold in self._shared.holds)])
        yield from (f"no pose of {name} has come yet" for name in sorted(self._unseen))
        for name in self.claims.driving(now) & self._wiring.awaited:
            if self._sight.pose(name, now) is None:
                yield f"{name} is driving nearby, and its pose does not get here"
        if self._same_map:
            yield from self._same_map.problems(now)

    def _hindrances(self, now: float) -> Iterator[str]:
        if BASE in self._drivers:
            yield from self._sight.problems(self._robot.name, now)
        for key in self._robot.actions:
            yield from self._problems_of(key, now)
        yield from (f"{key} should be on: {why}" for key, why in self._unrestored.items())

    def _problems_of(self, key: str, now: float) -> list[str]:
        port, each = self._drivers[key]
        own = [*each.problems(now), *each.lacks()]
        return [str(peer) for peer in port.peers if not peer.present()] or own

    def _switch(self, name: str) -> SwitchDriver:
        switch = self._drivers[name][1]
        assert isinstance(switch, SwitchDriver)
        return switch

    def _action(self, command: Command) -> ActionDriver:
        action = self._drivers[command.name][1]
        assert isinstance(action, ActionDriver)
        action.identity = uuid5(NAMESPACE_OID, f"{self._robot.name}/{self.born!r}/{command.ticket}")
        return action

    def _restored(self, key: str, failure: str | None) -> None:
        if failure is None:
            del self._unrestored[key]
            return
        self._unrestored[key] = failure

        def again() -> None:
            self._node.destroy_timer(timer)
            self._switch(key).restore(partial(self._restored, key))

        timer = self._node.create_timer(HICCUP, again)

    def _health(self, capability: str, why: str | None) -> None:
        if not hasattr(self, "executor"):
            for key in self._on_at_first:
                if why and self._robot.actions[key].capability == capability:
                    self._restored(key, why)
        elif why is None:
            self.executor.regain(capability, self._node.now())
        else:
            self.executor.lose(capability, why, self._node.now())

    def _announce(self, **commands: Any) -> None:
        self._commands.publish(
            msg.Commands(robot=self._robot.name, region=self.executor.state.region, **commands)
        )

    def _started(self, command: Command) -> None:
        self.executor.started(command.ticket, self._node.now())

    def _done(self, command: Command, failure: str | None) -> None:
        self._acting.discard(command.ticket)
        if failure is None:
            self.executor.ended(command.ticket, self._node.now())
        else:
            self.executor.failed(command.ticket, failure, self._node.now())
