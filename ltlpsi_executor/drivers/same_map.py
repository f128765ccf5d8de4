"""Each robot reads its own copy of the mission, which may be out of date."""

from __future__ import annotations

import json
from collections.abc import Iterator

from rclpy.node import Node

from ltlpsi_executor.drivers.kinds import Driver
from ltlpsi_model.map_file import map_to_data
from ltlpsi_model.mission import Mission
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled


class SameMap(Driver):
    """Compares regions only: the planner's doors change when one is closed."""

    def __init__(self, node: Node, mission: Mission) -> None:
        self._regions = json.loads(json.dumps(map_to_data(mission.map)["regions"]))
        self._feed = Polled(node, msg.Mission, topics.MISSION, topics.latched())
        self._differs = False

    def problems(self, now: float) -> Iterator[str]:
        if (message := self._feed.newest()) is not None:
            try:
                self._differs = json.loads(message.mission_json)["map"]["regions"] != self._regions
            except (ValueError, LookupError, TypeError):
                self._differs = True
        if self._differs:
            yield "its map is not the planner's. Start it again with the planner's mission file."
