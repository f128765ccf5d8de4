"""A recording as one HTML file that needs nothing else."""

from __future__ import annotations

import html
import json
from dataclasses import asdict
from pathlib import Path
from string import Template
from typing import Any

import shapely

from ltlpsi_model.colours import robot_colours
from ltlpsi_model.trace import LabelRow, TeamRow
from ltlpsi_view import palette
from ltlpsi_view.chart import Chart
from ltlpsi_view.labels import region_names
from ltlpsi_view.recording import Recording

_PAGE = Path(__file__).parent / "page"
_SCRIPTS = ("common.js", "map.js", "timeline.js", "player.js")


def replay_page(recording: Recording, *, title: str) -> str:
    def read(name: str) -> str:
        return (_PAGE / name).read_text(encoding="utf-8")

    colours = {name: getattr(palette, name.upper()) for name in ("ink", "faint", "wall", "door", "alarm")}
    variables = "".join(f"--{name}: {colour}; " for name, colour in (colours | palette.PART_STATES).items())
    return Template(read("page.html")).substitute(
        title=html.escape(title),
        style=f":root {{ {variables}}}\n{read('page.css')}",
        script="\n".join(map(read, _SCRIPTS)),
        # Without a `<`, no name can end the script element that holds the data.
        data=json.dumps(_data(recording), separators=(",", ":")).replace("<", "\\u003c"),
    )


def _data(recording: Recording) -> dict[str, Any]:
    progress, chart = recording.progress, recording.chart
    return {
        "end": recording.end,
        "verdict": progress.verdict if progress else "not judged",
        "outcome": progress.outcome if progress else "pending",
        "violation": progress.violation if progress else None,
        "parts": [asdict(part) for part in progress.parts] if progress else [],
        "robots": _robots(recording),
        "links": [asdict(link) for link in recording.timeline.links],
        "notices": [asdict(notice) for notice in recording.timeline.notices],
        "chart": _chart(chart, recording) if chart else None,
    }


def _robots(recording: Recording) -> list[dict[str, Any]]:
    """Those of the timeline first. Only they have `spans`."""
    trace, chart, team = recording.trace, recording.chart, recording.timeline.robots
    colours = chart.colours if chart else robot_colours(team)
    teams = [TeamRow(0.0, trace.team), *(row for row in trace.rows if isinstance(row, TeamRow))]
    robots: dict[str, dict[str, Any]] = {
        name: {
            "name": name,
            "colour": colours[name],
            "bindings": [(row.t, row.team.get(name, ())) for row in teams],
            "spans": [],
            "labels": [],
        }
        for name in team
    }
    for span in recording.timeline.spans:
        robots[span.robot]["spans"].append(
            {key: value for key, value in vars(span).items() if key != "robot"}
        )
    for row in trace.rows:
        if isinstance(row, LabelRow) and row.robot in robots:
            robots[row.robot]["labels"].append((row.t, " ".join(sorted(row.true))))
    for name, track in recording.tracks.items():
        robot = robots.setdefault(name, {"name": name, "colour": palette.IDLE})
        robot["radius"] = chart.radius(name) if chart else 0
        robot["track"] = [(fix.t, *(round(value, 3) for value in fix[1:4])) for fix in track]
    return list(robots.values())


def _chart(chart: Chart, recording: Recording) -> dict[str, Any]:
    routes = [[fix[1:3] for fix in track] for track in recording.tracks.values()]
    lines = [shapely.LineString(route) for route in routes if len(route) > 1]
    starts = [shapely.Point(t[0][1:3]).buffer(chart.radius(name), 2) for name, t in recording.tracks.items()]
    names = region_names(chart, chart.side / 36, lines, starts)
    return {
        "bounds": chart.bounds,
        "walls": chart.walls,
        "doors": chart.door_lines(),
        "oneWay": chart.one_way_arrows(),
        "regions": [
            {
                "name": name,
                "outline": list(shape.exterior.coords),
                "tint": chart.tints[name],
                "at": names[name][0],
                "size": names[name][1],
            }
            for name, shape in chart.shapes.items()
        ],
    }
