"""`ltlpsi status`."""

from __future__ import annotations

import argparse

from ltlpsi.cli import YES
from ltlpsi.commands import _operator
from ltlpsi.terminal import Line, show

HELP = "show what the planner node's robots do or wait for"
add_arguments = _operator.add_arguments


def run(args: argparse.Namespace) -> int:
    with _operator.connect(args) as remote:
        status = remote.status()
    lines = [Line("Stage", ": ".join(filter(None, (status.stage, status.outcome, status.reason))))]
    lines += [
        Line(robot, words, "cyan") for robot, words in zip(status.robots, status.activities, strict=False)
    ]
    lines += [
        Line(state.title(), part) for part, state in zip(status.parts, status.part_states, strict=False)
    ]
    lines += [Line("Trouble", words, "bold red") for words in status.troubles]
    if status.skew:
        lines.append(Line("Skew", f"{1000 * status.skew:.0f} ms", "bold yellow"))
    show(lines)
    return YES
