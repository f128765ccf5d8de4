"""What an executor needs of the world around it."""

from __future__ import annotations

from typing import Literal, NamedTuple, Protocol

from ltlpsi_model.messages import Progress, Report


class Command(NamedTuple):
    """A move into the region `name`, a timed action, or a switch. Answers carry its `ticket`."""

    ticket: int
    kind: Literal["move", "action", "on", "off"]
    name: str

    @property
    def timed(self) -> bool:
        return self.kind in ("move", "action")

    def __str__(self) -> str:
        words = {"move": "the move to {}", "action": "{}", "on": "turning {} on", "off": "turning {} off"}
        return words[self.kind].format(self.name)


class Drivers(Protocol):
    """They answer through the executor's `started`, `ended` and `failed`, at once or later."""

    def start(self, commands: tuple[Command, ...]) -> None:
        """The commands of one step, to take effect as nearly in one instant as can be."""

    def cancel(self, command: Command) -> None:
        """To be answered with `failed`, or with `ended` if it came too late."""

    def approach(self, region: str | None) -> None:
        """The robot waits to go to this region next, and may drive up to the door."""

    def pause(self, paused: bool) -> None:
        """While paused, as it is at first, the base stands still. A move goes on afterwards."""


class Links(Protocol):
    def send_progress(self, progress: Progress) -> None: ...

    def send_report(self, report: Report) -> None: ...

    def listen(self, robots: tuple[str, ...]) -> None:
        """From now on only these robots' progress matters."""

    def log(self, text: str) -> None: ...
