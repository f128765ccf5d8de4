"""Joins an executor to its pilot: moves become goals, and poses become the ends of moves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ltlpsi_executor.executor import Executor
from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.navigation.base import Command as Velocity
from ltlpsi_executor.navigation.geofence import Geofence
from ltlpsi_executor.navigation.messages import Goal, Report
from ltlpsi_executor.navigation.patience import Patience
from ltlpsi_executor.navigation.pilot import Pilot
from ltlpsi_executor.ports import Command
from ltlpsi_model.floor import Floor
from ltlpsi_model.map import Point
from ltlpsi_model.messages import Role
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import listed
from ltlpsi_model.plane import Pose

WELL_INSIDE = 0.1
"""Metres. Noise on a border is far less."""


@dataclass
class _Move:
    """`ticket` is None once the executor has its answer. The base brakes from the time `cancelled`."""

    region: str
    to: str
    ticket: int | None
    cancelled: float | None = None
    why: str = "it was cancelled"


class Motion:
    """`paused`, `approach` and `finished` (steps) are kept up to date by its owner.

    `hopeless` says why the move should be given up, if it should.
    """

    def __init__(self, mission: Mission, robot: str, base: Base) -> None:
        self.paused = True
        self.approach: str | None = None
        self.finished = 0
        self.route: tuple[Point, ...] = ()
        self._robots, self._robot, self._base = mission.robots, mission.robots[robot], base
        self.hopeless: str | None = None
        self._patience = Patience()
        self._move: _Move | None = None
        self._survey(Floor(mission.map))

    def start(self, command: Command, region: str) -> None:
        self._move, self._patience = _Move(region, command.name, command.ticket), Patience()

    def cancel(self, command: Command, region: str, now: float) -> None:
        if self._move is None or self._move.ticket != command.ticket:
            self.start(command, region)  # It was given before a restart.
        assert self._move is not None
        self._move.cancelled = now

    def give_up(self, why: str, now: float) -> str | None:
        """The base cannot go on. Returns where the move that this ends was to lead."""
        move = self._move
        if move is None or move.ticket is None or move.cancelled is not None:
            return None
        move.cancelled, move.why = now, why
        return move.to

    def region(self, pose: Pose) -> str | None:
        """The region that the pose is well inside."""
        floor = self.pilot.floor
        region = floor.locate(pose[:2])
        return region if region is not None and floor.depth(region, pose[:2]) >= WELL_INSIDE else None

    def tick(
        self, now: float, executor: Executor, pose: Pose | None, others: Mapping[str, Pose]
    ) -> tuple[Velocity, Goal]:
        if executor.world is not self.pilot.floor.map:
            self._survey(Floor(executor.world))
        if pose is not None and (region := self.region(pose)):
            executor.located(region, now)
        goal = self._goal(executor)
        report = self.pilot.tick(now, goal, pose, others)
        self.route = () if report.claim.fixed else report.claim.route
        blocked = f"its way is blocked by {listed(report.blocked_by)}" if report.blocked_by else None
        hindrance = None if pose is None else report.problem or blocked
        self.hopeless = self._patience.weigh(
            now, None if goal.hold else hindrance, by_robots=not report.problem
        )
        executor.notice("way", hindrance if report.problem or self._patience.worn else None, now)
        if self._move is not None and pose is not None:
            self._answer(now, executor, self._move, report, pose)
        allowed = (goal.region,) if goal.to is None else (goal.region, goal.to)
        return self.fence.limit(report.command, pose, allowed, self.pilot.speed), goal

    def _survey(self, floor: Floor) -> None:
        self.pilot = Pilot(floor, self._robots, self._robot.name, self._base)
        self.fence = Geofence(floor, self._base)

    def _goal(self, executor: Executor) -> Goal:
        move, state = self._move, executor.state
        if move is not None and move.ticket is None and state.region != move.to:
            move = self._move = None
        if move is None:
            return Goal(state.region, None, self.approach, self.paused or bool(state.running))
        then = self.approach if move.ticket is None else self._next_move(_role(executor))
        return Goal(move.region, move.to, then, self.paused or move.cancelled is not None)

    def _answer(self, now: float, executor: Executor, move: _Move, report: Report, pose: Pose) -> None:
        ticket = move.ticket
        if move.cancelled is not None:
            if now - move.cancelled < self._base.latency + self._base.speed / self._base.acceleration:
                return
            # Once over the border, the way that changes no further proposition is forwards.
            over = self.pilot.floor.contains(move.to, pose[:2])
            move.cancelled, move.ticket = None, None
            if ticket is not None and over:
                executor.ended(ticket, now)
            elif ticket is not None:
                self._move = None
                executor.failed(ticket, move.why, now)
        elif report.finished or (report.crossed and ticket is not None and self._awaited(_role(executor))):
            move.ticket = None
            if report.finished:
                self._move = None
            if ticket is not None:
                executor.ended(ticket, now)

    def _next_move(self, role: Role) -> str | None:
        """Where the move after this one leads, unless a timed action comes first."""
        for index in range(self.finished + 1, self.finished + 1 + len(role.behavior.steps)):
            step = role.behavior.step(index, {})
            if step is None or step.start:
                return next((n for n in (step.start if step else ()) if n not in self._robot.actions), None)
        return None

    def _awaited(self, role: Role) -> bool:
        """Whether a step begins upon this move's end, which is then told as soon as the border is crossed."""
        number, period = self.finished + 1, len(role.behavior.cycle)
        following = role.behavior.step(number, role.cycle_lengths)
        return bool(following and self._robot.name in following.upon) or any(
            f.step == number or (f.repeats and period and number > f.step and (number - f.step) % period == 0)
            for f in role.followers
        )


def _role(executor: Executor) -> Role:
    return executor.assignment.role if executor.assignment else Role()
