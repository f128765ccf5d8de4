"""The part of a run that one conjunct sees, and the test of whether some waits are enough for it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.loosening.layout import Layout, Link, Waits
from ltlpsi_planner.verifier.gates import Gate, Gates, Script
from ltlpsi_planner.verifier.order import Order
from ltlpsi_planner.verifier.proof import QUICK_WORK, prove
from ltlpsi_planner.verifier.subject import Subject


class Scene:
    """`numbers` has the steps of each robot in which the conjunct sees a change, and `turns` their turns.

    If these turns follow one another as in the run, the conjunct holds.
    """

    def __init__(self, subject: Subject, layout: Layout, deadline: Deadline) -> None:
        self.subject = subject
        self.layout = layout
        self._deadline = deadline
        self.numbers = {
            robot: sorted({self.number(robot, stage) for stage in view.changes})
            for robot, view in subject.views.items()
            if view.changes
        }
        self.turns = sorted({layout.turns[r][n - 1] for r, numbers in self.numbers.items() for n in numbers})
        self._tight = [t for t in self.turns if len(layout.starters[t]) > 1 or layout.followers[t]]
        cast = (*self.numbers, *(robot for turn in self._tight for robot in layout.actors(turn)))
        self._lengths = {r: (layout.prefix(r), layout.period(r), subject.courses[r].lead) for r in cast}

    @property
    def tight(self) -> bool:
        return bool(self._tight)

    def number(self, robot: str, stage: int) -> int:
        """The step, as it is written, to which a stage belongs."""
        number, prefix = (stage + 1) // 2, self.layout.prefix(robot)
        return number if number <= prefix else prefix + (number - prefix - 1) % self.layout.period(robot) + 1

    def latest(self, robot: str, turn: int) -> int | None:
        """The least count that covers all that was seen of the robot before the turn, in each round."""
        numbers, (prefix, period, _) = self.numbers[robot], self._lengths[robot]
        index = bisect_right(numbers, self.layout.count(robot, turn))
        count = numbers[index - 1] if index else None
        if turn >= self.layout.loop and numbers[-1] > prefix:
            return max(count or 0, numbers[-1] - period)
        return count

    def holds(self, waits: Waits, links: Sequence[Link] = ()) -> bool:
        """Whether the conjunct is proved with these waits alone. False once the deadline has passed."""
        if not self._deadline.remaining:
            return False
        try:
            return prove(self.subject, Order(self._gates(waits, links)), QUICK_WORK, self._deadline)
        except LimitReached:
            return False

    def _gates(self, waits: Waits, links: Sequence[Link]) -> Gates:
        layout = self.layout
        gates: dict[str, dict[int, Gate]] = {robot: {} for robot in self._lengths}
        scripts = {robot: Script(*lengths, gates[robot]) for robot, lengths in self._lengths.items()}
        waits = dict(waits)
        for index, link in enumerate(links):
            # A link is a robot of its own with one empty step. No robot's name has a line break.
            relay, repeats = f"\n{index}", link.turns[0] >= layout.loop
            gate = Gate(((relay, 1),), tuple(link.sources.items()))
            scripts[relay] = Script(int(not repeats), int(repeats), int(not repeats), {1: gate})
            waits.update(dict.fromkeys(link.turns, {relay: 1}))
        for turn in {*waits, *self._tight}:
            gate = Gate(layout.starters[turn], tuple(layout.after(turn, waits.get(turn, {})).items()))
            for robot, number in gate.members:
                gates[robot][number] = gate
            for (robot, number), leaders in layout.followers[turn].items():
                gates[robot][number] = Gate(((robot, number),), upon=leaders)
        return Gates(scripts)
