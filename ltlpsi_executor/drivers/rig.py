"""All the drivers of one robot, as its executor sees them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from ltlpsi_executor.drivers.claims import Claims
from ltlpsi_executor.drivers.kinds import ActionDriver, BaseDriver, PoseSource, SwitchDriver
from ltlpsi_executor.drivers.port import Port
from ltlpsi_executor.executor import Executor
from ltlpsi_executor.motion import Motion
from ltlpsi_executor.navigation.tracker import Tracker
from ltlpsi_executor.ports import Command
from ltlpsi_executor.wiring import Choice, Wiring
from ltlpsi_model.mission import Mission
from ltlpsi_model.plane import Pose
from ltlpsi_model.start_poses import start_poses
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.spin import Shell

HICCUP = 1.0
"""Seconds for which a problem must last to be reported. The robot stops at once in any case."""


class Rig:
    """`executor` is set before the first command or tick."""

    executor: Executor

    def __init__(self, node: Shell, mission: Mission, name: str, wiring: Wiring) -> None:
        self._node, self._robot = node, mission.robots[name]
        pool: dict[Any, Any] = {}

        def make(kind: str, choice: Choice, robot: str = name, action: str = "") -> Any:
            port = Port(node, mission.robots[robot], self._robot.actions.get(action), pool)
            return choice.kind(kind)(port, **choice.options)

        self.motion = Motion(mission, name, wiring.limits)
        self._base: BaseDriver | None = make("base", wiring.base) if self._robot.mobile else None
        # A robot without motion needs no pose: it is where the mission says.
        feeds = wiring.poses if self._robot.mobile else {}
        self._feeds: dict[str, PoseSource] = {robot: make("pose", c, robot) for robot, c in feeds.items()}
        self._trackers = {robot: Tracker(**wiring.tracking) for robot in feeds}
        self._actions: dict[str, ActionDriver] = {}
        self._switches: dict[str, SwitchDriver] = {}
        for key, action in self._robot.actions.items():
            if action.instant:
                self._switches[key] = make("switch", wiring.actions.get(key, Choice("switch")), action=key)
            else:
                self._actions[key] = make("action", wiring.actions.get(key, Choice("perform")), action=key)
        # Until another robot has been seen, it is taken to stand where it starts.
        self._others = start_poses(self.motion.pilot.floor, mission.robots)
        del self._others[name]
        self._well = 0.0
        self.claims = Claims(node)
        self._commands = node.create_publisher(msg.Commands, topics.COMMANDS, topics.reliable(100))

    def sense(self, now: float) -> Pose | None:
        """Reads all feeds. Returns this robot's pose, unless tracking is lost."""
        for robot, feed in self._feeds.items():
            if (pose := feed.take()) is not None:
                tracker = self._trackers[robot]
                tracker.update(now, pose)
                if robot in self._others and tracker.last is not None:
                    self._others[robot] = tracker.last
        return self._trackers[self._robot.name].pose(now) if self._trackers else None

    def problems(self, now: float) -> Iterator[str]:
        if self._base is not None and (lost := self._trackers[self._robot.name].problem(now)):
            yield lost
        drivers = (
            self._base,
            self._feeds.get(self._robot.name),
            *self._actions.values(),
            *self._switches.values(),
        )
        yield from dict.fromkeys(filter(None, (driver.problem() for driver in drivers if driver)))

    def tick(self, now: float) -> None:
        pose = self.sense(now)
        if self._base is not None:
            self.claims.hear(now, self.motion.pilot)
            self._base.drive(*self.motion.tick(now, self.executor, pose, self._others))
            self.claims.tell(now, self.motion.pilot)
        problems = "; ".join(self.problems(now))
        if not problems:
            self._well = now
        self.executor.notice("drivers", problems if problems and now - self._well > HICCUP else None, now)

    def close(self) -> None:
        """Stops the base. A timed action is left to its server: a restarted executor asks how it went."""
        if self._base is not None:
            self._base.stop()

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
                self._actions[command.name].start(started, done)
            else:
                self._switches[command.name].set(command.kind == "on", done)

    def cancel(self, command: Command) -> None:
        if command.kind == "move":
            self.motion.cancel(command, self.executor.state.region, self._node.now())
            self._announce(dropped=command.name)
        else:
            self._actions[command.name].cancel()

    def approach(self, region: str | None) -> None:
        self.motion.approach = region

    def pause(self, paused: bool) -> None:
        self.motion.paused = paused

    def _announce(self, **commands: Any) -> None:
        self._commands.publish(
            msg.Commands(robot=self._robot.name, region=self.executor.state.region, **commands)
        )

    def _started(self, command: Command) -> None:
        self.executor.started(command.ticket, self._node.now())

    def _done(self, command: Command, failure: str | None) -> None:
        if failure is None:
            self.executor.ended(command.ticket, self._node.now())
        else:
            self.executor.failed(command.ticket, failure, self._node.now())
