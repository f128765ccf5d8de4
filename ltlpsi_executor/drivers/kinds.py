"""The four kinds of driver. None of their methods may block: they run in the executor's one thread."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from ltlpsi_executor.navigation.base import Command
from ltlpsi_executor.navigation.messages import Goal
from ltlpsi_model.plane import Pose

Done = Callable[[str | None], None]
"""Called once: with None on success, else with the reason."""


class Driver:
    def problem(self) -> str | None:
        """Why it cannot work just now, such as a server that is not there. A robot with one is not ready."""
        return None


class PoseSource(Driver, ABC):
    @abstractmethod
    def take(self) -> Pose | None:
        """The newest pose in the map's frame, if one has come since the last call."""


class BaseDriver(Driver, ABC):
    @abstractmethod
    def drive(self, command: Command, goal: Goal) -> None:
        """Called at each tick. `command` has passed the geofence; `goal` is what it serves."""

    @abstractmethod
    def stop(self) -> None:
        """Called when the executor ends, for whatever reason."""


class ActionDriver(Driver, ABC):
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
