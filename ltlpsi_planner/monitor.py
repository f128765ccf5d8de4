"""Judges what has happened against a task, instant by instant and in constant memory."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ltlpsi_model.plan import Team
from ltlpsi_model.task import Formula, Part, Task
from ltlpsi_model.trace import Instant, TeamRow, Trace
from ltlpsi_planner.conjuncts import holders_of, names_robot, split
from ltlpsi_planner.execution.progression import BROKEN, Progression, Standing

_WORST_FIRST: tuple[Standing, ...] = ("violated", "pending", "holding", "met")


class Monitor:
    """An instant costs in proportion to the conjuncts that can see its changes.

    With `fixed_team` the team must not change. A temporal formula under a binding is then a conjunct for
    each holder, rather than one that reads all of them.
    """

    def __init__(self, task: Task, team: Team, *, fixed_team: bool = False) -> None:
        self._size = len(task.parts)
        self._fixed = fixed_team
        self._first_team: Team | None = team
        if fixed_team:
            conjuncts = split(task, holders_of(team))
            pieces = [(conjunct.part, conjunct.formula) for conjunct in conjuncts]
            own = {leaf.name[1:]: leaf.name for c in conjuncts for leaf in c.leaves if names_robot(leaf)}
            self._first_team = {r: (*held, own[r]) if r in own else held for r, held in team.items()}
        else:
            pieces = [(i, piece) for i, part in enumerate(task.parts) for piece in _pieces(part.formula)]
        self._owners = [owner for owner, _ in pieces]
        self._progression = Progression(Task(tuple(Part("", piece) for _, piece in pieces)))

    def observe(self, instant: Instant) -> None:
        """The first instant gives the initial labels. Nothing is true of a robot without a label."""
        if self._fixed and instant.team is not None:
            raise ValueError("this monitor was made for a fixed team")
        team = self._first_team if instant.team is None else instant.team
        self._first_team = None
        unseen = (robot for robot in team or () if robot not in self._progression.labels)
        self._progression.observe({**dict.fromkeys(unseen, frozenset()), **instant.labels}, team)

    def parts(self) -> tuple[Standing, ...]:
        """For each part: `met` or `violated` for good, `holding` if it is met as long as nothing changes."""
        states: list[Standing] = ["met" if self._first_team is None else "pending"] * self._size
        if self._first_team is not None:
            return tuple(states)
        for owner, state in zip(self._owners, self._progression.standing(), strict=True):
            states[owner] = min(states[owner], state, key=_WORST_FIRST.index)
        return tuple(states)

    def violated(self) -> int | None:
        """The index of the first part that nothing can save any more."""
        debts = self._progression.debts
        return self._owners[debts.index(BROKEN)] if BROKEN in debts else None

    def holds_if_still(self) -> bool:
        """Whether the task is met if the present labels last for ever."""
        return all(state in ("holding", "met") for state in self.parts())


@dataclass(frozen=True)
class Judgement:
    """If the task does not hold, `part` is the first to be violated or, without `violated_at`, left unmet.

    `parts` is how each part stands at the violation, or else at the end of the trace.
    """

    holds: bool
    violated_at: float | None = None
    part: Part | None = None
    parts: tuple[Standing, ...] = ()


def judge(task: Task, trace: Trace, *, cyclic: bool = False) -> Judgement:
    """The last labels hold for ever, unless the run is `cyclic`: then parts may be left pending."""
    monitor = Monitor(task, trace.team, fixed_team=not any(isinstance(row, TeamRow) for row in trace.rows))
    for instant in trace.instants():
        monitor.observe(instant)
        if (violated := monitor.violated()) is not None:
            return Judgement(False, instant.t, task.parts[violated], monitor.parts())
    parts = monitor.parts()
    if cyclic or "pending" not in parts:
        return Judgement(True, parts=parts)
    return Judgement(False, part=task.parts[parts.index("pending")], parts=parts)


def _pieces(formula: Formula) -> Iterator[Formula]:
    """Conjuncts that mean the same as the formula for every team."""
    if formula.op == "and":
        yield from (piece for arg in formula.args for piece in _pieces(arg))
    elif formula.op == "G":
        yield from (Formula("G", (piece,)) for piece in _pieces(formula.args[0]))
    else:
        yield formula
