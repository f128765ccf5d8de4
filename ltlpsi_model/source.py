"""A YAML or JSON input, and where each of its values stands. `reader.py` checks the values."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ltlpsi_model.mistakes import Mistake, Mistakes

if TYPE_CHECKING:
    from ltlpsi_model.yaml_text import Span, Tree


class Source:
    """`text` is None for data that came from a program: its mistakes are placed by their path of keys."""

    def __init__(self, name: str, data: Any, text: str | None = None, tree: Tree | None = None) -> None:
        self.name, self.data, self.text = name, data, text
        self.mistakes = tree.mistakes if tree else []
        self._tree = tree
        self._parsed = tree is not None or text is None

    @classmethod
    def parse(cls, name: str, text: str) -> Source:
        """Raises Mistakes if the text is neither JSON nor YAML."""
        if text.lstrip().startswith("```"):
            # Pasted from a page of Markdown. The lines keep their numbers.
            text = re.sub(r"(?m)^```\w* *$", "", text)
        fault: Exception | None = None
        if text.lstrip().startswith("{"):
            try:
                return cls(name, json.loads(text, object_pairs_hook=unique_keys), text)
            except (ValueError, RecursionError) as error:
                fault = error  # It may be YAML in braces. If not, that parser places the fault better.
        from ltlpsi_model.yaml_text import TooManyValues, parse_yaml

        try:
            tree = parse_yaml(name, text)
        except TooManyValues:
            if not isinstance(fault, ValueError):
                raise
            index, message = getattr(fault, "pos", 0), f"not valid JSON: {getattr(fault, 'msg', fault)}."
            raise Mistakes([Mistake.at(name, text, index, index, message)]) from fault
        return cls(name, tree.data, text, tree)

    def mistake(
        self, path: Sequence[Any], message: str, *, key: bool = False, part: Span | None = None
    ) -> Mistake:
        """A mistake in the value at `path`, in its key, or in a part of its text."""
        tree = self._positions()
        if tree is None or self.text is None:
            where = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).lstrip(".")
            where += f", character {part[0] + 1}" if part else ""
            return Mistake(self.name, f"{where}: {message}" if where else message)
        value, span = tree.data, (0, 0)
        for step in path:
            if (id(value), step) not in tree.spans:
                break
            key_span, span = tree.spans[id(value), step]
            value = value[step]
            if key or value is None or (isinstance(value, dict | list) and self.text[span[0]] not in "[{"):
                span = key_span
        if part and isinstance(value, str):
            span = _within(self.text, span, value, part)
        return Mistake.at(self.name, self.text, *span, message)

    def _positions(self) -> Tree | None:
        """JSON is read without positions, for speed. Only a mistake makes it worth finding them."""
        if not self._parsed and self.text is not None:
            from ltlpsi_model.yaml_text import parse_yaml

            self._parsed = True
            try:
                self._tree = parse_yaml(self.name, self.text)
            except Mistakes:
                self._tree = None
        return self._tree


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """For json.loads, which would keep the last of two equal keys without a word."""
    data = dict(pairs)
    if len(data) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise ValueError(f"'{key}' is given twice")
            seen.add(key)
    return data


def _within(text: str, span: Span, value: str, part: Span) -> Span:
    """Where a part of a scalar stands. Folding and escapes shift it, so equal pieces are counted off."""
    start, end = span
    if text[start : start + 1] in ("|", ">"):
        start = max(start, text.find("\n", start, end))
    piece = (value[part[0] : part[1]].split() or [""])[0]
    if not piece:
        last = start + len(text[start:end].rstrip().rstrip("\"'"))
        return last, last + 1
    earlier = value.count(piece, 0, part[0])
    pieces = text[start:end].split(piece, earlier + 1)
    if len(pieces) < earlier + 2:
        return span
    found = end - len(pieces[-1]) - len(piece)
    return found, found + part[1] - part[0]
