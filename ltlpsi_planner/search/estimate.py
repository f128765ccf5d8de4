"""A lower bound for one robot under all its rules: the highest of several small views, and of its tour."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_model.task import Formula
from ltlpsi_planner.search.landmarks import Landmark, Tour, landmarks
from ltlpsi_planner.search.others import States
from ltlpsi_planner.search.rules import Rulebook
from ltlpsi_planner.search.view import Tier, View
from ltlpsi_planner.search.weights import INFINITE
from ltlpsi_planner.search.workshop import Workshop

_VIEW_SIZE = 32
"""The most automaton states times switch settings in a view of several rules."""

_MOST_SHARED_INVARIANTS = 8
"""Others can nearly always satisfy these, so they add little to a bound, and a fleet may have hundreds."""

Known = Callable[[Formula], bool | None]
"""What a leaf about the other robots is at the start, if that is certain."""


class Estimate:
    """For the robot called `name` in the book. It serves every robot of the same kind in the same place."""

    def __init__(
        self, shop: Workshop, book: Rulebook, name: str, robot: Robot, tier: Tier, alone: bool
    ) -> None:
        own = book.touching.get(name, [])
        shared = [index for index in own if _size(book, index) == 1 and book.concerns_others(name, index)]
        left_out = set(shared[_MOST_SHARED_INVARIANTS:])
        own = [index for index in own if index not in left_out]
        sights = {index: book.sight(name, index) for index in own}
        self._views: list[tuple[View, list[int], dict[Formula, Formula]]] = []
        self._marks: list[tuple[int, dict[int, list[Landmark]]]] = []
        self._tour = Tour(shop.roads(robot), robot, shop.timed)
        self._firsts: dict[tuple[int, int], list[States]] = {}
        self._rules = book.rules
        switches = {index: sight & shop.switches for index, sight in sights.items()}
        for chunk in _chunks(book, own, book.supports(name), switches):
            seen = book.perspective(name, chunk)
            automata = [book.rules[index].automaton for index in chunk]
            inside = frozenset(sights[index] for index in chunk if index in sights)
            self._views.append((shop.view(robot, automata, seen, inside, tier, alone), chunk, seen.sets))
        if len(self._views) > 1 and not tier.cyclic:
            for index in own:
                atoms = book.perspective(name, [index]).atoms[0]
                marks = landmarks(book.rules[index].automaton, atoms, sights[index], robot, shop.places)
                self._marks += [(index, marks)] if marks else []
        self.indices = tuple(sorted({index for _, chunk, _ in self._views for index in chunk}))
        """The rules whose states matter."""

    def value(self, state: RobotState, states: Callable[[int], int]) -> int:
        """`states` gives the state of a rule's automaton, by the rule's index."""
        values = [view.value(state, tuple(map(states, chunk))) for view, chunk, _ in self._views]
        if self._marks:
            needed = [mark for index, marks in self._marks for mark in marks.get(states(index), ())]
            values.append(self._tour.bound(state, needed))
        return max(values, default=0)

    def at_start(self, state: RobotState, known: Known) -> int:
        """The bound before the automata have read anything."""
        best = 0
        firsts: dict[int, set[int]] = {}
        for number, (view, chunk, sets) in enumerate(self._views):
            letter = view.graph.letter(state)
            if (number, letter) not in self._firsts:
                values = (
                    (leaf, value) for leaf, origin in sets.items() if (value := known(origin)) is not None
                )
                self._firsts[number, letter] = view.others.first(letter, values)
            options = self._firsts[number, letter]
            best = max(best, min((view.value(state, states) for states in options), default=INFINITE))
            if self._marks:
                firsts.update((index, {states[at] for states in options}) for at, index in enumerate(chunk))
        return best if best >= INFINITE else max(best, self._toured(state, firsts))

    def _toured(self, state: RobotState, firsts: dict[int, set[int]]) -> int:
        """The tour of the landmarks that remain whichever of its `firsts` each automaton is in."""
        if not self._marks:
            return 0
        needed: list[Landmark] = []
        for index, marks in self._marks:
            first, *rest = (marks.get(option, ()) for option in firsts[index])
            needed += [mark for mark in first if all(mark in other for other in rest)] if rest else first
        return self._tour.bound(state, needed)


def _size(book: Rulebook, index: int) -> int:
    return max(1, sum(map(bool, book.rules[index].automaton.edges)))


def _chunks(
    book: Rulebook, own: Sequence[int], supports: Sequence[int], switches: dict[int, frozenset[str]]
) -> list[list[int]]:
    """Small sets of rules that together cover `own`.

    Invariants add no states, so they join wherever they fit.
    """
    sizes = {index: _size(book, index) for index in (*own, *supports)}

    def fits(chunk: list[int], index: int) -> bool:
        size = 2 ** len({name.removesuffix("_c") for i in (*chunk, index) for name in switches.get(i, ())})
        for member in (*chunk, index):
            size *= sizes[member]
        return size <= _VIEW_SIZE

    chunks: list[list[int]] = []
    for index in (index for index in (*own, *supports) if sizes[index] > 1):
        if chunks and fits(chunks[-1], index):
            chunks[-1].append(index)
        else:
            chunks.append([index])
    for index in (index for index in own if sizes[index] == 1):
        homes = [chunk for chunk in chunks if not switches[index] or fits(chunk, index)]
        for chunk in homes:
            chunk.append(index)
        chunks += [] if homes else [[index]]
    return [chunk for chunk in chunks if any(index in switches for index in chunk)]
