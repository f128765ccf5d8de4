"""`ltlpsi check`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ltlpsi.arguments import add_mission
from ltlpsi_model.names import counted, listed

if TYPE_CHECKING:
    from ltlpsi_model.mission import Mission

HELP = "validate a mission, and read its task back in plain English"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)


def run(args: argparse.Namespace) -> int:
    from ltlpsi import load_mission
    from ltlpsi.terminal import Line, show
    from ltlpsi_model.task_english import English

    mission = load_mission(args.mission, warn=lambda warning: print(warning, file=sys.stderr))
    world, english = mission.map, English(mission)
    sizes = [counted(len(mission.robots), "robot"), counted(len(world.regions), "region")]
    sizes += [counted(len(world.doors), "door"), counted(len(mission.bindings), "binding")]
    lines = [Line("Valid", f"{', '.join(sizes)}; objective {mission.objective}", "bold green")]
    for number, part in enumerate(mission.task.parts, 1):
        lines += [Line(f"Part {number}", part.text), Line("", english.sentence(part.formula))]
    lines += [Line("Rule", rule) for rule in _rules(mission)]
    if not world.has_geometry:
        lines.append(Line("Note", "The map lacks polygons: enough to plan, verify and simulate, not to run."))
    show(lines)
    return 0


def _rules(mission: Mission) -> Iterator[str]:
    for binding, rule in mission.bindings.items():
        if (rule.min, rule.max, rule.robots) == (1, None, None):
            continue
        if rule.max is None:
            number = f"at least {counted(rule.min, 'robot')}"
        else:
            number = ("exactly " if rule.min == rule.max else f"{rule.min} to ") + counted(rule.max, "robot")
        among = "" if rule.robots is None else f", out of {listed(rule.robots, most=8) or 'none'}"
        yield f"Binding {binding} is held by {number}{among}."
    for group in mission.distinct:
        yield f"No robot holds more than one of the bindings {listed(group, most=12)}."
