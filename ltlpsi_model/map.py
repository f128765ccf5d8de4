"""The map: regions and the doors between them. Lengths are in metres."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

Point = tuple[float, float]


@dataclass(frozen=True)
class Region:
    """`polygon` is counter-clockwise and open (no corner is repeated), or None without geometry."""

    name: str
    polygon: tuple[Point, ...] | None = None


@dataclass(frozen=True)
class Door:
    """A one-way door leads from `between[0]` to `between[1]`. `width` None fits every robot.

    `length` runs from the centre of one region through the door to the centre of the other.
    """

    between: tuple[str, str]
    cost: float = 1.0
    at: Point | None = None
    width: float | None = None
    one_way: bool = False
    length: float | None = None

    @property
    def distance(self) -> float:
        """How far a move through this door goes. Without geometry its cost stands in."""
        return self.cost if self.length is None else self.length

    def fits(self, radius: float) -> bool:
        return self.width is None or 2 * radius <= self.width


@dataclass(frozen=True)
class Map:
    regions: Mapping[str, Region]
    doors: tuple[Door, ...] = ()
    _exits: dict[float, dict[str, dict[str, Door]]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def has_geometry(self) -> bool:
        return all(r.polygon for r in self.regions.values()) and all(d.at is not None for d in self.doors)

    def exits(self, region: str, radius: float) -> Mapping[str, Door]:
        """Where a robot of this radius can go in one move, and by which door.

        A step names only the region that it enters, so of several doors the cheapest that fits is meant.
        """
        if radius not in self._exits:
            exits: dict[str, dict[str, Door]] = {name: {} for name in self.regions}
            for door in self.doors:
                ways = [door.between] if door.one_way else [door.between, door.between[::-1]]
                for here, there in ways if door.fits(radius) else []:
                    if there not in exits[here] or door.cost < exits[here][there].cost:
                        exits[here][there] = door
            self._exits[radius] = exits
        return self._exits[radius][region]
