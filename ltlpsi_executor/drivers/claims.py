"""Carries pilots' claims, on one topic a region, so that a robot hears only those near it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from rclpy.node import Node

from ltlpsi_executor.navigation.messages import Claim
from ltlpsi_executor.navigation.pilot import Pilot
from ltlpsi_executor.navigation.traffic import CLAIM_LIFE
from ltlpsi_model.once import Once
from ltlpsi_ros import topics
from ltlpsi_ros.convert import from_message, to_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled

DEPTH = 32


class Claims:
    def __init__(self, node: Node) -> None:
        self._node, self._ignore = node, Once(node.get_logger().warning)
        self._channels: dict[str, tuple[Any, Polled]] = {}
        self._driving: dict[str, float] = {}

    def open(self, regions: Iterable[str]) -> None:
        """Best done ahead of time: a new topic takes a moment to find its peers."""
        for region in regions:
            if region not in self._channels:
                topic, qos = topics.claims(region), topics.lossy(DEPTH)
                publisher = self._node.create_publisher(msg.Claim, topic, qos)
                self._channels[region] = publisher, Polled(self._node, msg.Claim, topic, qos)

    def hear(self, now: float, pilot: Pilot) -> None:
        self.open(pilot.regions)
        for region, (_, feed) in self._channels.items():
            # The others are emptied too, or their old claims would pass for new when the robot gets there.
            newest = {message.robot: message for message in feed.take()}
            for message in newest.values() if region in pilot.regions else ():
                if flaw := pilot.hear(now, claim := from_message(message, Claim)):
                    self._ignore(f"ignored a claim of {claim.robot}: {flaw}")
                    continue
                self._driving[claim.robot] = now + CLAIM_LIFE if claim.route and not claim.fixed else now

    def driving(self, now: float) -> set[str]:
        """The robots nearby that say that they are under way."""
        return {robot for robot, until in self._driving.items() if now < until}

    def tell(self, now: float, pilot: Pilot) -> None:
        if (claim := pilot.claim_to_send(now)) is not None:
            self.open(claim.regions)
            message = to_message(claim, msg.Claim)
            for region in claim.regions:
                self._channels[region][0].publish(message)
