"""Waits for a conjunct of many robots: its turns are cut into blocks that follow one another."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from ltlpsi_planner.loosening.layout import Link
from ltlpsi_planner.loosening.scene import Scene
from ltlpsi_planner.verifier.order import ROUNDS

_TESTED_TURNS = 8_000
"""Tests of whether a cut is needed, times the turns of the scene, for all scenes together."""

_FEW_CUTS = 8


def block_links(scene: Scene, scenes: int) -> list[Link]:
    """The links of few cuts that are enough, for one of so many `scenes`.

    A cut is the index, in `scene.turns`, of a block's first turn.
    """
    cuts = chain = _chain(scene)
    for guess in sorted(_guesses(scene), key=len):
        if len(guess) < len(chain) and scene.holds({}, _links(scene, guess)):
            cuts = guess
            break
    rounds = ROUNDS if scene.turns[-1] >= scene.layout.loop else 1
    tests = _FEW_CUTS if len(cuts) <= _FEW_CUTS else _TESTED_TURNS // (len(scene.turns) * rounds * scenes)
    for cut in cuts[:tests]:
        fewer = [other for other in cuts if other != cut]
        if scene.holds({}, _links(scene, fewer)):
            cuts = fewer
    return _links(scene, cuts)


def chain_links(scene: Scene) -> list[Link]:
    """The run's own order, which is always enough."""
    return _links(scene, _chain(scene))


def _chain(scene: Scene) -> list[int]:
    layout = scene.layout
    actors = [layout.actors(turn) for turn in scene.turns]
    return _with_loop(scene, {i for i, (a, b) in enumerate(pairwise(actors), 1) if a != b or len(a) > 1})


def _guesses(scene: Scene) -> Iterator[list[int]]:
    """Cuts between turns that do unlike things; and cuts around the turns that change a signal."""
    effects: dict[int, list[tuple[int, int]]] = {turn: [] for turn in scene.turns}
    failing = []
    for index, signal in enumerate(scene.subject.signals):
        views = {robot: scene.subject.courses[robot].view((test,)) for robot, test in signal}
        failing.append(sum(view.initial for view in views.values()))
        for robot, view in views.items():
            turns = scene.layout.turns.get(robot, [])
            for stage, change in view.changes.items():
                if stage <= 2 * len(turns):
                    effects[turns[(stage - 1) // 2]].append((index, change.failing[-1] - change.failing[0]))
    kinds = [set(own) for own in effects.values()]
    yield _with_loop(scene, {index for index, (a, b) in enumerate(pairwise(kinds), 1) if a != b})
    cuts = set()
    for position, own in enumerate(effects.values()):
        for index, difference in own:
            failing[index] += difference
            if failing[index] in (0, difference):
                cuts |= {position, position + 1}
    yield _with_loop(scene, cuts - {0, len(kinds)})


def _with_loop(scene: Scene, cuts: set[int]) -> list[int]:
    loop = bisect_left(scene.turns, scene.layout.loop)
    return sorted(cuts | {loop} if loop < len(scene.turns) else cuts)


def _links(scene: Scene, cuts: list[int]) -> list[Link]:
    layout, turns = scene.layout, scene.turns
    loop = bisect_left(turns, layout.loop)
    bounds, links = [0, *cuts, len(turns)], []
    for index, cut in enumerate(cuts):
        earlier = turns[bounds[index] : cut]
        if cut >= loop and (index == 0 or bounds[index] < loop):
            earlier += turns[max(loop, cuts[-1]) :]
        robots = dict.fromkeys(r for turn in earlier for r in layout.actors(turn) if r in scene.numbers)
        counts = ((robot, scene.latest(robot, turns[cut])) for robot in robots)
        sources = {robot: count for robot, count in counts if count is not None}
        waiters, behind = [], set[str]()
        for turn in turns[cut : bounds[index + 2] if cut >= loop else min(loop, bounds[index + 2])]:
            if behind.isdisjoint(robot for robot, _ in layout.starters[turn]):
                waiters.append(turn)
            behind.update(robot for robot, _ in layout.starters[turn])
        if sources:
            links.append(Link(tuple(waiters), sources))
    return links
