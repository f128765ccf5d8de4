"""Judges a trace by the definition of the task language, with no automaton and none of the planner's code.

Truth has three values, so that the same rules judge a finished run and the beginning of an endless one.
"""

from ltlpsi_model.task import Task
from ltlpsi_model.trace import LabelRow, TeamRow

NO, OPEN, YES = 0, 1, 2


def holds(task, trace):
    """Whether the task holds if the trace's last labels stay for ever."""
    return _verdict(task, trace, final=True) == YES


def refuted(task, trace):
    """Whether the trace already breaks the task, whatever follows. This is the test for a patrol."""
    return _verdict(task, trace, final=False) == NO


def achieved(task, trace):
    """Whether the trace already meets the task, whatever follows."""
    return _verdict(task, trace, final=False) == YES


def rises(trace, robot, proposition):
    """The times at which the proposition becomes true of the robot."""
    rows = [row for row in trace.rows if isinstance(row, LabelRow) and row.robot == robot]
    before = [frozenset(), *(row.true for row in rows)]
    return [row.t for row, old in zip(rows, before, strict=False) if proposition in row.true - old]


def _verdict(task, trace, final):
    labels, teams, last = [], [], None
    for row in trace.rows:
        if isinstance(row, LabelRow | TeamRow):
            if row.t != last:
                labels.append(dict(labels[-1]) if labels else {})
                teams.append(teams[-1] if teams else trace.team)
                last = row.t
            if isinstance(row, LabelRow):
                labels[-1][row.robot] = row.true
            else:
                teams[-1] = row.team

    def bound(formula):
        holders = [{robot for robot, held in team.items() if formula.name in held} for team in teams]
        inner, known = formula.args[0], {}

        def on(line, start):
            """A holder that gives a line up answers only for what it has already broken."""
            word = [labels[start + i][robot] for i, robot in enumerate(line)]
            if start + len(line) < len(labels):
                return NO if _own(inner, word, final=False)[0] == NO else YES
            return _own(inner, word, final)[0]

        def at(start):
            if not inner.temporal:
                return min((_own(inner, [labels[start][r]], final)[0] for r in holders[start]), default=YES)
            if all(each == holders[start] for each in holders[start:]):
                for robot in holders[start] - known.keys():
                    known[robot] = [None] * start + _own(
                        inner, [each[robot] for each in labels[start:]], final
                    )
                return min((known[robot][start] for robot in holders[start]), default=YES)
            return min((on(line, start) for line in _lines(holders[start:])), default=YES)

        return [at(start) for start in range(len(labels))]

    return _values(task.formula if isinstance(task, Task) else task, len(labels), bound, final)[0]


def _lines(holders):
    """Who answers for an obligation at each instant: its holder while it is one, and each newcomer."""
    alive, ended = [[robot] for robot in holders[0]], []
    for before, now in zip(holders, holders[1:], strict=False):
        ended += [line for line in alive if line[-1] not in now]
        alive = [
            [*line, robot] for line in alive for robot in now if robot == line[-1] or robot not in before
        ]
    return alive + ended


def _own(formula, word, final):
    return _values(
        formula, len(word), lambda atom: [YES if atom.name in label else NO for label in word], final
    )


def _values(formula, length, atom, final):
    """The formula's truth at each instant."""
    op = formula.op
    if op in ("prop", "all"):
        return atom(formula)
    if op in ("true", "false"):
        return [YES if op == "true" else NO] * length
    args = [_values(arg, length, atom, final) for arg in formula.args]
    pointwise = {
        "not": lambda a: YES - a,
        "and": lambda *each: min(each),
        "or": lambda *each: max(each),
        "implies": lambda a, b: max(YES - a, b),
        "iff": lambda a, b: max(min(a, b), min(YES - a, YES - b)),
    }
    if op in pointwise:
        return [pointwise[op](*each) for each in zip(*args, strict=True)]
    first = {"F": [YES] * length, "G": [NO] * length}.get(op, args[0])
    # On a word that no longer changes, what is put off for ever is not done, and what lasts for ever holds.
    later = OPEN if not final else NO if op in ("F", "U") else YES
    values = []
    for a, b in zip(reversed(first), reversed(args[-1]), strict=True):
        later = min(b, max(a, later)) if op in ("G", "R") else max(b, min(a, later))
        values.append(later)
    return values[::-1]
