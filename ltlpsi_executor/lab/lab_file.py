"""Reads lab files."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ltlpsi_executor.lab.catalogue import ACTIONS, BASES, POSE_OPTIONS, POSES, Entry
from ltlpsi_executor.lab.lab import Choice, Completion, Lab, LabObject, LabRobot
from ltlpsi_executor.lab.platforms import PLATFORMS
from ltlpsi_executor.lab.values import (
    COUNT,
    FLAG,
    NAME,
    POINT,
    POSITIVE,
    TEXT,
    Option,
    Options,
    number,
    read_options,
)
from ltlpsi_executor.settings import Policy
from ltlpsi_model import limits
from ltlpsi_model.mission import Mission
from ltlpsi_model.mistakes import Mistake
from ltlpsi_model.names import closest, listed, ros_name
from ltlpsi_model.reader import Node, Reader
from ltlpsi_model.robots import MAIN_LANE, MOTION, Action, Robot

LAB_KEYS = ("format", "mission", "mocap", "robots", "objects", "sequences", "$schema")
ROBOT_KEYS = ("platform", "limits", "pose", "base", "actions")

LIMITS: Options = {
    "radius": Option(number(0, 10, strict=True), "Metres: a disc that holds the whole robot."),
    "offset": Option(number(0, 10), "Metres by which that disc's centre lies ahead of the axle."),
    "speed": Option(number(0, 10, strict=True), "Metres a second."),
    "acceleration": Option(number(0.01, 100), "Metres a second squared. Also how hard it brakes."),
    "turn_rate": Option(number(0, 20, strict=True), "Radians a second."),
    "turn_acceleration": Option(number(0.01, 100), "Radians a second squared."),
    "half_track": Option(number(0, 10), "Metres. With it, no wheel goes faster than 'speed'."),
    "latency": Option(
        number(0, 10), "The most seconds from a pose until a command made from it takes effect."
    ),
}
POLICY: Options = {
    "retries": Option(COUNT, "How often it is tried again after a failure."),
    "timeout": Option(POSITIVE, "Seconds after which it is cancelled, and counts as failed."),
    "overrun": Option(POSITIVE, "Seconds after which it is reported, and goes on."),
}
UNTIL: Options = {
    "object": Option(NAME, "One of 'objects'.", required=True),
    "leaves": Option(POINT, "The object must be farther than 'distance' from this point of the map."),
    "reaches": Option(POINT, "The object must be nearer than 'distance' to this point of the map."),
    "distance": Option(POSITIVE, "Metres.", required=True),
    "cancel": Option(FLAG, "Interrupt the driver then, instead of letting it finish."),
}
_BASE_NAMES = {
    "twist": ("topic", "cmd_vel"),
    "twist_stamped": ("topic", "cmd_vel"),
    "nav2": ("server", "navigate_to_pose"),
}
_TIMED_ONLY = ("request", "message", "seconds", "until", "timeout", "overrun")


def load_lab(
    path: str | os.PathLike[str],
    mission: Mission | None = None,
    *,
    warn: Callable[[Mistake], None] | None = None,
) -> Lab:
    """Raises InputError with all the mistakes of the file, and all that it lacks for `mission`."""
    reader = Reader(warn)
    lab = _Reading(reader.open(path), mission).lab(os.path.dirname(os.path.abspath(path)))
    reader.finish()
    return lab


class _Reading:
    def __init__(self, root: Node, mission: Mission | None) -> None:
        root.check_format()
        if isinstance(root.value, dict) and "task" in root.value:
            root.fail("this is a mission, and a lab file was expected. config/lab.yaml is one.")
            root.reader.finish()
        self._fields = fields = root.fields(*LAB_KEYS, required=["robots"])
        self._wanted = mission.robots if mission else {}
        self._objects = fields["objects"].entries("object", most=limits.ROBOTS)
        self._sequences = fields["sequences"].entries("sequence")
        self._unused = dict(self._sequences)
        self._mocap = self._pose_choice(fields["mocap"]) if fields["mocap"].given else Choice("pose_stamped")
        self._owners: dict[tuple[str, ...], str] = {}

    def lab(self, folder: str) -> Lab:
        section = self._fields["robots"]
        entries = section.entries("robot", most=limits.ROBOTS)
        robots = {name: self._robot(name, entry) for name, entry in entries.items()}
        for name in self._wanted if isinstance(section.value, dict) else ():
            if name not in robots:
                self._lacks(section, entries, self._wanted, name, f"the mission's robot '{name}'")
        objects = {name: self._object(name, entry, robots) for name, entry in self._objects.items()}
        for name, node in self._unused.items():
            node.warn(f"no action uses the sequence '{name}', so it is not checked.", key=True)
        named = TEXT.read(self._fields["mission"]).strip().replace("\\", "/")
        return Lab(robots, objects, os.path.join(folder, os.path.expanduser(named)) if named else None)

    def _robot(self, name: str, node: Node) -> LabRobot:
        fields, wanted = node.fields(*ROBOT_KEYS), self._wanted.get(name)
        kind = fields["platform"].choice(list(PLATFORMS)) if fields["platform"].given else "other"
        platform = PLATFORMS[kind or "other"]
        platform = replace(platform, limits={**platform.limits, **read_options(fields["limits"], LIMITS)[0]})
        pose = self._pose(name, fields["pose"]) if "pose" in fields else None
        if pose is None and wanted and wanted.mobile and isinstance(node.value, dict | None):
            node.fail(f"{name} moves in the mission, and has no 'pose'. Add one.", key=True)
        base, policy = self._base(name, fields["base"], kind and platform.driver)
        actions, completions, policies = {}, {}, {MOTION: policy}
        entries = fields["actions"].entries("action")
        for key, entry in entries.items():
            if read := self._action(entry, wanted.actions.get(key) if wanted else None):
                actions[key], policies[key], until = read
                if "sequence" in actions[key].options:
                    place = actions[key].options.get("namespace", "")
                    self._own(name, entry, place, f"the {actions[key].driver} at")
                if until.given:
                    completions[key] = self._completion(until)
        if wanted:
            self._check_wired(wanted, fields.get("actions", node), entries)
        return LabRobot(platform, pose, base, actions, completions, policies)

    def _check_wired(self, robot: Robot, place: Node, entries: Mapping[str, Node]) -> None:
        for key in robot.actions:
            if key not in entries:
                self._lacks(place, entries, robot.actions, key, f"{robot.name}'s action '{key}'")

    def _lacks(
        self, place: Node, given: Mapping[str, Node], wanted: Mapping[str, Any], name: str, what: str
    ) -> None:
        if meant := closest(name, given.keys() - wanted.keys()):
            given[meant].fail(f"{what} is missing. Did you mean '{name}' here?", key=True)
        else:
            place.fail(f"{what} is missing. Add it.", key=True)

    def _object(self, name: str, node: Node, robots: Mapping[str, LabRobot]) -> LabObject:
        values, fields = read_options(node, {"radius": LIMITS["radius"]}, "pose")
        if name in robots:
            node.fail(f"'{name}' is a robot too. Rename one.", key=True)
        return LabObject(self._pose(name, fields["pose"]), values.get("radius"))

    def _pose_choice(self, node: Node) -> Choice:
        options, fields = read_options(node, POSE_OPTIONS, "driver")
        return Choice(fields["driver"].choice(list(POSES), "pose_stamped"), options)

    def _pose(self, name: str, node: Node) -> Choice:
        choice = self._pose_choice(node)
        if not _driver_key(node).given:
            choice = Choice(self._mocap.driver, {**self._mocap.options, **choice.options})
        options, shared = dict(choice.options), choice.driver == "rigid_bodies"
        body = options.pop("body", name)
        if "{body}" in options.get("topic", ""):
            options["topic"] = options["topic"].replace("{body}", body)
            if body and not _is_topic(node, options["topic"]):
                node.fail(f"'{options['topic']}' is no ROS name. Give the 'body' as its topic spells it.")
        topic = options.get("topic", "/rigid_bodies" if shared else "pose")
        if shared:
            options["body"] = body
        self._own(name, node, topic, f"body {body} on" if shared else "the poses on")
        return Choice(choice.driver, options)

    def _base(self, name: str, node: Node, default: str | None) -> tuple[Choice, Policy]:
        """`default` is None where the platform could not be read."""
        driver = _driver_key(node).choice(list(BASES), None if _driver_key(node).given else default)
        if driver is None:
            return Choice("twist"), Policy()
        options, policy, _ = _options(node, BASES[driver].options)
        key, usual = _BASE_NAMES.get(driver, ("namespace", ""))
        self._own(name, node, options.get(key, usual), "the base at")
        return Choice(driver, options), policy

    def _own(self, name: str, node: Node, topic: str, what: str) -> None:
        """Two robots on one feed or one command topic would each be taken for the other."""
        topic = topic if topic.startswith("/") else f"/{ros_name(name)}/{topic}".rstrip("/")
        owner = self._owners.setdefault((what, topic), name)
        if owner != name:
            node.fail(f"{owner} has {what} {topic} already. Give {name} its own.")

    def _action(self, node: Node, action: Action | None) -> tuple[Choice, Policy, Node] | None:
        key = _driver_key(node)
        if not key.given and not isinstance(node.value, list):
            node.fail(f"'driver' is missing. Give one of {listed(ACTIONS, 'or')}.", key=True)
        elif not key.given:
            node.expected("a mapping with a driver")
        driver = key.choice(list(ACTIONS))
        if driver is None:
            return None
        entry = ACTIONS[driver]
        known = dict(entry.options)
        if "sequence" in known:
            value = known["sequence"].value
            known["sequence"] = replace(
                known["sequence"], value=replace(value, read=lambda node: self._sequence(node, value.read))
            )
        options, policy, fields = _options(node, known, "until")
        switch = "action" not in entry.classes or "on" in fields or "off" in fields
        if switch:
            _check_switch(node, fields, entry)
        if action is not None and action.instant != switch:
            key.fail(_other_kind(action, driver, entry))
        elif action is not None and driver == "stretch_arm" and action.lane != MAIN_LANE:
            key.fail(f"a Stretch cannot drive while its arm moves. Take 'parallel' from {action.capability}.")
        return Choice(driver, options), policy, fields["until"]

    def _sequence(self, node: Node, read: Callable[[Node], Any]) -> Any:
        if isinstance(node.value, list):
            return read(node)
        name = node.one_of(self._sequences, "sequence")
        self._unused.pop(name, None)
        return read(self._sequences[name]) if name else ()

    def _completion(self, node: Node) -> Completion:
        before = len(node.reader.mistakes)
        values, fields = read_options(node, UNTIL)
        if ("leaves" in values) == ("reaches" in values) and len(node.reader.mistakes) == before:
            node.fail("give either 'leaves' or 'reaches', as [x, y].")
        if values.get("object"):
            fields["object"].one_of(self._objects, "object")
        point = values.get("leaves") or values.get("reaches") or (0.0, 0.0)
        return Completion(
            values.get("object", ""),
            point,
            values.get("distance", 0.0),
            "leaves" in values,
            values.get("cancel", False),
        )


def _driver_key(node: Node) -> Node:
    """A bare word stands for a driver without options."""
    if isinstance(node.value, str):
        return node
    return (
        node.fields("driver", others=True)["driver"]
        if isinstance(node.value, dict)
        else node.child("driver", None)
    )


def _options(node: Node, known: Options, *more: str) -> tuple[dict[str, Any], Policy, Mapping[str, Node]]:
    if isinstance(node.value, str) and node.parent is not None:
        node = node.parent.child(node.key, {})
    options, fields = read_options(node, {**known, **POLICY}, "driver", *more)
    return options, Policy(**{key: options.pop(key) for key in POLICY if key in options}), fields


def _is_topic(node: Node, topic: str) -> bool:
    trial = Reader()
    POSE_OPTIONS["topic"].value.read(trial.wrap(topic, node.source.name))
    return not trial.mistakes and "{" not in topic


def _check_switch(node: Node, fields: Mapping[str, Node], entry: Entry) -> None:
    for key in _TIMED_ONLY:
        if key in fields:
            fields[key].fail(f"'{key}' is for timed actions, and this is a switch. Remove it.", key=True)
    for key in ("on", "off"):
        if key in entry.options and not fields[key].given:
            node.fail(f"'{key}' is missing. A switch needs both 'on' and 'off'; {{}} is an empty message.")


def _other_kind(action: Action, driver: str, entry: Entry) -> str:
    kind, words = ("switch", "a switch") if action.instant else ("action", "a timed action")
    if kind in entry.classes:
        advice = f"{'Give' if action.instant else 'Remove'} 'on' and 'off'."
    else:
        advice = f"Use {listed((name for name in ACTIONS if kind in ACTIONS[name].classes), 'or')}."
    return f"the mission has {action.name} as {words}, which this use of '{driver}' is not. {advice}"
