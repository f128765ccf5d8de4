"""The kinds of value in a lab file. Each has its reader and its JSON Schema, so that the two stay alike."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ltlpsi_model.reader import Fields, Node

TURN = 6.3
"""Radians: a whole turn, as people round it."""


@dataclass(frozen=True)
class Value:
    read: Callable[[Node], Any]
    schema: Mapping[str, Any]


@dataclass(frozen=True)
class Option:
    value: Value
    about: str
    required: bool = False


Options = Mapping[str, Option]


def read_options(node: Node, options: Options, *more: str) -> tuple[dict[str, Any], Fields]:
    """The values of the options that are given. The keys `more` are left to the caller."""
    fields = node.fields(*options, *more, required=[key for key in options if options[key].required])
    return {key: options[key].value.read(fields[key]) for key in options if fields[key].given}, fields


def options_schema(options: Options) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": {key: {"description": o.about, **o.value.schema} for key, o in options.items()},
        "required": [key for key in options if options[key].required],
        "additionalProperties": False,
    }


def number(least: float, most: float = 1e6, *, strict: bool = False) -> Value:
    def read(node: Node) -> float:
        value = node.number(None)
        if value is not None and not (least <= value <= most and (value > least or not strict)):
            node.expected(f"a number {'above' if strict else 'from'} {least:g} up to {most:g}")
            value = None
        return most if value is None else value

    return Value(
        read, {"type": "number", "exclusiveMinimum" if strict else "minimum": least, "maximum": most}
    )


def word(*words: str) -> Value:
    return Value(lambda node: node.choice(words, words[0]), {"enum": list(words)})


def _matching(pattern: str, what: str, advice: str) -> Value:
    def read(node: Node) -> str:
        text = node.text(None)
        if text is not None and not re.fullmatch(pattern, text.strip()):
            node.expected(what, advice)
        return (text or "").strip()

    return Value(read, {"type": "string", "pattern": f"^({pattern})$"})


def _ros_name(token: str, root: str = "") -> Value:
    return _matching(
        rf"{root}(?=.{{1,200}}$)/?{token}(/{token})*",
        "a ROS name",
        "Use letters, digits and single '_' between slashes, and no digit first.",
    )


def interface(kind: str) -> Value:
    example = {"msg": "std_msgs/msg/Bool", "srv": "std_srvs/srv/SetBool", "action": "nav2_msgs/action/Spin"}
    return _matching(
        rf"[a-z][a-z0-9_]*/({kind}/)?[A-Z][A-Za-z0-9]*", "a type", f"Write it like {example[kind]}."
    )


def _numbers(form: str, *lengths: int) -> Value:
    sizes = [{"minItems": length, "maxItems": length} for length in lengths]
    return Value(
        lambda node: node.numbers(form, *lengths),
        {"type": "array", "items": {"type": "number"}, "anyOf": sizes},
    )


def _placement() -> Value:
    plain = _numbers("[x, y, yaw] or [x, y, z, roll, pitch, yaw]", 3, 6)

    def read(node: Node) -> tuple[float, ...] | None:
        values = plain.read(node) or ()
        for index in range(2 if len(values) == 3 else 3, len(values)):
            if abs(values[index]) > TURN:
                radians = f"If these are degrees, write {math.radians(values[index]):.4f}."
                node.items()[index].expected("an angle in radians", radians)
        return values or None

    angle = {"minimum": -TURN, "maximum": TURN}
    forms = [
        {**size, "prefixItems": [{}] * lengths, "items": angle}
        for size, lengths in zip(plain.schema["anyOf"], (2, 3), strict=True)
    ]
    return Value(read, {**plain.schema, "anyOf": forms})


def _name(node: Node) -> str:
    """Some programs write the ID 3 as 3.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", node.name())


def _message(node: Node) -> Node:
    if not isinstance(node.value, dict):
        node.expected("a message's fields", "Write them like {data: true}.")
    return node


def _list(item: Value) -> Value:
    return Value(
        lambda node: tuple(item.read(each) for each in node.items(single=True, most=100)),
        {"anyOf": [item.schema, {"type": "array", "items": item.schema}]},
    )


def _text(node: Node) -> str:
    text = str(node.value) if type(node.value) in (int, float) else node.text("")
    if "\0" in text:
        node.fail("this holds a NUL character. Remove it.")
    return text


_TOKEN = r"(?!\w*__)[A-Za-z_][A-Za-z0-9_]*"

ROS_NAME = _ros_name(_TOKEN)
ROS_NAMES = _list(ROS_NAME)
NAMESPACE = _ros_name(_TOKEN, root="/|")
POSE_TOPIC = _ros_name(r"(?!\w*__)([A-Za-z_]|\{body\})([A-Za-z0-9_]|\{body\})*")
NAME = Value(_name, {"type": ["string", "integer"], "minLength": 1})
TEXT = Value(_text, {"type": ["string", "number"]})
WORDS = _list(TEXT)
FLAG = Value(Node.flag, {"type": "boolean"})
COUNT = Value(lambda node: node.integer(0), {"type": "integer", "minimum": 0})
POSITIVE = number(0, strict=True)
POINT = _numbers("[x, y]", 2)
PLACEMENT = _placement()
# Only the message's type says what its fields mean, so these are read once that has been imported.
MESSAGE = Value(_message, {"type": "object"})
