"""Counterexamples and deadlocks in words."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

from ltlpsi_model.names import counted, listed
from ltlpsi_model.robots import RobotState
from ltlpsi_planner.verifier.courses import Course, step_name
from ltlpsi_planner.verifier.execution import Happening
from ltlpsi_planner.verifier.gates import Count
from ltlpsi_planner.verifier.order import Deadlock
from ltlpsi_planner.verifier.refutation import Counterexample, Entry

_MOST_LINES = 14


class Narrator:
    def __init__(self, courses: Mapping[str, Course], regions: Container[str]) -> None:
        self._courses = courses
        self._regions = regions

    def breach(self, found: Counterexample, part: str, robots: Sequence[str]) -> tuple[str, tuple[str, ...]]:
        """The reason and the run. `robots` are those that the broken conjunct speaks of."""
        actors = [robot for entry in found.entries[-1:] for robot in robots if robot in entry.seen]
        few = robots if len(robots) <= 4 else list(dict.fromkeys((*actors[:2], *found.culprits)))[:4]
        scene = "; ".join(self._state(robot, found.states[robot]) for robot in few)
        stem = self._lines(found.entries[: found.loop])
        if found.loop is None:
            when = "now" if found.entries else "at the start"
            reason = f"{part} can be broken" if found.entries else f"{part} cannot hold from the start"
            return reason, (*stem, f"{when} {part} is broken" + (f": {scene}" if scene else ""))
        loop = [f"  {line}" for line in self._lines(found.entries[found.loop :])]
        if loop:
            return f"{part} can fail for ever", (
                *stem,
                "then, again and again:",
                *loop,
                f"so {part} is never met",
            )
        ending = f"nothing more changes for {part}, and it is not met" + (f": {scene}" if scene else "")
        return f"{part} can be left unmet", (*stem, ending)

    def deadlock(self, deadlock: Deadlock) -> tuple[str, tuple[str, ...]]:
        robots = [robot for (robot, _), _ in deadlock.ring]
        lines = [self._wait(step, awaited) for step, awaited in deadlock.ring]
        done = [f"{robot} finishes {counted(deadlock.finished[robot], 'step')}" for robot in robots]
        who = (
            f"{listed(robots, most=6)} wait for each other" if robots[1:] else f"{robots[0]} waits for itself"
        )
        return f"deadlock: {who}", (listed(done, most=6), *_shortened(lines))

    def _wait(self, step: Count, awaited: Count) -> str:
        (robot, number), (peer, count) = step, awaited
        own, theirs = self._courses[robot].step(number), self._courses[peer]
        place = step_name(robot, self._courses[robot].behavior, number)
        if own.together is not None and peer not in (*own.after, *own.upon):
            return (
                f"{place} waits at the barrier '{own.together}', which needs step {count} of {peer} finished"
            )
        return f"{place} waits for the end of {step_name(peer, theirs.behavior, count).rstrip(',')}"

    def _lines(self, entries: Sequence[Entry]) -> list[str]:
        if len(entries) > 2 * _MOST_LINES:
            entries = [entry for entry in entries if entry.seen]
        lines: list[str] = []
        previous: Entry | None = None
        for entry in entries:
            first = entry.happenings[0]
            begun = previous and not previous.seen and previous.happenings == [first._replace(ended=None)]
            step = self._courses[first.robot].step(first.number)
            if begun and len(entry.happenings) == 1 and (*step.start, *step.on, *step.off) == (first.ended,):
                verb = "goes to" if first.ended in self._regions else "does"
                lines[-1] = f"{first.robot} {verb} {first.ended}"
            else:
                words = listed(map(self._happening, entry.happenings), most=5)
                lines.append(f"in one instant, {words}" if entry.happenings[1:] else words)
            previous = entry
        return _shortened(lines)

    def _happening(self, happening: Happening) -> str:
        robot, number, ended = happening
        if ended is not None:
            return f"{robot} {'arrives in' if ended in self._regions else 'finishes'} {ended}"
        step = self._courses[robot].step(number)
        words = [f"sets off for {name}" if name in self._regions else f"starts {name}" for name in step.start]
        words += [f"turns {name} on" for name in step.on] + [f"turns {name} off" for name in step.off]
        return f"{robot} {' and '.join(words) or 'passes an empty step'}"

    def _state(self, robot: str, state: RobotState) -> str:
        words = [f"{robot} is in {state.region}"]
        words += [f"going to {n}" if n in self._regions else f"doing {n}" for n in sorted(state.running)]
        words += [f"{name} on" for name in sorted(state.on)] + [f"{name} done" for name in sorted(state.done)]
        return ", ".join((*words, *sorted(state.states)))


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    head, tail = lines[:4], lines[5 - _MOST_LINES :]
    return [*head, f"... {len(lines) - len(head) - len(tail):,} more lines like these ...", *tail]
