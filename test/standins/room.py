"""Stand-in hardware on one floor."""

import math
import os
import random
from dataclasses import replace

from rclpy.time import Time
from standins.bases import Boxer
from standins.gen3 import Gen3
from standins.sensors import Camera, Mocap
from standins.stretch import Stretch

from ltlpsi_executor.navigation.base import Base
from ltlpsi_model.floor import Floor
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_model.start_poses import start_poses
from ltlpsi_sim.world import World

STEP = 0.05
EPOCH = 100.0
"""What clocks read at first."""

RE1 = 0.29, Base(0.3, 0.2, 1.9, 0.2 / 0.158, half_track=0.158)
STRETCH_2 = 0.29, Base(0.3, 0.12, 1.9, 0.12 / 0.158, half_track=0.158)
BOXER = 0.505, Base(1.9, 2.0, 2.0, 2.0, offset=0.15)
PLAIN = 0.25, Base(0.5)
"""Each kind's radius, and what its base can do."""


class Room:
    """`builds` gives each robot its kind. `things` has the poses of objects. Devices are ticked in order."""

    def __init__(self, node, map, robots, builds):
        robots = {name: replace(robot, radius=builds[name][0]) for name, robot in robots.items()}
        floor = Floor(map)
        bases = {name: builds[name][1] for name in robots}
        self.node, self.robots, self.things, self.devices = node, robots, {}, {}
        self.world = World(floor, robots, bases, start_poses(floor, robots), noise=0.0005)
        self.world.time = EPOCH
        self.steps, self._noise = 0, random.Random(0)

    @property
    def now(self):
        return EPOCH + self.steps * STEP

    def stamp(self, error=0.0):
        return Time(nanoseconds=round((EPOCH + error) * 1e9) + self.steps * round(STEP * 1e9)).to_msg()

    def measure(self, name):
        if name in self.things:
            return tuple(self._noise.gauss(value, 0.0005) for value in self.things[name])
        return self.world.measure(name)

    def step(self):
        """Returns the borders that were crossed."""
        crossings = self.world.advance(STEP)
        self.steps += 1
        for device in self.devices.values():
            device.tick(self.now)
        return crossings


class Cart:
    """It is shoved along the hall's wall whenever an arm in the hall is out, wherever that robot stands."""

    START, END = (6.0, 3.0, 0.0), (7.5, 3.45, 0.0)

    def __init__(self, room, in_the_doorway):
        self.room = room
        room.things["cart"] = self.START if in_the_doorway else self.END

    def tick(self, now):
        devices, region = self.room.devices, self.room.world.region
        stretch = devices["green"].joints["wrist_extension"] > 0.3 and region("green") == "hall"
        gen3 = devices["gen3"].angles[3] > -1.5 and region("orange") == "hall"
        place = self.room.things["cart"]
        if (stretch or gen3) and (left := math.dist(place, self.END)):
            share = min(1.0, 0.8 * STEP / left)
            self.room.things["cart"] = tuple(
                a + share * (b - a) for a, b in zip(place, self.END, strict=True)
            )


def papers_lab(node, mission, cart_in_the_doorway=False):
    """What config/lab.yaml describes. Where the mission leaves blue out, it stands in the way in the hall."""
    blue = Robot("blue", RobotState("hall"), pose=(3.6, 4.9, 0.0))
    builds = {"green": RE1, "pink": RE1, "blue": STRETCH_2, "orange": BOXER}
    room = Room(node, mission.map, {"blue": blue, **mission.robots}, builds)
    mast = -0.07, 0.13
    bodies = {"green": ("1", *mast), "pink": ("2", *mast), "blue": ("3", *mast)}
    room.devices = {
        **{name: Stretch(room, name, f"/{name}") for name in bodies},
        "orange": Boxer(room, "orange", "/cpr_platform_api/v1_3/A31_0123456789"),
        "gen3": Gen3(room, parallel=os.environ.get("ROS_DISTRO") != "humble"),
        "green camera": Camera(room, "/green/camera/color/image_raw"),
        "pink camera": Camera(room, "/pink/camera/color/image_raw"),
        "pink scan": Camera(room, "/pink/camera/aligned_depth_to_color/image_raw", depth=True),
        "cart": Cart(room, cart_in_the_doorway),
        "mocap": Mocap(room, bodies | {"orange": ("4", 0.05, 0.0), "cart": ("5", 0.0, 0.0)}),
    }
    return room
