"""Child processes that never outlive their parent."""

from __future__ import annotations

import ctypes
import os
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

_SET_PARENT_DEATH_SIGNAL = 1
PATIENCE = 8.0
"""Seconds between asking a process to end and killing it."""


class Processes:
    """A context that ends what it has started, the last one first. Each writes to NAME.log in `logs`."""

    def __init__(self, environment: Mapping[str, str], logs: Path, cwd: Path | None = None) -> None:
        # Each node's BLAS would otherwise keep a thread per core.
        self.environment = {**environment, "ROS_LOG_DIR": str(logs), "OPENBLAS_NUM_THREADS": "1"}
        self.logs, self._cwd = logs, cwd
        self.running: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> Processes:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(*reversed(self.running))

    def start(self, name: str, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

        def end_with_parent() -> None:
            prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGTERM))
            if os.getppid() != parent:
                os._exit(1)

        with (self.logs / f"{name}.log").open("ab") as log:
            # In a session of its own it does not get the terminal's Ctrl-C, so the order of ending is ours.
            self.running[name] = subprocess.Popen(
                command,
                env={**self.environment, **(environment or {})},
                cwd=self._cwd,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=end_with_parent,
            )

    def ended(self) -> dict[str, int]:
        """The exit status of each process that has ended without being stopped."""
        return {name: child.returncode for name, child in self.running.items() if child.poll() is not None}

    def log(self, name: str) -> str:
        return (self.logs / f"{name}.log").read_text(errors="replace")

    def stop(self, *names: str, number: int = signal.SIGTERM) -> None:
        """Returns once they have ended. An interrupt meanwhile kills them."""
        children = [self.running.pop(name) for name in names if name in self.running]
        try:
            _signal(children, number)
            deadline = time.monotonic() + PATIENCE
            for child in children:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(max(0.0, deadline - time.monotonic()))
        finally:
            _signal(children, signal.SIGKILL)
            for child in children:
                child.wait()


def _signal(children: Sequence[subprocess.Popen[bytes]], number: int) -> None:
    for child in children:
        if child.poll() is None:
            os.killpg(child.pid, number)
