"""Keeps the positions of repeating lines finite.

Lines that wait for each other go back by whole rounds together. Where the waits lead one way only, some lines
can run ahead without bound. A lead of more than `reach` rounds makes no difference to what may happen next,
and is cut down to that. Forgetting the rest leaves only runs of the plan. Reading `reach` as "that or more"
leaves all of them.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ltlpsi_planner.cycles import components
from ltlpsi_planner.verifier.lines import Line

Positions = tuple[int, ...]


class Drift:
    """`forgot` tells whether a lead has been cut down."""

    def __init__(self, lines: Sequence[Line], slack: int) -> None:
        self.forgot = False
        self._periods = [line.period for line in lines]
        self._floors = [line.lead + any(stage.free for stage in line.stages) for line in lines]
        """From its floor on, a line is in round 0 or later, and meets every need that does not grow.

        Whether a line flickers depends on the stage behind it, so that too must be one that repeats.
        """
        peers: dict[int, set[int]] = {index: set() for index, line in enumerate(lines) if line.period}
        growing = []
        for own, line in enumerate(lines):
            for index, stage in enumerate(line.stages):
                for other, position, growth in (*stage.needs, *stage.ties, *stage.upon):
                    if growth and index >= line.lead:
                        growing.append((own, index, other, position))
                        peers[own].add(other)
                        peers[other].add(own)
                    else:
                        self._floors[other] = max(self._floors[other], position)
        self._groups = [sorted(group) for group in components(peers)]
        offsets = (abs(self._round(a, i) - self._round(b, j)) for a, i, b, j in growing)
        self._reach = max(offsets, default=0) + 1 + slack

    def folded(self, positions: Positions) -> Positions:
        if not self._groups:
            return positions
        result = list(positions)
        for group in self._groups:
            rounds = self._rounds(group, positions)
            back, previous = max(0, rounds[0][0]), rounds[0][0]
            for lap, line in rounds:
                if lap - previous > self._reach:
                    back += lap - previous - self._reach
                    self.forgot = True
                previous = lap
                result[line] -= back * self._periods[line]
        return tuple(result)

    def meanings(self, positions: Positions) -> list[Positions]:
        """The positions, and the same with each choice of its longest leads one round longer."""
        found = [positions]
        for group in self._groups:
            rounds = self._rounds(group, positions)
            for split, (behind, ahead) in enumerate(pairwise(rounds), 1):
                if ahead[0] - behind[0] == self._reach:
                    shift = {line: self._periods[line] for _, line in rounds[split:]}
                    found += [tuple(at + shift.get(line, 0) for line, at in enumerate(p)) for p in found]
        return found

    def _round(self, line: int, position: int) -> int:
        return (position - self._floors[line]) // self._periods[line]

    def _rounds(self, group: list[int], positions: Positions) -> list[tuple[int, int]]:
        return sorted((max(-1, self._round(line, positions[line])), line) for line in group)
