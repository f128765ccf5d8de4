"""From runs to behaviors: each conjunct names the waits that it needs, and implied ones are removed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior, Team
from ltlpsi_planner.conjuncts import Conjunct, Holders, holders_of, split
from ltlpsi_planner.interrupt import Deadline, LimitReached
from ltlpsi_planner.loosening.blocks import block_links, chain_links
from ltlpsi_planner.loosening.layout import Layout, Waits, unite
from ltlpsi_planner.loosening.pruning import without_implied, without_needless
from ltlpsi_planner.loosening.relays import with_links
from ltlpsi_planner.loosening.scene import Scene
from ltlpsi_planner.loosening.weakening import weakest_waits
from ltlpsi_planner.runs import Run
from ltlpsi_planner.verifier.courses import Course
from ltlpsi_planner.verifier.subject import Subject

_MOST_PAIRS = 160
"""Up to this many turns times robots, a conjunct's waits are weakened one by one."""


def loosen(mission: Mission, team: Team, runs: Sequence[Run], deadline: Deadline) -> dict[str, Behavior]:
    """A behavior for each robot of the team. The runs share no conjunct, and are right turn by turn.

    The result depends on the input alone until the deadline. After it, waits are kept that might not be
    needed.
    """
    holders = holders_of(team)
    layouts = [Layout(run) for run in runs]
    homes = {robot: index for index, layout in enumerate(layouts) for robot in layout.turns}
    shared: list[list[Conjunct]] = [[] for _ in runs]
    for conjunct in split(mission.task, holders):
        if active := [robot for robot in conjunct.robots(holders) if robot in homes]:
            shared[homes[active[0]]].append(conjunct)
    behaviors = dict.fromkeys(team, Behavior())
    labels = (f"b{number}" for number in count(1))
    for layout, conjuncts in zip(layouts, shared, strict=True):
        if len(layout.turns) > 1:
            behaviors |= _loosen_group(mission, holders, layout, conjuncts, labels, deadline)
        else:
            behaviors |= layout.behaviors({}, labels)
    return behaviors


def _loosen_group(
    mission: Mission,
    holders: Holders,
    layout: Layout,
    conjuncts: Sequence[Conjunct],
    labels: Iterator[str],
    deadline: Deadline,
) -> dict[str, Behavior]:
    robots = dict.fromkeys((*layout.turns, *(robot for c in conjuncts for robot in c.robots(holders))))
    courses = {r: Course(mission.map, mission.robots[r], b) for r, b in layout.bare(robots).items()}
    waits: Waits = {}
    crowded = []
    fragile = []
    for conjunct in conjuncts:
        try:
            scene = Scene(Subject(conjunct, holders, courses, deadline), layout, deadline)
        except LimitReached:
            return layout.behaviors(_lockstep(layout), labels)
        if len(scene.numbers) < 2 or scene.holds({}):
            fragile += [conjunct] if scene.tight else []
            continue
        fragile.append(conjunct)
        if not deadline.remaining or len(scene.turns) * (len(scene.numbers) - 1) > _MOST_PAIRS:
            crowded.append(scene)
        else:
            for turn, counts in weakest_waits(scene).items():
                unite(waits, turn, counts)
    links = [
        link
        for scene in crowded
        for link in (block_links(scene, len(crowded)) if deadline.remaining else chain_links(scene))
    ]
    longer, waits = with_links(layout, waits, links)
    behaviors = longer.behaviors(waits, labels)
    if not any(step.after for behavior in behaviors.values() for step in behavior.steps):
        return behaviors
    if longer is not layout:
        courses = {r: Course(mission.map, mission.robots[r], b) for r, b in longer.bare(robots).items()}
    behaviors = without_implied(behaviors, courses)
    settled = (
        len(fragile) == 1 and not links and not any(t.tight for t in (*layout.run.prefix, *layout.run.cycle))
    )
    if settled or not deadline.remaining:
        return behaviors
    subjects = [Subject(conjunct, holders, courses, deadline) for conjunct in fragile]
    return without_needless(behaviors, courses, subjects, deadline)


def _lockstep(layout: Layout) -> Waits:
    """Every turn waits for the one before it."""
    waits: Waits = {}
    for turn in range(len(layout.starters)):
        earlier = [turn - 1] if turn else []
        for other in [*earlier, len(layout.starters) - 1] if turn == layout.loop else earlier:
            unite(waits, turn, {robot: layout.count(robot, turn) for robot in layout.actors(other)})
    return waits
