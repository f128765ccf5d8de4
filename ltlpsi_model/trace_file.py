"""Trace files: JSON Lines, a header and then one row a line."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from dataclasses import replace
from types import TracebackType
from typing import Any

from ltlpsi_model import limits
from ltlpsi_model.decoding import read_text
from ltlpsi_model.mistakes import Mistake, Mistakes
from ltlpsi_model.output import Output
from ltlpsi_model.plan import Team
from ltlpsi_model.plan_file import read_team, team_to_data
from ltlpsi_model.reader import Node, Reader
from ltlpsi_model.source import Source, unique_keys
from ltlpsi_model.trace import EventRow, LabelRow, Row, TeamRow, Trace

_DECODER = json.JSONDecoder(object_pairs_hook=unique_keys)


class TraceWriter:
    """Writes rows as they come. The file appears, whole, on `close`.

    As a context manager it also keeps the trace of a run that Ctrl-C ended, but not after an error.
    """

    def __init__(
        self, path: str | os.PathLike[str], team: Team, header: Mapping[str, Any] | None = None
    ) -> None:
        first = _line({"format": limits.FORMAT, "team": team_to_data(team), **(header or {})})
        self._output = Output(path)
        self._output.write(first)

    def write(self, row: Row) -> None:
        self._output.write(_line(row_to_data(row)))

    def close(self) -> None:
        self._output.close()

    def discard(self) -> None:
        self._output.discard()

    def __enter__(self) -> TraceWriter:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is None or issubclass(kind, KeyboardInterrupt):
            self.close()
        else:
            self.discard()


def save_trace(trace: Trace, path: str | os.PathLike[str]) -> None:
    writer = TraceWriter(path, trace.team, trace.header)
    try:
        for row in trace.rows:
            writer.write(row)
        writer.close()
    finally:
        writer.discard()


def row_to_data(row: Row) -> dict[str, Any]:
    if isinstance(row, LabelRow):
        return {"t": row.t, "robot": row.robot, "true": sorted(row.true)}
    if isinstance(row, TeamRow):
        return {"t": row.t, "team": team_to_data(row.team)}
    return {"t": row.t, **row.data}


def load_trace(path: str | os.PathLike[str]) -> Trace:
    """Raises InputError with all the file's mistakes."""
    name, reader = os.fspath(path), Reader()
    lines = (
        (n, line)
        for n, line in enumerate(read_text(path, limits.TRACE_BYTES)[0].split("\n"), 1)
        if line.strip()
    )
    first = next(lines, None)
    if first is None:
        raise Mistakes(
            [Mistake(name, "the file is empty. 'ltlpsi simulate MISSION --trace FILE' writes a trace.")]
        )
    team, header = _header(_parsed(reader, name, *first))
    rows: list[Row] = []
    latest = 0.0
    for number, line in lines:
        node = _parsed(reader, name, number, line)
        if node is not None and (row := _row(node)) is not None:
            if row.t < latest:
                node.child("t", row.t).fail(
                    f"time goes back from {latest:g} to {row.t:g}. Sort the rows by 't'."
                )
            latest = row.t
            rows.append(row)
    reader.finish()
    return Trace(team, tuple(rows), header)


def _line(data: Mapping[str, Any]) -> str:
    return json.dumps(data, ensure_ascii=False) + "\n"


class _Line(Source):
    """One line of a trace, which places its mistakes in the whole file."""

    def __init__(self, name: str, data: Any, text: str, number: int) -> None:
        super().__init__(name, data, text)
        self._number = number

    def mistake(self, *args: Any, **options: Any) -> Mistake:
        mistake = super().mistake(*args, **options)
        return replace(mistake, line=self._number, column=mistake.column or 1)


def _parsed(reader: Reader, name: str, number: int, line: str) -> Node | None:
    try:
        data = _DECODER.decode(line)
    except (ValueError, RecursionError) as error:
        cause = (
            "it is nested too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
        )
        message = f"not a row of a trace ({cause}). Each line is one whole JSON object."
        reader.add(Mistake(name, message, number, getattr(error, "colno", 1), excerpt=line))
        if number == 1:
            reader.finish()
        return None
    return Node(reader, _Line(name, data, line, number), data)


def _header(node: Node | None) -> tuple[Team, dict[str, Any]]:
    if node is None:
        return {}, {}
    node.check_format()
    fields = node.fields("format", "team", "mission", "plan", required=["team"], others=True)
    kept = {key: fields[key] for key in ("mission", "plan") if key in fields} | fields.others
    return read_team(fields["team"]), {key: other.value for key, other in kept.items()}


def _row(node: Node) -> Row | None:
    data = node.value
    # Nearly all rows are poses and the like, as our own writer spells them.
    plain = type(data) is dict and type(data.get("t")) is float and 0 <= data["t"] < math.inf
    if plain and "true" not in data and "team" not in data and all(key.islower() for key in data):
        return EventRow(data.pop("t"), data)
    fields = node.fields("t", "robot", "true", "team", required=["t"], others=True)
    t = fields["t"].number(None, least=0)
    if t is None:
        return None
    if "true" in fields and "team" in fields:
        node.fail("a row gives a label ('true') or a 'team', not both. Split it in two.")
    if "true" in fields:
        if not fields["true"].given:
            fields["true"].expected("a list of propositions")
        return LabelRow(t, fields["robot"].name(), frozenset(fields["true"].names()))
    if "team" in fields:
        return TeamRow(t, read_team(fields["team"]))
    kept = ({"robot": fields["robot"]} if "robot" in fields else {}) | fields.others
    return EventRow(t, {key.lower(): other.value for key, other in kept.items()})
