"""The tables of one planning call, shared by all robots, teams and groups that can use them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from copy import copy

from ltlpsi_model.mission import Mission
from ltlpsi_model.robots import MAIN_LANE, Robot
from ltlpsi_model.task import Formula
from ltlpsi_planner.automata import Automaton, automaton
from ltlpsi_planner.conjuncts import Conjunct, Holders
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.search.effort import Effort
from ltlpsi_planner.search.others import Others
from ltlpsi_planner.search.partial_truth import lacking
from ltlpsi_planner.search.roads import Roads
from ltlpsi_planner.search.robot_graph import RobotGraph, bundles, useful_actions
from ltlpsi_planner.search.rules import Perspective, Rule, Rulebook
from ltlpsi_planner.search.view import Tier, View

Sights = frozenset[frozenset[str]]

_FIRST_TRANSLATION_TIME = 4.0


class Untranslated(LimitReached):
    """Spot did not finish a conjunct's automaton in the time that it was given."""


class Workshop:
    def __init__(self, mission: Mission, effort: Effort) -> None:
        self.mission = mission
        self.effort = effort
        self.translation_time = _FIRST_TRANSLATION_TIME
        self.untranslated: set[str] = set()
        self.timed = mission.objective == "time"
        actions = {a for robot in mission.robots.values() for a in robot.actions.values()}
        self.switches = frozenset(name for a in actions if a.instant for name in (a.name, f"{a.name}_c"))
        self.places = {f"{region}_c": region for region in mission.map.regions}
        self._busy = {*mission.map.regions, *(a.name for a in actions if not a.instant)}
        self._widths = sorted({door.width for door in mission.map.doors if door.width is not None})
        self._roads: dict[Hashable, Roads] = {}
        self._graphs: dict[Hashable, RobotGraph] = {}
        self._views: dict[Hashable, View] = {}
        self._never: dict[Hashable, bool] = {}
        kinds: dict[Hashable, int] = {}
        self.kinds = {
            name: kinds.setdefault((self._driving(robot), robot.capabilities), len(kinds))
            for name, robot in mission.robots.items()
        }
        """Robots of one kind differ at most in their state."""

    def serving(self, mission: Mission) -> Workshop:
        """The same tables for a mission that differs only in its task and binding rules."""
        shop = copy(self)
        shop.mission = mission
        return shop

    def rule(self, conjunct: Conjunct) -> Rule:
        """Raises Untranslated if that takes long, so that one team's formula does not use up all the time."""
        if conjunct.shape in self.untranslated:
            raise Untranslated
        deadline = self.effort.deadline
        try:
            share = Deadline(min(self.translation_time, deadline.remaining))
            return Rule(conjunct, automaton(conjunct.shape, share))
        except LimitReached:
            deadline.check()
            self.untranslated.add(conjunct.shape)
            raise Untranslated from None

    def be_more_patient(self) -> None:
        """Give the shapes that took too long another try, with more time."""
        self.translation_time *= 4 if self.untranslated else 1
        self.untranslated.clear()

    def book(self, rules: Sequence[Rule], holders: Holders) -> Rulebook:
        return Rulebook(rules, holders, self.never)

    def never(self, name: str, test: Formula) -> bool:
        """Whether the test asks for something that the robot lacks."""
        robot = self.mission.robots[name]
        key = (self.kinds[name], robot.initial[1:], test)
        if key not in self._never:
            has = {n for action in robot.actions for n in (action, f"{action}_c")} | robot.initial.label
            has.update(state for capability in robot.capabilities for state in capability.states)
            moves = self.mission.map.regions if robot.mobile else ()
            lacks = {p for p in test.propositions if p not in has and p not in moves and p not in self.places}
            self._never[key] = lacking(test, lacks) is False
        return self._never[key]

    def roads(self, robot: Robot) -> Roads:
        key = self._driving(robot)
        if key not in self._roads:
            self._roads[key] = Roads.of(self.mission.map, robot, self.timed, self.effort)
        return self._roads[key]

    def graph(
        self, robot: Robot, roads: Roads, tests: tuple[Formula, ...], sights: Sights | None
    ) -> RobotGraph:
        """With `sights` (see `bundles`) only commands that one conjunct sees share a step; else any may."""
        sights = None if self.timed else sights
        key = (roads, self.kinds[robot.name], tests, sights)
        if key not in self._graphs:
            allowed = None if sights is None else bundles(robot, self.mission.map.regions, sights)
            self._graphs[key] = RobotGraph(roads, robot, tests, allowed, self.timed, self.effort)
        return self._graphs[key]

    def view(
        self,
        robot: Robot,
        automata: Sequence[Automaton],
        seen: Perspective,
        sights: Sights,
        tier: Tier,
        alone: bool,
    ) -> View:
        roads = self.roads(robot)
        names = frozenset().union(*sights)
        actions = useful_actions(robot, names)
        alone = not tier.tight and (alone or not seen.sets)
        key = (roads, actions, tuple(automata), seen.atoms, seen.tests, tier, alone)
        if key not in self._views:
            regions = self.mission.map.regions
            keys = {self.places.get(name, name) for name in names}.union(
                *(a.where for a in actions)
            ) & regions.keys()
            if self.timed and any(a.lane != MAIN_LANE and not a.instant for a in actions):
                # The action may overlap any move of a journey, which a summary would hide.
                keys = set(regions)
            graph = self.graph(robot, roads.summary(frozenset(keys)), seen.tests, sights if alone else None)
            others = Others(automata, seen.atoms, seen.tests, self._busy, self.places, self.effort)
            self._views[key] = View(graph, others, roads, frozenset(keys), tier, alone, self.effort)
        return self._views[key]

    def _driving(self, robot: Robot) -> Hashable:
        narrow = sum(width < 2 * robot.radius for width in self._widths)
        return (narrow, robot.speed if self.timed else None) if robot.mobile else None
