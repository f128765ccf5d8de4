"""Reads typed values out of an input, and collects every mistake instead of stopping at the first.

    reader = Reader()
    fields = reader.open(path).fields("name", "speed", required=["name"])
    name, speed = fields["name"].name(), fields["speed"].number(0.3, above=0)
    reader.finish()

A value that is wrong is noted and a stand-in returned, so nothing read may be trusted before `finish`.
"""

from __future__ import annotations

import math
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from ltlpsi_model import limits
from ltlpsi_model.decoding import LEGACY, read_text
from ltlpsi_model.mistakes import Mistake, Mistakes
from ltlpsi_model.names import listed, suggestion
from ltlpsi_model.source import Source

T = TypeVar("T")

_FLAGS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0"), False
)


class Reader:
    """One reading of an input and of the files that it names. `warn` hears the warnings on `finish`."""

    def __init__(self, warn: Callable[[Mistake], None] | None = None) -> None:
        self._warn = warn
        self.mistakes: list[Mistake] = []
        self.warnings: list[Mistake] = []

    def open(self, path: str | os.PathLike[str]) -> Node:
        """Raises Mistakes if the file cannot be read or parsed."""
        text, encoding = read_text(path, limits.FILE_BYTES)
        if encoding == LEGACY:
            message = "warning: not UTF-8, so read as Windows-1252. If names look wrong, save it as UTF-8."
            self.warnings.append(Mistake(os.fspath(path), message))
        return self.parse(text, os.fspath(path))

    def parse(self, text: str, name: str) -> Node:
        source = Source.parse(name, text)
        self.mistakes += source.mistakes
        return Node(self, source, source.data)

    def wrap(self, data: Any, name: str) -> Node:
        return Node(self, Source(name, data), data)

    def add(self, mistake: Mistake) -> None:
        self.mistakes.append(mistake)
        if len(self.mistakes) >= limits.MISTAKES:
            self.finish()

    def finish(self) -> None:
        """Raises Mistakes if there were any."""
        if self.mistakes:
            raise Mistakes(self.mistakes)
        while self._warn is not None and self.warnings:
            self._warn(self.warnings.pop(0))


class Node:
    """A value and its place. `value` is None if it is absent or empty; then the default is returned."""

    __slots__ = ("key", "parent", "reader", "source", "value")

    def __init__(
        self, reader: Reader, source: Source, value: Any, parent: Node | None = None, key: Any = None
    ) -> None:
        self.reader, self.source, self.value, self.parent, self.key = reader, source, value, parent, key

    @property
    def given(self) -> bool:
        return self.value is not None

    def child(self, key: Any, value: Any) -> Node:
        return Node(self.reader, self.source, value, self, key)

    def fail(self, message: str, *, key: bool = False, part: tuple[int, int] | None = None) -> None:
        """Notes a mistake in the value, in its key, or in a part of its text."""
        self.reader.add(self.source.mistake(self._path(), message, key=key, part=part))

    def warn(self, message: str, *, key: bool = False, part: tuple[int, int] | None = None) -> None:
        if len(self.reader.warnings) < limits.MISTAKES:
            warning = self.source.mistake(self._path(), f"warning: {message}", key=key, part=part)
            self.reader.warnings.append(warning)

    def expected(self, what: str, advice: str = "") -> None:
        place = f" for '{self.key}'" if isinstance(self.key, str) else ""
        self.fail(f"expected {what}{place}, found {_described(self.value)}. {advice}".rstrip())

    def fields(self, *known: str, required: Sequence[str] = (), others: bool = False) -> Fields:
        """A mapping with fixed keys, in any letter case. Unknown keys are mistakes unless `others` is set."""
        fields = Fields(self)
        if not isinstance(self.value, dict | Mapping):
            if self.given or required:
                self.expected(f"a mapping with {listed(required or known, most=6)}")
            return fields
        misspelt = ""
        for written, value in self.value.items():
            node = Node(self.reader, self.source, value, self, written)
            key = written if written in known else re.sub(r"[-\s]", "_", str(written).strip().casefold())
            if key in fields:
                node.fail(f"'{key}' is given twice. Remove one.", key=True)
            elif key in known:
                fields[key] = node
            elif others:
                fields.others[str(written)] = node
            else:
                advice = suggestion(key, known)
                misspelt += advice if advice.endswith("?") else ""
                if ":" in key:
                    advice = "Put a space after the colon."
                node.fail(f"unknown key '{written}'. {advice}", key=True)
        for key in required:
            if not fields[key].given and f"'{key}'" not in misspelt:
                fields[key].fail(f"'{key}' is {'empty' if key in fields else 'missing'}. Give it a value.")
        return fields

    def entries(self, what: str, *, most: int | None = None, bare: bool = False) -> dict[str, Node]:
        """A mapping from the user's names. With `bare`, a list of names will do too."""
        if not self.given or self.value == [] or self._too_many(most):
            return {}
        if isinstance(self.value, dict | Mapping):
            pairs = [(self.child(key, key), self.child(key, value)) for key, value in self.value.items()]
        elif bare and isinstance(self.value, list | tuple):
            pairs = [(item, self.child(item.key, None)) for item in self.items()]
        else:
            self.expected(f"a mapping from {what} names", "Write 'name: ...' for each.")
            return {}
        entries: dict[str, Node] = {}
        for label, node in pairs:
            name = label.name()
            if name in entries:
                node.fail(f"the {what} '{name}' is given twice. Remove or rename one.", key=True)
            elif name:
                entries[name] = node
        return entries

    def items(self, *, most: int | None = None, single: bool = False) -> list[Node]:
        """A list. With `single`, one value stands for a list of one."""
        if isinstance(self.value, list | tuple):
            if self._too_many(most):
                return []
            return [Node(self.reader, self.source, value, self, i) for i, value in enumerate(self.value)]
        if not self.given or self.value == {}:
            return []
        if single:
            return [self]
        self.expected("a list", "Write it as [a, b].")
        return []

    def text(self, default: T) -> str | T:
        if isinstance(self.value, str):
            return self.value
        if self.given:
            self.expected("text")
        return default

    def name(self) -> str:
        """A name, which must be there. Empty after a mistake."""
        value = self.value
        if type(value) in (int, float) and abs(value) < 1e100:
            value = str(value)
        if not isinstance(value, str):
            self.expected(
                "a name", "" if isinstance(value, list | dict) else "If it is one, put it in quotes."
            )
            return ""
        name = value.strip() if value.isascii() else unicodedata.normalize("NFC", value.strip())
        if not 0 < len(name) <= limits.NAME_LENGTH:
            self.fail(f"a name has 1 to {limits.NAME_LENGTH} characters, and this has {len(name):,}.")
        elif not name.isprintable() and not re.sub("[\u200c\u200d]", "", name).isprintable():
            self.fail(f"the name {ascii(name)} holds an invisible character. Remove it.")
        else:
            return name
        return ""

    def one_of(self, known: Collection[str] | None, what: str) -> str:
        """The name of something declared. `known` is None where the declarations could not be read."""
        name = self.name()
        if name and known is not None and name not in known:
            self.fail(f"unknown {what} '{name}'. {suggestion(name, known)}")
            return ""
        return name

    def names(self, known: Collection[str] | None = None, what: str = "name") -> tuple[str, ...]:
        """One name or a list of them, without repeats."""
        return tuple(dict.fromkeys(filter(None, (n.one_of(known, what) for n in self.items(single=True)))))

    def choice(self, options: Sequence[str], default: Any = None) -> Any:
        """One of some lower-case words, in any letter case."""
        word = self.text(None)
        if word is None:
            return default
        if word.strip().casefold() in options:
            return word.strip().casefold()
        self.fail(f"unknown {self.key} '{word[:60]}'. {suggestion(word, options)}")
        return default

    def flag(self, default: bool = False) -> bool:
        if not self.given:
            return default
        word = str(self.value).strip().casefold() if isinstance(self.value, str | bool) else None
        if word in _FLAGS or self.value in (0, 1):
            return _FLAGS[word] if word else bool(self.value)
        self.expected("true or false")
        return default

    def number(
        self,
        default: T,
        *,
        least: float | None = None,
        above: float | None = None,
        most: float = limits.MAGNITUDE,
    ) -> float | T:
        value = self.value
        if value is None:
            return default
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number):
            comma = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
            self.expected(
                "a finite number", "Write it like 1.5, " + ("with a point." if comma else "without a unit.")
            )
        elif least is not None and number < least:
            self.expected(f"{least:g} or more")
        elif above is not None and number <= above:
            self.expected(f"more than {above:g}")
        elif abs(number) > most:
            self.expected(f"a number within the limit of {most:g}")
        else:
            return number
        return default

    def integer(self, default: T, *, least: int = 0) -> int | T:
        number = self.number(None, least=least)
        if number is None:
            return default
        if not number.is_integer():
            self.expected("a whole number")
            return default
        return int(number)

    def numbers(self, form: str, *lengths: int) -> tuple[float, ...] | None:
        """A short list such as a point. `form` shows it in a message: `[x, y]`."""
        if not isinstance(self.value, list | tuple) or len(self.value) not in lengths or None in self.value:
            self.expected(form)
            return None
        numbers = [item.number(None) for item in self.items()]
        return None if None in numbers else tuple(n for n in numbers if n is not None)

    def included(self, folder: str | None) -> Node | None:
        """This value, or the content of the file that it names. None if that cannot be read."""
        if not isinstance(self.value, str):
            return self
        if folder is None:
            self.expected("the content itself", "Only a file can name another file.")
            return None
        path = os.path.join(
            folder, os.path.expanduser(self.value.strip().replace("\\", "/").replace("\0", "?"))
        )
        if os.path.exists(path) and not os.path.isfile(path):
            self.fail(f"'{path}' is not a file. Name a YAML or JSON file.")
            return None
        try:
            node = self.reader.open(path)
        except Mistakes as error:
            for mistake in error.mistakes:
                if mistake.line:
                    self.reader.add(mistake)
                else:
                    self.fail(f"'{mistake.file}' {mistake.message}")
            return None
        if isinstance(node.value, dict) and [key.casefold() for key in node.value] == [self.key.casefold()]:
            return node.child(*next(iter(node.value.items())))
        return node

    def check_format(self) -> None:
        """Call it on the root first: the keys of a newer format would give only misleading mistakes."""
        if isinstance(self.value, Mapping):
            node = self.fields("format", others=True)["format"]
            version = node.integer(limits.FORMAT, least=1)
            if version > limits.FORMAT:
                node.fail(
                    f"this is format {version}, and this ltlpsi reads format {limits.FORMAT}. Upgrade ltlpsi."
                )
                self.reader.finish()

    def _too_many(self, most: int | None) -> bool:
        if most is None or not isinstance(self.value, dict | list | tuple) or len(self.value) <= most:
            return False
        self.fail(f"{len(self.value):,} entries are more than the limit of {most:,}.")
        self.reader.finish()
        return True

    def _path(self) -> list[Any]:
        path, node = [], self
        while node.parent is not None:
            path.append(node.key)
            node = node.parent
        return path[::-1]


class Fields(dict[str, Node]):
    """A key that the user left out gives a node without a value."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.others: dict[str, Node] = {}

    def __missing__(self, key: str) -> Node:
        return self.node.child(key, None)


def _described(value: Any) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int) and abs(value) > 1e40:
        return "a huge number"
    text = str(value)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"
