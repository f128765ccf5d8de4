"""Labelled lines on the terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import NamedTuple

from ltlpsi_model.mistakes import printable


class Line(NamedTuple):
    """`style` is one of Rich's, for the label."""

    label: str
    text: str
    style: str = "bold"


def show(lines: Iterable[Line]) -> None:
    """On a terminal, text wraps beside its label. Anywhere else each line stays whole, for grep."""
    rows = [Line(printable(line.label), printable(line.text), line.style) for line in lines]
    width = min(24, max([6, *(len(row.label) for row in rows)]))
    if not sys.stdout.isatty():
        for row in rows:
            print(f"{row.label:<{width}}  {row.text}".rstrip())
        return
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table.grid(padding=(0, 2))
    table.add_column(min_width=6, max_width=24, overflow="fold")
    table.add_column(overflow="fold")
    for row in rows:
        # As Text, a name is never taken for markup.
        table.add_row(Text(row.label, row.style), Text(row.text))
    Console().print(table)
