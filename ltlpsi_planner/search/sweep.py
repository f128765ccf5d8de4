"""A first run for a group of any size: each robot in turn goes as far down its own cheapest way as it may."""

from __future__ import annotations

from ltlpsi_planner.search.best_first import EXACT, best_first
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play, after
from ltlpsi_planner.search.spaces import Position, Turns
from ltlpsi_planner.search.weights import INFINITE


def sweep(group: Group, node: Node, allowance: int) -> tuple[list[Play] | None, list[int]]:
    """A run that satisfies the rules; or None, and the robots that it got stuck with.

    It never goes back on a turn, so it can miss a run. `allowance` bounds each search for a way out of a jam.
    """
    plays: list[Play] = []
    asleep: dict[int, tuple[int, ...]] = {}
    while not group.done(node):
        before = len(plays)
        for robot in range(len(group.names)):
            if robot in asleep and asleep[robot] == _surroundings(group, node, robot):
                continue
            way, node = _advance(group, node, robot)
            plays += way
            if not way:
                asleep[robot] = _surroundings(group, node, robot)
        if len(plays) == before:
            stuck = _stuck(group, node)
            way_out = _way_out(group, node, stuck, allowance)
            if way_out is None:
                return None, stuck
            for play in way_out:
                node = after(group, node, play) or node
            plays += way_out
            asleep.clear()
    return plays, []


def _surroundings(group: Group, node: Node, robot: int) -> tuple[int, ...]:
    rules = group.touching[robot]
    left = group.remaining(robot, node.robots[robot], node.rules)
    return left, *(node.rules[rule] for rule in rules), *(node.bits & group.masks[rule] for rule in rules)


def _advance(group: Group, start: Node, robot: int) -> tuple[list[Play], Node]:
    """Steps that waste nothing, up to a good place to stop: never one where the robot is merely held up."""
    left = group.remaining(robot, start.robots[robot], start.rules)
    ways: dict[Node, tuple[Node, Play] | None] = {start: None}
    stack = [(start, left)] if 0 < left < INFINITE else []
    best, least = start, left
    while stack and least:
        node, left = stack.pop()
        arcs = group.graphs[robot].arcs(node.robots[robot])
        group.effort.spend(len(arcs))
        waits = True
        for arc in reversed(arcs):
            play = Play(((robot, arc),))
            target = after(group, node, play)
            rest = group.remaining(robot, arc.target, (target or node).rules)
            if arc.weight + rest <= left:
                waits = False
                if target is not None and target not in ways:
                    ways[target] = (node, play)
                    stack.append((target, rest))
        came = ways[node]
        if (
            left < least
            and came
            and (waits or came[0].rules != node.rules)
            and _is_open(group, came[0], node)
        ):
            best, least = node, left
    plays, node = [], best
    while came := ways[node]:
        node = came[0]
        plays.append(came[1])
    return plays[::-1], best


def _is_open(group: Group, before: Node, node: Node) -> bool:
    """Whether the step has left a way for every robot."""
    return before.rules == node.rules or group.estimate(node) < INFINITE


def _stuck(group: Group, node: Node) -> list[int]:
    """The robots with something left to do; or else those of the first rule that is not satisfied."""
    robots = range(len(group.names))
    behind = [robot for robot in robots if group.remaining(robot, node.robots[robot], node.rules)]
    rule = next(rule for rule in range(len(group.sets)) if not group.rests(node, rule))
    return behind or [robot for robot in robots if rule in group.touching[robot]]


def _way_out(group: Group, node: Node, stuck: list[int], allowance: int) -> list[Play] | None:
    """Turns that bring the group closer to its goal, by as few robots as will do."""

    def unrest(at: Node) -> int:
        return sum(not group.rests(at, rule) for rule in range(len(group.sets)))

    def closer(position: Position, rest: int) -> bool:
        return rest < level or (rest == level and unrest(position[0]) < restless)

    level, restless = group.estimate(node), unrest(node)
    # Robots in one state under the same rules would fare alike, so one of them is tried before any other.
    unlike = {(node.robots[r], group.graphs[r], tuple(group.touching[r])): r for r in reversed(stuck)}
    few = list(dict.fromkeys((*sorted(unlike.values()), *stuck)))[:8]
    circles: list[tuple[int, ...]] = [(robot,) for robot in few]
    for robot in few:
        near = _neighbours(group, node, robot)
        circles += [(robot, other) for other in near[:8]] + [(robot, *near)]
    for circle in dict.fromkeys(tuple(sorted(c)) for c in (*circles, stuck, range(len(group.names)))):
        share = allowance if len(circle) == len(group.names) else allowance // 8
        found = best_first(Turns(group, node, circle), share, greed=EXACT + 1, enough=closer)
        if found.moves is not None:
            return found.moves
    return None


def _neighbours(group: Group, node: Node, robot: int) -> list[int]:
    """Those who share an open rule with the robot; first the ones that pass one of its tests now."""
    mask = 0
    for rule in group.touching[robot]:
        mask |= 0 if node.rules[rule] in group.sets[rule].met else group.masks[rule]
    shared = {
        other: mask >> group.offsets[other] & ((1 << len(group.graphs[other].tests)) - 1)
        for other in range(len(group.names))
    }
    near = [other for other, bits in shared.items() if bits and other != robot]
    return sorted(near, key=lambda other: not shared[other] & group.own(node, other))
