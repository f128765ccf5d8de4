"""What can happen next to a set of lines, in one instant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from ltlpsi_planner.interrupt import Deadline
from ltlpsi_planner.verifier.drift import Drift, Positions
from ltlpsi_planner.verifier.lines import Line, Need, Stage

Place = tuple[Positions, tuple[int, ...]]
"""How many stages each line has done, and which parts of the next."""

Move = tuple[int, int]
"""A line, and the parts of its next stage that are done afterwards. None of them: the whole stage."""


class TooLarge(Exception):
    """The budget is spent."""


class Budget:
    """Work, in counts rather than seconds, so that the answer does not depend on the machine."""

    def __init__(self, work: int, deadline: Deadline) -> None:
        self._left = work
        self._deadline = deadline

    def spend(self, work: int, foreseen: int = 0) -> None:
        self._left -= work
        if self._left < foreseen:
            raise TooLarge
        self._deadline.check()


class Instant(NamedTuple):
    """`value` joins the lines' values afterwards. `advanced` has a bit for each line that did a stage."""

    moves: tuple[Move, ...]
    place: Place
    value: int
    advanced: int


class Instants:
    """With `singly`, independent stages never share an instant. With `unbounded`, see Drift."""

    def __init__(
        self, lines: Sequence[Line], budget: Budget, *, singly: bool, unbounded: bool = False, slack: int = 1
    ) -> None:
        self.lines = lines
        self.drift = Drift(lines, slack)
        self.budget = budget
        self._singly = singly
        self._unbounded = unbounded
        self._stages: list[list[Stage | None]] = [list(line.stages) for line in lines]
        self._triggered = [i for i, line in enumerate(lines) if any(stage.upon for stage in line.stages)]
        self._flickering = [i for i, line in enumerate(lines) if any(stage.free for stage in line.stages)]
        self._known: dict[Place, list[Instant]] = {}
        self._weight = 1 + len(lines) // 8

    def start(self) -> Instant:
        zeros = (0,) * len(self.lines)
        return self._instants((), zeros, zeros)[0]

    def settled(self, place: Place) -> bool:
        """Whether every line that ends has ended."""
        return all(
            line.period or at == len(line.stages) for line, at in zip(self.lines, place[0], strict=True)
        )

    def after(self, place: Place) -> list[Instant]:
        """Every next instant, also one in which no line moves."""
        if place not in self._known:
            meanings = self.drift.meanings(place[0]) if self._unbounded else [place[0]]
            self._known[place] = [
                instant
                for positions in meanings
                for moves in self._choices(positions, place[1])
                for instant in self._instants(moves, positions, place[1])
            ]
        return self._known[place]

    def _stage(self, line: int, index: int) -> Stage | None:
        known = self._stages[line]
        while len(known) <= index:
            known.append(self.lines[line].stage(len(known)))
        return known[index]

    def _choices(self, positions: Positions, parts: tuple[int, ...]) -> Iterator[tuple[Move, ...]]:
        units = [self._ways(unit, positions, parts) for unit in self._units(positions)]
        count = sum(map(len, units)) if self._singly else prod(len(ways) + 1 for ways in units)
        # One by one or not, each subset of the units leads to a place of its own.
        self.budget.spend((count + 1) * self._weight, foreseen=self._weight << len(units))
        if self._singly:
            yield ()
            yield from (moves for ways in units for moves in ways)
        else:
            yield from (sum(chosen, ()) for chosen in product(*([(), *ways] for ways in units)))

    def _ways(self, unit: list[int], positions: Positions, parts: tuple[int, ...]) -> list[tuple[Move, ...]]:
        stage, done = self._stage(unit[0], positions[unit[0]]), parts[unit[0]]
        assert stage is not None
        partial = [mask for mask in range(done + 1, len(stage.values) - 1) if mask & done == done]
        return [*(((unit[0], mask),) for mask in partial), tuple((line, 0) for line in unit)]

    def _units(self, positions: Positions) -> list[list[int]]:
        """The sets of lines that are tied together and may move."""
        units: dict[int, list[int]] = {}
        held = set()
        for line, position in enumerate(positions):
            stage = self._stage(line, position)
            if stage is None:
                continue
            unit = units.setdefault(line, [line])
            if not (_met(stage.needs, positions) and _met(stage.upon, positions)):
                held.add(line)
            for other, needed, _ in stage.ties:
                if positions[other] < needed - 1:
                    held.add(line)
                elif positions[other] == needed - 1 and units.get(other) is not unit:
                    joined = units.get(other, [other])
                    unit += joined
                    units.update(dict.fromkeys(joined, unit))
        return [unit for line, unit in units.items() if line == unit[0] and held.isdisjoint(unit)]

    def _instants(self, moves: tuple[Move, ...], before: Positions, parts: tuple[int, ...]) -> list[Instant]:
        positions, masks, advanced = list(before), list(parts), 0
        for line, mask in moves:
            masks[line] = mask
            if not mask:
                positions[line] += 1
                advanced |= 1 << line
        for line in [line for line in self._triggered if self._fires(line, before, positions)]:
            moves += ((line, 0),)
            positions[line] += 1
            advanced |= 1 << line
        value = 0
        for line, position in enumerate(positions):
            if masks[line] or position:
                stage = self._stage(line, position if masks[line] else position - 1)
                assert stage is not None
                if not stage.free or advanced >> line & 1:
                    value |= stage.values[masks[line] or -1]
            else:
                value |= self.lines[line].initial
        values = [value]
        for line in self._flickering:
            stage = self._stage(line, positions[line] - 1) if positions[line] else None
            if stage and stage.free and not value & stage.values[-1]:
                values += [other | stage.values[-1] for other in values]
                self.budget.spend(len(values))
        place = (self.drift.folded(tuple(positions)), tuple(masks))
        return [Instant(moves, place, value, advanced) for value in values]

    def _fires(self, line: int, before: Positions, positions: Sequence[int]) -> bool:
        stage = self._stage(line, positions[line])
        if stage is None or _met(stage.upon, before):
            return False
        return _met(stage.upon, positions) and _met(stage.needs, before)


def _met(needs: tuple[Need, ...], positions: Sequence[int]) -> bool:
    return all(positions[line] >= position for line, position, _ in needs)
