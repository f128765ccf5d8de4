"""Plan files, and the same as plain data. Whether a plan's steps are legal is for the verifier to say."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Callable
from typing import Any, get_args

from ltlpsi_model import limits
from ltlpsi_model.mission import Mission
from ltlpsi_model.mistakes import Mistake
from ltlpsi_model.names import binding_name, closest, listed, suggestion
from ltlpsi_model.output import plain_number, write_whole
from ltlpsi_model.plan import Behavior, Plan, Status, Step, Team
from ltlpsi_model.reader import Node, Reader
from ltlpsi_model.task_text import task_checksum

_NUMBERS = ("cost", "lower_bound", "duration")
_KEYS = (
    "format",
    "status",
    "optimal",
    "method",
    "verdict",
    "reason",
    "notes",
    "task_checksum",
    "team",
    "behaviors",
    *_NUMBERS,
)
_FOREIGN = "Does this plan belong to another mission?"


def load_plan(
    path: str | os.PathLike[str],
    mission: Mission | None = None,
    *,
    warn: Callable[[Mistake], None] | None = None,
) -> Plan:
    """Raises InputError with all the file's mistakes. With `mission`, a plan of another mission is one."""
    return _plan(Reader(warn).open(path), mission)


def plan_from_data(data: Any, mission: Mission | None = None) -> Plan:
    return _plan(Reader().wrap(data, "plan"), mission)


def plan_to_data(plan: Plan) -> dict[str, Any]:
    def number(value: float | None) -> float | None:
        return None if value is None or not math.isfinite(value) else plain_number(value)

    data = {
        "format": limits.FORMAT,
        "status": plan.status,
        "cost": number(plan.cost),
        "optimal": plan.optimal,
        "lower_bound": number(plan.lower_bound),
        "duration": number(plan.duration),
        "method": plan.method,
        "verdict": plan.verdict,
        "reason": plan.reason,
        "notes": list(plan.notes) or None,
        "task_checksum": plan.task_checksum,
        "team": team_to_data(plan.team),
        "behaviors": {robot: behavior_to_data(behavior) for robot, behavior in plan.behaviors.items()},
    }
    return {key: value for key, value in data.items() if value is not None}


def plan_text(plan: Plan, *, ascii_only: bool = False) -> str:
    """The plan file: JSON with a step on each line, so that it can be read, edited and compared."""

    def flat(value: Any) -> str:
        return json.dumps(value, ensure_ascii=ascii_only)

    def block(brackets: str, lines: list[str], depth: int) -> str:
        inside = ",".join(f"\n{'  ' * (depth + 1)}{line}" for line in lines)
        return f"{brackets[0]}{inside}\n{'  ' * depth}{brackets[1]}" if lines else brackets

    def behavior(data: dict[str, Any]) -> str:
        return block("{}", [f'"{key}": {block("[]", list(map(flat, data[key])), 3)}' for key in data], 2)

    data = plan_to_data(plan)
    texts = {key: flat(value) for key, value in data.items() if key != "behaviors"}
    texts["team"] = block("{}", [f"{flat(robot)}: {flat(held)}" for robot, held in data["team"].items()], 1)
    texts["behaviors"] = block("{}", [f"{flat(r)}: {behavior(b)}" for r, b in data["behaviors"].items()], 1)
    return block("{}", [f'"{key}": {text}' for key, text in texts.items()], 0) + "\n"


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    write_whole(path, plan_text(plan))


def team_to_data(team: Team) -> dict[str, list[str]]:
    return {robot: list(bindings) for robot, bindings in team.items()}


def behavior_to_data(behavior: Behavior) -> dict[str, Any]:
    return {
        "prefix": list(map(_step_to_data, behavior.prefix)),
        "cycle": list(map(_step_to_data, behavior.cycle)),
    }


def read_team(node: Node, mission: Mission | None = None) -> dict[str, tuple[str, ...]]:
    team = {}
    for robot, entry in _by_robot(node, mission).items():
        held = {binding_name(item.name()): item for item in entry.items(single=True)}
        for binding, item in held.items():
            if binding and mission is not None and binding not in mission.bindings:
                item.fail(
                    f"the task has no binding '{binding}'. {suggestion(binding, mission.bindings)} {_FOREIGN}"
                )
        team[robot] = tuple(held)
    return team


def _step_to_data(step: Step) -> dict[str, Any]:
    data = {"start": list(step.start), "on": list(step.on), "off": list(step.off), "after": dict(step.after)}
    more = {"together": step.together, "upon": dict(step.upon)}
    return {key: value for key, value in (data | more).items() if value}


def _plan(root: Node, mission: Mission | None) -> Plan:
    root.check_format()
    fields = root.fields(*_KEYS, others=True)
    if "task" in fields.others and "team" not in fields:
        root.fail("this is a mission, and a plan was expected. 'ltlpsi plan MISSION -o PLAN' writes one.")
        root.reader.finish()
    for key, node in fields.others.items():
        # Other tools may add keys of their own, but a misspelt one must not pass for that.
        if match := closest(key, [known for known in ("team", "behaviors") if known not in fields]):
            node.fail(f"unknown key '{key}'. Did you mean '{match}'?", key=True)
    status = fields["status"].choice(get_args(Status), "planned")
    if status == "planned" and "team" not in fields and not root.reader.mistakes:
        root.fail("'team' is missing, so this is no plan. 'ltlpsi plan MISSION -o PLAN' writes one.")
    team = read_team(fields["team"], mission)
    behaviors = {}
    for robot, entry in _by_robot(fields["behaviors"], mission, told=team).items():
        parts = entry.fields("prefix", "cycle")
        prefix, cycle = (
            tuple(_step(s, mission, team) for s in parts[key].items()) for key in ("prefix", "cycle")
        )
        behaviors[robot] = Behavior(prefix, cycle)
    if mission is not None and not root.reader.mistakes:
        _check_places(fields["behaviors"], behaviors, mission)
    cost, lower_bound, duration = (fields[key].number(None, least=0, most=math.inf) for key in _NUMBERS)
    plan = Plan(
        status,
        team,
        behaviors,
        cost=cost,
        optimal=fields["optimal"].flag(),
        lower_bound=lower_bound,
        duration=duration,
        method=fields["method"].text(None),
        verdict=fields["verdict"].choice(("correct", "incorrect", "unknown")),
        reason=fields["reason"].text(None),
        notes=tuple(note.text("") for note in fields["notes"].items(single=True)),
        task_checksum=fields["task_checksum"].name() if fields["task_checksum"].given else None,
    )
    if mission is not None and plan.task_checksum not in (None, task_checksum(mission.task)):
        # Only a warning: whether an old plan meets a changed task is a fair question for the verifier.
        fields["task_checksum"].warn(f"this plan was made for a different task. {_FOREIGN}")
    root.reader.finish()
    return plan


def _by_robot(node: Node, mission: Mission | None, told: Team | None = None) -> dict[str, Node]:
    """`told` holds the robots that were checked already."""
    entries = node.entries("robot", most=limits.ROBOTS)
    for robot, entry in entries.items():
        if mission is not None and robot not in mission.robots and robot not in (told or ()):
            entry.fail(
                f"the mission has no robot '{robot}'. {suggestion(robot, mission.robots)} {_FOREIGN}",
                key=True,
            )
    return entries


def _step(node: Node, mission: Mission | None, team: Team) -> Step:
    if not node.given:
        node.expected("a step", "Write {} for one that does nothing.")
    fields = node.fields("start", "on", "off", "after", "together", "upon")

    def names(key: str) -> tuple[str, ...]:
        return tuple(item.name() for item in fields[key].items(single=True)) if key in fields else ()

    def counts(key: str) -> dict[str, int]:
        entries = _by_robot(fields[key], mission, told=team) if key in fields else {}
        for entry in entries.values():
            if not entry.given:
                entry.expected("a number of steps")
        return {robot: entry.integer(0) for robot, entry in entries.items()}

    together = fields["together"].name() if fields["together"].given else None
    return Step(names("start"), names("on"), names("off"), counts("after"), together, counts("upon"))


def _check_places(node: Node, behaviors: dict[str, Behavior], mission: Mission) -> None:
    """One unknown name is an illegal step. Several, and no known one, are another map."""
    started = dict.fromkeys(name for b in behaviors.values() for step in b.steps for name in step.start)
    known = {action for robot in behaviors for action in mission.robots[robot].actions}.union(
        mission.map.regions
    )
    if len(started) > 1 and known.isdisjoint(started):
        node.fail(f"the mission knows none of {listed(started, most=5)}. {_FOREIGN}", key=True)
