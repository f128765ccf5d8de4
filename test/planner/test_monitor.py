import random
from collections import Counter

import pytest
from support import judge as reference
from support.random_plans import SHAPES

from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.trace import Instant, LabelRow, TeamRow, Trace
from ltlpsi_planner.monitor import Monitor, judge

TEAM = {"red": ("1",), "blue": ("2",)}


def trace(*rows):
    start = (LabelRow(0, robot, frozenset()) for robot in ("red", "blue", "green"))
    later = (TeamRow(*row) if len(row) == 2 else LabelRow(*row[:2], frozenset(row[2])) for row in rows)
    return Trace(TEAM, (*start, *later))


def test_parts_move_from_pending_to_met_or_violated():
    monitor = Monitor(parse_task("F a^1 & G(a^1 -> b^2)"), TEAM)
    assert monitor.parts() == ("pending", "pending")
    monitor.observe(Instant(0, {}))
    assert (monitor.parts(), monitor.holds_if_still()) == (("pending", "holding"), False)
    monitor.observe(Instant(1, {"red": frozenset("a"), "blue": frozenset("b")}))
    assert (monitor.parts(), monitor.holds_if_still()) == (("met", "holding"), True)
    monitor.observe(Instant(2, {"blue": frozenset()}))
    assert monitor.parts() == ("met", "violated")


def test_violation_has_its_time_and_its_part():
    judgement = judge(parse_task("F a^1 & G(a^1 -> b^2)"), trace((3, "red", "a"), (3.1, "blue", "b")))
    assert (judgement.holds, judgement.violated_at, judgement.part.text) == (False, 3, "G(a^1 -> b^2)")


def test_unfinished_patrol_is_pending_and_not_violated():
    task, lap = parse_task("G F a^1 & G F b^2"), trace((1, "red", "a"), (2, "red", ""), (3, "blue", "b"))
    assert judge(task, lap, cyclic=True).holds
    stopped = judge(task, lap)
    assert (stopped.holds, stopped.violated_at, stopped.parts) == (False, None, ("pending", "holding"))


@pytest.mark.parametrize(("done", "holds"), [((), False), (((1, "red", "a"),), True)])
def test_newcomer_owes_only_what_the_former_holder_still_owed(done, holds):
    handover = trace(*done, (2, {"green": ("1",), "blue": ("2",)}))
    assert judge(parse_task("(F a)^1 & G !a^2"), handover).holds == holds


def test_random_traces_are_judged_as_by_the_definition():
    chance, seen = random.Random(1), Counter()
    forms = ["{}^{}", "some({})^{}", "(F {})^{}", "(c U {})^{}", "!((G !{})^{})"]
    for _ in range(1200):
        atoms = {k: f"({chance.choice(forms).format(k, chance.choice('12'))})" for k in "abc"}
        text = chance.choice(SHAPES).format(**atoms)
        rows, changing = [], chance.random() < 0.5
        for t in range(1, 7):
            for robot in chance.sample(["red", "blue", "green"], chance.choice([1, 1, 2])):
                rows.append((t, robot, chance.sample("abc", chance.randrange(4))))
            if changing and chance.random() < 0.3:
                names = chance.sample(["red", "blue", "green"], 3)
                rows.append(
                    (t, dict(zip(names, [("1",), ("2",), ("1", "2")][: chance.choice([2, 3])], strict=False)))
                )
        task, word = parse_task(text), trace(*rows)
        if not changing:
            word = Trace({**TEAM, "green": ("1",)}, word.rows)
        expected = reference.holds(task, word)
        assert judge(task, word).holds == expected, (text, rows)
        seen[expected] += 1
    assert min(seen.values()) > 200
