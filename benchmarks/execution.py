"""Execution on real DDS, in real time: `python -m benchmarks.execution [--robots 4 20] [--seconds 60]`.

Each robot has a room and an executor process of its own. For ever, it works once its left neighbour has, and
then taps together with three others. So each waits for as many robots, whatever the size of the fleet.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ltlpsi
from ltlpsi.nodes import simulation_nodes
from ltlpsi.running import workspace
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior, Plan, Step
from ltlpsi_model.trace import LabelRow, Trace
from ltlpsi_ros.domain import private_domain
from ltlpsi_ros.processes import Processes

GROUP = 4
IDLE_SECONDS = 10.0


def relay(count: int) -> tuple[Mission, Plan]:
    names = [f"r{i}" for i in range(count)]
    rooms = {
        f"room{i}": {"polygon": [[3 * i, 0], [3 * i + 3, 0], [3 * i + 3, 3], [3 * i, 3]]}
        for i in range(count)
    }
    doors = [
        {"between": [f"room{i - 1}", f"room{i}"], "at": [3 * i, 1.5], "width": 1} for i in range(1, count)
    ]
    mission = {
        "task": "G F work^1 & G !(work & tap)^2",
        "map": {"regions": rooms, "doors": doors},
        "capabilities": {"arm": {"actions": {"work": {"duration": 0.5}, "tap": {"duration": 0.5}}}},
        "robots": {
            name: {"start": f"room{i}", "capabilities": ["motion", "arm"]} for i, name in enumerate(names)
        },
    }
    behaviors = {
        name: Behavior(
            cycle=(
                Step(("work",), after={names[i - 1]: 1} if i else {}),
                Step(("tap",), together=f"group{i // GROUP}"),
            )
        )
        for i, name in enumerate(names)
    }
    team = {name: ("1",) if i == 0 else ("2",) for i, name in enumerate(names)}
    return ltlpsi.mission_from_data(mission), Plan(team=team, behaviors=behaviors)


class Tap:
    """Collects what the executors publish, each message with the time at which it was sent."""

    def __init__(self, mission: Mission, domain: int) -> None:
        import rclpy

        from ltlpsi_ros import topics
        from ltlpsi_ros.interfaces import msg

        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, domain_id=domain)
        self._node = rclpy.create_node("tap", context=self._context)
        feeds = [(msg.Report, topics.REPORTS), (msg.Commands, topics.COMMANDS)]
        feeds += [(msg.Progress, topics.of_robot(robot, "progress")) for robot in mission.robots]
        feeds += [(msg.Claim, topics.claims(region)) for region in mission.map.regions]
        qos = topics.lossy(4000)
        self._feeds = [
            self._node.create_subscription(kind, topic, lambda _: None, qos) for kind, topic in feeds
        ]
        self.heard: dict[str, list[tuple[float, Any]]] = defaultdict(list)

    def listen(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            time.sleep(1.0)
            for feed in self._feeds:
                with feed.handle:
                    while taken := feed.handle.take_message(feed.msg_type, False):
                        self.heard[feed.msg_type.__name__].append(
                            (taken[1]["source_timestamp"] / 1e9, taken[0])
                        )

    def close(self) -> None:
        self._node.destroy_node()
        self._context.try_shutdown()


def cpu_shares(pids: Sequence[int], tap: Tap, seconds: float) -> list[float]:
    """The share of a core that each process takes while the tap listens."""

    def used() -> list[float]:
        stats = (Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split() for pid in pids)
        return [(int(stat[11]) + int(stat[12])) / os.sysconf("SC_CLK_TCK") for stat in stats]

    began, before = time.monotonic(), used()
    tap.listen(seconds)
    return [(new - old) / (time.monotonic() - began) for old, new in zip(before, used(), strict=True)]


def measure(count: int, seconds: float) -> dict[str, Any]:
    mission, plan = relay(count)
    with workspace(mission, plan) as folder, private_domain(folder, 40 + count) as environment:
        os.environ.update(environment)
        from ltlpsi.remote import Remote

        files = {name: str(folder / f"{name}.json") for name in ("mission", "plan", "trace")}
        nodes = simulation_nodes(
            files["mission"],
            mission.robots,
            planner={"plan": files["plan"]},
            simulator={"trace": files["trace"]},
        )
        with Processes(environment, folder) as processes, Remote(60 + 5 * count) as remote:
            for node in nodes:
                processes.start(node.label, node.command())
            tap = Tap(mission, int(environment["ROS_DOMAIN_ID"]))
            while not processes.ended() and remote.status().stage != "ready":
                tap.listen(1)
            if ended := processes.ended():
                raise SystemExit("\n".join(map(processes.log, ended)))
            pids = [processes.running[node.label].pid for node in nodes[2:]]
            tap.listen(3)
            idle = cpu_shares(pids, tap, IDLE_SECONDS)
            tap.heard.clear()
            remote.control("start")
            began = time.monotonic()
            busy = cpu_shares(pids, tap, seconds)
            elapsed = time.monotonic() - began
            tap.close()
        trace = ltlpsi.load_trace(files["trace"])
    sent = Counter(message.robot for kind in tap.heard.values() for _, message in kind)
    names = list(mission.robots)
    return {
        "robots": count,
        "messages per robot per second": spread([sent[name] / elapsed for name in names], 1),
        "CPU of an idle executor, %": spread(idle, 100),
        "CPU of a working executor, %": spread(busy, 100),
        **timings("executor to executor", names, *told(tap)),
        **timings("ground truth", names, *seen(trace)),
    }


Times = dict[str, list[float]]
"""For each robot, a time for each of its steps."""


def told(tap: Tap) -> tuple[Times, Times]:
    """When each executor gave a step's commands, and when it told its peers that the step had finished."""
    begins: Times = defaultdict(list)
    ends: Times = defaultdict(list)
    for stamp, commands in tap.heard["Commands"]:
        begins[commands.robot].append(stamp)
    for stamp, progress in tap.heard["Progress"]:
        ends[progress.robot] += [stamp] * (progress.finished - len(ends[progress.robot]))
    return begins, ends


def seen(trace: Trace) -> tuple[Times, Times]:
    """When each action began and ended in the simulated robots, two more hops from the executors."""
    begins: Times = defaultdict(list)
    ends: Times = defaultdict(list)
    for row in trace.rows:
        if isinstance(row, LabelRow) and row.t:
            (begins if row.true & {"work", "tap"} else ends)[row.robot].append(row.t)
    return begins, ends


def timings(view: str, names: list[str], begins: Times, ends: Times) -> dict[str, Any]:
    delays = [
        begin - end
        for left, robot in zip(names, names[1:], strict=False)
        for begin, end, free in zip(
            begins[robot][::2], ends[left][::2], [0.0, *ends[robot][1::2]], strict=False
        )
        if free < end  # Otherwise the robot was not yet waiting.
    ]
    groups = [names[first : first + GROUP] for first in range(0, len(names), GROUP)]
    laps = (lap for group in groups for lap in zip(*(begins[robot][1::2] for robot in group), strict=False))
    skews = [max(lap) - min(lap) for lap in laps]
    return {
        f"hand-off, {view}, ms": spread(delays, 1000),
        f"skew of together, {view}, ms": spread(skews, 1000),
    }


def spread(values: Sequence[float], scale: float) -> dict[str, float]:
    ordered = sorted(value * scale for value in values)
    if not ordered:
        raise SystemExit("No step was taken in that time: give more --seconds.")
    figures = statistics.median(ordered), ordered[math.ceil(0.99 * len(ordered)) - 1], ordered[-1]
    return {
        **{k: round(v, 1) for k, v in zip(("median", "p99", "max"), figures, strict=True)},
        "samples": len(ordered),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--robots", type=int, nargs="+", default=[4, 20], help="sizes of the fleet")
    parser.add_argument("--seconds", type=float, default=60.0, help="how long each one works")
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each size")
    args = parser.parse_args()
    for count in args.robots:
        figures = measure(count, args.seconds)
        if args.json:
            print(json.dumps(figures), flush=True)
            continue
        print(
            f"\n| {figures.pop('robots')} executors | median | p99 | max | samples |\n|---|---|---|---|---|"
        )
        for name, row in figures.items():
            print(f"| {name} | {' | '.join(map(str, row.values()))} |", flush=True)


if __name__ == "__main__":
    main()
