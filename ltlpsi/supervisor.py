"""Runs a mission's nodes as processes on a DDS domain of their own, and follows them to the end."""

from __future__ import annotations

import json
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ltlpsi.nodes import NodeDescription
from ltlpsi_model.errors import LtlpsiError
from ltlpsi_ros.domain import private_domain
from ltlpsi_ros.processes import Processes

Watcher = Callable[[Mapping[str, Any]], None]
"""Hears each row of the trace but poses as it is written, and first `{"domain": id}`."""

START_UP = 120.0
"""Seconds that the nodes get to find each other, and five more for each of them."""


class NodeError(LtlpsiError):
    """A node ended or never came up, so nothing is known of the mission."""


def supervise(nodes: Sequence[NodeDescription], feed: Path, watch: Watcher) -> Mapping[str, Any]:
    """Returns the row with the outcome. The first node writes rows to `feed`, and is the last to be ended.

    Paths must be absolute. Logs are written beside `feed`.
    However this ends, no robot moves on and no process is left.
    """
    feed.touch()
    with (
        _interruptible(),
        private_domain(feed.parent, len(nodes)) as environment,
        # `python -m` looks in its folder first: there it finds this very ltlpsi, and no file of the user's.
        Processes(environment, feed.parent, cwd=Path(__file__).parents[1]) as processes,
    ):
        try:
            for node in nodes:
                processes.start(node.label, node.command())
            watch({"domain": int(environment["ROS_DOMAIN_ID"])})
            return _follow(processes, nodes, feed, watch)
        finally:
            processes.stop(*(node.label for node in nodes[1:]))


def _follow(
    processes: Processes, nodes: Sequence[NodeDescription], feed: Path, watch: Watcher
) -> Mapping[str, Any]:
    deadline: float | None = time.monotonic() + START_UP + 5 * len(nodes)
    with feed.open("rb") as rows:
        line = b""
        while True:
            line += rows.readline()
            if line.endswith(b"\n"):
                row, line = json.loads(line), b""
                watch(row)
                if "outcome" in row:
                    return row
                if row.get("stage", "idle") not in ("idle", "gathering"):
                    deadline = None
                if "lost" in row and row["lost"] is None:
                    dead = [node.label for node in nodes if node.parameters.get("robot") == row["robot"]]
                    processes.stop(*dead, number=signal.SIGKILL)
                continue
            for name, status in processes.ended().items():
                how = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
                raise NodeError(f"the node {name} {how}.\n{_last_lines(processes.log(name), 15)}".strip())
            if deadline is not None and time.monotonic() > deadline:
                words = "\n".join(filter(None, (_last_lines(processes.log(n), 1) for n in processes.running)))
                raise NodeError(f"the nodes did not find each other. Is UDP on 127.0.0.1 blocked?\n{words}")
            time.sleep(0.05)


def _last_lines(text: str, count: int) -> str:
    return "\n".join(text.splitlines()[-count:])


@contextmanager
def _interruptible() -> Iterator[None]:
    """Makes SIGTERM and SIGHUP end the run as Ctrl-C does, unless the program has its own use for them."""
    main = threading.current_thread() is threading.main_thread()
    numbers = [n for n in (signal.SIGTERM, signal.SIGHUP) if main and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
