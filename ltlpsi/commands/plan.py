"""`ltlpsi plan`."""

from __future__ import annotations

import argparse
import sys

from ltlpsi.arguments import add_mission, positive_number, read_mission
from ltlpsi.cli import NO, UNKNOWN, YES

HELP = "pick a team, plan for it, and prove the plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("-o", "--output", metavar="PLAN", help="write the plan file here")
    parser.add_argument("--json", action="store_true", help="print only the plan file")
    parser.add_argument(
        "--objective",
        type=str.lower,
        choices=("cost", "time", "robots", "redundancy"),
        help="in place of the mission's",
    )
    parser.add_argument(
        "--method",
        type=str.lower,
        choices=("ours", "paper", "instantaneous"),
        default="ours",
        help="paper and instantaneous are the published methods, whose plans can be wrong (default: ours)",
    )
    parser.add_argument(
        "--choose",
        metavar="ROBOT",
        action="append",
        default=[],
        help="where the published methods allow only one robot, keep this one (default: the cheapest)",
    )
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        type=positive_number,
        help="search for up to this long (default: 30, and less once more time is unlikely to pay)",
    )


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    import ltlpsi
    from ltlpsi.briefing import print_briefing
    from ltlpsi_model.output import check_writable
    from ltlpsi_model.plan_file import plan_text

    mission = read_mission(args)
    mission = replace(mission, objective=args.objective or mission.objective)
    to_stdout = args.json or args.output == "-"
    if to_file := args.output not in (None, "-"):
        check_writable(args.output, args.mission)
    plan = ltlpsi.plan(
        mission,
        method=args.method,
        choose=args.choose,
        time_limit=args.time_limit,
        progress=lambda words: print(words, file=sys.stderr, flush=True),
    )
    if to_file:
        ltlpsi.save_plan(plan, args.output)
    if to_stdout:
        utf8 = (sys.stdout.encoding or "utf-8").lower().replace("-", "") == "utf8"
        sys.stdout.write(plan_text(plan, ascii_only=not utf8))
    else:
        print_briefing(mission, plan)
    if plan.status == "infeasible" or plan.verdict == "incorrect":
        return NO
    return UNKNOWN if "unknown" in (plan.status, plan.verdict) else YES
