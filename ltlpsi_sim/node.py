"""The simulated-robots node: all robots' bodies and drivers, and the ground-truth trace."""

from __future__ import annotations

import json
import random
import sys
from collections.abc import Callable
from typing import Any

from std_msgs.msg import String

from ltlpsi_model.messages import PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import load_mission, mission_from_data
from ltlpsi_model.plan import Step
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.robots import MOTION
from ltlpsi_model.trace import EventRow, TeamRow
from ltlpsi_ros import topics
from ltlpsi_ros.convert import from_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell, spin
from ltlpsi_sim.robots.bodies import Bodies, Unicycles
from ltlpsi_sim.robots.recorder import Recorder
from ltlpsi_sim.robots.servers import Servers
from ltlpsi_sim.robots.truth import Truth
from ltlpsi_sim.virtual.conditions import Failure, parse_failure

SETTLE = 5.0
"""Simulated seconds for which the trace goes on after the mission, if robots still move."""


class RobotsNode(Shell):
    """`bodies` makes the physics, which may lie in another simulator. `servers` makes a robot's devices."""

    def __init__(
        self,
        bodies: Callable[[Shell, Mission, Callable[[], None]], Bodies] = Unicycles,
        servers: Callable[..., Servers] = Servers,
    ) -> None:
        super().__init__("robots")
        self._mission = mission = load_mission(self.required("mission"))
        self._failures = [parse_failure(text, mission) for text in self.parameter("fail", "").split()]
        self._slack = max(1.0, self.speed())
        self._recorder = Recorder(mission, self.parameter("trace", ""), self.parameter("feed", ""))
        self._truth = Truth(mission.robots, self._recorder.label)
        self._bodies = bodies(self, mission, self._tick)
        chance = random.Random(self.parameter("seed", 0))
        self._servers = {
            name: servers(self, robot, self._truth, self._present, chance)
            for name, robot in mission.robots.items()
        }
        self._collisions = 0
        self._stage = ""
        self._over: tuple[float, Any] | None = None
        self._ended = False
        self._commands = Polled(
            self, msg.Commands, topics.COMMANDS, topics.reliable(1000), self._hear_commands
        )
        self._reports = Polled(self, msg.Report, topics.REPORTS, topics.lossy(1000))
        self._events = Polled(self, String, topics.EVENTS, topics.latched(100))
        self._plans = Polled(self, msg.Mission, topics.MISSION, topics.latched())
        self._status = Polled(self, msg.Status, topics.STATUS, topics.latched(10))

    def close(self) -> None:
        self._recorder.close()

    def _catch_up(self) -> float:
        now, crossings = self._bodies.catch_up()
        for crossing in crossings:
            self._truth.cross(crossing.t, crossing.robot, crossing.region)
        # What the planner node said before a command, such as a new team, goes into the trace first.
        for event in self._events.take():
            data = json.loads(event.data)
            data.pop("t", None)
            team = {robot: tuple(held) for robot, held in data.get("team", {}).items()}
            self._recorder.write(now, TeamRow(now, team) if "team" in data else EventRow(now, data))
        return now

    def _present(self) -> float:
        """A request may be taken up before the announcement that was sent ahead of it."""
        for commands in self._commands.take():
            self._hear_commands(commands)
        return self._catch_up()

    def _hear_commands(self, commands: Any) -> None:
        now, robot = self._catch_up(), commands.robot
        if robot not in self._servers or self._servers[robot].dead:
            return
        if commands.dropped:
            self._truth.end(now, robot, commands.dropped, completed=False)
        else:
            step = Step(tuple(commands.start), tuple(commands.on), tuple(commands.off))
            self._truth.announce(now, robot, commands.region, step, self._mission.map.regions)

    def _tick(self) -> None:
        now, recorder = self._catch_up(), self._recorder
        self._truth.tick(now)
        for servers in self._servers.values():
            servers.tick(now)
        for failure in [failure for failure in self._failures if 0 < recorder.elapsed(now) >= failure.at]:
            self._failures.remove(failure)
            self._fail(now, failure)
        for hit in self._bodies.collisions[self._collisions :]:
            self._collisions += 1
            other = hit.other or "a wall"
            recorder.event(now, robot=hit.robot, fault=f"{hit.robot} has hit {other}", collision=other)
        recorder.poses(now, self._bodies.poses())
        self._follow(now)

    def _fail(self, now: float, failure: Failure) -> None:
        robot, capability = failure.robot, failure.capability
        text = f"{robot}'s {capability} breaks down" if capability else f"{robot} breaks down"
        self._recorder.event(now, robot=robot, fault=text, lost=capability)
        if capability is None:
            self._servers[robot].dead = True
        else:
            self._servers[robot].lose(now, capability)
        if capability in (None, MOTION):
            self._bodies.freeze(robot)

    def _follow(self, now: float) -> None:
        """Records what planner and executors say, and ends the trace when the mission is over."""
        recorder = self._recorder
        for message in self._plans.take():
            mission = mission_from_data(json.loads(message.mission_json))
            recorder.plan(
                from_message(message.plan, PlanId), mission, plan_from_data(json.loads(message.plan_json))
            )
        for status in self._status.take():
            if status.stage == "running":
                recorder.begin(now)
            if status.stage != self._stage:
                self._stage = status.stage
                recorder.event(now, stage=status.stage)
            if status.outcome:
                self._over = self._over[0] if self._over else now, status
        for message in self._reports.take():
            recorder.report(now, from_message(message, Report))
        if self._over and not self._ended:
            since, status = self._over
            moving = self._bodies.moving()
            if (status.quiet and not moving) or now - since > SETTLE * self._slack:
                recorder.event(now, outcome=status.outcome, reason=status.reason, moving=moving)
                recorder.close()
                self._ended = True


def main() -> int:
    return spin(RobotsNode)


if __name__ == "__main__":
    sys.exit(main())
