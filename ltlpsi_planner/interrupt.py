"""Time limits, also for calls that Python cannot interrupt."""

from __future__ import annotations

import math
import os
import pickle
import signal
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import TypeVar

from ltlpsi_model.errors import LtlpsiError

T = TypeVar("T")


class LimitReached(LtlpsiError):
    """Time or memory ran out before there was an answer."""


class Deadline:
    """A number of seconds from now. None never comes."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = seconds
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise LimitReached(f"the time limit of {self.seconds:g} s was reached")


def forked(call: Callable[[], T], deadline: Deadline) -> T:
    """The result of `call`, which must pickle, from a child process that is killed at the deadline."""
    deadline.check()
    reader, writer = Pipe(duplex=False)
    with warnings.catch_warnings():
        # Python warns of fork beside threads, such as those of DDS. The child takes none of their locks.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        _answer(call, writer, deadline)
    writer.close()
    try:
        while not reader.poll(min(deadline.remaining, 1.0)):
            deadline.check()
        failed, value = pickle.loads(reader.recv_bytes())
    except EOFError:
        deadline.check()
        raise LimitReached("the translation of the task ran out of memory") from None
    finally:
        reader.close()
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if failed:
        raise LimitReached(f"the task is too large to translate: {value}")
    return value


def _answer(call: Callable[[], object], writer: Connection, deadline: Deadline) -> None:
    try:
        if deadline.remaining < 1e6:
            # Ends the child even if its parent has been killed.
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(int(deadline.remaining) + 2)
        try:
            answer = (False, call())
        except (RuntimeError, MemoryError) as error:
            answer = (True, str(error).partition("\n")[0] or "out of memory")
        writer.send_bytes(pickle.dumps(answer))
    finally:
        os._exit(0)
