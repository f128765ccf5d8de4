"""Command-line arguments that several commands share."""

from __future__ import annotations

import argparse
import math
import sys
from typing import TYPE_CHECKING

from ltlpsi_model.errors import InputError

if TYPE_CHECKING:
    from ltlpsi_model.mission import Mission
    from ltlpsi_model.plan import Plan


def positive_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number above 0, found '{text}'")
    return number


def positive_integer(text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 18 or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, found '{text}'")
    return int(text)


def add_mission(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("mission", metavar="MISSION", help="a mission file, YAML or JSON")


def read_mission(args: argparse.Namespace) -> Mission:
    """The mission that the command names. Its first warnings go to standard error."""
    from ltlpsi_model.mission_file import load_mission
    from ltlpsi_model.mistakes import Mistake

    warnings: list[Mistake] = []
    mission = load_mission(args.mission, warn=warnings.append)
    for warning in warnings[:3]:
        print(warning, file=sys.stderr)
    if len(warnings) > 3:
        print("'ltlpsi check' shows the other warnings.", file=sys.stderr)
    return mission


def read_plan(path: str, mission: Mission) -> Plan:
    """The plan in this file, which must hold one. Warnings go to standard error."""
    from ltlpsi_model.plan_file import load_plan

    plan = load_plan(path, mission, warn=lambda warning: print(warning, file=sys.stderr))
    if plan.status != "planned":
        raise InputError(f"{path}: holds no plan: its status is '{plan.status}'.")
    return plan
