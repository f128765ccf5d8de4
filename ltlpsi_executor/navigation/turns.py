"""Takes turns with the other robots of a region.

The robot of the earliest rank drives its route, and the others keep off it. One that stands on such a route
moves aside, with the rank of the one that asks. One that cannot takes the lead, so that the other backs off.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ltlpsi_executor.navigation import router
from ltlpsi_executor.navigation.clearances import ROBOT_ASKED, ROBOT_BRAKE, ROBOT_REST, STANDOFF
from ltlpsi_executor.navigation.messages import Rank
from ltlpsi_executor.navigation.obstacles import Route, is_clear, length, run_until
from ltlpsi_executor.navigation.passage import Passage
from ltlpsi_executor.navigation.roadmap import Roadmap
from ltlpsi_executor.navigation.traffic import Neighbour, bodies, swaths
from ltlpsi_model.map import Point

# The ticket of a robot that is in a door: before any clock's time.
IN_THE_DOOR = -1e9
DEEPEST = 8
# Seconds: between searches that found nothing better; cornered before taking the lead; and fixed after that
# was no use.
RETRY = 1.0
PATIENCE = 3.0
SULK = 5.0
# A robot that may not pass a door yet waits this far before the gate.
QUEUE = 0.6
ON_ROUTE = (ROBOT_BRAKE + ROBOT_ASKED) / 2


@dataclass(frozen=True)
class Course:
    """A route, with how much of its end is not claimed yet and how much is not to be driven yet."""

    purpose: Literal["door", "aside", "lead", "rest"] = "rest"
    route: Route = ()
    ticket: float = math.inf
    depth: int = 0
    unclaimed: float = 0.0
    undriven: float = 0.0
    waits_for: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scene:
    """`passage` is the door to go through now, and `gate` the one to wait near. `still` is in seconds."""

    now: float
    point: Point
    roadmap: Roadmap
    neighbours: Sequence[Neighbour]
    passage: Passage | None
    gate: Point | None
    still: float


class Turns:
    """The decisions of one robot during one goal."""

    def __init__(self, name: str, ticket: float, seed: random.Random) -> None:
        self.name, self.ticket, self._random = name, ticket, seed
        self.course = Course()
        self.fixed_until = -math.inf
        # The robots that bar the way to the door, or None if there is a way or none was sought.
        self.barred_by: tuple[str, ...] | None = None
        self._searched: dict[str, float] = {}
        self._cornered_since = math.inf
        self._settled = False

    def decide(self, scene: Scene) -> None:
        course = self._in_the_door(scene) or self._lead_on(scene) or self._give_way(scene)
        if course is None:
            self._cornered_since = math.inf
            course = self._to_the_door(scene) or self._rest(scene)
        self.course = self._hold_back(scene, course)

    def _in_the_door(self, scene: Scene) -> Course | None:
        if scene.passage is None:
            return None
        passage, route = scene.passage, self.course.route
        if passage.on_sill(scene.point):
            near = passage.near
            lane = min(passage.lanes, key=lambda lane: abs(near.aside(lane[0]) - near.aside(scene.point)))
            return Course("door", lane, IN_THE_DOOR)
        entering = self.course.purpose == "door" and len(route) == 2 and not self.course.undriven
        if entering and is_clear(route, bodies(scene.neighbours, ON_ROUTE)) and scene.still < PATIENCE:
            return Course("door", route, IN_THE_DOOR)
        return None

    def _lead_on(self, scene: Scene) -> Course | None:
        course = self.course
        if course.purpose != "lead" or not course.route or scene.still > 4 * PATIENCE:
            return None
        return None if self._askers(scene, self._rank(course)) else course

    def _give_way(self, scene: Scene) -> Course | None:
        course = self.course
        ticket = math.inf if self.barred_by is not None else self.ticket
        # While it gives way, those who make room for it in turn have no say.
        askers = self._askers(scene, (ticket, 0, self.name))
        going = course.purpose == "aside" and bool(course.route)
        if scene.now < self.fixed_until:
            return Course()
        if not askers:
            return course if going and scene.still < RETRY and length(course.route) < 0.5 else None
        asker = min(claim.rank for n in askers if (claim := n.claim))
        rank = asker[0], asker[1] + 1, self.name
        seniors = [n for n in scene.neighbours if n.outranks(rank)]
        unyielding = [n for n in scene.neighbours if n.fixed or n in seniors]
        route = course.route if going else ()
        sound = going and self._is_off(route[-1], seniors) and is_clear(route, bodies(unyielding, ON_ROUTE))
        if (not sound or scene.still > PATIENCE) and self._may_search(scene, "aside"):
            route = router.aside(scene.roadmap, scene.point, seniors, unyielding, scene.neighbours)
        self._settled = False
        if scene.still < RETRY:
            self._cornered_since = math.inf
        self._cornered_since = min(self._cornered_since, scene.now)
        hopeful = bool(route) and self._is_off(route[-1], seniors)
        if scene.now - self._cornered_since > PATIENCE * (3 if hopeful else 1):
            return self._take_the_lead(scene, asker[0], seniors)
        return Course("aside", route, *rank[:2], waits_for=tuple(n.name for n in askers))

    def _take_the_lead(self, scene: Scene, ticket: float, seniors: list[Neighbour]) -> Course:
        # Chance settles a tie between two that do so at once, and breaks up a round that repeats itself.
        self._cornered_since = scene.now + PATIENCE * self._random.random()
        ticket -= self._random.uniform(0.001, 0.002)
        if scene.passage and (
            route := router.through(scene.roadmap, scene.passage, scene.point, scene.neighbours)
        ):
            self.ticket, self.barred_by = ticket, None
            return Course("door", route, ticket)
        fixed = [n for n in scene.neighbours if n.fixed]
        route = router.aside(scene.roadmap, scene.point, seniors, fixed, scene.neighbours)
        if route and self._is_off(route[-1], seniors):
            return Course("lead", route, ticket)
        self.fixed_until = scene.now + SULK
        return Course()

    def _to_the_door(self, scene: Scene) -> Course | None:
        if scene.passage is None:
            return None
        route = self.course.route if self.course.purpose == "door" else ()
        standing = bodies((n for n in scene.neighbours if not n.under_way), ON_ROUTE)
        doubtful = (
            not route or not is_clear(route, standing) or (scene.still > RETRY and not self.course.undriven)
        )
        if doubtful and self._may_search(scene, "door"):
            route = router.through(scene.roadmap, scene.passage, scene.point, scene.neighbours)
            self.barred_by = None if route else self._bars(scene, scene.passage)
        return Course("door", route, self.ticket) if self.barred_by is None else None

    def _bars(self, scene: Scene, passage: Passage) -> tuple[str, ...]:
        """Who is in the way on an empty floor."""
        route = router.through(scene.roadmap, passage, scene.point, ())
        fixed = [n for n in scene.neighbours if n.fixed] if route else []
        on_route = [n for n in fixed if not is_clear(route, [n.body(ROBOT_REST)])]
        return tuple(n.name for n in on_route or fixed)

    def _rest(self, scene: Scene) -> Course:
        route = self.course.route if self.course.purpose == "rest" else ()
        if not route or scene.still > 2 * RETRY:
            in_doorway = any(doorway.slack(scene.point) < 0 for doorway in scene.roadmap.doorways)
            in_doorway = in_doorway or scene.roadmap.straddles(scene.point)
            wanted = in_doorway or bool(route) or (scene.gate is not None and not self._settled)
            if wanted and self._may_search(scene, "rest", 3 * RETRY):
                route = router.to_rest(scene.roadmap, scene.point, scene.neighbours, scene.gate)
                self._settled = True
        return Course("rest", route, self.ticket if scene.passage is None else math.inf)

    def _hold_back(self, scene: Scene, course: Course) -> Course:
        """Stop short of the routes of earlier ranks, and of whoever has yet to get off this one."""
        route = course.route
        if not route or course.ticket == IN_THE_DOOR and not course.depth:
            return course
        total, rank = length(route), self._rank(course)
        claimed = driven = total
        waits_for = []
        for other in scene.neighbours:
            # To get off a route one may have to go along it first.
            respected = other.outranks(rank) and other.name not in course.waits_for
            right = run_until(route, other.swath(ROBOT_REST)) if respected else math.inf
            room = run_until(route, [other.body(ON_ROUTE)])
            claimed = min(claimed, right)
            driven = min(driven, right, room - (STANDOFF if course.purpose == "door" else STANDOFF / 3))
            if min(right, room) < math.inf:
                waits_for.append(other.name)
        if course.purpose == "door":
            queue = total - length(route[-2:]) - QUEUE
            claimed, driven = (run if run == total else min(run, queue) for run in (claimed, driven))
        unclaimed, undriven = total - max(claimed, 0.0), total - max(driven, 0.0)
        return replace(course, unclaimed=unclaimed, undriven=undriven, waits_for=tuple(waits_for))

    def _askers(self, scene: Scene, rank: Rank) -> list[Neighbour]:
        """The robots of an earlier rank on whose route this one stands. One without a ticket asks nothing."""
        return [
            n
            for n in scene.neighbours
            if n.claim and n.claim.ticket < math.inf and n.claim.depth < DEEPEST and n.outranks(rank)
            if not self._is_off(scene.point, [n])
        ]

    def _rank(self, course: Course) -> Rank:
        return course.ticket, course.depth, self.name

    def _may_search(self, scene: Scene, purpose: str, pause: float = RETRY) -> bool:
        if abs(scene.now - self._searched.get(purpose, -math.inf)) < pause:
            return False
        self._searched[purpose] = scene.now
        return True

    @staticmethod
    def _is_off(point: Point, others: Sequence[Neighbour]) -> bool:
        return all(swath.slack(point) >= 0 for swath in swaths(others, ROBOT_ASKED))
