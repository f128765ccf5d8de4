"""The verifier against a naive checker of whole plans. LTLPSI_SEEDS multiplies the number of seeds."""

import os
from collections import Counter

import pytest
from support.plan_checker import check_plan
from support.random_plans import Author

from ltlpsi_planner.conjuncts import holders_of, split
from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.verifier import verify
from ltlpsi_planner.verifier.courses import Course
from ltlpsi_planner.verifier.gates import gates_of
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.proof import QUICK_WORK, coarsely
from ltlpsi_planner.verifier.subject import Subject


def coarsely_proved(mission, plan):
    courses = {name: Course(mission.map, mission.robots[name], b) for name, b in plan.behaviors.items()}
    order = Order(gates_of(plan.behaviors, {name: course.lead for name, course in courses.items()}))
    holders = holders_of(plan.team)
    subjects = (Subject(c, holders, courses, Deadline()) for c in split(mission.task, holders))
    return all(coarsely(subject, order, QUICK_WORK, Deadline()).proved for subject in subjects)


@pytest.mark.parametrize("tight", [False, True], ids=["loose", "tight"])
@pytest.mark.parametrize(("cyclic", "seeds"), [(False, 130), (True, 50)], ids=["finite", "cyclic"])
def test_verdicts_match_the_naive_checker_and_the_coarse_model_proves_nothing_false(cyclic, seeds, tight):
    seen = Counter()
    for seed in range(seeds * int(os.environ.get("LTLPSI_SEEDS", "1"))):
        author = Author(seed, cyclic=cyclic, tight=tight)
        delicate = author.delicate_mission(tries=12)
        for mission in [author.mission(), author.mission(), *([delicate] * 8 if delicate else [])]:
            plan = author.plan()
            verdict, expected = verify(mission, plan), check_plan(mission, plan)
            if verdict.status == "incorrect" and expected.correct and not expected.exhaustive:
                expected = check_plan(mission, plan, laps=7)
            case = (seed, mission.task.parts[-1].text, plan, verdict)
            assert verdict.status == ("correct" if expected.correct else "incorrect"), case
            seen[verdict.status] += 1
            if (expected.correct or verdict.part is not None) and coarsely_proved(mission, plan):
                assert expected.correct, case
                seen["coarse"] += 1
    print(dict(seen))
    assert min(seen["correct"], seen["incorrect"], seen["coarse"]) >= seeds
