"""The `capabilities` and `robots` sections of a mission file."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from ltlpsi_model import limits
from ltlpsi_model.map_file import MapSection, point_text, point_to_data
from ltlpsi_model.names import suggestion
from ltlpsi_model.output import plain_number
from ltlpsi_model.reader import Node
from ltlpsi_model.robots import (
    DEFAULT_RADIUS,
    DEFAULT_SPEED,
    MAIN_LANE,
    MOTION,
    Action,
    Capability,
    Robot,
    RobotState,
)
from ltlpsi_model.vocabulary import Vocabulary

CAPABILITY_KEYS = ("actions", "states", "parallel")
ACTION_KEYS = ("instant", "duration", "cost", "where", "from", "to")
ROBOT_KEYS = ("start", "capabilities", "initially", "pose", "radius", "speed")


def read_capabilities(
    node: Node, regions: Collection[str] | None, words: Vocabulary
) -> dict[str, Capability]:
    capabilities = {}
    for name, entry in node.entries("capability").items():
        if name.casefold() == MOTION:
            if entry.value:
                entry.fail("'motion' is built in: the map describes it. Remove or rename this.", key=True)
            continue
        fields = entry.fields(*CAPABILITY_KEYS)
        states = fields["states"].entries("state", bare=True)
        for state, place in states.items():
            if place.given:
                place.expected("a list of states", "Write [empty, holding].")
            words.declare(state, "state", place)
        lane = name if fields["parallel"].flag() else MAIN_LANE
        actions = []
        for word, place in fields["actions"].entries("action", bare=True).items():
            actions.append(_action(word, place, name, lane, states, regions))
            words.declare(word, "switch" if actions[-1].instant else "timed action", place)
        capabilities[name] = Capability(name, tuple(actions), tuple(states))
    return capabilities


def read_robots(
    node: Node, world: MapSection | None, capabilities: Mapping[str, Capability] | None
) -> dict[str, Robot]:
    """`world` and `capabilities` are None where they could not be read: their names then go unchecked."""
    known = None if capabilities is None else {MOTION: None, **capabilities}
    sound: set[tuple[str, ...]] = set()
    robots = {}
    for name, entry in node.entries("robot", most=limits.ROBOTS).items():
        fields = entry.fields(*ROBOT_KEYS, required=["start"])
        start = ""
        if fields["start"].given:
            start = fields["start"].one_of(world.map.regions if world else None, "region")
        if start and "capabilities" not in fields:
            entry.warn(
                f"{name} has no capabilities, so it cannot move. Add 'capabilities: [motion]'.", key=True
            )
        names = tuple(
            dict.fromkeys(
                filter(None, (_capability(n, known) for n in fields["capabilities"].items(single=True)))
            )
        )
        own = tuple(capabilities[n] for n in names if n != MOTION) if capabilities else ()
        if names not in sound and _apart(name, own, fields["capabilities"]):
            sound.add(names)
        initially = fields["initially"].items(single=True) if capabilities is not None else []
        robots[name] = Robot(
            name,
            _initial(name, start, own, initially),
            mobile=MOTION in names,
            capabilities=own,
            pose=_pose(name, start, fields["pose"], world) if fields["pose"].given else None,
            radius=fields["radius"].number(DEFAULT_RADIUS, above=0),
            speed=fields["speed"].number(DEFAULT_SPEED, least=1e-6),
        )
    return robots


def capability_to_data(capability: Capability) -> dict[str, Any]:
    data: dict[str, Any] = {"states": list(capability.states)} if capability.states else {}
    if any(action.lane != MAIN_LANE for action in capability.actions):
        data["parallel"] = True
    return data | {"actions": {action.name: _action_to_data(action) for action in capability.actions}}


def robot_to_data(robot: Robot) -> dict[str, Any]:
    state = robot.initial
    if state.running:
        raise ValueError(f"a mission starts at rest, and {robot.name} has {min(state.running)} under way")
    names = [MOTION] * robot.mobile + [capability.name for capability in robot.capabilities]
    data: dict[str, Any] = {"start": robot.start, "capabilities": names}
    changed = state.states - {c.states[0] for c in robot.capabilities if c.states}
    if initially := [*sorted(state.on), *sorted(changed), *sorted(f"{name}_c" for name in state.done)]:
        data["initially"] = initially
    if robot.pose is not None:
        data["pose"] = point_to_data(robot.pose)
    return data | {"radius": robot.radius, "speed": robot.speed}


def _action_to_data(action: Action) -> dict[str, Any]:
    data: dict[str, Any] = {"instant": True} if action.instant else {}
    if not action.instant or action.duration != 1:
        data["duration"] = plain_number(action.duration)
    data["cost"] = plain_number(action.cost)
    optional = {"where": list(action.where), "from": list(action.from_states), "to": action.to_state}
    return data | {key: value for key, value in optional.items() if value}


def _action(
    name: str,
    node: Node,
    capability: str,
    lane: str,
    states: Collection[str],
    regions: Collection[str] | None,
) -> Action:
    fields = node.fields(*ACTION_KEYS)
    instant = fields["instant"].flag()
    return Action(
        name,
        capability,
        instant=instant,
        duration=fields["duration"].number(1.0, least=0)
        if instant
        else fields["duration"].number(1.0, above=0),
        cost=fields["cost"].number(0.0 if instant else 1.0, least=0),
        where=fields["where"].names(regions, "region"),
        from_states=fields["from"].names(states, "state"),
        to_state=fields["to"].one_of(states, "state") if fields["to"].given else None,
        lane=lane,
    )


def _capability(node: Node, known: Collection[str] | None) -> str:
    built_in = isinstance(node.value, str) and node.value.casefold() == MOTION
    return MOTION if built_in else node.one_of(known, "capability")


def _apart(robot: str, capabilities: tuple[Capability, ...], node: Node) -> bool:
    owners: dict[str, str] = {}
    for capability in capabilities:
        for word in (*capability.states, *(action.name for action in capability.actions)):
            if owners.setdefault(word, capability.name) != capability.name:
                node.fail(
                    f"{robot} has '{word}' twice, from {owners[word]} and from {capability.name}. "
                    "Drop one capability, or rename it in one."
                )
                return False
    return True


def _initial(robot: str, start: str, capabilities: tuple[Capability, ...], items: list[Node]) -> RobotState:
    states = {c.name: c.states[0] for c in capabilities if c.states}
    if not items:
        return RobotState(start, states=frozenset(states.values()))
    actions = [action for capability in capabilities for action in capability.actions]
    switches = {word: a.name for a in actions if a.instant for word in (a.name, f"{a.name}_c")}
    finished = {f"{action.name}_c": action for action in actions if not action.instant}
    owners = {state: capability.name for capability in capabilities for state in capability.states}
    on, done, chosen = set(), set(), dict[tuple[str, str], str]()
    for item in items:
        word = item.name()
        if word in switches:
            on.add(switches[word])
            continue
        if word in owners:
            states[owners[word]], slot = word, ("capability", owners[word])
        elif word in finished:
            done.add(finished[word].name)
            slot = ("lane", finished[word].lane)
        else:
            if word:
                advice = suggestion(word, [*switches, *owners, *finished])
                item.fail(f"{robot} has no switch, state or finished action '{word}'. {advice}")
            continue
        if chosen.setdefault(slot, word) != word:
            item.fail(f"'{chosen[slot]}' and '{word}' share a {slot[0]}, so only one can hold. Remove one.")
    return RobotState(start, done=frozenset(done), on=frozenset(on), states=frozenset(states.values()))


def _pose(robot: str, start: str, node: Node, world: MapSection | None) -> tuple[float, float, float] | None:
    numbers = node.numbers("a pose [x, y, yaw]", 2, 3)
    if numbers is None:
        return None
    x, y, yaw = (*numbers, 0.0)[:3]
    geometry = world.geometry if world else None
    if geometry and start in geometry and not geometry.holds(start, (x, y)):
        found = geometry.region_at((x, y))
        node.fail(
            f"{robot}'s pose lies {f'in {found}' if found else 'off the map'}, outside its start region "
            f"{start}. Move it, say to {point_text(geometry.inside(start))}, or change 'start'."
        )
    return x, y, yaw
