"""`ltlpsi draw`."""

from __future__ import annotations

import argparse
import sys

from ltlpsi.arguments import add_mission, positive_integer, positive_number, read_mission, read_plan
from ltlpsi.cli import NO, UNKNOWN, YES

HELP = "draw the map with routes and a timeline, or the task's automaton"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", required=True, help="F.svg or F.png; for the automaton also F.dot"
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--plan", metavar="PLAN", help="a plan file, right or wrong (default: plan now)")
    what.add_argument("--trace", metavar="TRACE", help="a recorded run, in place of a plan")
    what.add_argument(
        "--automaton",
        action="store_true",
        help="the Büchi automaton, with the intermediate states of the paper's method",
    )
    parser.add_argument("--laps", metavar="N", type=positive_integer, default=2, help="rounds of a cycle (2)")
    parser.add_argument("--time-limit", metavar="SECONDS", type=positive_number, help="as for 'ltlpsi plan'")


def run(args: argparse.Namespace) -> int:
    from dataclasses import replace

    import ltlpsi
    from ltlpsi import showing

    mission = read_mission(args)
    kinds = showing.GRAPHS if args.automaton else showing.PICTURES
    showing.check_picture(args.output, kinds, args.mission, args.plan, args.trace)
    if args.automaton:
        showing.draw_automaton(mission, args.output, time_limit=args.time_limit)
    elif args.trace is not None:
        showing.draw(mission, args.output, ltlpsi.load_trace(args.trace))
    elif args.plan is not None:
        # The picture repeats the verdict, and a file may claim any.
        plan = read_plan(args.plan, mission)
        verdict = ltlpsi.verify(mission, plan, time_limit=args.time_limit or 30.0).status
        showing.draw(mission, args.output, replace(plan, verdict=verdict, optimal=False), laps=args.laps)
    else:
        plan = ltlpsi.plan(mission, time_limit=args.time_limit, progress=lambda s: print(s, file=sys.stderr))
        if plan.status != "planned":
            from ltlpsi.briefing import print_briefing

            print_briefing(mission, plan)
            return NO if plan.status == "infeasible" else UNKNOWN
        showing.draw(mission, args.output, plan, laps=args.laps)
    print(args.output)
    return YES
