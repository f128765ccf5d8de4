"""`ltlpsi verify`."""

from __future__ import annotations

import argparse

from ltlpsi.arguments import add_mission, positive_number, read_mission, read_plan
from ltlpsi.cli import NO, UNKNOWN, YES

HELP = "prove a plan correct, or show a run that breaks it"

_OUTCOMES = {
    "correct": (YES, "bold green"),
    "incorrect": (NO, "bold red"),
    "unknown": (UNKNOWN, "bold yellow"),
}
_PROVED = "no deadlock, and every run meets the task however long each step takes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan file, from 'ltlpsi plan -o' or your own")
    parser.add_argument(
        "--time-limit", metavar="SECONDS", type=positive_number, help="answer 'unknown' after this long"
    )


def run(args: argparse.Namespace) -> int:
    import ltlpsi
    from ltlpsi.terminal import Line, show

    mission = read_mission(args)
    plan = read_plan(args.plan, mission)
    verdict = ltlpsi.verify(mission, plan, time_limit=args.time_limit)
    status, style = _OUTCOMES[verdict.status]
    lines = [Line(verdict.status.capitalize(), _PROVED if status == YES else verdict.reason or "", style)]
    if status == YES and plan.tight:
        lines.append(Line("Tight", "'together' and 'upon' are exact only up to latency", "bold yellow"))
    lines += [Line("" if i else "Run", line) for i, line in enumerate(verdict.run)]
    show(lines + [Line("Note", note) for note in verdict.notes])
    return status
