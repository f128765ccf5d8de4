"""Seeded runs under hostile conditions, each checked by the independent judge."""

from functools import cache
from random import Random

import yaml
from support import judge
from support.plans import ROOT, mission

from ltlpsi_model.trace import LabelRow
from ltlpsi_planner.planner import plan
from ltlpsi_sim.virtual.conditions import Conditions
from ltlpsi_sim.virtual.run import simulate_run

_EXPECTED = yaml.safe_load((ROOT / "test/missions/cases/expected.yaml").read_text())
CASES = ["task1", "task2", *(name for name, expected in _EXPECTED.items() if expected["plan"] != "none")]
LAPS = 2


@cache
def planned(name):
    return plan(mission(name))


def hostile(seed):
    random = Random(seed)
    return Conditions(
        loss=random.choice([0.1, 0.3, 0.5]),
        repeats=random.choice([0.05, 0.5]),
        delay=random.choice([0.05, 1, 5]),
        late=random.choice([0, 20]),
        offset=random.choice([0, 0.01, 30]),
        partitions=random.randrange(4),
        restarts=random.randrange(5),
        outage=random.choice([2, 20]),
        heartbeat=2,
    )


def trial(name, seed):
    """The run, and what is wrong with it, if anything."""
    run = simulate_run(mission(name), planned(name), seed, hostile(seed), LAPS, narrated=False)
    return run, complaint(mission(name), planned(name), run)


def complaint(mission, plan, run):
    """A tight plan's run need only end, and not pass a breach off as a success."""
    if run.status in ("hung", "deadlock", "unknown", "infeasible") or run.plans[1:]:
        return f"it did not end by its plan: {run.status} {run.reason}"
    true = not judge.refuted(mission.task, run.trace) if plan.cyclic else judge.holds(mission.task, run.trace)
    if plan.tight:
        return "it is said to hold, and does not" if run.status == "holds" and not true else None
    if not true or run.status != "holds":
        return f"the judge says {true}, the simulator {run.status} {run.reason}"
    for robot, behavior in plan.behaviors.items():
        wanted = [name for step in behavior.prefix + LAPS * behavior.cycle for name in step.start]
        done = _completions(run.trace, robot, set(wanted))
        if not plan.cyclic and sorted(done) != sorted(wanted) or len(done) < len(wanted):
            return f"{robot} completed {done}, and its behavior has {wanted}"
    return None


def _completions(trace, robot, names):
    labels = [row.true for row in trace.rows if isinstance(row, LabelRow) and row.robot == robot]
    pairs = zip(labels, labels[1:], strict=False)
    return [name for old, new in pairs for name in (old - new) & names if f"{name}_c" in new]
