"""The fault campaign, in virtual time. It exits with status 1 if anything is wrong."""

from __future__ import annotations

import argparse
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from support import campaign, exploration, judge, losses, patrols, upheavals
from support.plans import mission, without_waits

from ltlpsi_sim.virtual.run import simulate

REPLANNING = 1.0
"""Seconds that a plan for the rest of one of the paper's tasks may take."""


def lost_robots(runs: int, pool: Executor) -> Iterator[str]:
    """In one process, with the others idle, since it is timed."""
    for name, failure, expected in losses.SCENARIOS:
        summary, complaints = losses.scenario(name, failure, expected, runs)
        took = f"replanned in at most {summary.replanning:.2f} s"
        print(f"{name} --fail {failure}: {_counted(Counter(summary.counts))}; {took}")
        if not summary.holds:
            print(f"   {summary.worst.reason}")
        yield from complaints
        if summary.replanning >= REPLANNING:
            yield f"{name} --fail {failure}: {took}"


def paper_tasks(runs: int, pool: Executor) -> Iterator[str]:
    names = "task1", "task2"
    for name, (held, skew, rushed) in zip(names, pool.map(partial(_paper_task, runs), names), strict=True):
        tight = f", with a skew of at most {skew * 1000:.0f} ms" if skew else ""
        print(f"{name}: {held} of {runs} runs hold{tight}; without the plan's waits, {rushed} do")
        if held < runs or rushed == runs:
            yield f"{name}: every run should hold, and without the waits not every one"


def hostile_network(runs: int, pool: Executor) -> Iterator[str]:
    skews = []
    counts: dict[str, Counter[str]] = {name: Counter() for name in campaign.CASES}
    for seed, (name, status, skew, complaint) in enumerate(pool.map(_hostile, range(runs), chunksize=50)):
        counts[name][status] += 1
        skews += [skew] * campaign.planned(name).tight
        if complaint:
            yield f"{name}, seed {seed}: {complaint}"
    for name, count in counts.items():
        print(f"{name} ({'tight' if campaign.planned(name).tight else 'loose'}): {_counted(count)}")
    if skews:
        skews.sort()
        print(f"skew of tight plans: median {skews[len(skews) // 2]:.2f} s, at most {skews[-1]:.1f} s")


def random_upheavals(runs: int, pool: Executor) -> Iterator[str]:
    counts: Counter[str] = Counter()
    handovers = 0
    for seed, (status, plans, complaints) in enumerate(pool.map(_upheaval, range(runs), chunksize=10)):
        counts[status] += 1
        handovers += plans - 1
        yield from (f"random mission {seed}: {complaint}" for complaint in complaints)
    print(f"{runs} missions, {handovers} changes of plan: {_counted(counts)}")


def patrol(rounds: int, pool: Executor) -> Iterator[str]:
    run, sizes = patrols.patrol(rounds)
    half = len(sizes) // 2
    early, late = max(sizes[:half]), max(sizes[half:])
    print(f"{rounds} rounds: {run.status}; objects: at most {early} in the first half, {late} in the second")
    if not run.holds or judge.refuted(mission(patrols.NAME).task, run.trace) or late >= 1.2 * early:
        yield "the patrol has failed or grown"


def protocol(rounds: int, pool: Executor) -> Iterator[str]:
    plans = exploration.PLANS | exploration.LARGE_PLANS
    jobs = {name: pool.submit(exploration.explore, plan, rounds=rounds) for name, plan in plans.items()}
    for name, job in jobs.items():
        try:
            print(f"{name}: {job.result():,} states, no early start and no deadlock")
        except (exploration.Early, exploration.Stuck) as error:
            yield f"{name}: {error!r}"


def _paper_task(runs: int, name: str) -> tuple[int, float, int]:
    """The runs that the judge passes, their widest skew, and the runs that it passes without the waits."""

    def held(plan) -> tuple[int, float]:
        verdicts, task = [], mission(name).task
        summary = simulate(
            mission(name), plan, runs=runs, each=lambda run: verdicts.append(judge.holds(task, run.trace))
        )
        return sum(verdicts), max(summary.skews, default=0.0)

    return *held(campaign.planned(name)), held(without_waits(campaign.planned(name)))[0]


def _hostile(seed: int) -> tuple[str, str, float, str | None]:
    name = campaign.CASES[seed % len(campaign.CASES)]
    run, complaint = campaign.trial(name, seed)
    return name, run.status, run.skew, complaint


def _upheaval(seed: int) -> tuple[str, int, list[str]]:
    trial = upheavals.upheaval(seed)
    return (trial[0].status, len(trial[0].plans), trial[1]) if trial else ("without a first plan", 1, [])


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{number} {status}" for status, number in counts.most_common())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--runs", type=int, default=10_000, help="of the hostile network; the others scale with it"
    )
    parser.add_argument("--only", help="one section, by its name")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    args = parser.parse_args()
    sections = [
        (lost_robots, args.runs // 100),
        (paper_tasks, max(20, args.runs // 10)),
        (hostile_network, args.runs),
        (random_upheavals, args.runs // 20),
        (patrol, max(40, args.runs // 10)),
        (protocol, 2),
    ]
    names = [section.__name__ for section, _ in sections]
    if args.only not in (None, *names):
        parser.error(f"--only takes one of {', '.join(names)}")
    if args.jobs is not None and args.jobs < 1:
        parser.error("--jobs takes a number from 1 up")
    wrong: list[str] = []
    with ProcessPoolExecutor(args.jobs) as pool:
        for section, size in sections:
            if args.only in (None, section.__name__):
                print(f"== {section.__name__}", flush=True)
                began = time.monotonic()
                wrong += section(max(1, size), pool)
                print(f"   {time.monotonic() - began:.0f} s", flush=True)
    print("\n".join(wrong) or "Nothing is wrong.")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
