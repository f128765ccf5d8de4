"""A trace, worked up into all that a picture or a replay page shows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.names import listed
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.trace import EventRow, LabelRow, Trace
from ltlpsi_view.chart import Chart, chart_of
from ltlpsi_view.progress import Progress, task_progress
from ltlpsi_view.timeline import Timeline, timeline
from ltlpsi_view.tracks import Fix, tracks

_AFTERMATH = 0.06
"""The share of its length for which a trace is shown beyond its last row, so that the last state is seen."""


@dataclass(frozen=True)
class Recording:
    """Without a mission there is only the timeline."""

    trace: Trace
    plan: Plan | None
    end: float
    timeline: Timeline
    chart: Chart | None
    tracks: Mapping[str, list[Fix]]
    progress: Progress | None


def recording_of(trace: Trace, mission: Mission | None = None) -> Recording:
    """`mission` takes the place of the one in the trace's first line. Raises InputError."""
    if mission is None and trace.header.get("mission") is not None:
        mission = mission_from_data(trace.header["mission"])
    plan = None if trace.header.get("plan") is None else plan_from_data(trace.header["plan"], mission)
    _check_rows(trace)
    end = (trace.rows[-1].t * (1 + _AFTERMATH) if trace.rows else 0.0) or 1.0
    lanes = timeline(trace, mission, plan, end)
    if mission is None:
        return Recording(trace, plan, end, lanes, None, {}, None)
    named = dict.fromkeys([*lanes.robots, *(row.robot for row in trace.rows if isinstance(row, LabelRow))])
    if strangers := [robot for robot in named if robot not in mission.robots]:
        raise InputError(
            f"the trace is of another mission: this one has no {listed(strangers, 'or', most=5)}."
        )
    chart = chart_of(mission)
    return Recording(
        trace, plan, end, lanes, chart, tracks(chart, trace, end), task_progress(mission, trace, plan)
    )


def _is_pose(value: Any) -> bool:
    numbers = isinstance(value, list | tuple) and all(isinstance(v, int | float) for v in value)
    return numbers and len(value) == 3 and all(abs(v) < 1e9 for v in value)


_FORMS: Mapping[str, tuple[str, Callable[[Any], bool]]] = {
    "pose": ("[x, y, yaw]", _is_pose),
    "step": ("a whole number from 1", lambda value: type(value) is int and value > 0),
    "waits_for": (
        "a list of robots",
        lambda value: isinstance(value, list | tuple) and all(isinstance(name, str) for name in value),
    ),
}


def _check_rows(trace: Trace) -> None:
    """The reader of trace files leaves these rows as they are."""
    for row in trace.rows:
        if isinstance(row, EventRow):
            keys = _FORMS.keys() & row.data.keys()
            if (keys or row.data.get("robot") is not None) and not isinstance(row.data.get("robot"), str):
                raise InputError(f"the row at t = {row.t:g} needs the name of its 'robot'.")
            for key in keys:
                if not _FORMS[key][1](row.data[key]):
                    raise InputError(f"the row at t = {row.t:g}: '{key}' must be {_FORMS[key][0]}.")
