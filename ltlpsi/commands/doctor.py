"""`ltlpsi doctor`."""

from __future__ import annotations

import argparse
import os
import sys
import time
from typing import TYPE_CHECKING

from ltlpsi.arguments import add_mission, positive_number, read_mission
from ltlpsi.cli import NO, YES
from ltlpsi.terminal import Line, show
from ltlpsi_model.errors import InputError
from ltlpsi_model.names import counted, suggestion

if TYPE_CHECKING:
    from ltlpsi_executor.checkup.finding import Finding
    from ltlpsi_executor.lab.lab import Lab
    from ltlpsi_model.mission import Mission

HELP = "check a lab's pose feeds, drivers and clocks for a mission, without moving anything"

LISTEN = 2.0
"""Seconds of the wall clock."""
_STYLES = {"ok": "green", "note": "bold yellow", "fault": "bold red"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("--lab", metavar="FILE", required=True, help="the lab file")
    parser.add_argument(
        "--robot", metavar="NAME", help="this is that robot's computer: check only what it needs"
    )
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=positive_number,
        default=8.0,
        help="how long to wait for nodes to be found (default: 8)",
    )
    parser.add_argument("--use-sim-time", action="store_true", help="take the time from /clock")


def run(args: argparse.Namespace) -> int:
    from ltlpsi_executor.lab.lab_file import load_lab
    from ltlpsi_ros import messages

    mission = read_mission(args)
    if args.robot is not None and args.robot not in mission.robots:
        raise InputError(f"the mission has no robot '{args.robot}'. {suggestion(args.robot, mission.robots)}")
    lab = load_lab(args.lab, mission, warn=lambda warning: print(warning, file=sys.stderr))
    messages.load()
    findings = _examine(mission, lab, args)
    lines = [Line(f.level.title(), f"{f.subject}: {f.words}", _STYLES[f.level]) for f in findings]
    faults, domain = sum(f.level == "fault" for f in findings), os.environ.get("ROS_DOMAIN_ID") or "0"
    summary = f"{counted(faults, 'fault')} with ROS_DOMAIN_ID={domain}"
    show([*lines, Line("Not ready", summary, "bold red") if faults else Line("Ready", summary, "bold green")])
    return NO if faults else YES


def _examine(mission: Mission, lab: Lab, args: argparse.Namespace) -> list[Finding]:
    import rclpy
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.parameter import Parameter
    from rclpy.signals import SignalHandlerOptions

    from ltlpsi_executor.checkup.examination import Examination
    from ltlpsi_ros.spin import Shell

    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    timing = [Parameter("use_sim_time", value=args.use_sim_time)]
    node = Shell(f"doctor_{os.getpid()}", namespace="/ltlpsi", context=context, parameter_overrides=timing)
    executor = SingleThreadedExecutor(context=context)
    try:
        executor.add_node(node)
        examination = Examination(node, mission, lab, args.robot)

        def listen(seconds: float, *, until_complete: bool) -> None:
            end = time.monotonic() + seconds
            while time.monotonic() < end and not (until_complete and node.now() and examination.complete):
                executor.spin_once(timeout_sec=0.01)
                examination.listen()

        listen(args.timeout, until_complete=True)
        # Messages start to flow a moment after their publisher has been found.
        listen(LISTEN / 4, until_complete=False)
        examination.begin()
        listen(LISTEN, until_complete=False)
        return examination.findings()
    finally:
        executor.shutdown()
        node.destroy_node()
        context.try_shutdown()
