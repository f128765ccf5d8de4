"""Seeded missions over the whole language, small enough for the brute-force solver.

Left to chance, few tasks make one robot wait for another. So most get a rule that ties two robots, aimed at
things that are false at the start. The patterns are the usual robot mission patterns, written without `X`.
"""

import copy
import random
from itertools import combinations, pairwise

from ltlpsi_model.mission_file import mission_from_data

REGIONS = ["hall", "dock", "lab", "yard", "shed"]
ROBOTS = ["red", "blue", "green"]
COSTS = [0, 1, 1, 2, 2, 3, 5, 1.5]
CAPABILITIES = {
    "camera": {"actions": {"film": {"instant": True}}},
    "signals": {"actions": {"beep": {"instant": True}, "flash": {"instant": True}}},
    "arm": {"actions": {"lift": {"duration": 4}}},
    "tools": {"actions": {"drill": {"duration": 3}, "sand": {"duration": 2}}},
    "gripper": {
        "states": ["empty", "holding"],
        "actions": {"grab": {"from": "empty", "to": "holding"}, "drop": {"from": "holding", "to": "empty"}},
    },
    "radar": {"parallel": True, "actions": {"sweep": {"duration": 2}}},
    "mast": {
        "parallel": True,
        "states": ["low", "high"],
        "actions": {"hoist": {"from": "low", "to": "high"}},
    },
    "fuse": {
        "states": ["safe", "spent"],
        "actions": {"flare": {"instant": True, "from": "safe", "to": "spent"}},
    },
}
# {a} and {b} are things that two different robots can bring about; {c} is another of b's, and {d} of a's.
TIES = [
    "F {a} & (!{a} U {b})",
    "F {a} & F {b} & (!{a} W {b})",
    "F {a} & ({b} R !{a})",
    "F {a} & G({a} -> {b})",
    "F {a} & G({a} -> {b}) & F {c}",
    "F {a} & F {b} & G !({a} & {b})",
    "F({a} & F {d}) & F {b} & G !({a} & {b})",
    "F({a} & {b}) & F {d} & (!{d} U {b})",
    "F({a} & {b} & F({c} & !{b}))",
    "F({a} & !{b}) & F {b}",
    "F {a} & F {c} & (!{a} U {b}) & (!{c} U {a})",
    "F {a} & F {d} & G({a} -> {b}) & G({d} -> {c})",
    "F {a} & G({a} -> {b} | {c})",
    "!{b} U ({a} & !{b} & F {b})",
    "F {a} & (F {b} <-> F {a}) & (!{b} W {a})",
    "F {a} & G({a} -> F {b}) & (!{b} U {a})",
]
CYCLIC_TIES = [
    "G F {a} & G F {d} & G F {b} & G F {c} & G !({a} & {b})",
    "G F {a} & G F !{a} & G({a} -> {b})",
    "G F({a} & !{b}) & G F({b} & !{a})",
    "F {a} & G({a} -> F {b}) & G({b} -> F {a}) & G !({a} & {b})",
    "F {a} & G({a} <-> {b})",
]
PATTERNS = {
    "visit": "F {a} & F {b}",
    "sequenced visit": "F({a} & F({b} & F {c}))",
    "ordered visit": "F({a} & F {b}) & (!{b} U {a})",
    "strict ordered visit": "F({a} & F {b}) & (!{b} U {a}) & (!{a} U ({a} & ({a} U (!{a} U {b}))))",
    "fair visit": "F {a} & F {b} & G({a} -> ({a} W (!{a} W {b})))",
    "patrolling": "G F {a} & G F {b}",
    "sequenced patrolling": "G F({a} & F({b} & F {c}))",
    "ordered patrolling": "G F({a} & F {b}) & (!{b} U {a}) & G({b} -> ({b} U (!{b} U {a})))",
    "past avoidance": "(!{a} U {b}) & F {a}",
    "global avoidance": "G !{a} & F {b}",
    "future avoidance": "G({a} -> G !{b}) & F {a} & F {b}",
    "at most one visit": "F {a} & (!{a} W ({a} W G !{a})) & F {b}",
    "at least two visits": "F({a} & F(!{a} & F {a}))",
    "instant reaction": "G({a} -> {b}) & F {a}",
    "delayed reaction": "G({a} -> F {b}) & F {a}",
    "bound reaction": "G({a} <-> {b}) & F {a}",
    "wait": "!{c} U {a}",
    "stability": "F G {a} & F {b}",
}


def random_mission(seed):
    return mission_from_data(random_mission_data(seed))


def random_mission_data(seed):
    """The mission as a user would write it."""
    return _Author(seed).mission()


class _Author:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.tied = self.chance(0.82)
        names = ROBOTS[: self.pick([2, 2, 3] if self.tied else [1, 2, 2, 2, 3])]
        self.regions = REGIONS[: self.pick([3, 4] if len(names) == 3 else [3, 4, 4, 5])]
        kinds = self.random.sample(
            sorted(CAPABILITIES), self.pick([0, 1, 1] if len(names) == 3 else [0, 1, 1, 2])
        )
        self.capabilities = {kind: self.capability(kind) for kind in kinds}
        self.robots = {name: self.robot() for name in names}
        most = 3 if len(names) == 3 and self.tied and self.chance(0.4) else 2
        self.bindings = ["1", "2", "guard"][: most if self.tied else self.pick([1, 2])]
        # The robot that each binding's goals are aimed at. The planner is free to choose another.
        cast = self.random.sample(names, len(names))
        self.cast = {binding: cast[i % len(cast)] for i, binding in enumerate(self.bindings)}
        # The solver writes a temporal formula out for each holder, and Spot has its limits.
        self.most = dict.fromkeys(self.bindings, len(names))
        self.spare_operators = 4

    def chance(self, probability):
        return self.random.random() < probability

    def mission(self):
        parts = [self.tie()] if self.tied else [self.free_part()]
        if self.chance(0.2 if self.tied else 0.5):
            parts.append(self.free_part())
        used = [b for b in self.bindings if any(f"^{b}" in part for part in parts)]
        parts += [f"F {self.bound(self.goals(b)[0], b)}" for b in self.bindings if b not in used]
        data = {
            "task": " & ".join(f"({part})" for part in parts),
            "map": {"regions": self.regions, "doors": self.doors()},
            "capabilities": self.capabilities,
            "robots": self.robots,
            "bindings": {binding: self.rule(binding) for binding in self.bindings},
        }
        if len(self.bindings) > 1 and self.chance(0.95 if self.tied else 0.3):
            data["distinct"] = [self.bindings]
        elif len(self.bindings) == 3:
            data["distinct"] = [self.bindings[:2], self.bindings[1:]]
        return data

    def doors(self):
        order = self.random.sample(self.regions, len(self.regions))
        pairs = [(self.pick(order[max(0, i - 2) : i]), order[i]) for i in range(1, len(order))]
        pairs += [p for p in combinations(order, 2) if p not in pairs and self.chance(0.35)]
        doors = [{"between": self.random.sample(pair, 2), "cost": self.pick(COSTS)} for pair in pairs]
        for door in doors:
            if self.chance(0.06):
                door["one_way"] = True
            if self.chance(0.1):
                door["width"] = 0.6
        return doors

    def capability(self, kind):
        capability = copy.deepcopy(CAPABILITIES[kind])
        for action in capability["actions"].values():
            action["cost"] = self.pick([0, 0, 1] if action.get("instant") else COSTS)
            if self.chance(0.25):
                action["where"] = self.random.sample(self.regions, self.pick([1, 2]))
        return capability

    def robot(self):
        kinds = [kind for kind in self.capabilities if self.chance(0.6)]
        fixed = bool(kinds) and self.chance(0.1)
        robot = {"start": self.pick(self.regions), "capabilities": kinds if fixed else ["motion", *kinds]}
        if "camera" in kinds and self.chance(0.3):
            robot["initially"] = ["film"]
        if self.chance(0.12):
            robot["radius"] = 0.4
        return robot

    def rule(self, binding):
        rule = {}
        spare = len(self.robots) > len(self.bindings)
        if self.most[binding] > 1 and self.chance(0.3 if spare else 0.005):
            rule["min"] = 2
        if self.most[binding] < len(self.robots) or self.chance(0.25):
            rule["max"] = min(self.most[binding], rule.get("min", 1) + self.pick([0, 0, 1]))
        if self.chance(0.6 if self.tied else 0.2):
            others = [name for name in self.robots if self.chance(0.9 if "min" in rule else 0.15)]
            rule["robots"] = sorted({self.cast[binding], *others})
        return rule

    def goals(self, binding):
        """Boolean formulas that are false at the start for the binding's robot, and likely in its reach."""
        robot = self.robots[self.cast[binding]]
        places = [f"{r}_c" for r in self.regions if r != robot["start"] and "motion" in robot["capabilities"]]
        doings = []
        for kind in robot["capabilities"]:
            capability = self.capabilities.get(kind, {"actions": {}})
            doings += capability.get("states", [])[1:]
            for name, action in capability["actions"].items():
                if name in robot.get("initially", []):
                    doings.append(f"!{name}")
                else:
                    doings += [f"{name}_c"] + [name] * self.chance(0.8 if action.get("instant") else 0.3)
        goals = places + doings
        if places and doings:
            goals += [f"{self.pick(places)} {self.pick('&&|')} {self.pick(doings)}" for _ in range(2)]
        if places and self.chance(0.15):
            goals.append(self.pick(places).removesuffix("_c"))
        return self.random.sample(goals, len(goals)) * 3

    def bound(self, body, binding):
        return f"(some({body})^{binding})" if self.chance(0.25) else f"(({body})^{binding})"

    def tie(self):
        order = self.random.sample(self.bindings, len(self.bindings))
        ties = []
        for one, other in list(pairwise(order))[: self.pick([1, 2])]:
            a, d = (self.bound(goal, one) for goal in self.goals(one)[:2])
            b, c = (self.bound(goal, other) for goal in self.goals(other)[:2])
            ties.append(self.pick(CYCLIC_TIES if self.chance(0.06) else TIES).format(a=a, b=b, c=c, d=d))
        return " & ".join(ties)

    def free_part(self):
        """A pattern across robots, a pattern under one binding, or any formula at all."""
        pattern = self.pick(list(PATTERNS.values()))
        kind = self.pick(["across", "under", "under", "any", "any"])
        if kind == "across":
            holders = [self.pick(self.bindings) for _ in "abc"]
            atoms = [self.bound(self.goals(b)[0], b) for b in holders]
            return pattern.format(**dict(zip("abc", atoms, strict=True)))
        if kind == "under":
            binding = self.pick(self.bindings)
            body = pattern.format(
                **{key: f"({goal})" for key, goal in zip("abc", self.goals(binding), strict=False)}
            )
            room = max(1, 8 // sum(map(pattern.count, "FGUW")))
            self.most[binding] = min(room, self.most[binding])
            return self.bound(body, binding)
        return f"{self.pick(['F ', 'F ', 'G F ', '', '!'])}{self.formula(2, self.any_bound)}"

    def formula(self, depth, leaf):
        if depth == 0 or self.chance(0.2):
            return leaf()
        operator = self.pick(["F", "F", "G", "!", "&", "&", "|", "->", "<->", "U", "R", "W"])
        if operator in "FG!":
            return f"({operator}({self.formula(depth - 1, leaf)}))"
        return f"({self.formula(depth - 1, leaf)} {operator} {self.formula(depth - 1, leaf)})"

    def any_bound(self):
        bindings = self.bindings[:2] if self.chance(0.3) else [self.pick(self.bindings)]
        body = self.formula(self.pick([0, 0, 1, 2]), self.any_proposition)
        if operators := len(bindings) * sum(map(body.count, "FGURW")):
            holders = min(2, self.spare_operators // operators)
            self.spare_operators -= holders * operators
            if holders:
                self.most.update({binding: min(holders, self.most[binding]) for binding in bindings})
            else:
                body = self.any_proposition()
        forms = ["(({})^{})", "(({})^{})", "(!({})^{})", "(!(({})^{}))"]
        if len(bindings) > 1:
            return self.pick(forms).format(body, f"({bindings[0]} {self.pick('&|')} {bindings[1]})")
        return self.pick([*forms, "(some({})^{})"]).format(body, bindings[0])

    def any_proposition(self):
        names = [*self.regions, *(name for c in self.capabilities.values() for name in [*c["actions"]] * 2)]
        states = [state for c in self.capabilities.values() for state in c.get("states", [])]
        return self.pick([f"{name}_c" for name in names] * 3 + names + states * 3)
