"""The cause of a clash, where it is simple enough to put in a sentence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product

from ltlpsi_model.map import Door, Map
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted, listed
from ltlpsi_model.robots import Capability, Robot
from ltlpsi_model.task import Formula
from ltlpsi_planner.conjuncts import holders_of, passes, split
from ltlpsi_planner.search.best_first import best_first
from ltlpsi_planner.search.group import Group
from ltlpsi_planner.search.partial_truth import lacking, settled
from ltlpsi_planner.search.plays import Play, outcome
from ltlpsi_planner.search.roles import Roles
from ltlpsi_planner.search.spaces import ANYONE, Position, Turns
from ltlpsi_planner.search.view import TIERS
from ltlpsi_planner.search.weights import INFINITE
from ltlpsi_planner.search.workshop import Workshop

_FEW = 6
"""How many robots or teams are looked at one by one."""


def cause(shop: Workshop) -> str | None:
    """For a mission cut down to what clashes."""
    roles = Roles(shop, fewest=True)
    for find in (_too_few, _wrong_start, _nobody_has, _missing_capability, _no_way, _same_instant):
        if found := find(shop.mission, roles):
            return found
    return None


def _too_few(mission: Mission, roles: Roles) -> str | None:
    for binding, rule in mission.bindings.items():
        if rule.min > len(roles.eligible[binding]):
            there = len(roles.eligible[binding])
            return f"binding {binding} needs {counted(rule.min, 'robot')} and only {there} may hold it"
    for bindings in mission.distinct:
        needed = sum(mission.bindings[binding].min for binding in bindings)
        there = len({name for binding in bindings for name in roles.eligible[binding]})
        if needed > there:
            return (
                f"bindings {listed(bindings, most=6)} need {needed} different robots "
                f"and only {there} may hold them"
            )
    return None


def _able(roles: Roles, binding: str) -> list[str]:
    return [
        name
        for name in roles.eligible[binding]
        if roles.bound(name, frozenset([binding]), TIERS[-1]) < INFINITE
    ]


def _could(shop: Workshop, binding: str, robot: Robot, world: Map | None = None) -> bool:
    """Whether this robot might hold the binding, were it there in place of the one of its name."""
    mission = shop.mission
    changed = replace(mission, robots={**mission.robots, robot.name: robot}, map=world or mission.map)
    roles = Roles(Workshop(changed, shop.effort), fewest=True)
    return roles.bound(robot.name, frozenset([binding]), TIERS[-1]) < INFINITE


def _short(mission: Mission, roles: Roles) -> Iterator[tuple[str, list[Robot]]]:
    """The bindings that too few robots can hold, each with some that cannot."""
    for binding, rule in mission.bindings.items():
        able = _able(roles, binding)
        if len(able) < rule.min:
            yield binding, [mission.robots[name] for name in roles.eligible[binding] if name not in able]


def _wrong_start(mission: Mission, roles: Roles) -> str | None:
    facts: dict[str, None] = {}
    for team in _teams(mission, roles.eligible):
        group = _group(roles.shop, team, 0)
        if group.start is not None:
            return None
        for rule, sets in enumerate(group.sets):
            if sets.automaton.initial < 0:
                return "the task contradicts itself"
            if sets.read(sets.automaton.initial, group.letter(rule, group.first_bits))[0] < 0:
                for leaf in group.book.rules[rule].conjunct.leaves:
                    for name in sorted(group.book.members(leaf)):
                        facts.update(dict.fromkeys(_facts(roles.shop, mission.robots[name], leaf.args[0])))
    everyone = all(len(names) <= _FEW for names in roles.eligible.values())
    alike = all(" is in " not in fact for fact in facts)
    return f"{listed(list(facts))} at the start" if 0 < len(facts) <= 4 and (everyone or alike) else None


def _facts(shop: Workshop, robot: Robot, test: Formula) -> Iterator[str]:
    label = robot.initial.label
    names = [name for name in test.propositions if passes(test, label ^ {name}) != passes(test, label)]
    for name in names or test.propositions:
        if name in shop.places:
            yield f"{robot.name} is in {robot.start}"
        elif name in shop.switches:
            yield f"{name.removesuffix('_c')} is {'on' if name in label else 'off'}"
        else:
            yield f"{name} is {'true' if name in label else 'false'}"


def _equipped(robot: Robot, capabilities: list[Capability], mobile: bool = True) -> Robot:
    initial = robot.initial._replace(states=frozenset(c.states[0] for c in capabilities if c.states))
    return replace(robot, capabilities=tuple(capabilities), mobile=mobile, initial=initial)


def _nobody_has(mission: Mission, roles: Roles) -> str | None:
    owned = {action for robot in mission.robots.values() for action in robot.actions}
    named = dict.fromkeys(name.removesuffix("_c") for name in mission.task.formula.propositions)
    known = {action.name for capability in mission.capabilities.values() for action in capability.actions}
    absent = [name for name in named if name in known - owned]

    def fails_without(actions: list[str]) -> bool:
        false = {*actions, *(f"{action}_c" for action in actions)}
        return settled(mission.task.formula, lambda node: lacking(node.args[0], false)) is False

    if not absent or not fails_without(absent):
        return None
    for action in list(absent):
        if fails_without(fewer := [other for other in absent if other != action]) and fewer:
            absent = fewer
    return f"no robot has {listed(absent, 'or')}"


def _missing_capability(mission: Mission, roles: Roles) -> str | None:
    known = (*mission.capabilities.values(), *(c for r in mission.robots.values() for c in r.capabilities))
    for binding, unable in _short(mission, roles):
        leaves = (n for n in mission.task.formula.walk() if n.op == "all" and n.name == binding)
        named = [name.removesuffix("_c") for leaf in leaves for name in leaf.propositions]
        wanted = {
            c: own
            for c in known
            if (own := [n for n in (*(a.name for a in c.actions), *c.states) if n in named])
        }
        equipped = partial(_equipped, unable[0])
        if not _could(roles.shop, binding, equipped(list(wanted))):
            continue
        needed = [
            c for c in wanted if not _could(roles.shop, binding, equipped([d for d in wanted if d != c]))
        ]
        moves = not _could(roles.shop, binding, equipped(list(wanted), mobile=False))
        names = roles.eligible[binding]
        moves &= not all(mission.robots[name].mobile for name in names)
        have = [
            n
            for n in names
            if set(needed) <= set(mission.robots[n].capabilities) and mission.robots[n].mobile >= moves
        ]
        words = sorted((w for c in needed for w in wanted[c]), key=named.index)
        words += ["motion"] * moves
        if words and len(have) < mission.bindings[binding].min:
            who = (
                f"only {listed(have, most=4)}"
                if have
                else "no robot"
                if len(names) == len(mission.robots)
                else "none that may hold it"
            )
            what = {1: "it", 2: "both"}.get(len(words), "them all")
            return (
                f"binding {binding} needs {listed(words)}; {who} {'have' if len(have) > 1 else 'has'} {what}"
            )
    return None


def _no_way(mission: Mission, roles: Roles) -> str | None:
    regions, doors = mission.map.regions, mission.map.doors
    both_ways = Map(regions, tuple(replace(door, one_way=False) for door in doors))
    for binding, unable in _short(mission, roles):
        for robot in [robot for robot in unable if robot.mobile][:_FEW]:
            one_way = [f"from {a} to {b}" for a, b in (door.between for door in doors if door.one_way)]
            if one_way and _could(roles.shop, binding, robot, both_ways):
                which = listed(one_way, "or", most=4)
                return f"{robot.name} would have to pass a one-way door ({which}) the wrong way"
            narrow = [" and ".join(door.between) for door in doors if not door.fits(robot.radius)]
            if narrow and _could(roles.shop, binding, replace(robot, radius=0.0)):
                return f"{robot.name} does not fit the door between {', or between '.join(narrow[:3])}"
            roads = roles.shop.roads(robot)
            for place in mission.task.formula.propositions:
                region = roles.shop.places.get(place)
                if region and robot.start not in roads.distances(region):
                    opened = Map(regions, (*doors, Door((robot.start, region))))
                    if _could(roles.shop, binding, robot, opened):
                        return f"no door leads {robot.name} from {robot.start} to {region}"
    return None


class _Lucky(Turns):
    """Turns, and also pairs of steps that happen to end in one instant."""

    def successors(self, position: Position, estimate: int) -> Iterator[tuple[Play, int, Position, int]]:
        yield from super().successors(position, estimate)
        group, node = self.group, position[0]
        timed = [
            [(r, arc) for arc in group.graphs[r].arcs(n) if arc.commands.start]
            for r, n in enumerate(node.robots)
        ]
        for pair in (pair for two in combinations(timed, 2) for pair in product(*two)):
            if result := outcome(group, node, Play(pair), lucky=True):
                yield Play(pair), Play(pair).weight, (result[0], ANYONE), group.estimate(result[0])


def _same_instant(mission: Mission, roles: Roles) -> str | None:
    for team in _teams(mission, {binding: _able(roles, binding) for binding in mission.bindings}):
        group = _group(roles.shop, team, 2)
        if group.start is None:
            continue
        for play in best_first(_Lucky(group, group.start), 40_000).moves or ():
            if len(play.members) == 2 and all(arc.commands.start for _, arc in play.members):
                names = listed([group.names[robot] for robot, _ in play.members])
                if all(arc.commands.start[0] in mission.map.regions for _, arc in play.members):
                    return f"{names} would have to cross two doors at the same instant"
                ends = listed([arc.commands.start[0] for _, arc in play.members])
                return f"{names} would have to finish {ends} at the same instant"
    return None


def _teams(mission: Mission, robots: dict[str, list[str]]) -> Iterator[dict[str, tuple[str, ...]]]:
    """Some of the smallest teams that keep the rules."""
    choices = product(
        *(combinations(robots[b][: _FEW + rule.min], rule.min) for b, rule in mission.bindings.items())
    )
    found = 0
    for _, chosen in zip(range(1000), choices, strict=False):
        team = holders_of(dict(zip(mission.bindings, chosen, strict=True)))
        if all(len(set(own) & set(apart)) < 2 for own in team.values() for apart in mission.distinct):
            yield {name: tuple(own) for name, own in team.items()}
            found += 1
        if found == _FEW * _FEW:
            return


def _group(shop: Workshop, team: dict[str, tuple[str, ...]], tier: int) -> Group:
    holders = holders_of(team)
    book = shop.book([shop.rule(conjunct) for conjunct in split(shop.mission.task, holders)], holders)
    return Group(
        shop,
        book,
        {name: robot.initial for name, robot in shop.mission.robots.items() if name in team},
        TIERS[tier],
    )
