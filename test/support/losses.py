"""Runs in which a robot or a capability is lost, each checked by the independent judge."""

from support import judge
from support.campaign import planned
from support.plans import mission

from ltlpsi_sim.virtual.conditions import Conditions, parse_failure
from ltlpsi_sim.virtual.run import simulate

SCENARIOS = [
    *(("task1", f"{robot}@2", "holds") for robot in ("green", "blue", "orange", "pink")),
    ("task1", "green:camera@2", "holds"),
    ("task1", "pink:camera@2", "holds"),
    ("task2", "green:arm@2", "holds"),
    ("task2", "orange:arm@2", "holds"),
    ("task2", "pink@2", "infeasible"),
]


def scenario(name, failure, expected, runs):
    """The summary, and what is wrong."""
    wrong = []

    def check(run):
        task = mission(name).task
        true = judge.holds(task, run.trace) if expected == "holds" else not judge.refuted(task, run.trace)
        if run.status != expected or not true:
            wrong.append(
                f"{name} --fail {failure}, seed {run.seed}: {run.status} {run.reason}; judged {true}"
            )

    conditions = Conditions(failures=(parse_failure(failure, mission(name)),))
    return simulate(mission(name), planned(name), runs=runs, conditions=conditions, each=check), wrong
