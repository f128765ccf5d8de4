"""`ltlpsi verify`."""

from __future__ import annotations

import argparse

from ltlpsi.arguments import add_mission, positive_number, read_mission
from ltlpsi.cli import NO, UNKNOWN, YES
from ltlpsi_model.errors import InputError

HELP = "prove a plan correct, or show a run that breaks it"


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
    plan = ltlpsi.load_plan(args.plan, mission)
    if plan.status != "planned":
        raise InputError(f"{args.plan}: holds no plan to verify: its status is '{plan.status}'.")
    verdict = ltlpsi.verify(mission, plan, time_limit=args.time_limit)
    if verdict.status == "correct":
        lines = [
            Line(
                "Correct",
                "no deadlock, and every run meets the task however long each step takes",
                "bold green",
            )
        ]
        if plan.tight:
            lines.append(
                Line("Tight", "its 'together' and 'upon' steps are exact only up to latency", "bold yellow")
            )
        show(lines)
        return YES
    incorrect = verdict.status == "incorrect"
    label, style = ("Incorrect", "bold red") if incorrect else ("Unknown", "bold yellow")
    run = [Line("" if i else "Run", line) for i, line in enumerate(verdict.run)]
    show([Line(label, verdict.reason or "", style), *run])
    return NO if incorrect else UNKNOWN
