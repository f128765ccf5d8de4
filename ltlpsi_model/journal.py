"""A journal: one dataclass as JSON in one file, replaced whole at each save."""

from __future__ import annotations

import json
import os
import types
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from ltlpsi_model.errors import InputError
from ltlpsi_model.output import write_whole

T = TypeVar("T")


class Journal(Generic[T]):
    """`kind` is a dataclass with a `FORMAT` number, to be raised whenever its fields change."""

    def __init__(self, path: str | Path, kind: type[T]) -> None:
        self.path = Path(path)
        self._kind = kind

    def save(self, entry: T) -> None:
        """A crash or power cut at any point leaves the old entry or the new one."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self.path, journal_text(entry))
            folder = os.open(self.path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        except OSError as error:
            raise InputError(f"{self.path}: cannot write the journal: {error.strerror}") from error

    def load(self) -> T | None:
        """None if nothing has been saved."""
        try:
            return journal_entry(self.path.read_text(encoding="utf-8"), self._kind)
        except FileNotFoundError:
            return None
        except (OSError, ValueError) as error:
            raise InputError(
                f"{self.path}: cannot read the journal: {error}. Remove it to start afresh."
            ) from error


def journal_text(entry: Any) -> str:
    return json.dumps({"format": entry.FORMAT, "kind": type(entry).__name__, "entry": entry}, default=_plain)


def journal_entry(text: str, kind: type[T]) -> T:
    """Raises ValueError with the cause."""
    data, version = json.loads(text), kind.FORMAT  # type: ignore[attr-defined]
    if not isinstance(data, dict) or data.get("kind") != kind.__name__:
        raise ValueError("it is not a journal of this kind of node")
    if data.get("format") != version:
        raise ValueError(f"it has format {data.get('format')}, and this version reads {version}")
    entry: T = _typed(data.get("entry"), kind)
    return entry


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return dict(value) if isinstance(value, Mapping) else list(value)


@cache
def _hints(kind: Any) -> dict[str, Any]:
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else kind._fields
    hints = get_type_hints(kind)
    return {name: hints[name] for name in names}


def _typed(data: Any, kind: Any) -> Any:
    """JSON data as the annotation `kind` has it."""
    origin, args = get_origin(kind), get_args(kind)
    if kind is Any or (origin is Literal and data in args):
        return data
    if origin in (Union, types.UnionType):
        return None if data is None else _typed(data, args[0])
    if origin is Mapping and isinstance(data, dict):
        return {key: _typed(value, args[1]) for key, value in data.items()}
    if origin in (tuple, frozenset) and isinstance(data, list):
        kinds = args if origin is tuple and args[-1] is not Ellipsis else args[:1] * len(data)
        return origin(_typed(item, each) for item, each in zip(data, kinds, strict=True))
    if (
        hasattr(kind, "__dataclass_fields__")
        and isinstance(data, dict)
        and data.keys() == _hints(kind).keys()
    ):
        return kind(**{name: _typed(data[name], each) for name, each in _hints(kind).items()})
    if hasattr(kind, "_fields") and isinstance(data, list):
        return kind(*(_typed(item, each) for item, each in zip(data, _hints(kind).values(), strict=True)))
    if type(data) is kind or (kind is float and type(data) is int):
        return data
    raise ValueError(f"{str(data)[:40]} stands where a {getattr(kind, '__name__', kind)} should")
