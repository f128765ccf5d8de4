"""Pieces of SDF. All text goes through ElementTree, so a name can never become markup."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from ltlpsi_model.colours import channels


def add(parent: Element, tag: str, content: Any = None, **attributes: str) -> Element:
    """Append an element. A mapping gives its children, a list repeats one, and a tuple is a vector."""
    element = SubElement(parent, tag, attributes)
    if isinstance(content, Mapping):
        for key, value in content.items():
            for item in value if isinstance(value, list) else [value]:
                add(element, key, item)
    elif content is not None:
        element.text = _text(content)
    return element


def add_visual(
    link: Element, name: str, geometry: Mapping[str, Any], pose: tuple[float, ...], colour: str
) -> None:
    rgba = (*channels(colour), 1)
    material = {"ambient": rgba, "diffuse": rgba}
    add(link, "visual", {"pose": pose, "geometry": geometry, "material": material}, name=name)


def add_collision(
    link: Element, name: str, geometry: Mapping[str, Any], pose: tuple[float, ...], friction: float = 1.0
) -> None:
    surface = {"friction": {"ode": {"mu": friction, "mu2": friction}}}
    add(link, "collision", {"pose": pose, "geometry": geometry, "surface": surface}, name=name)


def at(x: float = 0, y: float = 0, z: float = 0, *, roll: float = 0, yaw: float = 0) -> tuple[float, ...]:
    return x, y, z, roll, 0, yaw


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return " ".join(map(_text, value))
    return format(round(value, 9) + 0.0, ".12g") if isinstance(value, float) else str(value)
