"""Measuring and shortening text. Sizes are in points, and widths in inches."""

from __future__ import annotations

import unicodedata
from functools import cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Style = dict[str, Any]
"""Keyword arguments for matplotlib."""


def width(text: str, size: float, *, bold: bool = False) -> float:
    return max((sum(_advance(c, bold) for c in line) for line in text.split("\n")), default=0) * size / 72


def fitted(text: str, size: float, room: float, *, bold: bool = False) -> str:
    """The text, or as much of it as fits if that is enough to be of use."""
    if width(text, size, bold=bold) <= room:
        return text
    used = width("…", size)
    for count, character in enumerate(text):
        used += width(character, size, bold=bold)
        if used > room:
            return text[:count].rstrip() + "…" if count >= 4 else ""
    return text


@cache
def _advance(character: str, bold: bool) -> float:
    """In ems."""
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    font = FontProperties(family="DejaVu Sans", size=100, weight="bold" if bold else "normal")
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return (with_it - without) / 100
