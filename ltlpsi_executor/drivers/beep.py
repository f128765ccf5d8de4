"""A beep through the computer's speaker. A Stretch's driver has no way to sound the robot's own buzzer."""

from __future__ import annotations

import math
import shutil
import subprocess
import tempfile
import time
import wave
from collections.abc import Iterator, Sequence
from pathlib import Path

from ltlpsi_executor.drivers.kinds import Done, SwitchDriver
from ltlpsi_executor.drivers.port import Port
from ltlpsi_model.names import ros_name

PROOF = 0.25
"""Seconds of the wall clock for which the player must run before the beep counts as on."""
LENGTH = 10
"""Seconds in the file. It is played again and again; so a killed executor's beep ends by itself."""
RATE = 8000


class Beep(SwitchDriver):
    def __init__(self, port: Port, player: Sequence[str] = ("aplay", "-q")) -> None:
        assert port.action is not None
        self._port, self._capability, self._player = port, port.action.capability, list(player)
        self._installed = False
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._on, self._since = False, 0.0
        self._done: Done | None = None

    def lacks(self) -> Iterator[str]:
        self._installed = self._installed or bool(self._player and shutil.which(self._player[0]))
        if not self._installed:
            name = " ".join(self._player[:1])
            yield f"this computer has no program '{name}'. Install alsa-utils, or name another 'player'."

    def set(self, on: bool, done: Done) -> None:
        self._on, self._done = on, done
        if self._process is not None and not on:
            self._process.kill()
        self.tick(0.0)

    def tick(self, now: float) -> None:
        played = False
        if self._process is not None and (status := self._process.poll()) is not None:
            self._process, played = None, status == 0
            if self._on and not played:
                self._settle(f"{self._player[0]} ended with status {status}. Is there a sound device?")
        if self._on and self._process is None:
            self._play()
        if (
            self._on
            and (played or time.monotonic() - self._since >= PROOF)
            or not (self._on or self._process)
        ):
            self._settle(None)

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        if self._folder is not None:
            self._folder.cleanup()

    def _play(self) -> None:
        try:
            self._folder = self._folder or tempfile.TemporaryDirectory(prefix="ltlpsi-")
            path = Path(self._folder.name, f"{ros_name(self._port.robot.name)}.wav")
            if not path.exists():
                _write_beeps(path)
            self._process = subprocess.Popen([*self._player, str(path)], stdin=subprocess.DEVNULL)
            self._since = time.monotonic()
        except OSError as error:
            self._settle(f"the beep cannot be played: {error}")

    def _settle(self, failure: str | None) -> None:
        done, self._done = self._done, None
        self._on = self._on and failure is None
        if done is not None:
            done(failure)
        elif failure is not None:
            self._port.shared.health(self._capability, failure)


def _write_beeps(path: Path) -> None:
    """Two a second, at 1 kHz."""
    cycle = bytes(round(128 + 100 * math.sin(math.tau * index / 8)) for index in range(8))
    with wave.open(str(path), "wb") as sound:
        sound.setparams((1, 1, RATE, 0, "NONE", ""))
        sound.writeframes((cycle * 300).ljust(RATE // 2, b"\x80") * 2 * LENGTH)
