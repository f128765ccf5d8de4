"""Algorithm 4, the sync protocol, written into the plan: barriers as `together`, triggers as `upon`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ltlpsi_model.plan import Behavior, Step, Team
from ltlpsi_planner.paper.buchi import bindings_of
from ltlpsi_planner.paper.product import Path
from ltlpsi_planner.paper.robot_model import Transition
from ltlpsi_planner.paper.search import Result


def synthesize_behaviors(result: Result, team: Team, paths: Mapping[str, Path]) -> dict[str, Behavior]:
    """Algorithm 4 for all robots at once."""
    scripts = {robot: _Script(robot) for robot in team}
    for index, edge in enumerate(result.trace):
        bindings = bindings_of(edge.label.explicit)
        taking_part = [robot for robot, held in team.items() if not bindings.isdisjoint(held)]
        if edge.loops or edge.target in result.buchi.intermediate or len(taking_part) < 2:
            taking_part = []
        for robot in team.keys() - taking_part:
            for transition in paths[robot][index]:
                scripts[robot].execute(transition)
        _synchronize(f"edge{index + 1}", {scripts[r]: paths[r][index][0] for r in taking_part})
    return {robot: Behavior(tuple(script.steps)) for robot, script in scripts.items()}


class _Script:
    """One robot's steps so far, and what its next step has to wait for."""

    def __init__(self, robot: str) -> None:
        self.robot = robot
        self.steps: list[Step] = []
        self.after: dict[str, int] = {}

    def add(self, step: Step) -> None:
        self.steps.append(replace(step, after=self.after))
        self.after = {}

    def execute(self, transition: Transition) -> None:
        if transition.step != Step():
            self.add(replace(transition.step, upon={self.robot: len(self.steps)} if transition.ends else {}))


def _synchronize(label: str, last: Mapping[_Script, Transition]) -> None:
    """A barrier, then EXECUTE_NONINST, then EXECUTE_INST as soon as all of that has ended."""
    ending = {script.robot: len(script.steps) for script, transition in last.items() if transition.ends}
    for script, transition in last.items():
        if transition.ends:
            # Nobody can wait in the middle of an action, so the robot waits before it starts it.
            script.steps[-1] = replace(script.steps[-1], together=label)
        else:
            script.add(replace(Step() if ending else transition.step, together=label))
    if not ending:
        return
    for script, transition in last.items():
        if transition.step != Step():
            script.add(replace(transition.step, upon=ending))
        else:
            script.after = {robot: count for robot, count in ending.items() if robot != script.robot}
