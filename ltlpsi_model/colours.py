"""The colours of robots and regions, the same in pictures, in RViz and in Gazebo. Each is `#rrggbb`."""

from __future__ import annotations

import colorsys
import re
from collections.abc import Iterable
from itertools import count

NAMED = {
    "blue": "#2268c4",
    "orange": "#e07b00",
    "green": "#23913f",
    "pink": "#dd559f",
    "purple": "#8347c2",
    "teal": "#0b8f96",
    "brown": "#8c5a34",
    "red": "#cf3333",
    "yellow": "#b89b00",
    "black": "#303030",
}
_GOLDEN_TURN = 0.381966


def robot_colours(names: Iterable[str]) -> dict[str, str]:
    """A robot with a colour in its name, like `red_2`, has that colour. The others get unused ones."""
    given = {
        name: next((NAMED[word] for word in re.findall("[a-z]+", name.lower()) if word in NAMED), None)
        for name in names
    }
    spare = (colour for colour in NAMED.values() if colour not in given.values())
    further = (_hex(n * _GOLDEN_TURN, (0.3, 0.42, 0.36)[n % 3], 0.65) for n in count(1))
    return {name: colour or next(spare, None) or next(further) for name, colour in given.items()}


def region_colours(names: Iterable[str]) -> dict[str, str]:
    """Pale tints. Regions that follow each other are far apart in hue."""
    return {name: _hex(0.58 + n * _GOLDEN_TURN, 0.93, 0.45) for n, name in enumerate(names)}


def channels(colour: str) -> tuple[float, float, float]:
    """Red, green and blue, from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255


def _hex(hue: float, lightness: float, saturation: float) -> str:
    return "#" + bytes(round(255 * c) for c in colorsys.hls_to_rgb(hue % 1, lightness, saturation)).hex()
