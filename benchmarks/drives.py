"""Random traffic: the pilots in closed loop with the simulated world, in virtual time.

It exits with status 1 if a robot touches anything or leaves its way. A drive that sticks is counted, since
taking turns is a heuristic.
"""

from __future__ import annotations

import argparse
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from support.driving import faults, unfinished
from support.random_drives import random_drive

from ltlpsi.arguments import positive_integer

LIMIT = 600.0


class Result(NamedTuple):
    robots: int
    moves: int
    seconds: float
    faults: list[str]
    stuck: list[str]


def drive(seed: int) -> Result:
    done = random_drive(seed).run(LIMIT)
    moves = sum(len(driver.finishes) for driver in done.drivers.values())
    stuck = [
        f"{name} is stuck" + (f" behind {', '.join(report.blocked_by)}" if report.blocked_by else "")
        for name, report in unfinished(done).items()
    ]
    return Result(len(done.robots), moves, done.world.time, faults(done), stuck)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=positive_integer, default=100, help="how many drives (100)")
    parser.add_argument("--seed", type=int, default=0, help="the first drive's seed (0)")
    parser.add_argument("--jobs", type=positive_integer, help="processes (default: one a core)")
    args = parser.parse_args()
    seeds, results = range(args.seed, args.seed + args.runs), []
    with ProcessPoolExecutor(args.jobs) as pool:
        for seed, result in zip(seeds, pool.map(drive, seeds), strict=True):
            results.append(result)
            words = "; ".join(result.faults + result.stuck) or "through"
            print(f"seed {seed}: {result.robots} robots, {result.seconds:.0f} s, {words}", flush=True)
    unsafe = sum(bool(result.faults) for result in results)
    times = [result.seconds for result in results if not result.stuck]
    robots, moves = sum(result.robots for result in results), sum(result.moves for result in results)
    print(
        f"{len(results)} drives, {robots} robots, {moves} moves: "
        f"{unsafe} with a fault, {len(results) - len(times)} unfinished after {LIMIT:.0f} s"
    )
    if times:
        print(
            f"the others took {statistics.median(times):.0f} s in the median, and at most {max(times):.0f} s"
        )
    return 1 if unsafe else 0


if __name__ == "__main__":
    sys.exit(main())
