"""Fills a message of any type from the lab file."""

from __future__ import annotations

import re
from typing import Any

from ltlpsi_executor.drivers.port import interface
from ltlpsi_model.reader import Node


def filled(kind: type, node: Node | None) -> Any:
    """Raises InputError with the place of each field that does not fit."""
    if node is None:
        return kind()
    node.reader.mistakes.clear()
    message = _message(kind, node)
    node.reader.finish()
    return message


def _message(kind: Any, node: Node) -> Any:
    types, message = kind.get_fields_and_field_types(), kind()
    for name, field in node.fields(*types).items():
        before = len(node.reader.mistakes)
        value = _value(types[name], field) if field.given else getattr(message, name)
        if len(node.reader.mistakes) == before:
            setattr(message, name, value)
    return message


def _value(kind: str, node: Node) -> Any:
    """`kind` is as ROS writes it: `double`, `string<8>`, `geometry_msgs/Point[3]`, `sequence<int8, 5>`."""
    if match := re.fullmatch(r"sequence<(.+?)(?:, (\d+))?>|(.+)\[(\d+)\]", kind):
        items, most, exactly = node.items(), match[2], match[4]
        if (most and len(items) > int(most)) or (exactly and len(items) != int(exactly)):
            node.expected(f"a list of {exactly or f'at most {most}'}")
        return [_value(match[1] or match[3], item) for item in items]
    if "/" in kind:
        return _message(interface(kind, "msg"), node)
    if kind == "boolean":
        return node.flag()
    if kind in ("float", "double"):
        return float(node.number(0.0, most=3e38))
    if match := re.fullmatch(r"w?string(?:<(\d+)>)?", kind):
        text = str(node.value) if type(node.value) in (int, float) else node.text("")
        if match[1] and len(text) > int(match[1]):
            node.expected(f"at most {match[1]} characters")
        return text
    bits = int(re.sub(r"\D", "", kind) or 8)
    low = -(2 ** (bits - 1)) if kind.startswith("int") else 0
    number = node.integer(0, least=low)
    if number >= low + 2**bits:
        node.expected(f"at most {low + 2**bits - 1}")
        number = 0
    return bytes([number]) if kind == "octet" else number
