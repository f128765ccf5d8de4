"""Where each robot of a trace is at each time: its true poses if the trace has them, else a likely way."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import shapely

from ltlpsi_model.map import Point
from ltlpsi_model.plane import bearing, legs, wrap
from ltlpsi_model.trace import EventRow, LabelRow, Trace
from ltlpsi_view.chart import Chart
from ltlpsi_view.routes import Router, length

_TOLERANCE = 0.01
"""A pose is dropped if it is this near, in metres, to the line between those that are kept."""


class Fix(NamedTuple):
    """Between two fixes a robot moves evenly. `arriving`: on a likely way from a border to rest."""

    t: float
    x: float
    y: float
    yaw: float
    arriving: bool = False


class _Visit(NamedTuple):
    region: str
    set_out: float
    entered: float


def tracks(chart: Chart, trace: Trace, end: float) -> dict[str, list[Fix]]:
    """A track for every robot of the mission, from 0 to at most `end`."""
    poses: dict[str, list[Fix]] = {name: [] for name in chart.mission.robots}
    labels: dict[str, list[LabelRow]] = {name: [] for name in chart.mission.robots}
    for row in trace.rows:
        if isinstance(row, LabelRow) and row.robot in labels:
            labels[row.robot].append(row)
        elif isinstance(row, EventRow) and "pose" in row.data and row.data["robot"] in poses:
            poses[row.data["robot"]].append(Fix(row.t, *row.data["pose"]))
    if chart.to_scale and all(poses.values()):
        return {name: _thinned(fixes) for name, fixes in poses.items()}
    router = Router(chart)
    return {
        name: _thinned(fixes) if chart.to_scale and fixes else _likely(chart, router, name, labels[name], end)
        for name, fixes in poses.items()
    }


def region_of(label: Iterable[str], regions: Collection[str]) -> str | None:
    return next((p[:-2] for p in label if p.endswith("_c") and p[:-2] in regions), None)


def place(track: Sequence[Fix], t: float) -> Point:
    """Where a robot does what it does at that time. On a border that is the place for which it is making."""
    index = max(0, bisect_right(track, t, key=lambda fix: fix.t) - 1)
    while track[index].arriving:
        index += 1
    return track[index].x, track[index].y


def _thinned(fixes: list[Fix]) -> list[Fix]:
    """Fixes are kept where the way bends, and where the robot changes its pace or turns on the spot."""
    if len(fixes) < 3:
        return fixes
    yaws = [fixes[0].yaw]
    for fix in fixes[1:]:
        yaws.append(yaws[-1] + wrap(fix.yaw - yaws[-1]))
    kept = {fixes[0].t, fixes[-1].t}
    for values in ([f.x for f in fixes], [f.y for f in fixes], [yaw / 10 for yaw in yaws]):
        line = shapely.LineString([(fix.t, value) for fix, value in zip(fixes, values, strict=True)])
        kept.update(t for t, _ in line.simplify(_TOLERANCE, preserve_topology=False).coords)
    return [fix for fix in fixes if fix.t in kept]


def _likely(chart: Chart, router: Router, robot: str, rows: list[LabelRow], end: float) -> list[Fix]:
    """The robot is on the border in the instant in which its label changes."""
    visits = _visits(chart, robot, rows)
    track = [Fix(0.0, *router.starts[robot])]
    regions = [chart.mission.robots[robot].start, *(visit.region for visit in visits)]
    for n, move in enumerate(router.moves(robot, router.starts[robot][:2], regions)):
        _, set_out, entered = visits[n]
        if entered == math.inf:
            _follow(track, move.out, set_out, end)
            break
        _follow(track, move.out + move.through, set_out, entered)
        border = len(track) - 1
        room = (visits[n + 1].entered if n + 1 < len(visits) else math.inf) - entered
        pace = (entered - set_out) / max(length(move.out + move.through), 1e-9)
        _follow(track, move.into, entered, min(end, entered + min(room / 2, pace * length(move.into))))
        track[border:-1] = [fix._replace(arriving=True) for fix in track[border:-1]]
    return track


def _visits(chart: Chart, robot: str, rows: list[LabelRow]) -> list[_Visit]:
    """A move that had not ended when the trace did is entered at infinity."""
    visits, here = [], chart.mission.robots[robot].start
    heading: tuple[str, float] | None = None
    for row in rows:
        region = region_of(row.true, chart.shapes) or here
        if region != here:
            visits.append(_Visit(region, heading[1] if heading else row.t, row.t))
            here, heading = region, None
        goal = next((name for name in row.true if name in chart.shapes and name != here), None)
        heading = heading or ((goal, row.t) if goal else None)
    return [*visits, _Visit(*heading, math.inf)] if heading else visits


def _follow(track: list[Fix], points: Sequence[Point], begin: float, end: float) -> None:
    begin = max(begin, track[-1].t)
    track.append(track[-1]._replace(t=begin))
    total, gone = length(points), 0.0
    for start, stop in legs(points):
        if (step := math.dist(start, stop)) > 1e-9:
            gone += step
            track.append(track[-1]._replace(yaw=bearing(start, stop)))
            track.append(Fix(begin + max(0.0, end - begin) * gone / total, *stop, track[-1].yaw))
