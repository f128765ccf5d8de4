"""Runs a node until it is told to end, and lets it speak once more before it does."""

from __future__ import annotations

import contextlib
import math
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.exceptions import InvalidHandle
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from ltlpsi_model.errors import InputError, LtlpsiError

GRACE = 10.0
"""Seconds after a signal at which a node that has not ended is ended."""

Value = TypeVar("Value", str, float, int, bool)


@contextlib.contextmanager
def joining() -> Iterator[None]:
    """Around the calls that join a DDS domain, which fail for a bad domain id, keystore or profile."""
    try:
        yield
    except RuntimeError as error:
        cause = " ".join(re.sub(r",? at \S+:\d+", "", str(error)).split())
        raise InputError(
            f"ROS 2 does not start with these arguments and this environment: {cause}"
        ) from error


class Shell(Node):
    """A node that only turns messages into calls. It ends once `done` is set."""

    done = False

    def __init__(self, name: str, **options: Any) -> None:
        with joining():
            super().__init__(name, **options)

    def parameter(self, name: str, default: Value) -> Value:
        """Declares and reads a parameter. `speed:=2` is as good as `speed:=2.0`, and `robot:=1` as `'1'`."""
        if not self.has_parameter(name):
            self.declare_parameter(name, default, ParameterDescriptor(dynamic_typing=True))
        value: Any = self.get_parameter(name).value
        if isinstance(default, bool) and not isinstance(value, bool):
            raise InputError(f"the parameter {name} must be true or false, not {value!r}")
        try:
            return type(default)(value)
        except (TypeError, ValueError):
            raise InputError(f"the parameter {name} must be a number, not {value!r}") from None

    def required(self, name: str) -> str:
        value = self.parameter(name, "")
        if not value:
            raise InputError(f"the {self.get_name()} node needs a parameter: --ros-args -p {name}:=...")
        return value

    def speed(self) -> float:
        """How many times faster than the wall clock simulated time is meant to run."""
        value = self.parameter("speed", 1.0)
        if not 0 < value < math.inf:
            raise InputError(f"the parameter speed must be above 0, not {value}")
        return value

    def now(self) -> float:
        """ROS time in seconds: simulated time under `use_sim_time`."""
        return self.get_clock().now().nanoseconds / 1e9

    def close(self) -> None:
        """Called on any exit, while the node can still publish."""


def spin(make: Callable[[], Shell]) -> int:
    """Returns the exit status."""
    try:
        with joining():
            # rclpy's own handlers shut the context down, after which no robot could be told to stop.
            rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        executor = SingleThreadedExecutor()
        signalled = _watch_signals()
        node = make()
        try:
            executor.add_node(node)
            # A wait ends only for a callback, so the signal gets one.
            signalled.guard = node.create_guard_condition(lambda: None)
            while not (node.done or signalled.is_set()):
                executor.spin_once()
        finally:
            node.close()
            node.destroy_node()
    except LtlpsiError as error:
        print(f"ltlpsi: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.try_shutdown()
    return 0


class _Signalled(threading.Event):
    guard: Any = None


def _watch_signals() -> _Signalled:
    """Python runs no handler while rclpy waits, so a thread listens for the signal and ends the wait."""
    signalled = _Signalled()
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    signal.set_wakeup_fd(writing)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: None)

    def watch() -> None:
        os.read(reading, 1)
        signalled.set()
        if signalled.guard is not None:
            with contextlib.suppress(InvalidHandle):
                signalled.guard.trigger()
        time.sleep(GRACE)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return signalled
