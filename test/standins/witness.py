"""The ground truth of actions and switches, from what the stand-in hardware is seen to do.

An executor's word counts only for the name of a timed action, and for the earliest time at which a camera may
have been turned off.
"""

import math
import os
from pathlib import Path

from ltlpsi_executor.lab.lab_file import load_lab
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled

NO_FRAMES = 3.0
"""Seconds without a new file after which a camera is off."""


def sounding(home, robot):
    try:
        pid = int(Path(home, f"{robot}.wav.pid").read_text())
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (OSError, ValueError):
        return False


def targets(sequence):
    """What an arm reaches, one after the other."""
    pairs = [(dict(w.joints), {} if w.gripper is None else {"gripper": w.gripper}) for w in sequence]
    return [target for pair in pairs for target in pair if target]


def same(reached, wanted):
    return len(reached) == len(wanted) and all(
        one.keys() == other.keys() and all(abs(one[key] - other[key]) < 0.01 for key in one)
        for one, other in zip(reached, wanted, strict=True)
    )


class Witness:
    """It takes the place of a simulated robot's servers, and serves nothing."""

    dead = False

    def __init__(self, node, robot, truth, present, chance):
        self._name, self._truth, self._present, self._room = robot.name, truth, present, node.room
        self._wired = load_lab(node.required("lab")).robots[robot.name]
        self._home = Path(os.environ["ROS_HOME"])
        self._announcements = Polled(node, msg.Commands, topics.COMMANDS, topics.reliable(100))
        self._arm = self._room.devices["gen3" if robot.name == "orange" else robot.name]
        self._arm.began = lambda: self._begin(self._present(), moves=True)
        self._announced = self._running = None
        self._moves = False
        self._frames = {key: (0, -math.inf) for key in robot.actions if self._driver(key) == "camera"}
        self._beeps = [key for key in robot.actions if self._driver(key) == "beep"]

    def tick(self, now):
        self._begin(now)
        if self._running and self._complete(self._running):
            self._truth.end(now, self._name, self._running, completed=True)
            self._running, self._moves = None, False
        for key in self._beeps:
            self._switch(now, key, sounding(self._home, self._name))
        for key, (count, since) in self._frames.items():
            files = len(list((self._home / "ltlpsi" / "frames" / self._name / key).glob("*.png")))
            since = now if files > count else since
            self._frames[key] = files, since
            self._switch(now, key, now - since < NO_FRAMES)

    def _driver(self, key):
        return self._wired.actions[key].driver

    def _begin(self, now, moves=False):
        self._moves |= moves
        for said in (said for said in self._announcements.take() if said.robot == self._name):
            self._announced = next((key for key in said.start if key in self._wired.actions), self._announced)
            for key in self._frames.keys() & set(said.off):
                self._frames[key] = self._frames[key][0], -math.inf
        if self._moves and self._announced and not self._running:
            self._running, self._announced = self._announced, None
            self._truth.command(now, self._name, ("start", self._running))

    def _complete(self, key):
        cart = self._room.things["cart"]
        if key == "push" and math.dist(cart[:2], (6, 3)) <= 1.2:
            return False
        if done := same(self._arm.reached, targets(self._wired.actions[key].options["sequence"])):
            self._arm.reached.clear()
        return done

    def _switch(self, now, key, on):
        if on != (key in self._truth.states[self._name].on):
            self._truth.command(now, self._name, ("on" if on else "off", key))
