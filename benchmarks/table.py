"""The rows of the benchmark with their targets, and the Markdown table that holds figures against them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from statistics import median
from typing import NamedTuple

from benchmarks.families import Case, patrols, task1, tour, watched_jobs
from benchmarks.measure import Measurement

MOST_MEGABYTES = 2048
Results = Mapping[str, Sequence[Measurement]]


class Row(NamedTuple):
    """`gap` is the share by which the cost may exceed the case's bound. `ratio` is (other row, least, most)
    for this row's median time over the other's."""

    name: str
    title: str
    case: Callable[..., Case]
    seconds: float | None = None
    gap: float | None = None
    ratio: tuple[str, float | None, float | None] | None = None
    method: str | None = None


def _watched_rows(suffix: str, words: str, *, own_cell: bool) -> list[Row]:
    def row(side: int, robots: int, goals: int, seconds: float, *, chained: bool = False) -> Row:
        return Row(
            f"jobs-{goals}{'-chained' * chained}{suffix}",
            f"Watched jobs{words}{', chained' * chained}: {side}x{side}, {robots:,} robots, {goals} goals",
            partial(watched_jobs, side, robots, goals, chained=chained, own_cell=own_cell),
            seconds,
            gap=0.15 if goals >= 40 else None,
        )

    return [
        row(10, 12, 8, 3),
        row(20, 100, 40, 10),
        row(20, 100, 40, 20, chained=True),
        row(32, 1000, 200, 60),
    ]


ROWS = [
    Row("robots-100", "Task 1, 100 robots", partial(task1, 100)),
    Row("robots-1000", "Task 1, 1,000 robots", partial(task1, 1000), 5, ratio=("robots-100", None, 12)),
    Row("bindings-16", "Task 1, 40 robots, 16 bindings", partial(task1, 40, 16), 2),
    Row(
        "bindings-16-paper",
        "The same with `--method paper`",
        partial(task1, 40, 16),
        ratio=("bindings-16", 100, None),
        method="paper",
    ),
    Row("bindings-32", "Task 1, 40 robots, 32 bindings", partial(task1, 40, 32), 2),
    Row("bindings-32-cost", "The same with objective `cost`", partial(task1, 40, 32, objective="cost"), 2),
    *_watched_rows("", "", own_cell=False),
    Row(
        "jobs-200-anywhere",
        "The same with robots that may start on a site",
        partial(watched_jobs, 32, 1000, 200, anywhere=True),
        60,
        gap=0.15,
    ),
    *_watched_rows("-errand", " with errands", own_cell=True),
    Row("tour-12", "One robot, 12 regions", partial(tour, 12), 10, gap=0),
    Row("tour-30", "One robot, 30 regions", partial(tour, 30), 10),
    Row("patrols-20", "Patrols, 20 robots", partial(patrols, 20), 20),
    Row("patrols-20-pairs", "The same with a rule for every pair", partial(patrols, 20, every_pair=True), 20),
]


def markdown(rows: Sequence[Row], results: Results) -> str:
    lines = [
        (
            "Mission",
            "Target",
            "Seconds: median (min to max)",
            "Peak MB",
            "Plan kB",
            "Cost",
            "Over the bound",
            "Met",
        ),
        ("---",) * 8,
    ]
    for row in rows:
        runs = results[row.name]
        times, gaps = [run.seconds for run in runs], _gaps(runs)
        ratio = _ratio(row, results)
        missed = list(misses(row, results))
        lines.append(
            (
                row.title,
                ", ".join(_targets(row)),
                f"{median(times):.2f} ({min(times):.2f} to {max(times):.2f})"
                + (f", {ratio:.1f} times" if ratio else ""),
                f"{max(run.megabytes for run in runs):.0f}",
                f"{max(run.plan_bytes for run in runs) / 1000:.1f}",
                ", ".join(_cost(run) for run in runs),
                f"{max(gaps):.1%} at most" if gaps else "",
                "no: " + ", ".join(missed) if missed else "yes",
            )
        )
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def misses(row: Row, results: Results) -> Iterator[str]:
    """The targets that a row misses. Its worst seed counts."""
    runs = results[row.name]
    yield from sorted({run.status for run in runs} - {"planned"})
    if row.method is None:
        if any(run.status == "planned" and run.verdict != "correct" for run in runs):
            yield "not verified"
        if any(run.megabytes > MOST_MEGABYTES for run in runs):
            yield "memory"
    if row.seconds is not None and any(run.seconds > row.seconds for run in runs):
        yield "time"
    if row.gap is not None and any(gap > row.gap + 1e-9 for gap in _gaps(runs)):
        yield "cost"
    if row.gap == 0 and not all(run.optimal for run in runs):
        yield "not proved optimal"
    if any(gap < -1e-9 for gap in _gaps(runs)):
        yield "cost below the bound, so one of them is wrong"
    if row.ratio:
        ratio, (other, least, most) = _ratio(row, results), row.ratio
        if ratio is None:
            yield f"no figure for {other}"
        elif not (least or 0) <= ratio <= (most or ratio):
            yield "ratio"


def _gaps(runs: Sequence[Measurement]) -> list[float]:
    return [run.cost / run.bound - 1 for run in runs if run.cost is not None and run.bound]


def _ratio(row: Row, results: Results) -> float | None:
    others = results.get(row.ratio[0], ()) if row.ratio else ()
    if not others or any(run.status != "planned" for run in others):
        return None
    return median(run.seconds for run in results[row.name]) / median(run.seconds for run in others)


def _targets(row: Row) -> Iterator[str]:
    if row.seconds is not None:
        yield f"{row.seconds:g} s"
    if row.gap is not None:
        yield f"within {row.gap:.0%}" if row.gap else "optimal"
    if row.ratio:
        other, least, most = row.ratio
        yield f"{f'at least {least}' if least else f'at most {most}'} times `{other}`"


def _cost(run: Measurement) -> str:
    if run.cost is None:
        return "none"
    bound = "" if run.lower_bound is None else f" (≥ {run.lower_bound:g})"
    return f"{run.cost:g}" + (" (optimal)" if run.optimal else bound)
