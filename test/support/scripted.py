"""A simulation that a test steps through, and missions in the warehouse for it."""

from dataclasses import replace

from support import judge
from support.plans import mission

from ltlpsi_model.mission import BindingRule
from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.trace import LabelRow
from ltlpsi_sim.virtual.conditions import IDEAL, Conditions
from ltlpsi_sim.virtual.run import judged
from ltlpsi_sim.virtual.simulation import Simulation

STEADY = replace(IDEAL, heartbeat=0.5)
LOSSY = Conditions(spread=1, loss=0.3, delay=0.2, heartbeat=0.5)


class Lab(Simulation):
    def __init__(self, mission, plan, conditions=STEADY, *, seed=0, laps=None, autostart=True, **options):
        self.lines, self.first = [], plan
        super().__init__(mission, seed, conditions, journals=True, log=self.lines.append, **options)
        self.submit(plan, laps=laps, autostart=autostart)

    @property
    def coordinator(self):
        return self.planner.coordinator

    def until(self, condition):
        while not condition():
            assert self.clock.now < 5000
            self.run(self.clock.now + 0.05)

    def until_true(self, robot, proposition):
        self.until(lambda: proposition in self.label(robot))

    def wait(self, seconds):
        self.run(self.clock.now + seconds)

    def label(self, robot):
        return self.robots[robot].body.state.label

    def changes(self):
        return sum(isinstance(row, LabelRow) for row in self.rows)

    def finish(self):
        self.run(self.clock.now + 100_000)
        return judged(self, self.first)

    def complete(self):
        run = self.finish()
        assert (run.status, run.reason) == ("holds", "")
        cyclic, task = run.plans[-1].cyclic, self.mission.task
        assert not judge.refuted(task, run.trace) if cyclic else judge.holds(task, run.trace)
        return run


def warehouse(text, **rules):
    task = parse_task(text)
    bindings = {b: rules.get(f"b{b}", BindingRule()) for b in task.bindings}
    return replace(mission("task1"), task=task, bindings=bindings, objective="cost")
