"""The sync protocol: when a robot may begin its next step, given what it has heard from its peers.

It knows no clock and no network. All that it hears only grows, so loss, repeats and reordering can delay a
step, but never start one early.
"""

from __future__ import annotations

from collections.abc import Mapping

from ltlpsi_model.messages import ENDED, PHASES, READY, RUNNING, STARTING, WAITING, Role, Wait, mark
from ltlpsi_model.plan import Step
from ltlpsi_model.roles import peers


class Protocol:
    """One robot's way through its behavior.

    Call `advance` after anything has happened. When it returns a step, give its commands, call `confirm` when
    the drivers have confirmed them all and `end` when all have ended. Publish `finished`, `phase` and
    `reacted`.

    A tight step does not finish before the robots tied to it have begun theirs. So latency can spread one
    instant of the plan, but nothing that waits for that instant can overtake it.
    """

    def __init__(self, robot: str, role: Role, finished: int = 0, phase: int = WAITING) -> None:
        self.robot = robot
        self.role = role
        self.finished = finished
        self.phase = phase
        self._marks = dict.fromkeys(peers(robot, role), 0)
        self.peers = tuple(self._marks)
        """The robots to listen to."""
        self._reactions: dict[str, int] = {}
        self._leaders = tuple(dict.fromkeys(r for s in role.behavior.steps for r in s.upon if r != robot))
        self._load()

    @property
    def waits(self) -> tuple[Wait, ...]:
        """Who keeps the current phase from passing."""
        marks = (Wait(robot, needed) for robot, needed in self._needs.items())
        return (*marks, *(Wait(robot, 0) for robot in self._unreacted if robot not in self._needs))

    @property
    def bound(self) -> bool:
        """Whether it goes on once its waits are over, willing or not: others rely on it."""
        if self.step is None:
            return False
        return self.phase in (READY, ENDED) or (self.phase == WAITING and bool(self.step.upon))

    @property
    def urgent(self) -> bool:
        """Whether a robot tied to this step may not have heard yet that its instant has come."""
        if self.phase in (STARTING, RUNNING):
            return bool(self.partners) and bool(self._behind(RUNNING))
        return self.phase == ENDED and bool(self._needs or self._unreacted)

    @property
    def reacted(self) -> dict[str, int]:
        ends = {leader: (self._marks[leader] + 1) // PHASES for leader in self._leaders}
        if ends and self.step and (self.phase == STARTING or (self.phase == WAITING and not self._needs)):
            for leader, count in self.step.upon.items():
                if leader in ends:
                    ends[leader] = min(ends[leader], count - 1)
        return ends

    def hear(self, robot: str, finished: int, phase: int, reacted: Mapping[str, int]) -> bool:
        """Takes in a peer's progress. True if it was news."""
        reached, reaction = mark(finished, phase), reacted.get(self.robot, 0)
        if robot not in self._marks:
            return False
        if reached <= self._marks[robot] and reaction <= self._reactions.get(robot, 0):
            return False
        reached = self._marks[robot] = max(reached, self._marks[robot])
        reaction = self._reactions[robot] = max(reaction, self._reactions.get(robot, 0))
        if reached >= self._needs.get(robot, reached + 1):
            del self._needs[robot]
        if reaction > self.finished:
            self._unreacted.pop(robot, None)
        if self.phase == READY and self._has_begun(robot):
            self._needs.clear()
        return True

    def advance(self, willing: bool = True) -> Step | None:
        """Goes as far as it may. Returns the step whose commands are now to be given, if there is one."""
        if self.phase == ENDED and not self._needs and not self._unreacted:
            self.finished += 1
            self.phase = WAITING
            self._load()
        if self.step is None:
            return None
        if self.phase == WAITING and not self._needs and (willing or self.step.upon):
            self._enter(READY)
        if self.phase == READY and not self._needs:
            self._enter(STARTING)
            return self.step
        return None

    def confirm(self) -> None:
        if self.phase == STARTING:
            self._enter(RUNNING)

    def end(self) -> None:
        if self.phase in (STARTING, RUNNING):
            self._enter(ENDED)

    def _load(self) -> None:
        self.step = self.role.behavior.step(self.finished, self.role.cycle_lengths)
        self.partners = {} if self.step is None else self.role.partners_of(self.finished)
        self._enter(self.phase)

    def _enter(self, phase: int) -> None:
        self.phase = phase
        self._needs: dict[str, int] = {}
        self._unreacted: dict[str, None] = {}
        if self.step is None:
            return
        if phase == WAITING:
            needs = {robot: mark(count - 1, ENDED) for robot, count in self.step.upon.items()}
            for robot, count in self.step.after.items():
                needs[robot] = max(mark(count), needs.get(robot, 0))
            own = mark(self.finished)
            self._needs = {robot: n for robot, n in needs.items() if self._marks.get(robot, own) < n}
        elif phase == READY and not any(map(self._has_begun, self.partners)):
            self._needs = self._behind(READY)
        elif phase == ENDED:
            self._needs = self._behind(RUNNING)
            self._unreacted = {
                r: None for r in self._followers() if self._reactions.get(r, 0) <= self.finished
            }

    def _behind(self, phase: int) -> dict[str, int]:
        needs = ((robot, mark(number - 1, phase)) for robot, number in self.partners.items())
        return {robot: needed for robot, needed in needs if self._marks[robot] < needed}

    def _has_begun(self, robot: str) -> bool:
        """A partner that has begun has seen every member ready, however far it has run since."""
        return robot in self.partners and self._marks[robot] >= mark(self.partners[robot] - 1, STARTING)

    def _followers(self) -> list[str]:
        number, period = self.finished + 1, len(self.role.behavior.cycle)
        return [
            f.robot
            for f in self.role.followers
            if f.step == number
            or (f.repeats and period and number > f.step and (number - f.step) % period == 0)
        ]
