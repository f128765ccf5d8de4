"""Times `ltlpsi plan` on seeded missions, prints the table of targets, and redraws the paper's plots."""

from __future__ import annotations

import argparse
import fnmatch
import json
import os
import platform
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.families import Case
from benchmarks.measure import Measurement, measure
from benchmarks.plots import METHODS, PLOTS, draw
from benchmarks.table import ROWS, markdown

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    known = [row.name for row in ROWS] + [f"plot-{plot.name}" for plot in PLOTS]
    parser = argparse.ArgumentParser(description=__doc__, epilog="names: " + " ".join(known))
    parser.add_argument(
        "names", nargs="*", default=["*"], help="rows and plots, or patterns such as 'jobs-*'"
    )
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--sizes", type=int, nargs="+", help="for the plots, in place of their own")
    parser.add_argument("--paper-limit", type=float, default=300, help="seconds for the paper's two methods")
    parser.add_argument(
        "--out", type=Path, default=ROOT / "out" / "bench", help="for missions, plans and figures"
    )
    parser.add_argument("--images", type=Path, default=ROOT / "docs" / "images", help="for the plots")
    args = parser.parse_args()
    for pattern in args.names:
        if not fnmatch.filter(known, pattern):
            parser.error(f"no row or plot is called '{pattern}'; the names are {' '.join(known)}")
    wanted = {name for pattern in args.names for name in fnmatch.filter(known, pattern)}

    def each_seed(name: str, case: Callable[..., Case], method: str | None) -> list[Measurement]:
        runs = []
        for seed in args.seeds:
            path = args.out / f"{name}-seed{seed}.yaml"
            run = measure(
                case(seed=seed), path, method=method, time_limit=args.paper_limit if method else None
            )
            print(f"{path.stem} {method or 'ours'}: {run.seconds:.2f} s, {run.status}", file=sys.stderr)
            with (args.out / "figures.jsonl").open("a") as log:
                print(json.dumps({"name": name, "seed": seed, "method": method, **run._asdict()}), file=log)
            runs.append(run)
        return runs

    if rows := [row for row in ROWS if row.name in wanted]:
        results = {row.name: each_seed(row.name, row.case, row.method) for row in rows}
        print(
            f"{_machine()}; seeds {', '.join(map(str, args.seeds))}.\n\n{markdown(rows, results)}", flush=True
        )
    for plot in (plot for plot in PLOTS if f"plot-{plot.name}" in wanted):
        series = {
            label: {
                n: each_seed(f"{plot.name}-{n}", partial(plot.case, n), method)
                for n in args.sizes or plot.sizes
            }
            for label, method in METHODS.items()
        }
        image = args.images / f"time-against-{plot.name}.png"
        draw(plot, series, image)
        print(f"wrote {image}", file=sys.stderr)


def _machine() -> str:
    info = Path("/proc/cpuinfo").read_text().splitlines()
    model = next(
        (line.partition(":")[2].strip() for line in info if line.startswith("model name")), platform.machine()
    )
    return f"{model}, {len(os.sched_getaffinity(0))} cores, Python {platform.python_version()}"


if __name__ == "__main__":
    main()
