"""Seeded small plans and runs, right and wrong, with tasks that depend on the order of their events."""

import random
from dataclasses import replace
from functools import cache

from ltlpsi_model.mission import BindingRule
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan import Plan, Step
from ltlpsi_model.task_parser import parse_task
from ltlpsi_planner.loosening.layout import Layout
from ltlpsi_planner.runs import Follower, Run, Turn
from ltlpsi_planner.verifier import verify

REGIONS = ["hall", "dock", "lab"]
NAMES = ["red", "blue", "green", "pink"]
SHAPES = [
    "G({a} -> {b})",
    "G !({a} & {b})",
    "G({a} <-> {b})",
    "G({a} -> {b} | {c})",
    "F({a} & {b})",
    "F({a} & F({b} & !{a}))",
    "!{a} U {b}",
    "!{a} W {b}",
    "{a} R {b}",
    "G F({a} & {b})",
    "G F({a} & !{b})",
    "F G({a} | {b})",
    "G({a} -> F {b})",
    "G({a} -> ({a} U {b}))",
    "G({a} -> ({a} W (!{a} W {b})))",
    "G({a} -> ({a} W (!{a} W {b}))) -> G({b} -> ({b} W (!{b} W {a})))",
    "G F({a} & {b}) -> G F({c} & {a})",
    "F({a} & {b}) | G({c} -> {a})",
    "G({a} -> G !{b})",
]


@cache
def world():
    """A mission whose task is still to be chosen: three regions that all border each other."""
    doors = [{"between": [REGIONS[i - 1], REGIONS[i]]} for i in range(3)]
    capabilities = {
        "camera": {"actions": {"film": {"instant": True}, "beep": {"instant": True}}},
        "arm": {"actions": {"lift": {"duration": 1}}},
        "radar": {"parallel": True, "actions": {"sweep": {"duration": 1}}},
    }
    robots = {name: {"start": "hall", "capabilities": ["motion", *capabilities]} for name in NAMES}
    data = {"map": {"regions": REGIONS, "doors": doors}, "capabilities": capabilities, "robots": robots}
    return mission_from_data({"task": "F hall_c^1", **data})


def with_task(mission, text):
    task = parse_task(text)
    return replace(mission, task=task, bindings=dict.fromkeys(task.bindings, BindingRule()))


class Author:
    """Writes a run first. Waits that follow the run cannot deadlock; a few others are mixed in."""

    def __init__(self, seed, *, cyclic, tight, robots=None):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.tight = tight
        self.names = NAMES[: robots or self.pick([2, 2, 3])]
        self.regions = dict.fromkeys(self.names, "hall")
        self.on = {name: set() for name in self.names}
        self.used = {name: ["hall_c"] for name in self.names}
        size = self.pick([0, 1, 2]) if cyclic else self.pick([3, 4, 5, 6, 7])
        prefix = [self.turn(self.names) for _ in range(size)]
        self.run = Run(tuple(prefix), tuple(self.cycle()) if cyclic else ())
        bindings = ["1", "2"] if len(self.names) == 2 or self.chance(0.7) else ["1", "2", "3"]
        self.team = {name: (bindings[index % len(bindings)],) for index, name in enumerate(self.names)}
        if self.chance(0.2):
            self.team[self.names[0]] = ("1", "2")
        self.bindings = bindings

    def chance(self, probability):
        return self.random.random() < probability

    def cycle(self):
        regions, on = dict(self.regions), {name: set(own) for name, own in self.on.items()}
        movers = self.names if self.chance(0.8) else self.names[1:]
        turns = [self.turn(movers) for _ in range(self.pick([2, 3] if len(self.names) > 2 else [2, 3, 4]))]
        for name in self.random.sample(movers, len(movers)):
            start = (regions[name],) if regions[name] != self.regions[name] else ()
            step = Step(
                start, tuple(sorted(on[name] - self.on[name])), tuple(sorted(self.on[name] - on[name]))
            )
            turns += [Turn(((name, step),))] if step != Step() else []
        return turns

    def turn(self, names):
        starters = self.random.sample(names, 2 if self.tight and names[1:] and self.chance(0.25) else 1)
        steps = tuple((name, self.step(name)) for name in starters)
        leaders = tuple(name for name, step in steps if step.start)
        able = [name for name in names if name not in leaders or leaders == (name,)]
        if not (self.tight and leaders and able and self.chance(0.5)):
            return Turn(steps)
        follower = self.pick(able)
        return Turn(steps, (Follower(follower, self.flip(follower), leaders),))

    def step(self, name):
        kind = self.random.random()
        if kind < 0.3:
            return self.flip(name)
        if kind < 0.45:
            start = ("lift",)
        else:
            self.regions[name] = self.pick([region for region in REGIONS if region != self.regions[name]])
            start = (self.regions[name],)
        start += ("sweep",) if self.chance(0.15) else ()
        self.used[name] += [word + end for word in start for end in ("", "_c", "_c")]
        return replace(self.flip(name) if self.chance(0.1) else Step(), start=start)

    def flip(self, name):
        switch = self.pick(["film", "film", "beep"])
        self.used[name] += [switch] * 3
        self.on[name] ^= {switch}
        return Step(on=(switch,)) if switch in self.on[name] else Step(off=(switch,))

    def atom(self, binding):
        words = [word for name, held in self.team.items() if binding in held for word in self.used[name]]
        p, q = self.pick(words), self.pick(words)
        forms = [f"{p}^"] * 5 + [f"some({p})^"] * 3 + [f"(!{p})^", f"({p} | {q})^", f"({p} & !{q})^"]
        return f"({self.pick([*forms, f'(F {p})^', f'({p} U {q})^'])}{binding})"

    def mission(self, parts=1):
        """A new task at each call."""
        texts = [f"(G (hall_c | !hall_c)^({' & '.join(self.bindings)}))"]
        for _ in range(parts):
            a, b, *_ = order = self.random.sample(self.bindings, len(self.bindings))
            atoms = {"a": self.atom(a), "b": self.atom(b), "c": self.atom(self.pick(order))}
            texts.append(f"({self.pick(SHAPES).format(**atoms)})")
        return with_task(world(), " & ".join(texts))

    def delicate_mission(self, tries=20, parts=1):
        """One that the run meets and that fails without waits, or None. The verifier only sifts the tasks."""
        strict, free, texts = self.plan(1), self.plan(0), []
        for mission in (self.mission() for _ in range(tries)):
            if verify(mission, strict).status == "correct" != verify(mission, free).status:
                texts.append(" & ".join(part.text for part in mission.task.parts))
            if len(texts) == parts:
                break
        return with_task(world(), " & ".join(texts)) if texts else None

    def plan(self, density=None):
        """Keeps each wait of the run's order with probability `density`. By default a few are spoilt."""
        layout, waits = Layout(self.run), {}
        spoil = density is None
        density = self.pick([0.3, 0.6, 0.9, 1]) if spoil else density
        for turn in range(len(layout.starters)):
            others = [
                name for name in layout.turns if name not in layout.actors(turn) and self.chance(density)
            ]
            waits[turn] = {name: layout.count(name, turn) for name in others}
        behaviors = layout.bare(self.names) | layout.behaviors(waits, map(str, range(99)))
        if spoil:
            behaviors = {name: self.spoilt(name, behaviors) for name in behaviors}
        return Plan(team=self.team, behaviors=behaviors)

    def spoilt(self, name, behaviors):
        def changed(step):
            if step.after and self.chance(0.15):
                peer = self.pick(sorted(step.after))
                count = max(0, step.after[peer] + self.pick([-3, -2, -1, -1, 1]))
                return replace(step, after={**step.after, peer: count})
            if step.after and self.tight and self.chance(0.3):
                peer, count = self.pick(sorted(step.after.items()))
                rounds = range(
                    count, count + 3 * len(behaviors[peer].steps), len(behaviors[peer].cycle) or 99
                )
                if count and all(behaviors[peer].step(n - 1, {}).start for n in rounds):
                    after = {other: n for other, n in step.after.items() if other != peer}
                    return replace(step, after=after, upon={**step.upon, peer: count})
            return replace(step, after={}) if self.chance(0.1) else step

        behavior = behaviors[name]
        return replace(
            behavior, prefix=tuple(map(changed, behavior.prefix)), cycle=tuple(map(changed, behavior.cycle))
        )
