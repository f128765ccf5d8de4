"""`ltlpsi run`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ltlpsi.arguments import add_mission, positive_integer, positive_number, read_mission, read_plan
from ltlpsi.cli import NO, UNKNOWN, YES
from ltlpsi.terminal import Line, show
from ltlpsi_model.errors import InputError

if TYPE_CHECKING:
    from ltlpsi.running import RunResult

HELP = "run a mission on ROS 2, with simulated robots"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("--plan", metavar="PLAN", help="run this plan file, if the verifier passes it")
    parser.add_argument(
        "--method", type=str.lower, choices=("ours", "paper", "instantaneous"), help="as for 'ltlpsi plan'"
    )
    parser.add_argument(
        "--speed",
        metavar="K",
        type=positive_number,
        default=1.0,
        help="K times real time, up to 20 (default: 1)",
    )
    parser.add_argument("--trace", metavar="FILE", help="write the ground-truth trace here")
    parser.add_argument(
        "--laps", metavar="N", type=positive_integer, default=3, help="rounds of a cyclic plan (default: 3)"
    )
    parser.add_argument(
        "--fail",
        metavar="ROBOT[:CAPABILITY]@SECONDS",
        action="append",
        default=[],
        help="lose a robot or a capability at that simulated time",
    )
    parser.add_argument(
        "--seed", metavar="S", type=int, default=0, help="for pose noise and actions' lengths"
    )
    parser.add_argument(
        "--skew-tolerance",
        metavar="SECONDS",
        type=positive_number,
        default=0.3,
        help="warn if a tight step is spread over more simulated time than this (default: 0.3)",
    )


def run(args: argparse.Namespace) -> int:
    import ltlpsi
    from ltlpsi import running
    from ltlpsi.briefing import print_briefing
    from ltlpsi.live import LiveView
    from ltlpsi_model.output import check_writable
    from ltlpsi_ros import messages

    if args.plan and args.method:
        raise InputError("ltlpsi run: give --plan or --method, not both.")
    mission = read_mission(args)
    running.check_runnable(mission, speed=args.speed, laps=args.laps, fail=args.fail)
    if args.trace is not None:
        check_writable(args.trace, args.mission, args.plan)
    if args.plan:
        plan = read_plan(args.plan, mission)
    else:
        plan = ltlpsi.plan(mission, method=args.method or "ours", progress=_tell)
    try:
        plan = running.passed(mission, plan)
    except running.PlanRefused as refusal:
        lines = [
            Line("" if i else refusal.status.title(), text, "bold red")
            for i, text in enumerate(str(refusal).splitlines())
        ]
        show([*lines, Line("Refused", "nothing was started", "bold red")])
        return UNKNOWN if refusal.status == "unknown" else NO
    print_briefing(mission, plan)
    sys.stdout.flush()
    messages.load()
    with LiveView(mission, plan.team) as view:
        options = {name: getattr(args, name) for name in ("speed", "trace", "laps", "fail", "seed")}
        result = running.execute(mission, plan, watch=view.hear, **options)
    show(_summary(result, args, tight=plan.tight))
    return YES if result.succeeded else UNKNOWN if result.outcome == "unknown" else NO


def _tell(words: str) -> None:
    print(words, file=sys.stderr, flush=True)


def _summary(result: RunResult, args: argparse.Namespace, *, tight: bool) -> Iterator[Line]:
    if result.outcome != "completed":
        yield Line(result.outcome.title(), result.reason, "bold red")
    for collision in result.collisions:
        yield Line("Collision", collision, "bold red")
    verdict = result.verdict
    if verdict is None or result.trace is None:
        return
    if tight or verdict.skew:
        skew = f"{1000 * verdict.skew:.0f} ms of simulated time"
        yield Line("Skew", f"tight steps were spread over at most {skew}", "bold yellow")
        if verdict.skew > args.skew_tolerance:
            yield Line(
                "Warning", f"that is above the tolerance of {1000 * args.skew_tolerance:g} ms", "bold red"
            )
    if args.trace is not None:
        yield Line("Trace", args.trace)
    length = f"{result.trace.rows[-1].t:.1f} s of simulated time"
    if verdict.status == "violated":
        yield Line("Violated", f"in the ground truth, {verdict.reason}", "bold red")
    elif result.outcome != "completed":
        yield Line("Safe", f"nothing that the task forbids has happened in {length}", "bold yellow")
    else:
        how = "" if verdict.status == "holds" else ", up to that skew"
        yield Line("Holds", f"the ground truth meets the task{how}, after {length}", "bold green")
