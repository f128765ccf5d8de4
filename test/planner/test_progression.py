"""The monitor of a running mission and the task that remains, against the independent judge."""

from random import Random

import pytest
from support import judge

from ltlpsi_model.map import Map, Region
from ltlpsi_model.mission import BindingRule, Mission
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_model.task import Formula, Part, Task
from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.trace import LabelRow, TeamRow, Trace
from ltlpsi_planner.execution.progression import Progression
from ltlpsi_planner.execution.record import debt_from_data, debt_to_data
from ltlpsi_planner.execution.remainder import remaining

ROBOTS = ["r", "s", "t"]


def random_formula(random, depth, bound=False):
    if not bound and (depth == 0 or random.random() < 0.3):
        return Formula("all", (random_formula(random, random.randrange(3), True),), random.choice("12"))
    if depth == 0:
        return Formula("prop", name=random.choice("ab"))
    op = random.choice(["not", "F", "G", "and", "or", "implies", "iff", "U", "R", "W"])
    return Formula(
        op, tuple(random_formula(random, depth - 1, bound) for _ in range(1 + (op not in "notFG")))
    )


def random_team(random):
    holders = {binding: random.sample(ROBOTS, random.randint(1, 2)) for binding in "12"}
    team = {robot: tuple(b for b in "12" if robot in holders[b]) for robot in ROBOTS}
    return {robot: held for robot, held in team.items() if held}


def random_labels(random, times, robots=None):
    return [
        LabelRow(t, robot, frozenset(p for p in "ab" if random.random() < 0.5))
        for t in times
        for robot in robots or random.sample(ROBOTS, random.randint(1, 2))
    ]


def followed(task, trace):
    progression = Progression(task)
    for number, instant in enumerate(trace.instants()):
        progression.observe(instant.labels, instant.team if number else trace.team)
    return progression


def random_past(random):
    task = Task((Part("", random_formula(random, random.randint(1, 3))),))
    rows = random_labels(random, [0], ROBOTS)
    for t in range(1, random.randint(1, 7)):
        rows += [TeamRow(t, random_team(random))] if random.random() < 0.25 else random_labels(random, [t])
    return task, Trace(random_team(random), tuple(rows))


def test_the_monitor_agrees_with_the_judge_also_across_changes_of_team():
    standings = set()
    for seed in range(1000):
        task, trace = random_past(Random(seed))
        progression = followed(task, trace)
        (standing,) = progression.standing()
        standings.add(standing)
        assert (standing in ("met", "holding")) == judge.holds(task, trace), seed
        assert (standing == "violated") == judge.refuted(task, trace), seed
        assert debt_from_data(debt_to_data(progression.debts[0])) == progression.debts[0]
    assert len(standings) == 4


def test_a_future_meets_what_remains_exactly_if_past_and_future_meet_the_task():
    robots = {name: Robot(name, RobotState("here")) for name in ROBOTS}
    marked = 0
    for seed in range(1000):
        random = Random(seed)
        task, past = random_past(random)
        progression = followed(task, past)
        mission = Mission(task, Map({"here": Region("here")}), robots, dict.fromkeys("12", BindingRule()))
        rest = remaining(mission, progression).mission
        marked += any(robot.initial.states for robot in rest.robots.values())
        team, future = random_team(random), random_labels(random, range(11, random.randint(11, 15)))
        handover = [LabelRow(10, robot, label) for robot, label in progression.labels.items()]
        seen = [
            LabelRow(r.t, r.robot, r.true | rest.robots[r.robot].initial.states) for r in handover + future
        ]
        whole = Trace(past.team, (*past.rows, TeamRow(10, team), *future))
        assert judge.holds(rest.task, Trace(team, tuple(seen))) == judge.holds(task, whole), seed
    assert marked > 5


@pytest.mark.parametrize(
    ("text", "before", "team", "after", "holds"),
    [
        ("(F a)^1", "r:a r:", "r", "", True),  # s is released; r has done its share
        ("(F a)^1", "r:a r:", "rt", "", False),  # t takes over what s owed
        ("(F a)^1", "r:a r:", "rt", "t:a", True),
        ("(F a)^1", "r:a s:a", "t", "", True),  # what was achieved stays achieved
        ("(G !b)^1", "", "rt", "t:b", False),  # what was forbidden stays forbidden
        ("(G !b)^1", "t:b t:", "rt", "s:b", True),  # but only for holders, while they hold it
        ("(G !b)^1", "s:b", "r", "", False),  # leaving mends nothing
        ("G !b^1", "t:b", "rt", "t:", False),  # the handover is judged with the new team
    ],
)
def test_an_obligation_belongs_to_its_binding(text, before, team, after, holds):
    def rows(words, start):
        return [LabelRow(start + i, word[0], frozenset(word[2:])) for i, word in enumerate(words.split())]

    first = [LabelRow(0, robot, frozenset()) for robot in ROBOTS]
    handover = TeamRow(10, dict.fromkeys(team, ("1",)))
    trace = Trace(dict.fromkeys("rs", ("1",)), (*first, *rows(before, 1), handover, *rows(after, 11)))
    assert judge.holds(parse_task(text), trace) == holds
    assert (followed(parse_task(text), trace).standing()[0] in ("met", "holding")) == holds
