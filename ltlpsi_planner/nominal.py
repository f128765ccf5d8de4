"""How long a finite plan takes if every move and action takes its nominal time, and messages take none."""

from __future__ import annotations

from collections.abc import Mapping

from ltlpsi_model import steps
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior
from ltlpsi_model.timing import nominal_duration


def nominal_time(mission: Mission, behaviors: Mapping[str, Behavior]) -> float:
    """In seconds, for behaviors that cannot deadlock."""
    ends: dict[str, list[float]] = {name: [0.0] for name in behaviors}
    states = {name: mission.robots[name].initial for name in behaviors}
    barriers: dict[str, list[tuple[str, int]]] = {}
    for name, behavior in behaviors.items():
        for index, step in enumerate(behavior.prefix):
            if step.together is not None:
                barriers.setdefault(step.together, []).append((name, index))
    waiting: dict[tuple[str, int], list[str]] = {}
    ready = list(behaviors)
    while ready:
        name = ready.pop()
        index = len(ends[name]) - 1
        if index == len(behaviors[name].prefix):
            continue
        label = behaviors[name].prefix[index].together
        members = [(name, index)] if label is None else barriers[label]
        begun = [behaviors[robot].prefix[at] for robot, at in members]
        needs = members + [need for step in begun for need in (*step.after.items(), *step.upon.items())]
        missing = next(((robot, count) for robot, count in needs if count >= len(ends[robot])), None)
        if missing:
            waiting.setdefault(missing, []).append(name)
            continue
        now = max(ends[robot][count] for robot, count in needs)
        for (member, at), step in zip(members, begun, strict=True):
            robot, state = mission.robots[member], states[member]
            lasts = max(
                (nominal_duration(mission.map, robot, state.region, what) for what in step.start), default=0
            )
            ends[member].append(now + lasts)
            states[member] = steps.finish(mission.map, robot, state, step)
            ready += [member, *waiting.pop((member, at + 1), ())]
    return max((times[-1] for times in ends.values()), default=0.0)
