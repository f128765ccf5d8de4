"""What an executor keeps in its journal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ltlpsi_executor.ports import Command
from ltlpsi_model.errors import InputError
from ltlpsi_model.map import Map
from ltlpsi_model.messages import Assignment, Change, Fault, Mode
from ltlpsi_model.robots import Robot, RobotState


@dataclass(frozen=True)
class Job:
    """A command under way since `since`.

    `confirmed`: its driver has accepted it, or set the switch. `shown`: the robot's state says so.
    `cancelled` is when it was told to stop. `doubtful`: it was running when the executor died, and nobody
    knows its fate.
    """

    command: Command
    since: float
    attempt: int = 0
    confirmed: bool = False
    shown: bool = False
    cancelled: float | None = None
    doubtful: bool = False


@dataclass(frozen=True)
class Memory:
    """Saved before any command or message that depends on it goes out. The names are those of Report."""

    FORMAT: ClassVar[int] = 1

    robot: str
    born: float
    boots: int
    assignment: Assignment | None
    mode: Mode
    obeyed: int
    finished: int
    phase: int
    state: RobotState
    changes: int
    history: tuple[Change, ...]
    stamp: float
    tickets: int
    jobs: tuple[Job, ...]
    dropped: bool
    faults: tuple[Fault, ...]

    def check(self, robot: Robot, world: Map) -> None:
        """Raises InputError if it is of another robot, or of one with other actions or on another map."""
        if self.robot != robot.name:
            raise InputError(f"the journal is {self.robot}'s, not {robot.name}'s")
        names = {*self.state.on, *self.state.done, self.state.region, *self.state.running}
        names.update(job.command.name for job in self.jobs)
        unknown = sorted(names.difference(robot.actions, world.regions))
        if unknown:
            raise InputError(f"the journal names {', '.join(unknown)}, which this mission lacks: remove it")
