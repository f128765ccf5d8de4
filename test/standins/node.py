"""The paper's lab as a node: stand-in hardware, mishaps, and the ground-truth trace. It owns /clock."""

import json
import math
import sys
import time
from pathlib import Path

from rclpy.clock import Clock, ClockType
from rosgraph_msgs.msg import Clock as ClockMessage
from standins.bases import STOP, Wheels
from standins.room import STEP, papers_lab
from standins.witness import Witness

from ltlpsi_ros.spin import spin
from ltlpsi_sim.node import RobotsNode
from ltlpsi_sim.robots.bodies import Bodies
from ltlpsi_sim.world import Collision

PATIENCE = 2.0
"""Seconds of the wall clock for which time waits for the executor of a moving robot."""
MISHAPS = {"green": "frozen", "orange": "zeros", "pink": "stop"}
"""What befalls each for two seconds, once it is up to speed."""


class Hardware(Bodies):
    """It keeps the file `notes` up to date: when each first moved, and how soon it was told to stop."""

    def __init__(self, node, mission, tick):
        self._room = node.room = papers_lab(node, mission, node.parameter("cart", False))
        self._mission, self._tick, self._path = mission, tick, Path(node.required("notes"))
        self._wheels = {d.name: d for d in self._room.devices.values() if isinstance(d, Wheels)}
        self._notes = {"moved": {}, "reactions": {}}
        self._befallen, self._crossings, self._stepped = {}, [], time.monotonic()
        self._waived = {}
        self.collisions = self._room.world.collisions
        self._clock = node.create_publisher(ClockMessage, "/clock", 1)
        node.create_timer(STEP / node.speed(), self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._note()

    def catch_up(self):
        crossings, self._crossings = self._crossings, []
        return self._room.now, crossings

    def poses(self):
        return {name: self._room.world.pose(name) for name in self._mission.robots}

    def moving(self):
        return [name for name in self._wheels if self._room.world.velocity(name) != STOP]

    def freeze(self, robot):
        self._wheels[robot].stopped = True

    def _step(self):
        room = self._room
        if self._lagging():
            return
        self._stepped = time.monotonic()
        self._crossings += room.step()
        for name, wheels in self._wheels.items():
            if room.world.velocity(name) != STOP and name not in self._notes["moved"]:
                self._note("moved", name, room.now)
            self._befall(name, wheels)
            gap = math.dist(room.world.pose(name)[:2], room.things["cart"][:2]) - room.robots[name].radius
            if gap < 0.3 and room.world.velocity(name)[0] and not self.collisions:
                self.collisions.append(Collision(room.now, name, "the cart"))
        self._tick()
        self._clock.publish(ClockMessage(clock=room.stamp()))

    def _lagging(self):
        now, late = self._room.now, {}
        for name, wheels in self._wheels.items():
            wheels.listen(now)
            when, command = wheels.heard[-1] if wheels.heard else (now, STOP)
            if command != STOP and now - when > STEP * 1.5 and self._waived.get(name) != when:
                late[name] = when
        if time.monotonic() - self._stepped < PATIENCE:
            return bool(late)
        self._waived |= late
        return False

    def _befall(self, name, wheels):
        room, mishap = self._room, MISHAPS.get(name)
        if mishap and name not in self._befallen and room.world.velocity(name)[0] > 0.2:
            self._befallen[name] = room.now
        if name in self._befallen:
            since = self._befallen[name]
            active = room.now - since < 2
            wheels.stopped = active and mishap == "stop"
            room.devices["mocap"].faults[name] = mishap if active else None
            if not active and f"{name}: {mishap}" not in self._notes["reactions"]:
                # A run-stopped Stretch drops even zeros, so it is sent nothing at all.
                driven = max(when for when, command in wheels.heard if command != STOP)
                stopped = [when for when, command in wheels.heard if when > driven] or [driven + STEP]
                self._note("reactions", f"{name}: {mishap}", round(stopped[0] - since, 3))

    def _note(self, kind=None, name=None, value=None):
        if kind:
            self._notes[kind][name] = value
        self._path.with_suffix(".new").write_text(json.dumps(self._notes))
        self._path.with_suffix(".new").replace(self._path)


if __name__ == "__main__":
    sys.exit(spin(lambda: RobotsNode(Hardware, Witness)))
