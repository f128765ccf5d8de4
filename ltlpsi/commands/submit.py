"""`ltlpsi submit`."""

from __future__ import annotations

import argparse
import re
from typing import Any

from ltlpsi.arguments import add_mission, positive_integer, read_mission, read_plan
from ltlpsi.cli import NO, UNKNOWN, YES
from ltlpsi.commands import _operator
from ltlpsi.terminal import Line, show
from ltlpsi_model.mistakes import printable

HELP = "give the planner node a mission, and follow it to its end; Ctrl-C cancels it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("--plan", metavar="PLAN", help="run this plan file, if the verifier passes it")
    parser.add_argument("--start", action="store_true", help="set off at once, without 'ltlpsi start'")
    parser.add_argument(
        "--laps", metavar="N", type=positive_integer, help="rounds of a cyclic plan (default: for ever)"
    )
    _operator.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    mission = read_mission(args)
    plan = read_plan(args.plan, mission) if args.plan else None
    shown: dict[str, str] = {}

    def watch(status: Any) -> None:
        stage = "ready: 'ltlpsi start' sets the robots off" if status.stage == "ready" else status.stage
        lines = {"Stage": stage, **dict(zip(status.robots, status.activities, strict=False))}
        lines["Trouble"] = "; ".join(status.troubles)
        for label, words in lines.items():
            # A wait's seconds alone are no news.
            gist = re.sub(r"\d+ s\b", "", words)
            if words and gist != shown.get(label):
                print(printable(f"{label}: {words}"), flush=True)
            shown[label] = gist

    with _operator.connect(args) as remote:
        laps = min(args.laps or 0, 2**32 - 1)
        outcome, reason = remote.submit(mission, plan, autostart=args.start, laps=laps, watch=watch)
    show([Line(outcome.title(), reason, "bold green" if outcome == "completed" else "bold red")])
    return YES if outcome == "completed" else UNKNOWN if outcome == "unknown" else NO
