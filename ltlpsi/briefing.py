"""A plan, summed up for a person."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from ltlpsi.terminal import Line, show
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted, listed
from ltlpsi_model.plan import Plan, Step
from ltlpsi_model.step_text import outcome_text, step_text, wait_text

_ROBOTS, _STEPS, _REMARKS = 12, 24, 6
"""How many of each a briefing shows before it says how many more there are."""


class _Event(NamedTuple):
    robot: str
    step: Step


def print_briefing(mission: Mission, plan: Plan) -> None:
    show(briefing(mission, plan))


def briefing(mission: Mission, plan: Plan) -> list[Line]:
    notes = _shortened([Line("Note", _cut(note, 600)) for note in plan.notes], "note")
    if plan.status != "planned":
        label, style = (
            ("Infeasible", "bold red") if plan.status == "infeasible" else ("Unknown", "bold yellow")
        )
        return [*_paragraph(label, plan.reason or "no plan was found", style), *notes]
    lines = [Line("Team", f"{_team(plan)}        {_price(mission, plan)}   {_assurance(plan)}")]
    robots = _in_order_of_waiting(plan)
    lines += [Line(robot, _behavior(mission, plan, robot), "cyan") for robot in robots[:_ROBOTS]]
    if len(robots) > _ROBOTS:
        lines.append(
            Line("", f"and {counted(len(robots) - _ROBOTS, 'more robot')}: see the plan file (-o PLAN)")
        )
    lines += _tight_lines(mission, plan)
    if plan.reason:
        lines += _paragraph("Warning", plan.reason, "bold red")
    return lines + notes


def _paragraph(label: str, text: str, style: str) -> list[Line]:
    return [Line("" if i else label, line, style) for i, line in enumerate(text.splitlines())]


def _shortened(lines: list[Line], noun: str) -> list[Line]:
    if len(lines) <= _REMARKS:
        return lines
    return [*lines[:_REMARKS], Line("", f"and {counted(len(lines) - _REMARKS, f'more {noun}')}")]


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 4]} ..."


def _team(plan: Plan) -> str:
    if len(plan.team) > _ROBOTS:
        bindings = {binding for held in plan.team.values() for binding in held}
        return f"{counted(len(plan.team), 'robot')} hold {counted(len(bindings), 'binding')}"
    members = sorted(plan.team.items(), key=lambda member: [(len(b), b) for b in member[1]])
    return "   ".join(f"{robot} {{{_cut(', '.join(held), 40)}}}" for robot, held in members) or "no robot"


def _figure(number: float) -> str:
    return f"{number:.2f}".rstrip("0").rstrip(".") if number >= 1 else f"{number:.3g}"


def _price(mission: Mission, plan: Plan) -> str:
    timed = mission.objective == "time" and plan.duration is not None
    if plan.optimal:
        quality = " (optimal)"
    elif plan.lower_bound is not None:
        quality = f" (lower bound {_figure(plan.lower_bound)}{' s' if timed else ''})"
    else:
        quality = " (not proved optimal)"
    cost = "cost unknown" if plan.cost is None else f"cost {_figure(plan.cost)}"
    cost += " before the cycle" if plan.cyclic else ""
    return f"{cost}, time {_figure(plan.duration or 0)} s{quality}" if timed else f"{cost}{quality}"


def _assurance(plan: Plan) -> str:
    if plan.verdict == "incorrect":
        return "INCORRECT: do not run it"
    if plan.verdict != "correct":
        return "not verified"
    return "tight: exact up to latency" if plan.tight else "safe under any delay"


def _in_order_of_waiting(plan: Plan) -> list[str]:
    """Those that wait for nobody come first, and those with nothing to do last."""

    def rank(robot: str) -> int:
        steps = plan.behaviors[robot].steps if robot in plan.behaviors else ()
        return 2 if not steps else int(any(step.after for step in steps))

    return sorted(plan.team, key=rank)


def _behavior(mission: Mission, plan: Plan, robot: str) -> str:
    behavior = plan.behaviors.get(robot)
    if behavior is None or not behavior.steps:
        return f"stay in {mission.robots[robot].start}"
    prefix, cycle = (
        _steps(mission, plan, robot, behavior.prefix),
        _steps(mission, plan, robot, behavior.cycle),
    )
    if not cycle:
        return prefix
    return f"{prefix}; then for ever: {cycle}" if prefix else f"for ever: {cycle}"


def _steps(mission: Mission, plan: Plan, robot: str, steps: Sequence[Step]) -> str:
    regions, words = mission.map.regions, []
    for step in steps[:_STEPS]:
        if step.after:
            words.append(wait_text(plan, step, regions))
        deed = _deed(step, regions, "meet" if step.tight else "")
        if step.together is not None:
            deed += " (together)"
        if ends := [
            f"{'its own' if peer == robot else peer} ({outcome_text(plan, peer, count, regions)})"
            for peer, count in step.upon.items()
        ]:
            deed += f" upon {'the last of ' * (len(ends) > 1)}{listed(ends, most=4)}"
        words.append(deed)
    if len(steps) > _STEPS:
        words.append(f"and {counted(len(steps) - _STEPS, 'more step')}")
    return ", ".join(filter(None, words))


def _deed(step: Step, regions: Container[str], idle: str) -> str:
    return step_text(step, regions) if step.start or step.on or step.off else idle


def _tight_lines(mission: Mission, plan: Plan) -> list[Line]:
    points = list(dict(_tight_points(mission, plan)).items())
    lines = []
    for words, events in points[:_REMARKS]:
        cause = listed((_cut(text, 120) for text in _parts_that_see(mission, plan, events)), most=2)
        lines.append(Line("Tight", f"{words}, for {cause}" if cause else words, "bold yellow"))
    if len(points) > _REMARKS:
        lines.append(Line("", f"and in {counted(len(points) - _REMARKS, 'more place')}"))
    return lines


def _tight_points(mission: Mission, plan: Plan) -> Iterator[tuple[str, list[_Event]]]:
    """Each instant that several events must share, in words, with those events."""
    regions = mission.map.regions
    barriers: dict[str, list[_Event]] = {}
    for robot, behavior in plan.behaviors.items():
        for step in behavior.steps:
            if step.together is not None:
                barriers.setdefault(step.together, []).append(_Event(robot, step))
            for peer, count in step.upon.items():
                awaited = (
                    plan.behaviors[peer].step(count - 1, {}) if peer in plan.behaviors and count else None
                )
                ending = (
                    f"{peer} ends '{step_text(awaited, regions)}'" if awaited else f"{peer} ends step {count}"
                )
                events = [_Event(robot, step), _Event(peer, awaited or Step())]
                yield f"{robot} must {step_text(step, regions)} in the instant in which {ending}", events
    for events in barriers.values():
        doers: dict[str, list[str]] = {}
        for robot, step in events:
            doers.setdefault(_deed(step, regions, "be ready"), []).append(robot)
        deeds = [f"{listed(robots, most=4)} must {deed}" for deed, robots in doers.items()]
        yield f"{listed(deeds, most=4)} in the same instant", events


def _parts_that_see(mission: Mission, plan: Plan, events: Iterable[_Event]) -> Iterator[str]:
    """The parts of the task that speak of two or more of the events."""
    changes = [
        (
            plan.team.get(robot, ()),
            {p for name in (*step.start, *step.on, *step.off) for p in (name, f"{name}_c")},
        )
        for robot, step in events
    ]
    for part in mission.task.parts:
        seen = {(n.name, p) for n in part.formula.walk() if n.op == "all" for p in n.propositions}
        if sum(any((b, p) in seen for b in held for p in changed) for held, changed in changes) > 1:
            yield part.text
