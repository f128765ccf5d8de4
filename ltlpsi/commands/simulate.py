"""`ltlpsi simulate`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ltlpsi.arguments import add_mission, positive_integer, read_mission, read_plan
from ltlpsi.cli import NO, UNKNOWN, YES

if TYPE_CHECKING:
    from ltlpsi.terminal import Line
    from ltlpsi_sim.virtual.conditions import Conditions
    from ltlpsi_sim.virtual.run import Summary

HELP = "run the executors' logic under random durations and a bad network, in virtual time"

_CONDITIONS = (
    ("spread", float, "RATIO", "the longest duration of an action over its shortest (100)"),
    ("loss", float, "P", "the share of messages that are lost (0.1; at most 0.9)"),
    ("repeats", float, "P", "the share of messages that come again later (0.05)"),
    ("delay", float, "SECONDS", "the longest that a message takes (0.05)"),
    ("late", float, "SECONDS", "the latest that a node starts (0)"),
    ("offset", float, "SECONDS", "the most that a robot's clock is off (0)"),
    ("partitions", int, "N", "times that the network splits in a run (0)"),
    ("restarts", int, "N", "times that an executor or the planner is killed in a run (0)"),
    ("outage", float, "SECONDS", "the longest that a partition or restart lasts (10)"),
    ("tolerance", float, "SECONDS", "the skew up to which a tight instant counts as one (1)"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("--plan", metavar="PLAN", help="a plan file, right or wrong (default: plan now)")
    parser.add_argument("--runs", metavar="N", type=positive_integer, default=1, help="how many runs (1)")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="the first run's seed (0)")
    parser.add_argument("--laps", metavar="N", type=positive_integer, default=3, help="rounds of a cycle (3)")
    parser.add_argument(
        "--trace", metavar="FILE", help="write the first run that goes wrong, or else the first"
    )
    parser.add_argument(
        "--fail",
        metavar="ROBOT[:CAPABILITY]@SECONDS",
        action="append",
        default=[],
        help="lose a robot or a capability at that time, and replan; may be repeated",
    )
    group = parser.add_argument_group("conditions")
    for name, kind, metavar, text in _CONDITIONS:
        group.add_argument(f"--{name}", metavar=metavar, type=kind, help=text)


def run(args: argparse.Namespace) -> int:
    import ltlpsi
    from ltlpsi.terminal import show
    from ltlpsi_model.output import check_writable
    from ltlpsi_sim.virtual.conditions import Conditions, parse_failure
    from ltlpsi_sim.virtual.run import simulate, simulate_run

    mission = read_mission(args)
    chosen = {name: getattr(args, name) for name, *_ in _CONDITIONS if getattr(args, name) is not None}
    conditions = Conditions(failures=tuple(parse_failure(text, mission) for text in args.fail), **chosen)
    if args.trace is not None:
        check_writable(args.trace, args.mission, args.plan)
    if args.plan is None:
        plan = ltlpsi.plan(mission, progress=lambda text: print(text, file=sys.stderr))
        if plan.status != "planned":
            from ltlpsi.briefing import print_briefing

            print_briefing(mission, plan)
            return NO if plan.status == "infeasible" else UNKNOWN
    else:
        plan = read_plan(args.plan, mission)
    if conditions.failures:
        from ltlpsi.dependencies import require_spot

        require_spot()
    summary = simulate(mission, plan, runs=args.runs, seed=args.seed, conditions=conditions, laps=args.laps)
    if args.trace is not None:
        ltlpsi.save_trace(
            simulate_run(mission, plan, summary.worst.seed, conditions, args.laps).trace, args.trace
        )
    show(_lines(summary, conditions, args))
    if summary.holds:
        return YES
    return (
        UNKNOWN if all(each.holds or each.status == "unknown" for each in summary.examples.values()) else NO
    )


def _lines(summary: Summary, conditions: Conditions, args: argparse.Namespace) -> Iterator[Line]:
    from ltlpsi.terminal import Line

    def share(count: int) -> str:
        return f"{count} of {args.runs} run{'s' * (args.runs > 1)}"

    for status, example in sorted(summary.examples.items(), key=lambda each: not each[1].holds):
        count = share(summary.counts[status])
        if status == "holds":
            yield Line("Holds", f"in {count}", "bold green")
        elif example.holds:
            yield Line(
                "Holds",
                f"up to latency in {count}: broken only within the skew of a tight step",
                "bold yellow",
            )
        else:
            yield Line(status.capitalize(), f"in {count}. Seed {example.seed}: {example.reason}", "bold red")
    if summary.replanned:
        yield Line(
            "Replan", f"in {share(summary.replanned)}; the planner took at most {summary.replanning:.2f} s"
        )
    last = summary.worst.plans[-1]
    if summary.replanned and summary.worst.holds and len(last.team) <= 20:
        team = "   ".join(f"{robot} {{{', '.join(held)}}}" for robot, held in last.team.items())
        yield Line("Team", f"at the end of seed {summary.worst.seed}: {team}")
    if summary.durations:
        yield Line("Time", _range(summary.durations, 1, "s"))
    if summary.skews:
        beyond = sum(skew > conditions.tolerance for skew in summary.skews)
        warning = f"; above the tolerance of {conditions.tolerance:g} s in {share(beyond)}" if beyond else ""
        yield Line("Skew", _range(summary.skews, 1000, "ms") + warning, "bold yellow" if beyond else "bold")
    if last.cyclic and summary.durations:
        yield Line(
            "Cycle", f"stopped after {args.laps} laps. That its goals recur is for 'ltlpsi verify' to prove"
        )
    yield Line(
        "Under",
        f"durations that vary {conditions.spread:g}-fold, {conditions.loss:.0%} message loss, "
        f"delays up to {conditions.delay:g} s",
    )
    if args.trace is not None:
        yield Line("Trace", f"{args.trace} (seed {summary.worst.seed})")


def _range(values: tuple[float, ...], scale: float, unit: str) -> str:
    low, middle, high = (f"{values[index] * scale:.0f} {unit}" for index in (0, len(values) // 2, -1))
    return low if low == high else f"{low} to {high}, median {middle}"
