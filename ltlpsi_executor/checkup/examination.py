"""Makes each robot's real drivers, listens for a while, and says what is wrong."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ltlpsi_executor.checkup.feeds import Recording
from ltlpsi_executor.checkup.finding import Finding, Level
from ltlpsi_executor.checkup.peers import examine_peer
from ltlpsi_executor.drivers.kinds import Driver
from ltlpsi_executor.drivers.port import Port, Shared
from ltlpsi_executor.drivers.poses import Feed
from ltlpsi_executor.drivers.sight import pose_source
from ltlpsi_executor.lab.fit import misfits
from ltlpsi_executor.lab.lab import Lab
from ltlpsi_executor.wiring import BASE, Wiring, driver, lab_wiring
from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission import Mission
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell

CLOCK_TOLERANCE = 0.1
SIM_TIME_TOLERANCE = 2.0
"""/clock comes in steps, and all that can be wrong is that a node does not follow it."""
SYNCHRONISE = "Run chrony on both computers against one server, and give all nodes the same use_sim_time."


class Examination:
    """Call `listen` often: until `complete` or out of patience, then `begin`, then for a second or more.

    With `only`, this is that robot's own computer.
    """

    def __init__(self, node: Shell, mission: Mission, lab: Lab, only: str | None = None) -> None:
        self._node, self._mission, self._lab, self._only = node, mission, lab, only
        self._tolerance = SIM_TIME_TOLERANCE if node.parameter("use_sim_time", False) else CLOCK_TOLERANCE
        self._floor, self._unmade = Floor(mission.map), list[Finding]()
        self._wirings = {
            n: lab_wiring(lab, mission, n, strict=False) for n in mission.robots if only in (None, n)
        }
        self._feeds: dict[str, tuple[Port, Recording]] = {}
        self._drivers: dict[tuple[str, str], tuple[Port, Driver]] = {}
        shared = Shared(depth=1000)
        for name, wiring in self._wirings.items():
            self._make(name, wiring, shared)
        self._stamped = {
            (name, peer.name): Polled(node, peer.kind, peer.name, topics.lossy())
            for (name, _), (port, _) in self._drivers.items()
            for peer in port.peers
            if peer.role == "publishes" and peer.kind.__name__ == "JointState"
        }
        self._reports = Polled(node, msg.Report, topics.REPORTS, topics.lossy(100))
        self.begin()

    @property
    def complete(self) -> bool:
        """Whether all peers have been found."""
        ports = [port for port, _ in (*self._feeds.values(), *self._drivers.values())]
        return all(peer.present() for port in ports for peer in port.peers)

    def begin(self) -> None:
        self._leads: dict[tuple[str, str], float] = {}
        self.listen()
        self._since = self._node.now()
        for _, recording in self._feeds.values():
            recording.samples.clear()

    def listen(self) -> None:
        now = self._node.now()
        for _, recording in self._feeds.values():
            recording.listen(now)
        for _, each in self._drivers.values():
            list(each.problems(now))
        for key, feed in self._stamped.items():
            if (message := feed.newest()) is not None:
                self._note_stamp(key, message.header.stamp.sec + message.header.stamp.nanosec / 1e9)
        for report in self._reports.take():
            self._note_stamp((report.robot, "its executor"), report.stamp)

    def findings(self) -> list[Finding]:
        now = self._node.now()
        if now <= self._since:
            return [Finding("fault", "clock", "time stands still. Start what publishes /clock.")]
        found = list(self._unmade)
        for name in dict.fromkeys([*self._wirings, *self._feeds]):
            if name in self._wirings:
                found += self._size(name)
            if name in self._feeds:
                found += (Finding(level, f"{name} pose", words) for level, words in self._pose(name, now))
            if name in self._wirings:
                found += [*self._drivers_of(name, now), *self._clocks(name)]
        return found

    def _make(self, name: str, wiring: Wiring, shared: Shared) -> None:
        for body, watch in wiring.poses.items():
            if body not in self._feeds:
                with self._trying(f"{body} pose"):
                    port, feed = pose_source(self._node, body, wiring, shared)
                    assert isinstance(feed, Feed)
                    self._feeds[body] = port, Recording(feed, watch)
        robot = self._mission.robots[name]
        for key, (kind, choice) in wiring.drivers.items():
            with self._trying(f"{name} {key or 'base'}"):
                port = Port(self._node, robot, robot.actions.get(key), shared)
                self._drivers[name, key] = port, driver(kind, choice, port)

    @contextmanager
    def _trying(self, subject: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            lines = [line for line in str(error).splitlines() if not line.startswith("    ")]
            self._unmade += [
                f for line in lines if (f := Finding("fault", subject, line)) not in self._unmade
            ]

    def _note_stamp(self, key: tuple[str, str], stamp: float) -> None:
        """Delay only makes a stamp seem earlier, so the latest-seeming one is nearest the truth."""
        if stamp:
            lead = stamp - self._node.now()
            self._leads[key] = max(lead, self._leads.get(key, lead))

    def _size(self, name: str) -> Iterator[Finding]:
        robot, wired = self._mission.robots[name], self._lab.robots[name]
        if not robot.mobile and robot.pose is None and wired.pose is None:
            yield Finding("note", f"{name} pose", "others cannot know where it stands. Give it a 'pose'.")
        for misfit in misfits(self._floor, robot, wired.platform):
            yield Finding("fault" if misfit.fatal else "note", f"{name} platform", misfit.words)

    def _pose(self, name: str, now: float) -> Iterator[tuple[Level, str]]:
        (port, recording), robot = self._feeds[name], self._mission.robots.get(name)
        seconds, topic = now - self._since, recording.feed.topic
        faults = [words for peer in port.peers for _, words in examine_peer(self._node, peer)]
        faults = faults or list(recording.faults(now, seconds))
        for words in faults:
            if robot or self._completes_the_task(name):
                yield "fault", words
            else:
                yield "note", f"{words} Robots keep clear of it only if it is seen."
        if faults or recording.pose is None:
            return
        ends, (x, y, yaw) = self._node.get_publishers_info_by_topic(topic), recording.pose
        qos = "".join(f", {end.qos_profile.reliability.name.lower().replace('_', ' ')}" for end in ends)
        how = f"{len(recording.samples) / seconds:.0f} Hz{qos}, frame '{recording.samples[-1][1].frame}'"
        where = f"at ({x:.2f}, {y:.2f}), yaw {yaw:.2f}, in {self._floor.locate((x, y)) or 'no region'}"
        bodies = next(iter(self._wirings.values())).bodies
        placement = list(recording.placement(self._floor, bodies[name])) if robot else []
        yield from placement
        if all(level != "fault" for level, _ in placement):
            yield "ok", f"{topic}, {how}; {where}"
        lead = max((sample.stamp - seen for seen, sample in recording.samples if sample.stamp), default=0.0)
        if abs(lead) > self._tolerance:
            late = " If the clocks agree, the poses are late: raise the robot's 'latency'." * (lead < 0)
            yield "fault" if robot else "note", f"its stamps are {_offset(lead)}. {SYNCHRONISE}{late}"

    def _completes_the_task(self, thing: str) -> bool:
        task = " ".join(part.text for part in self._mission.task.parts)
        rules = [rule for wiring in self._wirings.values() for rule in wiring.completions.items()]
        return any(
            rule.object == thing and re.search(rf"\b{re.escape(key)}(_c)?\b", task) for key, rule in rules
        )

    def _drivers_of(self, name: str, now: float) -> Iterator[Finding]:
        for (robot, key), (port, each) in self._drivers.items():
            if robot != name:
                continue
            found = _fewer([entry for peer in port.peers for entry in examine_peer(self._node, peer)])
            if all(level != "fault" for level, _ in found):
                found += (("fault", words) for words in each.problems(now))
            for words in each.lacks():
                elsewhere = f"{words} To check {name}'s own computer, run this there with --robot."
                found.append(("fault", words) if self._only else ("note", elsewhere))
            found = found or [("ok", self._wirings[name].drivers[key][1].driver)]
            yield from (
                Finding(level, f"{name} {'base' if key == BASE else key}", words) for level, words in found
            )

    def _clocks(self, name: str) -> Iterator[Finding]:
        leads = {source: lead for (robot, source), lead in self._leads.items() if robot == name}
        if not leads:
            words = (
                "not checked, as its executor does not report. Start robot.launch.py on it, and read its log."
            )
            yield Finding("note", f"{name} clock", words)
            return
        source = max(leads, key=lambda source: abs(leads[source]))
        if abs(leads[source]) > self._tolerance:
            yield Finding(
                "fault",
                f"{name} clock",
                f"the stamps of {source} are {_offset(leads[source])}. {SYNCHRONISE}",
            )
        else:
            yield Finding("ok", f"{name} clock", f"within {1000 * abs(leads[source]):.0f} ms, by {source}")


def _fewer(found: Sequence[tuple[Level, str]]) -> list[tuple[Level, str]]:
    """A driver that is not running would give a line for each of its topics, all with the same advice."""
    firsts: dict[str, Any] = {}
    for level, words in found:
        firsts.setdefault(words.partition(". ")[2], (level, words))
    return list(firsts.values())


def _offset(lead: float) -> str:
    return f"{abs(lead):.2f} s {'ahead of' if lead > 0 else 'behind'} this computer's clock"
