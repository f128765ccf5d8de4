"""The same steps in a fairer order.

The search lets one robot go as far as it can. Waits keep the order of a run, so in a patrol the others would
then stand outside a shared corridor for that robot's whole round.
"""

from __future__ import annotations

from collections.abc import Iterator

from ltlpsi_planner.search.group import Group, Node
from ltlpsi_planner.search.plays import Play, after

_TRIES_A_STEP = 30


def interleaved(group: Group, start: Node, plays: list[Play]) -> list[Play]:
    """Whoever has taken the fewest steps goes next, if the rules allow. At worst, the plays as they are."""
    if any(len(play.steps) > 1 for play in plays):
        return plays
    queues: dict[int, list[Play]] = {}
    for play in plays:
        queues.setdefault(play.members[0][0], []).append(play)
    taken = dict.fromkeys(queues, 0)

    def onward(node: Node) -> Iterator[tuple[Play, Node]]:
        for robot in sorted((r for r in queues if taken[r] < len(queues[r])), key=taken.__getitem__):
            if target := after(group, node, play := queues[robot][taken[robot]]):
                yield play, target

    order: list[Play] = []
    stack, seen = [onward(start)], set()
    for _ in range(_TRIES_A_STEP * len(plays)):
        step, node = next(stack[-1], (None, start))
        if step is None:
            if not order:
                break
            stack.pop()
            taken[order.pop().members[0][0]] -= 1
        elif (key := (step.members[0][0], node, *taken.values())) not in seen:
            seen.add(key)
            group.effort.spend(1 + len(queues) // 8)
            order.append(step)
            taken[step.members[0][0]] += 1
            if len(order) == len(plays) and group.done(node):
                return order
            stack.append(onward(node))
    return plays
