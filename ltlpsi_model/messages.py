"""What planner and robots tell each other.

Every message is a state, not an event: a newer one says all that an older one did. So any copy may be lost,
repeated or overtaken. Times are seconds on a clock that all share, as well as it is synchronised.

    planner -> robot   Assignment (one a plan), Order (what to do with it)
    robot -> peers     Progress
    robot -> planner   Report
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import Literal, NamedTuple, get_args

from ltlpsi_model.plan import Behavior
from ltlpsi_model.robots import RobotState

# The phases of a step. READY is a promise to begin when the barrier opens. In STARTING the commands are out,
# in RUNNING the drivers have confirmed them all. An ENDED step has finished once those tied to it have caught
# up.
WAITING, READY, STARTING, RUNNING, ENDED = range(5)
PHASES = 5

Mode = Literal["wait", "run", "pause", "hold", "halt", "end"]
"""`wait`: loaded, not started. `pause`: the base stands. `hold`: finish the step under way and begin no
other. `halt`: as `hold`, but give up a move. `end`: give up all that runs. Switches always stay as they
are."""
MODES: tuple[Mode, ...] = get_args(Mode)

FaultKind = Literal["failed", "lost", "astray", "illegal", "interrupted", "overrun", "silent", "stalled"]
FAULT_KINDS: tuple[FaultKind, ...] = get_args(FaultKind)
STOPPING_FAULTS = frozenset({"failed", "astray", "illegal"})
"""A robot with one of these begins no further step of its plan."""


def mark(finished: int, phase: int = WAITING) -> int:
    """How far a robot has come in its behavior, as one number that only grows."""
    return finished * PHASES + phase


class PlanId(NamedTuple):
    """`mission` names one submission. `epoch` grows with each plan that a robot gets, across missions."""

    mission: str = ""
    epoch: int = 0


NO_PLAN = PlanId()


@dataclass(frozen=True)
class Follower:
    """`robot` has a step `upon` the end of our `step`; if it `repeats`, in every round of our cycle."""

    robot: str
    step: int
    repeats: bool = False


@dataclass(frozen=True)
class Role:
    """One robot's share of a plan.

    `partners` has an entry for each of `behavior.steps`: the other members of its barrier, each with the
    number of its own step. `cycle_lengths` has the robots named anywhere here. `heard`: someone listens to
    this robot.
    """

    behavior: Behavior = Behavior()
    partners: tuple[Mapping[str, int], ...] = ()
    followers: tuple[Follower, ...] = ()
    cycle_lengths: Mapping[str, int] = field(default_factory=dict)
    heard: bool = False

    def partners_of(self, index: int) -> dict[str, int]:
        """Those of the step that follows `index` finished ones, their numbers grown for its round."""
        lap = self.behavior.round(index) or 0
        members = self.partners[index - lap * len(self.behavior.cycle)]
        return {robot: number + lap * self.cycle_lengths.get(robot, 0) for robot, number in members.items()}


@dataclass(frozen=True)
class Assignment:
    """A robot's role in a new plan. Outside the team it is empty.

    The plan starts from the robot's state after `changes` changes, in the life that began at `born` (see
    Report). A robot of which that is no longer true refuses it. `closed` holds indices into the map's doors.
    """

    plan: PlanId
    robot: str
    born: float
    changes: int
    role: Role = Role()
    bindings: tuple[str, ...] = ()
    closed: tuple[int, ...] = ()

    def flaw(self) -> str | None:
        steps = self.role.behavior.steps
        if not self.plan.mission or self.plan.epoch < 1:
            return "it names no plan"
        if len(self.role.partners) != len(steps):
            return "its partners do not match its steps"
        counts = [*(s.after for s in steps), *(s.upon for s in steps), *self.role.partners]
        if any(n < 0 for each in (*counts, self.role.cycle_lengths) for n in each.values()):
            return "it has a negative count"
        return None


@dataclass(frozen=True)
class Order:
    """Of two orders in one mission the higher `serial` counts.

    `stored` is the number of the robot's changes that it may forget. `rulings` answers `interrupted` faults:
    for the command with that ticket, whether it was completed (or else is to be done again).
    """

    plan: PlanId
    robot: str
    serial: int
    mode: Mode
    stored: int = 0
    rulings: tuple[tuple[int, bool], ...] = ()

    def flaw(self) -> str | None:
        return None if self.mode in MODES else f"its mode is '{self.mode}'"


@dataclass(frozen=True)
class Progress:
    """What a robot tells its peers: it has finished so many steps, and the next is in this phase.

    `reacted` says, for each robot that it follows, up to which step's end it has done what it had to. `stamp`
    is that of its last change; a listener stamps its own later, so effects never precede causes in the
    reports.
    """

    plan: PlanId
    robot: str
    finished: int = 0
    phase: int = WAITING
    reacted: Mapping[str, int] = field(default_factory=dict)
    stamp: float = 0.0

    def flaw(self) -> str | None:
        sound = self.finished >= 0 and 0 <= self.phase < PHASES and isfinite(self.stamp)
        return None if sound else "a number is out of range"


class Change(NamedTuple):
    """A robot's state from `stamp` on."""

    stamp: float
    state: RobotState


class Wait(NamedTuple):
    """For `robot` to reach `mark`. Mark 0 stands for a follower's reaction, which no mark shows."""

    robot: str
    mark: int


@dataclass(frozen=True)
class Fault:
    """`subject` is an action, region, capability or peer. `ticket` is that of an interrupted command."""

    kind: FaultKind
    subject: str
    text: str
    since: float
    ticket: int = 0


@dataclass(frozen=True)
class Report:
    """What a robot tells the planner.

    `born` is when its executor first started without a journal, `boots` how often it has restarted since, and
    `serial` counts the reports of this boot. `obeyed` is the serial of the order in force.

    It has had `changes` changes of state in this life. `history` holds those that the planner has not yet
    stored, from number `first` (counted from 0), or the oldest of them if they are many. All yet to come will
    be stamped later than `stamp`.

    `busy`: a command is under way. `bound`: it goes on once its waits are over, even when told to hold.
    """

    plan: PlanId
    robot: str
    born: float
    boots: int
    serial: int
    stamp: float
    state: RobotState
    mode: Mode = "end"
    obeyed: int = 0
    finished: int = 0
    phase: int = WAITING
    busy: bool = False
    bound: bool = False
    waits: tuple[Wait, ...] = ()
    waiting_since: float = 0.0
    faults: tuple[Fault, ...] = ()
    changes: int = 0
    first: int = 0
    history: tuple[Change, ...] = ()

    @property
    def mark(self) -> int:
        return mark(self.finished, self.phase)

    def flaw(self) -> str | None:
        if self.mode not in MODES or any(fault.kind not in FAULT_KINDS for fault in self.faults):
            return "it has an unknown mode or fault"
        if not (
            isfinite(self.stamp) and isfinite(self.born) and all(isfinite(c.stamp) for c in self.history)
        ):
            return "a time is not finite"
        if self.finished < 0 or not 0 <= self.phase < PHASES:
            return "a number is out of range"
        if not 0 <= self.first <= self.changes - len(self.history):
            return "its history does not match its count"
        return None
