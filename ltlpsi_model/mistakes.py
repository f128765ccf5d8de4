"""Mistakes in what a user wrote: where, what, and what to do."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ltlpsi_model import limits
from ltlpsi_model.errors import InputError

_SHOWN = 100


@dataclass(frozen=True)
class Mistake:
    """`line` and `column` count from 1, and are 0 where there is no text. `excerpt` is that line."""

    file: str
    message: str
    line: int = 0
    column: int = 0
    width: int = 1
    excerpt: str = ""

    @classmethod
    def at(cls, file: str, text: str, start: int, end: int, message: str) -> Mistake:
        """The mistake in `text[start:end]`."""
        start = min(start, len(text.rstrip("\n")))
        first = text.rfind("\n", 0, start) + 1
        last = text.find("\n", start)
        last = len(text) if last < 0 else last
        width = max(1, min(end, last) - start)
        return cls(file, message, text.count("\n", 0, start) + 1, start - first + 1, width, text[first:last])

    def __str__(self) -> str:
        message = (
            self.message if len(self.message) <= 600 else f"{self.message[:200]}...{self.message[-200:]}"
        )
        if not self.line:
            return printable(f"{self.file}: {message}")
        head = printable(f"{self.file}:{self.line}:{self.column}: {message}")
        if not self.excerpt.strip():
            return head
        start = self.column - 1
        left = max(0, start - _SHOWN // 2) if len(self.excerpt) > _SHOWN else 0
        before = ("..." if left else "") + printable(self.excerpt[left:start])
        rest = printable(self.excerpt[start : left + _SHOWN])
        more = "..." if len(self.excerpt) > left + _SHOWN else ""
        carets = "^" * max(1, _columns(rest[: self.width]))
        return f"{head}\n    {before}{rest}{more}\n    {' ' * _columns(before)}{carets}"


class Mistakes(InputError):
    """All that is wrong with an input, in the order of its text."""

    def __init__(self, mistakes: Iterable[Mistake]) -> None:
        found = list(dict.fromkeys(mistakes))
        files = list(dict.fromkeys(m.file for m in found))
        self.mistakes = tuple(sorted(found, key=lambda m: (files.index(m.file), m.line, m.column)))
        super().__init__(self.mistakes)

    def __str__(self) -> str:
        lines = [str(mistake) for mistake in self.mistakes]
        if len(lines) >= limits.MISTAKES:
            lines.append(f"Stopped after {limits.MISTAKES} mistakes.")
        return "\n".join(lines)


def printable(text: str) -> str:
    """The text without what a terminal would take for a command."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def _columns(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )
