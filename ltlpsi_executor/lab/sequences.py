"""Joint sequences in a lab file."""

from __future__ import annotations

from collections.abc import Callable

from ltlpsi_executor.lab.lab import Waypoint
from ltlpsi_executor.lab.platforms import GEN3_CLOSED, GEN3_LIMITS, STRETCH_ARM_IN, STRETCH_JOINTS
from ltlpsi_executor.lab.values import Option, Options, Value, number, options_schema, read_options
from ltlpsi_model.reader import Node

MOST_WAYPOINTS = 1000
SECONDS = Option(number(0, 3600), "The least time that this waypoint takes.")


def _angles(node: Node) -> dict[str, float]:
    angles = node.numbers("a list of 6 or 7 angles", 6, 7) or ()
    for joint, (angle, item) in enumerate(zip(angles, node.items() if angles else (), strict=True), 1):
        if abs(angle) > (limit := GEN3_LIMITS[len(angles)].get(joint, 6.3)):
            item.fail(
                f"joint {joint} cannot reach {angle:g}. Give an angle within {limit:g} radians of zero."
            )
    return {f"joint_{joint}": angle for joint, angle in enumerate(angles, 1)}


_STRETCH: Options = {
    **{
        key: Option(number(low, high), f"The driver's {name}.")
        for key, (name, low, high) in STRETCH_JOINTS.items()
    },
    "seconds": SECONDS,
}
_GEN3: Options = {
    "joints": Option(
        Value(_angles, {"type": "array", "items": {"type": "number"}, "minItems": 6, "maxItems": 7}),
        "All joint angles, in radians.",
    ),
    "gripper": Option(number(0, GEN3_CLOSED), "0 is open and 0.8 is closed. It moves after the joints."),
    "seconds": SECONDS,
}


def _items(node: Node) -> list[Node]:
    items = node.items(most=MOST_WAYPOINTS)
    if not items and node.value in (None, [], {}):
        node.fail("this sequence is empty. Give it a waypoint.")
    for item in items:
        if not item.value:
            item.fail("this waypoint is empty. Give it a target, or remove it.")
    return items


def _stretch(node: Node) -> tuple[Waypoint, ...]:
    waypoints, reach = [], None
    for item in _items(node):
        before = len(node.reader.mistakes)
        values, fields = read_options(item, _STRETCH)
        if "arm" in values:
            sound = len(node.reader.mistakes) == before
            reach = fields["arm"] if sound and values["arm"] > STRETCH_ARM_IN else None
        seconds = values.pop("seconds", 0.0)
        waypoints.append(Waypoint({STRETCH_JOINTS[key][0]: values[key] for key in values}, None, seconds))
    if reach is not None:
        reach.fail("the arm stays out, so the robot could not drive on. End the sequence with {arm: 0}.")
    return tuple(waypoints)


def _gen3(node: Node) -> tuple[Waypoint, ...]:
    waypoints, count = [], 0
    for item in _items(node):
        values, fields = read_options(item, _GEN3)
        joints = values.get("joints", {})
        count = count or len(joints)
        if joints and len(joints) != count:
            fields["joints"].expected(f"{count} angles, as before,")
        waypoints.append(Waypoint(joints, values.get("gripper"), values.get("seconds", 0.0)))
    return tuple(waypoints)


def _sequence(read: Callable[[Node], tuple[Waypoint, ...]], options: Options) -> Value:
    waypoint = {**options_schema(options), "minProperties": 1}
    return Value(read, {"type": "array", "items": waypoint, "minItems": 1})


STRETCH_SEQUENCE = _sequence(_stretch, _STRETCH)
GEN3_SEQUENCE = _sequence(_gen3, _GEN3)
