"""What RViz2 refuses, warns of, or silently draws wrong in a MarkerArray."""

import math
from collections import Counter

from visualization_msgs.msg import Marker


def broken_rules(markers, fixed_frame):
    # Deletions count as well.
    ids = Counter((marker.ns, marker.id) for marker in markers)
    broken = [f"{key} stands twice" for key, count in ids.items() if count > 1]
    for marker in markers:
        broken += [
            f"{marker.ns}/{marker.id}: {rule}" for rule, kept in _rules(marker, fixed_frame) if not kept
        ]
    return broken


def _rules(marker, fixed_frame):
    yield "a known action", marker.action in (Marker.ADD, Marker.DELETE, Marker.DELETEALL)
    if marker.action != Marker.ADD:
        return
    scale, colour, turn, count = marker.scale, marker.color, marker.pose.orientation, len(marker.points)
    vectors = [marker.pose.position, turn, scale, *marker.points]
    numbers = [number for v in vectors for number in (v.x, v.y, v.z)]
    yield "finite numbers", all(map(math.isfinite, numbers))
    yield "the fixed frame, since there is no TF", marker.header.frame_id == fixed_frame
    yield (
        "a visible colour",
        colour.a > 0 and all(0 <= c <= 1 for c in (colour.r, colour.g, colour.b, colour.a)),
    )
    yield "a unit quaternion", math.isclose(math.hypot(turn.x, turn.y, turn.z, turn.w), 1)
    yield "no colours, or one for each point", len(marker.colors) in (0, count)
    yield "no lifetime, since it is latched", (marker.lifetime.sec, marker.lifetime.nanosec) == (0, 0)
    if marker.type == Marker.LINE_LIST:
        yield "pairs of points and a width", count > 0 and count % 2 == 0 and scale.x > 0
    elif marker.type == Marker.LINE_STRIP:
        yield "two points and a width", count >= 2 and scale.x > 0
    elif marker.type == Marker.ARROW:
        yield "two ends and a shaft", count == 2 and marker.points[0] != marker.points[1] and scale.x > 0
    elif marker.type == Marker.TEXT_VIEW_FACING:
        yield "a height and a width for spaces", 0 < scale.x < scale.z
        yield "text that the font has", bool(marker.text.strip()) and marker.text.isascii()
    else:
        yield "a known type", marker.type in (Marker.TRIANGLE_LIST, Marker.CYLINDER)
        yield "no zero in the scale", min(scale.x, scale.y, scale.z) > 0
        if marker.type == Marker.TRIANGLE_LIST:
            yield "whole triangles", count > 0 and count % 3 == 0
