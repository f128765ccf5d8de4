"""The `map` section of a mission file."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ltlpsi_model import limits
from ltlpsi_model.map import Door, Map, Point, Region
from ltlpsi_model.names import listed
from ltlpsi_model.output import plain_number
from ltlpsi_model.reader import Fields, Node

if TYPE_CHECKING:
    from ltlpsi_model.map_geometry import Geometry

MAP_KEYS = ("regions", "doors")
REGION_KEYS = ("polygon",)
DOOR_KEYS = ("between", "at", "width", "cost", "length", "one_way")


@dataclass(frozen=True)
class MapSection:
    """`places` tells where each region was declared."""

    map: Map
    places: dict[str, Node]
    geometry: Geometry | None


def read_map(node: Node) -> MapSection | None:
    """None if not even the regions' names could be read."""
    fields = node.fields(*MAP_KEYS, required=["regions"])
    mistakes = len(node.reader.mistakes)
    door_nodes = fields["doors"].items(most=limits.DOORS)
    places = fields["regions"].entries("region", most=limits.REGIONS, bare=True)
    if not places:
        if fields["regions"].given and len(node.reader.mistakes) == mistakes:
            fields["regions"].fail("the map has no region. Name at least one.")
        return None
    outlines = {name: place.fields(*REGION_KEYS)["polygon"] for name, place in places.items()}
    polygons = {name: corners for name, outline in outlines.items() if (corners := _corners(outline))}
    geometry = _checked_geometry(polygons, places) if polygons else None
    if polygons and (bare := [name for name, outline in outlines.items() if not outline.value]):
        message = f"no polygon for {listed(bare, most=4)}, so robots cannot drive on this map. Give each one."
        places[bare[0]].warn(message, key=True)
    for name in geometry.clockwise if geometry else ():
        polygons[name] = polygons[name][:1] + polygons[name][:0:-1]
    regions = {name: Region(name, polygons.get(name)) for name in places}
    doors = [door for item in door_nodes if (door := _door(item, regions))]
    if geometry:
        doors = _placed(doors, geometry)
    return MapSection(Map(regions, tuple(_priced(*door) for door in doors)), places, geometry)


def map_to_data(world: Map) -> dict[str, Any]:
    regions = {
        name: {"polygon": [point_to_data(corner) for corner in region.polygon]} if region.polygon else {}
        for name, region in world.regions.items()
    }
    return {"regions": regions, "doors": [_door_to_data(door) for door in world.doors]}


def point_to_data(point: tuple[float, ...]) -> list[float]:
    return [plain_number(value) for value in point]


def point_text(point: Point) -> str:
    return f"[{point[0]:g}, {point[1]:g}]"


def _door_to_data(door: Door) -> dict[str, Any]:
    data: dict[str, Any] = {"between": list(door.between)}
    if door.at is not None:
        data["at"] = point_to_data(door.at)
    for key, value in (("width", door.width), ("cost", door.cost), ("length", door.length)):
        if value is not None:
            data[key] = plain_number(value)
    return data | ({"one_way": True} if door.one_way else {})


def _point(node: Node) -> Point | None:
    numbers = node.numbers("a point [x, y]", 2)
    return (numbers[0], numbers[1]) if numbers else None


def _corners(node: Node) -> tuple[Point, ...] | None:
    """Open, and without repeated corners."""
    points = [_point(item) for item in node.items(most=limits.CORNERS)]
    if not points or None in points:
        return None
    corners = tuple(
        p for p, following in zip(points, points[1:] + points[:1], strict=True) if p and p != following
    )
    if len(corners) < 3:
        node.fail("a polygon needs at least three different corners.")
        return None
    return corners


def _checked_geometry(polygons: dict[str, tuple[Point, ...]], places: dict[str, Node]) -> Geometry:
    from ltlpsi_model.map_geometry import Geometry

    geometry = Geometry(polygons)
    for name, fault in geometry.faults.items():
        places[name].fail(f"the polygon of '{name}' {fault}", key=True)
    for name, other, point in geometry.overlaps():
        places[name].fail(
            f"the regions '{name}' and '{other}' overlap, for one at {point_text(point)}. "
            "A robot is in one region at a time: let them only share a border.",
            key=True,
        )
    return geometry


def _door(node: Node, regions: dict[str, Region]) -> tuple[Door, Fields] | None:
    if isinstance(node.value, list | tuple):
        fields = Fields(node)
        fields["between"] = node
    else:
        fields = node.fields(*DOOR_KEYS, required=["between"])
    door = Door(
        ("", ""),
        at=_point(fields["at"]) if fields["at"].given else None,
        width=fields["width"].number(None, above=0),
        one_way=fields["one_way"].flag(),
        length=fields["length"].number(None, least=0),
        cost=fields["cost"].number(1.0, least=0),
    )
    between = fields["between"]
    if not isinstance(between.value, list | tuple) or len(between.value) != 2:
        if between.given:
            between.expected("two regions", "Write [hall, dock].")
        return None
    here, there = (item.one_of(regions, "region") for item in between.items())
    if here and here == there:
        between.fail(f"this door leads from '{here}' to itself. Name two different regions.")
    elif here and there:
        return replace(door, between=(here, there)), fields
    return None


def _placed(doors: list[tuple[Door, Fields]], geometry: Geometry) -> list[tuple[Door, Fields]]:
    measured = [i for i, (door, _) in enumerate(doors) if all(region in geometry for region in door.between)]
    places = geometry.place_doors([doors[i][0].between for i in measured], [doors[i][0].at for i in measured])
    placed = list(doors)
    for i, (at, on_border, border) in zip(measured, places, strict=True):
        door, fields = doors[i]
        pair = f"'{door.between[0]}' and '{door.between[1]}'"
        if at is None:
            fields["between"].fail(
                f"{pair} share no border, so no door can join them. Let their polygons meet."
            )
            continue
        if not on_border:
            fields["at"].fail(
                f"this door is not on the border that {pair} share. Its middle is at {point_text(at)}."
            )
        elif door.width is not None and door.width > border + 0.01:
            fields["width"].warn(f"this door is wider than the {border:.3g} m of border that {pair} share.")
        length = geometry.distance(door.between, at) if door.length is None else door.length
        placed[i] = Door(door.between, door.cost, at, door.width, door.one_way, length), fields
    return placed


def _priced(door: Door, fields: Fields) -> Door:
    return door if fields["cost"].given or door.length is None else replace(door, cost=door.length)
