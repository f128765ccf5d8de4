"""The fault campaign, in virtual time. It exits with status 1 if anything is wrong."""

from __future__ import annotations

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from support import campaign, exploration, judge, losses, patrols
from support.plans import mission

from ltlpsi_sim.virtual.run import simulate


def paper_tasks(runs: int) -> list[str]:
    wrong = []
    for name in "task1", "task2":
        task, verdicts, began = mission(name).task, [], time.process_time()
        summary = simulate(
            mission(name),
            campaign.planned(name),
            runs=runs,
            each=lambda run, task=task, verdicts=verdicts: verdicts.append(judge.holds(task, run.trace)),
        )
        skew = f", skew at most {summary.skews[-1] * 1000:.0f} ms" if summary.skews else ""
        print(f"{name}: {sum(verdicts)} of {runs} runs hold{skew} ({time.process_time() - began:.1f} s)")
        wrong += [f"{name}, seed {seed}: violated" for seed, holds in enumerate(verdicts) if not holds]
    return wrong


def hostile_network(runs: int) -> list[str]:
    wrong, skews = [], []
    counts: dict[str, Counter[str]] = {name: Counter() for name in campaign.CASES}
    for seed in range(runs):
        name = campaign.CASES[seed % len(campaign.CASES)]
        run, complaint = campaign.trial(name, seed)
        counts[name][run.status] += 1
        skews += [run.skew] * run.plans[0].tight
        wrong += [f"{name}, seed {seed}: {complaint}"] * bool(complaint)
    for name, count in counts.items():
        kind = "tight" if campaign.planned(name).tight else "loose"
        print(f"{name} ({kind}): " + ", ".join(f"{n} {status}" for status, n in count.most_common()))
    if skews:
        skews.sort()
        print(f"skew of tight plans: median {skews[len(skews) // 2]:.2f} s, at most {skews[-1]:.1f} s")
    return wrong


def lost_robots(runs: int) -> list[str]:
    wrong = []
    for name, failure, expected in losses.SCENARIOS:
        summary, complaints = losses.scenario(name, failure, expected, runs)
        print(f"{name} --fail {failure}: {summary.counts}, replanned in at most {summary.replanning:.2f} s")
        wrong += complaints
    return wrong


def random_losses(runs: int) -> list[str]:
    trials = [(seed, losses.random_loss(seed)) for seed in range(runs)]
    print(dict(Counter(trial[0].status for _, trial in trials if trial)))
    return [f"random mission {seed}: {trial[1]}" for seed, trial in trials if trial and trial[1]]


def patrol(rounds: int) -> list[str]:
    run, sizes = patrols.patrol(rounds)
    half = len(sizes) // 2
    early, late = max(sizes[:half]), max(sizes[half:])
    print(f"{rounds} rounds: {run.status}; objects: at most {early} in the first half, {late} in the second")
    holds = run.holds and not judge.refuted(mission(patrols.NAME).task, run.trace)
    return [] if holds and late < 1.2 * early else ["the patrol has failed or grown"]


def protocol(rounds: int) -> list[str]:
    wrong = []
    for name, plan in (exploration.PLANS | exploration.LARGE_PLANS).items():
        try:
            print(f"{name}: {exploration.explore(plan, rounds=rounds):,} states")
        except (exploration.Early, exploration.Stuck) as error:
            wrong.append(f"{name}: {error!r}")
    return wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--runs", type=int, default=10_000, help="of the hostile network; the others scale with it"
    )
    parser.add_argument("--only", help="one section, by its name")
    args = parser.parse_args()
    sections = [
        (paper_tasks, args.runs // 10),
        (hostile_network, args.runs),
        (lost_robots, args.runs // 100),
        (random_losses, args.runs // 10),
        (patrol, max(40, args.runs // 10)),
        (protocol, 2),
    ]
    names = [section.__name__ for section, _ in sections]
    if args.only not in (None, *names):
        parser.error(f"--only takes one of {', '.join(names)}")
    wrong = []
    for section, size in sections:
        if args.only in (None, section.__name__):
            print(f"== {section.__name__}", flush=True)
            began = time.process_time()
            wrong += section(max(1, size))
            print(f"   {time.process_time() - began:.0f} CPU s", flush=True)
    print("\n".join(wrong) or "Nothing is wrong.")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
