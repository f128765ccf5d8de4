"""YAML as plain data, with the place of every key and value.

Scalars stay text, since only the reader of a key knows whether `no` or `1` is a name. The tree is built from
libyaml's events, without recursion, so that no nesting can overflow a stack.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, NoReturn

import yaml

from ltlpsi_model import limits
from ltlpsi_model.mistakes import Mistake, Mistakes

Span = tuple[int, int]

_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_NO_KEY = object()
_TOO_MANY = (
    f"more than the limit of {limits.YAML_VALUES:,} values, with aliases expanded. "
    "Split the file, or write it as JSON."
)
_TOO_DEEP = f"nested deeper than the limit of {limits.FILE_NESTING} levels."

# A task may begin with ! or [], and hold LaTeX between double quotes. YAML would see a tag, a list and
# escapes, so these characters are swapped for private-use ones while it parses. Positions stay as they are.
_BANG, _BRACKET, _BACKSLASH, _PADDING = "\uf8f0", "\uf8f1", "\uf8f2", "\uf8f3"
_RESTORED = ((_BANG, "!"), (_BRACKET, "["), (_BACKSLASH, "\\"), (_PADDING, ""))
_TAG = re.compile(rf"{_BANG}{_BANG}(str|int|float|bool|null|seq|map)(?=\s)")
_ALWAYS = re.compile(r"\[(?= ?\] *[^\s,\]}#])")
_LATEX = re.compile(
    r"(?<!\\)\\(?:Diamond|diamond|lozenge|Box|square|wedge|land|vee|lor|neg|lnot|to|top|bot|implies|iff|"
    r"[A-Za-z]{4,13}arrow|math[a-z]{2,3}|text[a-z]{0,2}|left|right|[Bb]igg?|[FGUX])\b"
)
_ESCAPE = re.compile(r'\\\\|\\(?=[^"])')
_SURROGATES = re.compile(r"(?<!\\)\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_ADVICE = (
    ("cannot start any token", "Put the value in quotes."),
    ("mapping values are not allowed", "Check the indentation, and quote a value that holds ': '."),
    ("unknown escape", "Use single quotes around text with backslashes."),
    ("expected ',' or", "Close the bracket, or add the missing comma."),
    ("end of stream", "Close the quotes."),
    ("expected ':'", "Write 'key: value', with a space after the colon."),
)


class TooManyValues(Mistakes):
    """Parsing stopped early."""


@dataclass
class Tree:
    """`spans` gives, for the id of a list or dict and a key in it, where the key and the value stand."""

    data: Any = None
    spans: dict[tuple[int, Any], tuple[Span, Span]] = field(default_factory=dict)
    mistakes: list[Mistake] = field(default_factory=list)


def parse_yaml(file: str, text: str) -> Tree:
    """Raises Mistakes for what cannot be parsed. Keys given twice are left in the tree's `mistakes`."""
    builder = _Builder(file, text)
    if bad := _UNPRINTABLE.search(text):
        builder.stop(bad.span(), f"the control character U+{ord(bad[0]):04X} is not allowed. Remove it.")
    # Each of these marks stands for a value, and counting them is far quicker than parsing.
    if max(text.count(","), text.count("- "), 2 * text.count(": ")) > limits.YAML_VALUES:
        raise TooManyValues([Mistake(file, _TOO_MANY)])
    parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)(_shielded(text))
    try:
        return builder.build(parser)
    except yaml.YAMLError as error:
        raise Mistakes([*builder.tree.mistakes, _syntax_mistake(file, text, error)]) from error
    finally:
        parser.dispose()


def _shielded(text: str) -> str:
    text = text.replace("\xa0", " ")
    if "!" in text:
        text = _TAG.sub(r"!!\1", text.replace("!", _BANG))
    if "\\" in text and _LATEX.search(text):
        text = "\n".join(
            _ESCAPE.sub(lambda match: _BACKSLASH * len(match[0]), line) if _LATEX.search(line) else line
            for line in text.split("\n")
        )
    if "\\u" in text:
        # JSON spells a rare character as two escapes, and YAML as one.
        text = _SURROGATES.sub(_one_escape, text)
    return _ALWAYS.sub(_BRACKET, text)


def _one_escape(pair: re.Match[str]) -> str:
    character = bytes.fromhex(pair[0].replace("\\u", "")).decode("utf-16-be")
    return f"\\U{ord(character):08x}{_PADDING * 2}"


def _syntax_mistake(file: str, text: str, error: yaml.YAMLError) -> Mistake:
    problem = getattr(error, "problem", None) or str(error)
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    if opened is not None and ("end of stream" in problem or "expected ':'" in problem):
        mark = opened
    index = mark.index if mark else 0
    if "nesting depth" in problem:  # libyaml looks ahead, and may meet its own limit first.
        return Mistake.at(file, text, index, index, _TOO_DEEP)
    advice = next((advice for words, advice in _ADVICE if words in problem), "Check indentation and quotes.")
    if text[index : index + 1] == "\t":
        problem, advice = "a tab", "Indent with spaces."
    elif comment := re.search(r"(?m)^ *(//|/\*)", text[:index]):
        index, problem, advice = (
            comment.start(1),
            "a comment in the style of C",
            "Remove it, or begin it with #.",
        )
    elif opened is not None and mark is not None and opened.line != mark.line and "',' or" in problem:
        advice = f"Close the bracket from line {opened.line + 1}, or add the missing comma."
    return Mistake.at(file, text, index, index, f"not valid YAML or JSON: {problem}. {advice}")


class _Builder:
    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        self.tree = Tree()
        self.anchors: dict[str, tuple[Any, int]] = {}

    def stop(self, span: Span, message: str) -> NoReturn:
        raise Mistakes([*self.tree.mistakes, Mistake.at(self.file, self.text, *span, message)])

    def build(self, parser: Any) -> Tree:
        documents: list[Any] = []
        stack: list[tuple[Any, ...]] = []
        container: Any = documents
        key: Any = _NO_KEY
        key_span, spans, count = (0, 0), self.tree.spans, 0
        while (kind := type(event := parser.get_event())) is not yaml.StreamEndEvent:
            if kind is yaml.ScalarEvent:
                value, anchor, size = event.value, event.anchor, 1
                span = (event.start_mark.index, event.end_mark.index)
                if not value.isascii():
                    for shield, character in _RESTORED:
                        value = value.replace(shield, character)
                elif value in _NULLS and not event.style and (key is not _NO_KEY or type(container) is list):
                    value = None
                count += 1
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                start = event.start_mark.index
                if len(stack) >= limits.FILE_NESTING:
                    self.stop((start, start), _TOO_DEEP)
                stack.append((container, key, key_span, start, event.anchor, count))
                container, key = {} if kind is yaml.MappingStartEvent else [], _NO_KEY
                count += 1
                continue
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                value = (
                    self._merged(container) if type(container) is dict and "<<" in container else container
                )
                container, key, key_span, start, anchor, before = stack.pop()
                span, size = (start, event.end_mark.index), count - before
            elif kind is yaml.AliasEvent:
                span, anchor = (event.start_mark.index, event.end_mark.index), None
                if event.anchor not in self.anchors:
                    self.stop(span, f"no finished value is marked &{event.anchor}. Mark one above this line.")
                value, size = self.anchors[event.anchor]
                count += size
            else:
                continue
            if count > limits.YAML_VALUES:
                raise TooManyValues([Mistake.at(self.file, self.text, *span, _TOO_MANY)])
            if anchor:
                self.anchors[anchor] = (value, size)
            if type(container) is list:
                if container is documents and value is not None and any(documents):
                    self.stop(span, "a second YAML document. Remove the '---' above it.")
                spans[id(container), len(container)] = (span, span)
                container.append(value)
            elif key is _NO_KEY:
                if type(value) is not str:
                    self.stop(span, "a key must be a name. Put it in quotes.")
                key, key_span = value, span
            else:
                if key in container:
                    self._repeated(key, key_span, spans[id(container), key][0])
                else:
                    container[key] = value
                    spans[id(container), key] = (key_span, span)
                key = _NO_KEY
        self.tree.data = next((document for document in documents if document is not None), None)
        return self.tree

    def _repeated(self, key: str, span: Span, first: Span) -> None:
        line = self.text.count("\n", 0, first[0]) + 1
        message = f"'{key}' is given twice (first on line {line}). Remove or rename one."
        if len(self.tree.mistakes) + 1 >= limits.MISTAKES:
            self.stop(span, message)
        self.tree.mistakes.append(Mistake.at(self.file, self.text, *span, message))

    def _merged(self, mapping: dict[str, Any]) -> dict[str, Any]:
        """Applies YAML's merge key."""
        bases, spans = mapping.pop("<<"), self.tree.spans
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                self.stop(spans[id(mapping), "<<"][1], "'<<' merges mappings. Write '<<: *name'.")
            for key in base:
                if key not in mapping:
                    mapping[key] = base[key]
                    spans[id(mapping), key] = spans[id(base), key]
        return mapping
