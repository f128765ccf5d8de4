"""Turns frozen data into ROS messages and back. A type and its message have the same fields.

A mapping is a list of pairs, a plain tuple is a message's fields in order, a set is a sorted list, and None
is an empty string. A mapping within a list is wrapped in a message with one field: ROS has no nested lists.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from types import UnionType
from typing import Any, Literal, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from ltlpsi_ros.interfaces import msg

Data = TypeVar("Data")


class _Codec(NamedTuple):
    encode: Callable[[Any], Any]
    decode: Callable[[Any], Any]


def to_message(data: Any, kind: type) -> Any:
    return _codec(type(data), kind.__name__).encode(data)  # type: ignore[arg-type]


def from_message(message: Any, kind: type[Data]) -> Data:
    return _codec(kind, type(message).__name__).decode(message)  # type: ignore[arg-type]


@cache
def _codec(hint: Any, field: str) -> _Codec:
    """`field` is the ROS type, as in `sequence<ltlpsi_msgs/Count>`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        return _Codec(lambda text: text or "", lambda text: text or None)
    if origin is Literal:
        return _Codec(str, str)
    if hint in (str, int, float, bool):
        return _Codec(hint, hint)
    if field.startswith("sequence<"):
        return _sequence(origin, arguments, field.removeprefix("sequence<").removesuffix(">"))
    return _record(hint, getattr(msg, field.rpartition("/")[2]))


def _sequence(origin: Any, arguments: tuple[Any, ...], field: str) -> _Codec:
    if origin is Mapping:
        pair = _codec(tuple[arguments], field)  # type: ignore[valid-type]
        return _Codec(lambda data: list(map(pair.encode, data.items())), lambda m: dict(map(pair.decode, m)))
    item = _codec(arguments[0], field)
    order: Callable[[Any], Any] = sorted if origin is frozenset else list
    return _Codec(lambda data: order(map(item.encode, data)), lambda items: origin(map(item.decode, items)))


def _record(hint: Any, kind: Any) -> _Codec:
    fields = kind.get_fields_and_field_types()
    if get_origin(hint) is Mapping:
        ((name, field),) = fields.items()
        inner = _codec(hint, field)
        return _Codec(
            lambda data: kind(**{name: inner.encode(data)}), lambda m: inner.decode(getattr(m, name))
        )
    plain = get_origin(hint) is tuple
    hints = dict(zip(fields, get_args(hint), strict=True)) if plain else get_type_hints(hint)
    if hints.keys() != fields.keys():
        raise TypeError(f"{hint} and {kind.__name__}.msg differ in {sorted(hints.keys() ^ fields.keys())}")
    codecs = {name: _codec(hints[name], field) for name, field in fields.items()}

    def encode(data: Any) -> Any:
        values = data if plain else (getattr(data, name) for name in codecs)
        return kind(**{name: codecs[name].encode(value) for name, value in zip(codecs, values, strict=True)})

    def decode(message: Any) -> Any:
        values = {name: codec.decode(getattr(message, name)) for name, codec in codecs.items()}
        return tuple(values.values()) if plain else hint(**values)

    return _Codec(encode, decode)
