"""What a pose feed's samples say of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from ltlpsi_executor.checkup.finding import Level
from ltlpsi_executor.drivers.poses import Feed, RigidBodyPoses, Sample
from ltlpsi_executor.lab.frames import Frame
from ltlpsi_executor.motion import WELL_INSIDE
from ltlpsi_executor.navigation.tracker import Tracker
from ltlpsi_executor.wiring import Watch
from ltlpsi_model.floor import Floor
from ltlpsi_model.names import listed
from ltlpsi_model.plane import Pose
from ltlpsi_model.robots import Robot

LEANS = 0.35
"""Radians."""
CEASED = 1.0

_UNSEEN = "The cameras may not see it: check its markers, and that the body is enabled."
_MENDS = {
    "silent": "Its feed has gaps: check the markers and the network, or raise the pose's 'timeout'.",
    "frozen": f"{_UNSEEN} If this is wheel odometry, add 'noise_free: true'.",
    "jumped": "Give each body a marker pattern of its own.",
}


class Recording:
    """`samples` holds each with the time at which it was seen."""

    def __init__(self, feed: Feed, watch: Watch) -> None:
        self.feed, self._watch = feed, watch
        self.samples: list[tuple[float, Sample]] = []
        self.pose: Pose | None = None

    def listen(self, now: float) -> None:
        self.samples += [(now, sample) for sample in self.feed.samples()]

    def faults(self, now: float, seconds: float) -> Iterator[str]:
        """Sets `pose`, if the feed gives one."""
        feed = self.feed
        if not self.samples:
            if isinstance(feed, RigidBodyPoses) and feed.stream.names:
                bodies = listed(feed.stream.names, most=12)
                yield f"{feed.topic} has no body '{feed.body}', only {bodies}. 'body' is a streaming ID."
            else:
                yield f"no pose comes on {feed.topic}. {_UNSEEN} A lifecycle node must be activated."
            return
        tracker, losses = Tracker(**self._watch.tracking), []
        for seen, sample in self.samples:
            # By the stamps, since this process may itself have been held up.
            if (pose := feed.pose(sample)) is not None:
                losses.append(tracker.problem(sample.stamp or seen))
                tracker.update(sample.stamp or seen, pose)
        losses += [tracker.problem(sample.stamp or seen), "the pose feed is silent" * (now - seen > CEASED)]
        self.pose, rate, least = tracker.last, len(self.samples) / seconds, 2 / tracker.timeout
        if foreign := list(feed.problems(now)):
            yield from foreign
        elif rate < least:
            mend = "Stream faster, or raise the pose's 'timeout', which makes stops later."
            yield f"poses come at {rate:.0f} Hz, and {math.ceil(least)} Hz are needed. {mend}"
        elif lost := [loss for loss in losses if loss and loss != "no pose yet"]:
            yield f"{lost[0]}. {_MENDS.get(lost[0].split()[-1], _UNSEEN)}"

    def placement(self, floor: Floor, robot: Robot) -> Iterator[tuple[Level, str]]:
        """Whether it stands upright in its start region."""
        assert self.pose is not None
        point, sample = self.pose[:2], self.samples[-1][1]
        depth, tilt = (
            floor.depth(robot.start, point),
            self.feed.frame.tilt(sample.position, sample.quaternion),
        )
        if depth >= WELL_INSIDE and tilt < LEANS:
            if depth < robot.radius:
                yield (
                    "note",
                    f"its centre is only {depth:.2f} m from the border of {robot.start}. Give it room.",
                )
            return
        place = f"({point[0]:.2f}, {point[1]:.2f})"
        if depth >= WELL_INSIDE:
            wrong = f"it leans by {math.degrees(tilt):.0f} degrees"
            mend = "Define its rigid body while it stands level, or give its 'offset' a roll and pitch."
        elif depth >= 0:
            wrong, mend = f"it is at {place}, on the border of {robot.start}", "Move it farther in."
        else:
            region = floor.locate(point) or "no region"
            wrong = f"it is at {place}, in {region}, and should start in {robot.start}"
            mend = "Move it there, or mend its 'start' in the mission or the 'origin' in the lab file."
        yield "fault", f"{wrong}. {self._other_axis(floor, robot, sample) or mend}"

    def _other_axis(self, floor: Floor, robot: Robot, sample: Sample) -> str | None:
        options: dict[str, Any] = dict(self._watch.choice.options)
        up = "z" if options.get("up") == "y" else "y"
        frame = Frame(up, **{key: options[key] for key in options.keys() & {"origin", "offset", "ahead"}})
        raw = sample.position, sample.quaternion
        fits = floor.contains(robot.start, frame.place(*raw)[:2]) and frame.tilt(*raw) < LEANS
        return f"With 'up: {up}' in the lab file it would stand upright in {robot.start}." if fits else None
