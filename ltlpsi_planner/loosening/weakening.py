"""The weakest waits for a conjunct of few robots: from a total order, one wait at a time."""

from __future__ import annotations

from bisect import bisect_left

from ltlpsi_planner.loosening.layout import Waits
from ltlpsi_planner.loosening.scene import Scene


def weakest_waits(scene: Scene) -> Waits:
    """Waits of which none can be dropped or lowered.

    Early turns are freed first, while the later ones still wait, so what remains is as late as it can be.
    """
    waits: Waits = {}
    for turn in scene.turns:
        actors = scene.layout.actors(turn)
        counts = ((robot, scene.latest(robot, turn)) for robot in scene.numbers if robot not in actors)
        waits[turn] = {robot: count for robot, count in counts if count is not None}
    for turn in scene.turns:
        own = waits[turn]
        if len(own) > 1 and scene.holds({**waits, turn: {}}):
            own.clear()
        # The nearest first: while the others stand, they cannot be mistaken for what it only passes on.
        for robot in sorted(own, key=lambda robot: -_age(scene, robot, own[robot])):
            _weaken(scene, waits, turn, robot)
    return {turn: own for turn, own in waits.items() if own}


def _age(scene: Scene, robot: str, count: int) -> int:
    return scene.layout.turns[robot][count - 1] if count else -1


def _weaken(scene: Scene, waits: Waits, turn: int, robot: str) -> None:
    own = waits[turn]
    count = own.pop(robot)
    if scene.holds(waits):
        return
    lower = set(scene.numbers[robot])
    if turn >= scene.layout.loop and (period := scene.layout.period(robot)):
        lower |= {max(0, number - period) for number in lower if number > scene.layout.prefix(robot)}
        lower = {number for number in lower if number >= count - period}
    choices = sorted(number for number in lower if number < count)

    def enough(number: int) -> bool:
        return scene.holds({**waits, turn: {**own, robot: number}})

    # Most waits cannot be lowered at all, which one test shows.
    if choices and enough(choices[-1]):
        count = choices[bisect_left(choices, True, hi=len(choices) - 1, key=enough)]
    own[robot] = count
