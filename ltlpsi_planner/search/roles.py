"""Who may hold which bindings, and a bound on what that costs a robot whoever else joins the team."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Literal

from ltlpsi_model.plan import Team
from ltlpsi_model.robots import MAIN_LANE
from ltlpsi_model.task import TEMPORAL, Formula
from ltlpsi_planner.conjuncts import UNKNOWN, holders_of, names_robot, passes, signed, split_part
from ltlpsi_planner.search.choices import chosen
from ltlpsi_planner.search.estimate import Estimate
from ltlpsi_planner.search.links import linked
from ltlpsi_planner.search.rounds import round_of
from ltlpsi_planner.search.rules import Rule, Rulebook
from ltlpsi_planner.search.view import Tier
from ltlpsi_planner.search.weights import INFINITE, weight
from ltlpsi_planner.search.workshop import Untranslated, Workshop

Bindings = frozenset[str]
_Aim = Literal["bound", "once", "itself"]
_BYSTANDER = weight(1e9)
"""The guess for a robot that can hold a binding only if another meets its goal."""

_MOST_STATES = 200
"""A bound from a larger automaton costs more than it saves."""

_SELF = " "
"""The robot's name in the rules of a role. Another holder of binding b is called that and b."""


class Roles:
    """With `fewest`, only teams in which no binding has more holders than can be of use are considered."""

    def __init__(self, shop: Workshop, fewest: bool, keep: Team | None = None) -> None:
        self.shop = shop
        mission = self._mission = shop.mission
        order = {name: index for index, name in enumerate(mission.robots)}
        self.kept = holders_of(keep or {})
        self.eligible = {
            binding: list(mission.robots)
            if rule.robots is None
            else sorted(set(rule.robots), key=order.__getitem__)
            for binding, rule in mission.bindings.items()
        }
        self.barred: dict[str, set[str]] = {binding: set() for binding in mission.bindings}
        for together in mission.distinct:
            for binding in together:
                self.barred[binding].update(other for other in together if other != binding)
        witnesses = _witnesses(part.formula for part in mission.task.parts)
        if any(
            a.lane != MAIN_LANE and not a.instant for r in mission.robots.values() for a in r.actions.values()
        ):
            # Each order of the ends of one step might need a witness of its own.
            witnesses = dict.fromkeys(witnesses, INFINITE)
        self.most = {}
        """The most holders that a binding may have, or can use."""
        for binding, rule in mission.bindings.items():
            useful = max(rule.min, witnesses.get(binding, 0)) + len(self.kept.get(binding, ()))
            self.most[binding] = min(
                rule.max or INFINITE, len(self.eligible[binding]), useful if fewest else INFINITE
            )
        self._part_bindings = [part.formula.bindings for part in mission.task.parts]
        self._parts: dict[str, list[int]] = {binding: [] for binding in mission.bindings}
        for index, bindings in enumerate(self._part_bindings):
            for binding in bindings:
                self._parts[binding].append(index)
        self._choosers = {
            binding
            for part, bindings in zip(mission.task.parts, self._part_bindings, strict=True)
            if chosen(part.formula, lambda sides: sides[:1]) != part.formula
            for binding in bindings
        }
        listed = [(b, rule.robots) for b, rule in mission.bindings.items() if rule.robots is not None]
        classes: dict[Hashable, int] = {}
        self.classes = {
            name: classes.setdefault(
                (
                    shop.kinds[name],
                    robot.initial,
                    tuple(b for b, names in listed if name in names),
                    (keep or {}).get(name),
                ),
                len(classes),
            )
            for name, robot in mission.robots.items()
        }
        """Robots of one class can stand in for each other."""
        self._labels = {name: robot.initial.label for name, robot in mission.robots.items()}
        self._at_start: dict[Hashable, bool | None] = {}
        self._books: dict[tuple[Bindings, _Aim], tuple[Rulebook, bool]] = {}
        self._estimates: dict[tuple[int, Bindings, Tier, _Aim], Estimate] = {}
        self._values: dict[tuple[int, Bindings, Tier, _Aim], int] = {}

    def bound(self, name: str, bindings: Bindings, tier: Tier) -> int:
        """No plan of the tier in which the robot holds at least these bindings weighs less for it."""
        return self._value(name, bindings, tier, "bound") if bindings else 0

    def guess(self, name: str, bindings: Bindings, tier: Tier) -> int:
        """For ranking robots.

        The bound says little of a cycle, so there it is the way once past all goals. Nor does it of a goal
        that another binding might meet, so here the robot meets it itself.
        """
        bound = self.bound(name, bindings, tier)
        if not bindings or bound >= INFINITE:
            return bound
        if tier.cyclic:
            return self._value(name, bindings, Tier(tier.tight), "once") % INFINITE
        if self._choosers.isdisjoint(bindings):
            return bound
        return max(bound, min(_BYSTANDER, self._value(name, bindings, tier, "itself")))

    def components(self) -> list[tuple[list[str], list[int]]]:
        """Bindings that parts of the task tie together, each next to those that it meets; and those parts."""
        return [
            (bindings, sorted({index for binding in bindings for index in self._parts[binding]}))
            for bindings in linked(self._parts)
        ]

    def _value(self, name: str, bindings: Bindings, tier: Tier, aim: _Aim) -> int:
        value = self._values.get((self.classes[name], bindings, tier, aim))
        if value is None:
            robot, key = self._mission.robots[name], (self.shop.kinds[name], bindings, tier, aim)
            if key not in self._estimates:
                book, alone = self._book(bindings, aim)
                self._estimates[key] = Estimate(self.shop, book, _SELF, robot, tier, alone)
                self.shop.effort.spend(20 + 4 * sum(len(rule.conjunct.leaves) for rule in book.rules))
            value = self._estimates[key].at_start(robot.initial, lambda leaf: self._known(leaf, bindings))
            self._values[self.classes[name], bindings, tier, aim] = value
            self.shop.effort.spend()
        return value

    def _book(self, own: Bindings, aim: _Aim) -> tuple[Rulebook, bool]:
        """The rules in and around a role, and whether the others in them are sure to be other robots."""
        if (own, aim) not in self._books:
            mission = self._mission
            met = {
                other
                for binding in own
                for index in self._parts[binding]
                for other in self._part_bindings[index]
            }
            parts = sorted({index for binding in met for index in self._parts[binding]})
            near = {binding for index in parts for binding in self._part_bindings[index]}
            holders = {
                b: [_SELF] * (b in own) + [_SELF + b] * (b not in own or mission.bindings[b].min > 1)
                for b in near
            }
            unsettled = {binding for binding in near if binding not in own or self.most[binding] > 1}
            formulas = {index: mission.task.parts[index].formula for index in parts}
            if aim == "itself":
                formulas = {i: chosen(formula, partial(_own_sides, own)) for i, formula in formulas.items()}
            conjuncts = (
                c for i, formula in formulas.items() for c in split_part(formula, i, holders, unsettled)
            )
            rules = []
            for conjunct in conjuncts:
                # Leaving a rule out only weakens the bound.
                with suppress(Untranslated):
                    rules.append(self.shop.rule(conjunct))
            rules = [rule for rule in rules if len(rule.automaton.edges) <= _MOST_STATES]
            if aim == "once":
                rules = [Rule(c, round_of(automaton, (automaton.initial,), False)) for c, automaton in rules]
            alone = all(not own.isdisjoint(self.barred[binding]) for binding in met - own)
            self._books[own, aim] = Rulebook(rules, holders, self._never, unsettled), alone
        return self._books[own, aim]

    def _never(self, holder: str, test: Formula) -> bool:
        return holder != _SELF and all(self.shop.never(name, test) for name in self.eligible[holder[1:]])

    def _known(self, leaf: Formula, own: Bindings) -> bool | None:
        """Whether all the other holders pass the leaf's test at the start, if that is so for every team."""
        if leaf.name == UNKNOWN:
            return None
        binding = leaf.name[2:] if names_robot(leaf) else leaf.name
        needed = 1 if names_robot(leaf) else self._mission.bindings[binding].min - (binding in own)
        key = (self._mission.bindings[binding].robots, leaf.args[0], needed)
        if key not in self._at_start:
            self._at_start[key] = self._all_pass(self.eligible[binding], leaf.args[0], needed)
        return self._at_start[key]

    def _all_pass(self, names: list[str], test: Formula, needed: int) -> bool | None:
        labels, seen = [self._labels[name] for name in names], frozenset(test.propositions)
        verdicts = {label: passes(test, label) for label in {label & seen for label in labels}}
        if all(verdicts.values()):
            return True
        passing = (
            (label for label in labels if verdicts[label & seen]) if any(verdicts.values()) else iter(())
        )
        return False if len(list(islice(passing, needed))) < needed else None


def _own_sides(own: Bindings, sides: tuple[Formula, ...]) -> Sequence[Formula]:
    return [side for side in sides if not own.isdisjoint(side.bindings)] or sides


def _witnesses(formulas: Iterable[Formula]) -> dict[str, int]:
    """How many holders a binding can need for its "some": one for each that is asked at one instant only.

    Take away any other holder and the task still holds, since "all" only gets easier.
    """
    counts: dict[str, int] = {}
    for formula in formulas:
        lasting: set[tuple[int, bool]] = set()
        nodes = list(signed(formula))
        for node, sign in nodes:
            for index, arg in enumerate(node.args) if node.op in TEMPORAL else ():
                once = (node.op, sign, index) in (
                    ("F", True, 0),
                    ("G", False, 0),
                    ("U", True, 1),
                    ("R", False, 1),
                )
                lasting.update(() if once else ((id(inner), sign == s) for inner, s in signed(arg)))
        uses: dict[int, int] = {}
        for node in formula.walk():
            uses[id(node)] = uses.get(id(node), 0) + 1
        for node, sign in nodes:
            if node.op == "all" and not sign:
                more = INFINITE if (id(node), sign) in lasting else uses[id(node)]
                counts[node.name] = counts.get(node.name, 0) + more
    return counts
