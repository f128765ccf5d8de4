"""Random missions under several upheavals, each of which makes the team change plans.

All is checked on the ground truth and the mission as written, without the coordinator's account of them.
"""

from dataclasses import replace
from random import Random

from support import judge
from support.campaign import hostile
from support.random_missions import random_mission

from ltlpsi_model.alignment import align
from ltlpsi_model.errors import InputError
from ltlpsi_model.trace import EventRow, LabelRow, Trace
from ltlpsi_planner.planner import plan
from ltlpsi_sim.virtual.conditions import USUAL, Failure
from ltlpsi_sim.virtual.run import judged
from ltlpsi_sim.virtual.simulation import Simulation

LAPS, TIME_LIMIT = 2, 5
HARMLESS = ["join", "join", "pause"]
HARMFUL = ["die", "die", "die unheard", "break", "give up", "close"]


def with_twins(mission):
    twins = {f"{name}2": replace(robot, name=f"{name}2") for name, robot in mission.robots.items()}
    rules = {
        binding: replace(rule, robots=rule.robots and (*rule.robots, *(f"{r}2" for r in rule.robots)))
        for binding, rule in mission.bindings.items()
    }
    return replace(mission, robots={**mission.robots, **twins}, bindings=rules, objective="cost")


def upheaval(seed):
    """The run, and a list of what is wrong with it. None if the seed's mission has no plan to begin with."""
    mission = with_twins(random_mission(seed))
    first = plan(mission, time_limit=TIME_LIMIT)
    if first.status != "planned":
        return None
    random = Random(seed)
    network = USUAL if first.tight or random.random() < 0.5 else replace(hostile(seed), offset=0)
    trial = _Trial(mission, seed, network, random)
    steps = max(1, sum(len(behavior.steps) for behavior in first.behaviors.values()))
    kinds = HARMLESS if random.random() < 0.3 else HARMLESS + 2 * HARMFUL
    for _ in range(random.randint(1, 3)):
        trial.strikes.append((random.randrange(steps), 10 ** random.uniform(-3, 1), random.choice(kinds)))
    trial.submit(first, laps=LAPS)
    trial.run(until=20_000)
    run = judged(trial, first, seed)
    return run, trial.wrong + trial.verdict(run)


class _Trial(Simulation):
    """Each of the `strikes` comes so many seconds after the team has begun so many steps."""

    def __init__(self, mission, seed, conditions, random):
        super().__init__(mission, seed, conditions, solve=self._solve)
        self.wrong, self.strikes, self._begun, self._chance = [], [], 0, random
        self._harms, self._closed = {}, set()
        for name, host in self.robots.items():
            host.body.start = self._watched(name, host.body.start)

    def strike(self, kind):
        coordinator, pick = self.planner.coordinator, self._chance.choice
        if coordinator is None or not coordinator.plan.team:
            return
        robot = self.mission.robots[pick(sorted(coordinator.plan.team))]
        try:
            if kind == "join":
                self.planner.call("join", robot.name)
            elif kind == "pause":
                self.planner.call("pause")
                self._resume_later()
                self.planner.call("join", robot.name)
            elif kind == "give up":
                self.planner.call("lose", robot.name)
            elif kind == "close":
                door = pick(self.mission.map.doors).between
                self.planner.call("close_door", *door)
                self._closed.add(frozenset(door))
            elif kind == "die unheard":
                self.network.partition([robot.name], 10_000)
                self.clock.at(self.clock.now + 10 * self._chance.random(), self.robots[robot.name].die)
            else:
                names = [each.name for each in robot.capabilities] + ["motion"] * robot.mobile
                self.fail(Failure(robot.name, pick(names) if kind == "break" else None, 0))
        except InputError:
            return
        if kind in HARMFUL:
            self._harms.setdefault(kind, self.clock.now)

    def verdict(self, run):
        task, tight = self.mission.task, any(each.tight for each in run.plans)
        trace = align(run.plans[0], run.trace).trace if run.status == "holds up to latency" else run.trace
        if run.holds:
            true = not judge.refuted(task, trace) if run.plans[-1].cyclic else judge.holds(task, trace)
            return [] if true else ["it is said to hold, and the judge finds that it does not"]
        if run.status in ("hung", "deadlock") or not (self._harms or tight or run.status == "unknown"):
            return [f"{run.status} for no cause: {run.reason}"]
        if tight:
            return []
        # A breakdown, or a move that is given up, changes a label against the plan: no planner can help that.
        forced = [self._harms[kind] for kind in ("break", "give up", "close") if kind in self._harms]
        before = Trace(trace.team, tuple(row for row in trace.rows if not forced or row.t < min(forced)))
        if judge.refuted(task, before) or not (forced or run.status in ("infeasible", "unknown")):
            return [f"{run.status}: {run.reason}"]
        return []

    def _resume_later(self):
        def resume():
            if self.planner.coordinator is None:
                self._resume_later()
            elif not self.planner.coordinator.outcome:
                self.planner.call("resume")

        self.clock.at(self.clock.now + 20, resume)

    def _watched(self, name, start):
        def watched(commands):
            own = self.robots[name].executor.assignment.plan
            coordinator = self.planner.coordinator
            for other in coordinator.plan.team if coordinator and name in coordinator.plan.team else ():
                executor = self.robots[other].executor
                if executor and executor.assignment and executor.assignment.plan.epoch < own.epoch:
                    self.wrong.append(f"{name} acts on plan {own.epoch}, which {other} does not have")
            for number, seconds, kind in self.strikes:
                if number == self._begun:
                    self.clock.at(self.clock.now + seconds, self.strike, kind)
            self._begun += 1
            start(commands)

        return watched

    def _solve(self, request):
        asked = {part.text for part in request.mission.task.parts}
        if not self._harms and (coordinator := self.planner.coordinator).plan is not None:
            begun = any(isinstance(row, LabelRow) and row.t for row in self.rows)
            so_far = judged(self, coordinator.plan).trace
            unchanged = not any(isinstance(row, EventRow) and "plan" in row.data for row in self.rows)
            for part in self.mission.task.parts if begun and unchanged and not coordinator.plan.tight else ():
                if judge.achieved(part.formula, so_far) and part.text in asked:
                    self.wrong.append(f"{part.text} is achieved, and is asked for again")
        made = request.solve(TIME_LIMIT)
        if made.status == "planned":
            self.wrong += self._breaches(made, request.mission)
        return made

    def _breaches(self, made, rest):
        """Of the mission's own rules, and of closed doors."""
        for binding in rest.task.bindings:
            rule = self.mission.bindings[binding]
            holders = {robot for robot, held in made.team.items() if binding in held}
            if not rule.min <= len(holders) <= (rule.max or 99) or holders - set(rule.robots or holders):
                yield f"binding {binding} is given to {sorted(holders)}"
        for robot, held in made.team.items():
            if any(len(set(group) & set(held)) > 1 for group in self.mission.distinct):
                yield f"{robot} is given {held}"
            steps = made.behaviors[robot].steps
            way = [self.robots[robot].body.state.region]
            way += [name for step in steps for name in step.start if name in self.mission.map.regions]
            if self._closed & set(map(frozenset, zip(way, way[1:], strict=False))):
                yield f"{robot} is sent through a closed door: {way}"
