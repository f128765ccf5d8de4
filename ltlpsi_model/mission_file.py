"""Mission files, and the same as plain data."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from typing import Any, get_args

from ltlpsi_model import limits
from ltlpsi_model.map_file import map_to_data, read_map
from ltlpsi_model.mission import BindingRule, Mission, Objective
from ltlpsi_model.mistakes import Mistake
from ltlpsi_model.names import binding_name, suggestion
from ltlpsi_model.reader import Node, Reader
from ltlpsi_model.robots_file import capability_to_data, read_capabilities, read_robots, robot_to_data
from ltlpsi_model.task_file import read_task, task_to_data
from ltlpsi_model.vocabulary import Vocabulary

MISSION_KEYS = (
    "format",
    "task",
    "objective",
    "bindings",
    "distinct",
    "map",
    "capabilities",
    "robots",
    "$schema",
)
RULE_KEYS = ("min", "max", "robots")
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)


def load_mission(path: str | os.PathLike[str], *, warn: Callable[[Mistake], None] | None = None) -> Mission:
    """Raises InputError with all the mistakes of the file. `warn` hears of what is only doubtful."""
    return _mission(Reader(warn).open(path), os.path.dirname(os.fspath(path)))


def mission_from_data(data: Any, *, folder: str | os.PathLike[str] | None = None) -> Mission:
    """The mission in a file's form, as dicts and lists. Sections may name files only if `folder` is given."""
    return _mission(Reader().wrap(data, "mission"), None if folder is None else os.fspath(folder))


def mission_to_data(mission: Mission) -> dict[str, Any]:
    """JSON data that names no other file, and that `mission_from_data` turns into an equal mission."""
    capabilities = dict(mission.capabilities)
    for robot in mission.robots.values():
        for capability in robot.capabilities:
            capabilities.setdefault(capability.name, capability)
    return {
        "format": limits.FORMAT,
        "task": task_to_data(mission.task),
        "objective": mission.objective,
        "bindings": {
            name: _rule_to_data(rule) for name, rule in mission.bindings.items() if rule != BindingRule()
        },
        "distinct": [list(group) for group in mission.distinct],
        "map": map_to_data(mission.map),
        "capabilities": {name: capability_to_data(capability) for name, capability in capabilities.items()},
        "robots": {name: robot_to_data(robot) for name, robot in mission.robots.items()},
    }


def _mission(root: Node, folder: str | None) -> Mission:
    reader, words = root.reader, Vocabulary()
    root.check_format()
    if isinstance(root.value, dict) and {"team", "behaviors"} <= root.value.keys():
        root.fail("this is a plan, and a mission was expected. The mission file comes first.")
        reader.finish()
    fields = root.fields(*MISSION_KEYS, required=["task", "map", "robots"])

    section = fields["map"].included(folder) if fields["map"].given else None
    world = read_map(section) if section else None
    for name, place in world.places.items() if world else ():
        words.declare(name, "region", place)

    section = fields["capabilities"].included(folder)
    capabilities = read_capabilities(section, world.places if world else None, words) if section else None

    section, mistakes = fields["robots"].included(folder), len(reader.mistakes)
    robots = read_robots(section, world, capabilities) if section else {}
    if not robots and fields["robots"].given and len(reader.mistakes) == mistakes:
        fields["robots"].fail(
            "there is no robot. Add one, such as 'green: {start: hall, capabilities: [motion]}'."
        )

    task = read_task(fields["task"], words if world and capabilities is not None else None)
    bindings = dict.fromkeys(task.bindings, BindingRule()) if task else None
    rules = _rules(fields["bindings"], bindings, robots or None)
    distinct = _distinct(fields["distinct"], bindings)
    objective = fields["objective"].choice(OBJECTIVES, "cost")
    reader.finish()
    assert task and world and bindings is not None and capabilities is not None
    return Mission(task, world.map, robots, bindings | rules, capabilities, distinct, objective)


def _binding(name: str, node: Node, bindings: Collection[str] | None) -> str:
    name = binding_name(name)
    if name and bindings is not None and name not in bindings:
        node.fail(f"the task has no binding '{name}'. {suggestion(name, bindings)}", key=True)
    return name


def _rules(
    node: Node, bindings: Collection[str] | None, robots: Collection[str] | None
) -> dict[str, BindingRule]:
    rules: dict[str, BindingRule] = {}
    for written, entry in node.entries("binding").items():
        name, fields = _binding(written, entry, bindings), entry.fields(*RULE_KEYS)
        least, most = fields["min"].integer(1, least=1), fields["max"].integer(None, least=1)
        if name in rules:
            entry.fail(f"the binding '{name}' is given twice. Remove one.", key=True)
        if most is not None and most < least:
            fields["max"].fail(f"max is {most}, below the min of {least}. Raise max or lower min.")
        allowed = fields["robots"].names(robots, "robot") if fields["robots"].given else None
        rules[name] = BindingRule(least, most, allowed)
    return rules


def _distinct(node: Node, bindings: Collection[str] | None) -> tuple[tuple[str, ...], ...]:
    groups = node.items()
    if groups and not any(isinstance(group.value, list | tuple) for group in groups):
        groups = [node]
    lists = []
    for group in groups:
        names: dict[str, None] = {}
        for item in group.items():
            name = _binding(item.name(), item, bindings)
            if name and name in names:
                item.fail(f"the binding '{name}' stands twice in this list. Remove one.")
            names[name] = None
        lists.append(tuple(names))
    return tuple(filter(None, lists))


def _rule_to_data(rule: BindingRule) -> dict[str, Any]:
    data = {"min": rule.min, "max": rule.max, "robots": None if rule.robots is None else list(rule.robots)}
    return {key: value for key, value in data.items() if value is not None}
