"""The paper's two plots, time against robots and against bindings, with our planner added."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.families import Case, task1
from benchmarks.measure import Measurement

METHODS = {"paper": "paper", "instantaneous": "instantaneous", "ours": None}
Series = Mapping[str, Mapping[int, Sequence[Measurement]]]
"""By method and size, a measurement for each seed."""


class Plot(NamedTuple):
    name: str
    title: str
    sizes: tuple[int, ...]
    case: Callable[..., Case]
    scale: str


PLOTS = [
    Plot("robots", "Task 1, 3 bindings", (4, 10, 30, 100, 300, 1000), task1, "log"),
    Plot("bindings", "Task 1, 40 robots", (3, 6, 9, 12, 14, 16, 18, 20, 32), partial(task1, 40), "linear"),
]


def draw(plot: Plot, series: Series, path: Path) -> None:
    """Medians with min and max bars. The legend names the sizes at which some seed gave no plan."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (method, runs), marker in zip(series.items(), "s^o", strict=False):
        times = {
            size: [run.seconds for run in seeds]
            for size, seeds in runs.items()
            if all(run.status == "planned" for run in seeds)
        }
        middle = [median(seconds) for seconds in times.values()]
        bars = [[abs(end(t) - median(t)) for t in times.values()] for end in (min, max)]
        failed = ", ".join(str(size) for size in runs if size not in times)
        label = f"{method} (no plan at {failed})" if failed else method
        axes.errorbar(list(times), middle, yerr=bars, marker=marker, capsize=3, label=label)
    sizes = sorted({size for runs in series.values() for size in runs})
    axes.set(
        title=plot.title, xlabel=plot.name, ylabel="seconds, whole process", xscale=plot.scale, yscale="log"
    )
    axes.set_xticks(sizes, [str(size) for size in sizes])
    axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    axes.yaxis.set_major_formatter("{x:g}")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0.1), max(high, 10))
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=120)
