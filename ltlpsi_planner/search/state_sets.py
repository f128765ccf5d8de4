"""An automaton followed along several words at once, for turns whose ends can come in any order."""

from __future__ import annotations

from collections.abc import Iterable

from ltlpsi_planner.automata import DEAD, Automaton


def worst(colours: Iterable[int]) -> int:
    """The colour that does acceptance least good: the highest odd one, or else the lowest."""
    return min(colours, key=lambda colour: -colour if colour % 2 else colour)


class StateSets:
    """Sets of states have numbers, and a single state keeps its own. A set is DEAD if one member is."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.members: list[tuple[int, ...]] = [(state,) for state in range(len(automaton.edges))]
        self.met = set(automaton.met)
        self._numbers = {members: number for number, members in enumerate(self.members)}
        self._reads: dict[tuple[int, int], tuple[int, int]] = {}

    def join(self, numbers: Iterable[int]) -> int:
        states: set[int] = set()
        for number in numbers:
            if number == DEAD:
                return DEAD
            states.update(self.members[number])
        members = tuple(sorted(states - self.met or states))
        if members not in self._numbers:
            self._numbers[members] = len(self.members)
            self.members.append(members)
            if self.met.issuperset(members):
                self.met.add(self._numbers[members])
        return self._numbers[members]

    def read(self, number: int, letter: int) -> tuple[int, int]:
        """As `Automaton.read`, with the worst of the members' colours."""
        result = self._reads.get((number, letter))
        if result is None:
            reads = (
                [self.automaton.read(state, letter) for state in self.members[number]]
                if number != DEAD
                else []
            )
            result = (self.join(s for s, _ in reads), worst(c for _, c in reads)) if reads else (DEAD, 1)
            self._reads[number, letter] = result
        return result

    def rests(self, number: int, letter: int) -> bool:
        """For a set that has read `letter` already."""
        return self.read(number, letter)[1] % 2 == 0
