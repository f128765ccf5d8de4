"""Lines: the small model in which one conjunct is checked.

A line is a sequence of things that happen one after another and that the conjunct can see. It stands for one
robot, or for a formula over many. All else in the plan is left out but for the order that it induces.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ltlpsi_planner.verifier.courses import Event


class Moment(NamedTuple):
    """The last of some `events` if `last`, else the first. `bits` is their set, as in Order.

    It comes after whatever is in each of the `pasts`. Moments with equal `key` are one instant, and `upon`
    has the keys of its triggers. `values` is as in Change. After a `free` moment the line's value may flicker
    to 0 and back.
    """

    events: tuple[Event, ...]
    last: bool
    bits: int
    pasts: tuple[int, ...]
    values: tuple[int, ...]
    key: Hashable = None
    upon: tuple[Hashable, ...] = ()
    free: bool = False

    def precedes(self, other: Moment) -> bool:
        if self.last:
            return all(past & self.bits == self.bits for past in other.pasts)
        return all(past & self.bits for past in other.pasts)


class Track(NamedTuple):
    """A line's unrolled moments. Those after the first `lead` lie beyond the cut and repeat every `period`.

    The last `spare` ones serve only as what others wait for. An `endless` track flickers for ever after its
    end.
    """

    initial: int
    moments: list[Moment]
    lead: int
    period: int = 0
    spare: int = 0
    endless: bool = False


class Need(NamedTuple):
    """A position of a line. In a stage that repeats, it is `growth` further on each time."""

    line: int
    position: int
    growth: int


class Stage(NamedTuple):
    """It comes strictly after its `needs`, in one instant with its `ties`, and is triggered by `upon`."""

    values: tuple[int, ...]
    free: bool = False
    needs: tuple[Need, ...] = ()
    ties: tuple[Need, ...] = ()
    upon: tuple[Need, ...] = ()

    def shifted(self, rounds: int) -> Stage:
        def shift(needs: tuple[Need, ...]) -> tuple[Need, ...]:
            return tuple(Need(line, at + rounds * growth, growth) for line, at, growth in needs)

        return Stage(self.values, self.free, shift(self.needs), shift(self.ties), shift(self.upon))

    def acts_like(self, other: Stage) -> bool:
        return self[:2] == other[:2] and all(
            [need[:2] for need in ours if need.position > 0]
            == [need[:2] for need in theirs if need.position > 0]
            for ours, theirs in zip(self[2:], other[2:], strict=True)
        )


class Line(NamedTuple):
    """The last `period` of the `stages` repeat for ever. A value has a bit for each thing that is false."""

    initial: int
    stages: tuple[Stage, ...]
    period: int

    @property
    def lead(self) -> int:
        return len(self.stages) - self.period

    def stage(self, index: int) -> Stage | None:
        if index < len(self.stages):
            return self.stages[index]
        if not self.period:
            return None
        rounds, offset = divmod(index - self.lead, self.period)
        return self.stages[self.lead + offset].shifted(rounds)


def link(tracks: Sequence[Track]) -> list[Line]:
    """The lines of the tracks. Every run of the plan is a run of the lines."""
    places: dict[Hashable, list[tuple[int, int]]] = {}
    for index, track in enumerate(tracks):
        for position, moment in enumerate(track.moments, 1):
            if moment.key is not None:
                places.setdefault(moment.key, []).append((index, position))

    def need(line: int, position: int) -> Need:
        return Need(line, position, tracks[line].period if position > tracks[line].lead else 0)

    lines = []
    for own, track in enumerate(tracks):
        reached = [0] * len(tracks)
        stages = []
        for moment in track.moments[: len(track.moments) - track.spare]:
            # Only a triggered stage can share an instant with the one before it on its own line.
            asked = [index for index in range(len(tracks)) if index != own or moment.upon]
            for index in asked:
                others = tracks[index].moments
                while reached[index] < len(others) and others[reached[index]].precedes(moment):
                    reached[index] += 1
            needs = tuple(need(index, reached[index]) for index in asked if reached[index])
            ties = tuple(need(*place) for place in places.get(moment.key, ()) if place[0] != own)
            upon = tuple(need(*places[key][0]) for key in moment.upon)
            stages.append(Stage(moment.values, moment.free, needs, ties, upon))
        if track.endless:
            lines.append(Line(track.initial, (*stages, Stage(stages[-1].values, free=True)), 1))
        else:
            lines.append(Line(track.initial, _rolled_up(stages, track.period), track.period))
    return lines


def _rolled_up(stages: list[Stage], period: int) -> tuple[Stage, ...]:
    """Without the rounds that only repeat the one before."""
    while (
        period and len(stages) > period and (earlier := stages[-1].shifted(-1)).acts_like(stages[-1 - period])
    ):
        stages[-1 - period] = earlier
        stages.pop()
    return tuple(stages)
