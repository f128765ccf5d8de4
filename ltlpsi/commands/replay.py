"""`ltlpsi replay`."""

from __future__ import annotations

import argparse
import os

from ltlpsi.cli import YES
from ltlpsi_model.errors import InputError

HELP = "write one HTML file that plays a trace"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE", help="from 'simulate --trace' or 'run --trace'")
    parser.add_argument("-o", "--output", metavar="F.html", required=True, help="the page to write")
    parser.add_argument("--mission", metavar="MISSION", help="in place of the one that the trace holds")


def run(args: argparse.Namespace) -> int:
    import ltlpsi
    from ltlpsi.showing import replay
    from ltlpsi_model.output import check_writable

    trace = ltlpsi.load_trace(args.trace)
    mission = None if args.mission is None else ltlpsi.load_mission(args.mission)
    check_writable(args.output, args.trace, args.mission)
    try:
        replay(trace, args.output, mission=mission, title=os.path.basename(args.trace))
    except InputError as error:
        raise InputError(f"{args.trace}: {error}") from error
    print(os.path.abspath(args.output))
    return YES
