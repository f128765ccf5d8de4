"""Runs in which a robot or a capability is lost, each checked by the independent judge."""

from dataclasses import replace
from random import Random

from support import judge
from support.campaign import hostile, planned
from support.plans import mission
from support.random_missions import random_mission

from ltlpsi_model.alignment import align
from ltlpsi_model.trace import Trace
from ltlpsi_planner.planner import plan
from ltlpsi_sim.virtual.conditions import USUAL, Conditions, Failure, parse_failure
from ltlpsi_sim.virtual.run import simulate, simulate_run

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


def random_loss(seed):
    """A random mission, with a twin for each robot, loses a member or its capability. None if it has no plan.

    The run must hold or end for want of a plan. Only a capability that breaks down in use may cause a
    violation.
    """
    random, single = Random(seed), random_mission(seed)
    twins = {f"{name}2": replace(robot, name=f"{name}2") for name, robot in single.robots.items()}
    rules = {
        binding: rule
        if rule.robots is None
        else replace(rule, robots=(*rule.robots, *(f"{r}2" for r in rule.robots)))
        for binding, rule in single.bindings.items()
    }
    doubled = replace(single, robots={**single.robots, **twins}, bindings=rules, objective="cost")
    first = plan(doubled, time_limit=2)
    if first.status != "planned":
        return None
    robot = doubled.robots[random.choice(sorted(first.team))]
    capability = random.choice([None, None, None, *(each.name for each in robot.capabilities)])
    at = 1 + random.random() * simulate_run(doubled, first, seed, laps=2, narrated=False).duration
    network = USUAL if first.tight or random.random() < 0.5 else replace(hostile(seed), offset=0)
    conditions = replace(network, failures=(Failure(robot.name, capability, at),))
    run = simulate_run(
        doubled, first, seed, conditions, 2, narrated=False, solve=lambda request: request.solve(2)
    )
    tight = any(each.tight for each in run.plans)
    trace = align(run.plans[0], run.trace).trace if run.status == "holds up to latency" else run.trace
    finite = run.holds and not run.plans[-1].cyclic
    true = judge.holds(doubled.task, trace) if finite else not judge.refuted(doubled.task, trace)
    if run.holds or run.status in ("infeasible", "unknown"):
        return run, None if true or (
            tight and not run.holds
        ) else f"{run.status}, but the judge finds it violated"
    before = Trace(trace.team, tuple(row for row in trace.rows if row.t < at))
    excused = capability is not None and (tight or not judge.refuted(doubled.task, before))
    return (
        run,
        None
        if tight and run.status != "hung" or excused and run.status == "violated"
        else f"{run.status}: {run.reason}",
    )
