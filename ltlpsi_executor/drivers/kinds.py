"""The four kinds of driver. None of their methods may block: they run in the executor's one thread."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple
from uuid import UUID

from ltlpsi_executor.navigation.base import STOP, Command
from ltlpsi_executor.navigation.geofence import Geofence
from ltlpsi_executor.navigation.messages import Goal
from ltlpsi_model.map import Point
from ltlpsi_model.plane import Pose

Done = Callable[[str | None], None]
"""Called once: with None on success, else with the reason."""


class Driver:
    """Making one, and asking for its problems, moves nothing: `ltlpsi doctor` does both."""

    def problems(self, now: float) -> Iterable[str]:
        """Why it cannot work just now, and how to mend that. Its port tells of peers that are not there."""
        return ()

    def lacks(self) -> Iterable[str]:
        """Like `problems`, for what is missing on this very computer."""
        return ()

    def tick(self, now: float) -> None:
        """Called ten or twenty times a second."""

    def close(self) -> None:
        """Called when the executor ends, for whatever reason. A base is told to stop."""


class PoseSource(Driver, ABC):
    @abstractmethod
    def take(self) -> Pose | None:
        """The newest pose in the map's frame, if one has come since the last call."""


class Drive(NamedTuple):
    """The pilot's `command`, which has passed the `fence`, follows `route` for the sake of `goal`."""

    now: float
    command: Command
    goal: Goal
    pose: Pose | None
    route: tuple[Point, ...]
    fence: Geofence


class BaseDriver(Driver, ABC):
    """While it has a problem, the pilot holds."""

    sent: Command = STOP
    """The velocity that the last call of `drive` has sent, if it has sent one."""

    @abstractmethod
    def drive(self, drive: Drive) -> str | None:
        """Called at each tick. Returns why the move must be given up, if it must."""


class ActionDriver(Driver, ABC):
    identity: UUID | None = None
    """Names the run of the action that `start` or `recover` is about. It is the same after a restart."""

    def recover(self, done: Done) -> None:
        """After a restart: calls `done` if it can find out how that run ends. If not, the operator rules."""

    @abstractmethod
    def start(self, started: Callable[[], None], done: Done) -> None:
        """`started` is called once the action is under way."""

    @abstractmethod
    def cancel(self) -> None:
        """Asks the running action to end. `done` is still called."""


class SwitchDriver(Driver, ABC):
    @abstractmethod
    def set(self, on: bool, done: Done) -> None:
        """`done` is called once the switch has taken effect."""

    def restore(self, done: Done) -> None:
        """The executor starts with this switch on, by the mission or by its journal."""
        self.set(True, done)
