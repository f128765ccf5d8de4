"""The `time` objective: how long a run takes once loosened, and a search for runs in which robots overlap."""

from __future__ import annotations

import heapq
from dataclasses import replace
from operator import le

from ltlpsi_model.task import Part, Task
from ltlpsi_planner.loosening import loosen
from ltlpsi_planner.nominal import nominal_time
from ltlpsi_planner.runs import Run
from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play
from ltlpsi_planner.search.spaces import Position, Turns
from ltlpsi_planner.search.weights import INFINITE, weight, whole

_Trail = tuple[Play, "_Trail"] | None


def finish_time(group: Group, run: Run) -> int:
    """The weight of the nominal time that the run takes with no more waits than its rules need."""
    holders = group.book.holders
    task = Task(tuple(Part("", rule.conjunct.formula) for rule in group.book.rules))
    team = {name: tuple(b for b, robots in holders.items() if name in robots) for name in group.names}
    mission = replace(group.shop.mission, task=task)
    group.effort.spend(20 * len(run.prefix))
    return weight(nominal_time(mission, loosen(mission, team, [run], group.effort.deadline)), len(run.prefix))


def quickest(group: Group, start: Node, allowance: int) -> tuple[list[Play] | None, bool]:
    """The run that ends first if each step waits for all earlier ones that share a rule with it.

    Loosening may drop some of those waits, so this is a good candidate and not a proof. Also returns whether
    the search came to its end.
    """
    space, count = Turns(group, start), 0
    stop = group.effort.spent + allowance
    zeros = (0,) * (len(group.names) + len(group.sets))
    heap: list[tuple[int, int, int, int, Position, tuple[int, ...], _Trail]]
    heap = [(0, 0, 0, space.estimate(space.start), space.start, zeros, None)]
    seen: dict[Position, list[tuple[int, ...]]] = {}
    while heap and group.effort.spent <= stop:
        _, total, _, estimate, position, clocks, trail = heapq.heappop(heap)
        earlier = seen.setdefault(position, [])
        group.effort.spend(len(earlier) // 4)
        if any(all(map(le, other, clocks)) for other in earlier):
            continue
        earlier.append(clocks)
        if space.done(position):
            plays = []
            while trail:
                play, trail = trail
                plays.append(play)
            return plays[::-1], True
        for play, cost, target, rest in space.successors(position, estimate):
            if rest < INFINITE:
                node, after = target[0], _clocks(group, position[0], play, clocks)
                end = max(
                    after[r] + whole(group.remaining(r, n, node.rules)) for r, n in enumerate(node.robots)
                )
                count += 1
                group.effort.spend(len(after) // 2)
                heapq.heappush(
                    heap, (end, total - estimate + cost + rest, -count, rest, target, after, (play, trail))
                )
    return None, not heap


def _clocks(group: Group, node: Node, play: Play, clocks: tuple[int, ...]) -> tuple[int, ...]:
    """When each robot, and then each rule, is next free."""
    used = set()
    for robot, arc in play.steps:
        used.add(robot)
        for letter in arc.letters:
            rules = group.affected(robot, letter ^ group.own(node, robot))
            used.update(
                len(group.names) + rule for rule in rules if node.rules[rule] not in group.sets[rule].met
            )
    end = max(clocks[index] for index in used) + max(whole(arc.weight) for _, arc in play.members)
    return tuple(end if index in used else clock for index, clock in enumerate(clocks))
