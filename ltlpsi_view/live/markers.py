"""Shapes and situations as ROS messages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ltlpsi_model.colours import channels
from ltlpsi_view.live.shapes import Shape
from ltlpsi_view.live.situation import Situation

_TYPES = {
    "area": Marker.TRIANGLE_LIST,
    "lines": Marker.LINE_LIST,
    "path": Marker.LINE_STRIP,
    "disc": Marker.CYLINDER,
    "arrow": Marker.ARROW,
    "text": Marker.TEXT_VIEW_FACING,
}
_LAYER = 0.01


class Markers:
    """Each array is the whole scene, so a viewer may join late or miss any.

    What is gone is deleted by id: clearing all each time would make RViz build every marker anew.
    """

    def __init__(self, frame: str) -> None:
        self._frame = frame
        self._most: Counter[str] = Counter()

    def array(self, shapes: Iterable[Shape]) -> MarkerArray:
        # An earlier node may have left markers behind. No other marker has the empty namespace.
        markers = [] if self._most else [Marker(action=Marker.DELETEALL)]
        counts: Counter[str] = Counter()
        for shape in shapes:
            markers.append(_marker(shape, counts[shape.group]))
            counts[shape.group] += 1
        self._most |= counts
        for group, most in self._most.items():
            markers += (Marker(ns=group, id=n, action=Marker.DELETE) for n in range(counts[group], most))
        for marker in markers:
            marker.header.frame_id = self._frame
        return MarkerArray(markers=markers)


def diagnostics(situation: Situation) -> list[DiagnosticStatus]:
    return [
        DiagnosticStatus(
            level=getattr(DiagnosticStatus, situation.level(robot).upper()),
            name=f"ltlpsi: {robot}",
            hardware_id=robot,
            message="; ".join([*situation.faults(robot), situation.activity(robot)]),
            values=[KeyValue(key=key, value=value) for key, value in situation.details(robot).items()],
        )
        for robot in situation.mission.robots
    ]


def _marker(shape: Shape, number: int) -> Marker:
    """Without a stamp, which RViz reads as "now" on any clock."""
    red, green, blue = channels(shape.colour)
    marker = Marker(ns=shape.group, id=number, type=_TYPES[shape.kind], text=shape.text)
    marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    marker.pose.orientation.w = 1.0
    points = [Point(x=float(x), y=float(y), z=_LAYER * shape.layer) for x, y in shape.points]
    if shape.kind in ("disc", "text"):
        marker.pose.position = points[0]
    else:
        marker.points = points
    size = float(shape.size)
    x, y, z = {
        "area": (1.0, 1.0, 1.0),
        "disc": (size, size, _LAYER),
        "arrow": (size, 4 * size, 5 * size),
        "text": (0.3 * size, 0.0, size),  # RViz2 takes the width of a space from x.
    }.get(shape.kind, (size, 0.0, 0.0))
    marker.scale = Vector3(x=x, y=y, z=z)
    return marker
