"""What the commands that speak to a running planner node share."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from ltlpsi.arguments import positive_number
from ltlpsi.cli import NO, YES
from ltlpsi_model.mistakes import printable

if TYPE_CHECKING:
    from ltlpsi.remote import Remote


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=positive_number,
        default=10.0,
        help="how long to wait for the planner node (default: 10)",
    )


def connect(args: argparse.Namespace) -> Remote:
    from ltlpsi_ros import messages

    messages.load()
    from ltlpsi.remote import Remote

    return Remote(args.timeout)


def control(verb: str, args: argparse.Namespace) -> int:
    with connect(args) as remote:
        return answer(*remote.control(verb))


def answer(success: bool, words: str) -> int:
    if success:
        print(f"Done. The mission is {words}.")
    else:
        print(f"Refused: {printable(words)}", file=sys.stderr)
    return YES if success else NO
