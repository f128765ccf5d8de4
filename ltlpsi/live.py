"""Shows a run as it goes: a table on a terminal, and a line for each event anywhere else."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ltlpsi_model.mission import Mission
from ltlpsi_model.mistakes import printable
from ltlpsi_model.names import listed


@dataclass
class _Robot:
    true: str
    bindings: str = ""
    activity: str = ""
    style: str = ""


class LiveView:
    """A context whose `hear` takes the rows of a trace."""

    def __init__(self, mission: Mission, team: Mapping[str, Any]) -> None:
        self._robots = {name: _Robot(_words(robot.initial.label)) for name, robot in mission.robots.items()}
        self._t, self._stage = 0.0, "starting the nodes"
        self._live: Any = None
        self._set_team(team)

    def __enter__(self) -> LiveView:
        if sys.stdout.isatty():
            from rich.live import Live

            self._live = Live(get_renderable=self._table, refresh_per_second=5)
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live is not None:
            self._live.stop()

    def hear(self, row: Mapping[str, Any]) -> None:
        self._t = row.get("t", self._t)
        name = row.get("robot", "")
        robot = self._robots.get(name) or _Robot("")
        if "domain" in row:
            self._say("", f"the nodes run on this machine with ROS_DOMAIN_ID={row['domain']}")
        elif "true" in row:
            robot.true = _words(row["true"])
        elif "team" in row:
            self._set_team(row["team"])
            team = "   ".join(f"{member} {{{', '.join(held)}}}" for member, held in row["team"].items())
            self._say("", f"new team: {team}")
        elif "stage" in row:
            self._stage = row["stage"]
            if self._stage == "paused":
                self._say("", "paused")
        elif "fault" in row:
            self._say(name, row["fault"])
            if "lost" in row and row["lost"] is None:
                robot.activity, robot.style = "lost", "red"
        elif "step" in row:
            begun = row["phase"] == "begin"
            robot.activity, robot.style = (row["does"], "") if begun else (f"done: {row['does']}", "dim")
            self._note(name, robot.activity)
        elif row.get("waits_for"):
            robot.activity, robot.style = f"waits for {listed(row['waits_for'], most=4)}", "yellow"
            self._note(name, robot.activity)
        elif "waits_for" in row and robot.style == "yellow":
            robot.activity, robot.style = "", ""

    def _set_team(self, team: Mapping[str, Any]) -> None:
        for name, robot in self._robots.items():
            robot.bindings = f"{{{', '.join(team[name])}}}" if name in team else ""
            if robot.style != "red":
                robot.activity, robot.style = ("", "") if name in team else ("not in the team", "dim")

    def _note(self, robot: str, text: str) -> None:
        if self._live is None:
            self._say(robot, text)

    def _say(self, robot: str, text: str) -> None:
        """On a terminal it stays above the table."""
        line = printable(
            f"{self._t:7.1f} s  {f'{robot}: ' if robot and not text.startswith(robot) else ''}{text}"
        )
        if self._live is None:
            print(line, flush=True)
        else:
            self._live.console.print(line, markup=False, highlight=False, emoji=False)

    def _table(self) -> Any:
        from rich.console import Group
        from rich.table import Table
        from rich.text import Text

        table = Table.grid(padding=(0, 2))
        for name, robot in sorted(self._robots.items(), key=lambda item: not item[1].bindings):
            cells = (
                (name, "cyan"),
                (robot.bindings, ""),
                (robot.activity.ljust(28), robot.style),
                (robot.true, "dim"),
            )
            table.add_row(*(Text(printable(text), style) for text, style in cells))
        return Group(Text(f"\n{self._t:.1f} s, {self._stage}", "bold"), table)


def _words(label: Any) -> str:
    return " ".join(sorted(label))
