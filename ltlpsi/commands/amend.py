"""`ltlpsi amend`."""

from __future__ import annotations

import argparse

from ltlpsi.commands import _operator

HELP = "tell the planner node of a loss, a return, a door, or an interrupted action"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("verb", type=str.lower, choices=("lose", "join", "close", "open", "done", "redo"))
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="+",
        help="lose ROBOT [CAPABILITY]; join ROBOT; close or open REGION REGION; "
        "done or redo ROBOT [ACTION], for an action that a crash interrupted",
    )
    _operator.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with _operator.connect(args) as remote:
        return _operator.answer(*remote.amend(args.verb, args.names))
