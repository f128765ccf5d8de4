"""Notes on a task that a plan meets in a way that its author hardly meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ltlpsi_model import steps
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Team
from ltlpsi_model.robots import RobotState
from ltlpsi_model.task import Formula, Part, negation
from ltlpsi_model.task_text import formula_text
from ltlpsi_planner.conjuncts import evaluate, holders_of, passes, signed
from ltlpsi_planner.runs import Run, Turn

_MOST_NOTES = 8
_Change = tuple[str, frozenset[str]]


def surprises(mission: Mission, team: Team, runs: Sequence[Run]) -> tuple[str, ...]:
    story = _Story(mission, team, runs)
    notes = [] if story.changes else ["The task holds as things stand, so no robot does anything."]
    for part in mission.task.parts:
        notes += _part_notes(part, story)
    notes = list(dict.fromkeys(notes))
    more = [f"... and {len(notes) - _MOST_NOTES} more notes like these."] if len(notes) > _MOST_NOTES else []
    return (*notes[:_MOST_NOTES], *more)


def _part_notes(part: Part, story: _Story) -> Iterator[str]:
    for node, binding, always in _wanted(part.formula):
        first = node.args[0]
        if first.temporal:
            continue
        if node.op == "F" and always and story.lasts(first, binding):
            yield (
                f"`{part.text}` is met by standing still: {_text(first, binding)} comes to hold and never "
                "ends. To make a robot come and go, ask for a second place as well."
            )
        elif node.op == "implies" and not story.happens(first, binding):
            yield f"`{part.text}` never fires: in this plan {_text(first, binding)} never holds."


def _wanted(formula: Formula) -> Iterator[tuple[Formula, str | None, bool]]:
    """The `F` and `->` nodes that are asked for, the binding above each, and if it stands right under `G`."""
    positive = {id(node) for node, sign in signed(formula) if sign}
    stack: list[tuple[Formula, str | None, bool]] = [(formula, None, False)]
    while stack:
        node, binding, always = stack.pop()
        if node.op in ("F", "implies") and id(node) in positive:
            yield node, binding, always
        under = node.op == "G" or (always and node.op in ("and", "all"))
        stack.extend((arg, node.name if node.op == "all" else binding, under) for arg in reversed(node.args))


def _text(formula: Formula, binding: str | None) -> str:
    return f"`{formula_text(formula if binding is None else Formula('all', (formula,), binding))}`"


class _Story:
    """The labels of one run of the plan: the prefixes, then a round of each cycle."""

    def __init__(self, mission: Mission, team: Team, runs: Sequence[Run]) -> None:
        self._mission = mission
        self._holders = holders_of(team)
        self._states = {name: mission.robots[name].initial for name in team}
        self._first = {name: state.label for name, state in self._states.items()}
        self.changes = [instant for run in runs for turn in run.prefix for instant in self._instants(turn)]
        self._lap = len(self.changes)
        self.changes += [instant for run in runs for turn in run.cycle for instant in self._instants(turn)]
        self._when: dict[str, list[int]] = {name: [] for name in team}
        for index, instant in enumerate(self.changes):
            for name, _ in instant:
                self._when[name].append(index)

    def happens(self, formula: Formula, binding: str | None) -> bool:
        some = formula if binding is None else negation(Formula("all", (negation(formula),), binding))
        return any(value for _, value in self._values(some))

    def lasts(self, formula: Formula, binding: str | None) -> bool:
        values = list(self._values(formula if binding is None else Formula("all", (formula,), binding)))
        before = [value for index, value in values if index < self._lap]
        return before[-1] and all(value for index, value in values if index >= self._lap)

    def _values(self, formula: Formula) -> Iterator[tuple[int, bool]]:
        """The truth of a Boolean formula at the start, and at each instant that may change it."""
        leaves: dict[str, list[tuple[Formula, set[str]]]] = {}
        failing: dict[Formula, set[str]] = {node: set() for node in formula.walk() if node.op == "all"}
        for leaf, names in failing.items():
            for name in self._holders[leaf.name]:
                leaves.setdefault(name, []).append((leaf, names))
        instants = sorted({index for name in leaves for index in self._when[name]})
        for index in (-1, *instants):
            for name, label in (
                self.changes[index] if index >= 0 else [(name, self._first[name]) for name in leaves]
            ):
                for leaf, names in leaves.get(name, ()):
                    (names.discard if passes(leaf.args[0], label) else names.add)(name)
            yield index, evaluate(formula, lambda leaf: not failing[leaf])

    def _instants(self, turn: Turn) -> Iterator[list[_Change]]:
        world, robots = self._mission.map, self._mission.robots
        yield [self._set(n, steps.begin(world, robots[n], self._states[n], step)) for n, step in turn.steps]
        for name, step in turn.steps:
            for started in step.start:
                instant = [self._set(name, steps.end(robots[name], self._states[name], started))]
                for follower, flips, leaders in turn.followers:
                    if name in leaders and not any(self._states[leader].running for leader in leaders):
                        state = steps.begin(world, robots[follower], self._states[follower], flips)
                        instant.append(self._set(follower, state))
                yield instant

    def _set(self, name: str, state: RobotState) -> _Change:
        self._states[name] = state
        return name, state.label
