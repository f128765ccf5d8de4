"""The planner's side of one mission: the robots' reports and the operator's calls go in, orders come out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Literal

from ltlpsi_model.errors import InputError
from ltlpsi_model.messages import Assignment, PlanId, Report
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_from_data, mission_to_data
from ltlpsi_model.once import Once
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data, plan_to_data
from ltlpsi_model.robots import MOTION
from ltlpsi_planner.execution.course import Course
from ltlpsi_planner.execution.ports import Links, Settings
from ltlpsi_planner.execution.progression import Standing
from ltlpsi_planner.execution.record import Outcome, Record, debt_from_data, debt_to_data
from ltlpsi_planner.execution.remainder import Request
from ltlpsi_planner.execution.roster import pair

__all__ = ["Coordinator", "Links", "Outcome", "Record", "Request", "Settings", "Stage"]

Stage = Literal["gathering", "planning", "loading", "ready", "running", "paused", "stopping", "over"]

BATCH = 0.02
"""Seconds for which reports are gathered before they are acted on: that takes a pass over all robots."""
_DEFAULTS = Settings()


class Coordinator:
    """Every method takes the time. Call `tick` when `due` has come. Not thread-safe.

    Without `plan` it asks for one, from where the robots report that they are. A cyclic plan ends after
    `laps`. `earlier` names this planner's past missions, which it ends on any robot that missed the order.
    """

    def __init__(
        self,
        mission: Mission,
        mission_id: str,
        links: Links,
        now: float,
        *,
        plan: Plan | None = None,
        autostart: bool = False,
        laps: int | None = None,
        settings: Settings = _DEFAULTS,
        earlier: Collection[str] = (),
        save: Callable[[Record], None] | None = None,
    ) -> None:
        self.mission = mission
        self.mission_id = mission_id
        self.due = now
        self._links, self._settings, self._save = links, settings, save
        self._course = Course(mission, mission_id, links, settings, earlier, now)
        self._course.plan, self._course.laps = plan, laps
        self._course.wish = "run" if autostart else "wait"
        self._ignore = Once(links.log)
        self._rulings: dict[str, dict[int, bool]] = {}
        self._monitor_due = now
        self._saved: Record | None = None
        self._plan_data: tuple[Plan | None, object] = (None, None)
        self._warned = False

    @classmethod
    def restore(
        cls,
        record: Record,
        links: Links,
        now: float,
        *,
        settings: Settings = _DEFAULTS,
        earlier: Collection[str] = (),
        save: Callable[[Record], None] | None = None,
    ) -> Coordinator:
        """Picks a mission up. The robots have kept what happened meanwhile; a replanning is begun anew."""
        plan = None if record.plan is None else plan_from_data(record.plan)
        mission = mission_from_data(record.mission)
        self = cls(
            mission, record.mission_id, links, now, plan=plan, settings=settings, earlier=earlier, save=save
        )
        course, timeline = self._course, self._course.timeline
        course.laps, course.wish, course.begun = record.laps, record.wish, record.begun
        course.outcome, course.known_losses = record.outcome, record.known_losses
        course.phase = "over" if record.outcome else "active" if record.active else "stopping"
        course.dispatch.plan, course.dispatch.serial = PlanId(record.mission_id, record.epoch), record.serial
        course.roster.recall(record.losses)
        timeline.gap, timeline.skew.worst = record.gap, record.skew
        if record.begun and plan is not None:
            timeline.resume(plan, record.tracks)
            timeline.progression.resume(
                {r: track.state.label for r, track in record.tracks.items()}, plan.team
            )
            timeline.progression.debts = [debt_from_data(debt) for debt in record.debts]
        return self

    @property
    def stage(self) -> Stage:
        course = self._course
        if course.phase == "active" or (
            course.phase == "stopping" and course.begun and course.wish == "pause"
        ):
            return "running" if course.wish == "run" else "paused" if course.wish == "pause" else "ready"
        return "gathering" if course.phase == "stopping" and not course.begun else course.phase

    @property
    def plan(self) -> Plan | None:
        return self._course.plan

    @property
    def outcome(self) -> Outcome | None:
        return self._course.outcome

    @property
    def reports(self) -> Mapping[str, Report]:
        return self._course.roster.reports

    @property
    def skew(self) -> float:
        """The widest spread of a tight instant so far, in seconds, by the robots' clocks."""
        return self._course.timeline.skew.worst

    @property
    def quiet(self) -> bool:
        """The mission is over, and every robot that is not lost has stopped."""
        if self.outcome is None:
            return False
        roster = self._course.roster
        if not all(robot in roster.reports or roster.lost(robot) for robot in self._course.timeline.tracks):
            return False
        ours = (report for report in roster.present.values() if report.plan.mission == self.mission_id)
        return all(report.mode == "end" and not report.busy for report in ours)

    def parts(self) -> tuple[Standing, ...]:
        """How each part of the task stands."""
        if not self._course.begun:
            return tuple("pending" for _ in self.mission.task.parts)
        return self._course.timeline.progression.standing()

    def troubles(self, now: float) -> tuple[str, ...]:
        """All that is amiss at the moment, in words."""
        roster, lines = self._course.roster, []
        for robot, heard in roster.heard.items():
            report = roster.reports.get(robot)
            if roster.lost(robot):
                lines.append(f"{robot} is lost: {roster.barred.get(robot) or roster.absent[robot]}")
            elif now - heard > self._settings.silence:
                lines.append(
                    f"{robot} has {'been silent' if report else 'not reported'} for {now - heard:.0f} s"
                )
            elif report and report.plan.mission != self.mission_id and report.mode != "end":
                lines.append(f"{robot} is still in mission {report.plan.mission}: abort releases it")
            elif report:
                lines.extend(f"{robot}: {fault.text}" for fault in report.faults)
        if self._course.timeline.gap:
            lines.append(
                f"{self._course.timeline.gap} has forgotten changes: the task can no longer be judged"
            )
        return tuple(lines)

    def hear(self, report: Report, now: float) -> None:
        flaw = report.flaw() or self._misfit(report)
        if flaw:
            self._ignore(f"ignored a report of {report.robot}: {flaw}")
            return
        course = self._course
        last = course.roster.reports.get(report.robot)
        if not course.roster.hear(report, now):
            return
        course.timeline.hear(report)
        known = {(fault.kind, fault.subject) for fault in last.faults} if last and report.faults else ()
        for fault in report.faults:
            if (fault.kind, fault.subject) not in known:
                course.tell(fault.text, now, report.robot)
        if self._rulings.get(report.robot):
            tickets = {fault.ticket for fault in report.faults}
            self._rulings[report.robot] = {
                t: d for t, d in self._rulings[report.robot].items() if t in tickets
            }
        if last is None or self._matters(last, report):
            self.due = min(self.due, now + BATCH)

    def planned(self, request: Request, plan: Plan, now: float) -> None:
        """The answer to `links.plan`. It is dropped if events have overtaken the request."""
        if request is self._course.request:
            self._course.planned(plan, now)
            self.tick(now)

    def tick(self, now: float) -> None:
        course, settings = self._course, self._settings
        thorough = now >= self._monitor_due
        if thorough:
            self._monitor_due = now + settings.period
        course.step(now, thorough=thorough)
        if self.skew > settings.tolerance and not self._warned:
            self._warned = True
            course.tell(f"a tight step had a skew of {self.skew:.2f} s, above the tolerance", now)
        for robot, report in course.roster.reports.items() if thorough else ():
            if report.history or report.faults:
                track = course.timeline.tracks.get(robot)
                stored = track.changes if track and not track.written_off else report.changes
                course.dispatch.answer(report, stored, self._rulings.get(robot, {}))
        if self._save:
            record = self._record()
            if record != self._saved:
                self._save(record)
                self._saved = record
        self.due = min(
            self._monitor_due, now + settings.retry if course.dispatch.unanswered else self._monitor_due
        )
        for message in course.dispatch.take():
            if isinstance(message, Assignment):
                self._links.send_assignment(message)
            else:
                self._links.send_order(message)

    def start(self, now: float) -> None:
        """Lets the robots run, as soon as they have the plan."""
        self._wish("run", ("wait", "run"), "the mission is paused: resume it", now)

    def pause(self, now: float) -> None:
        """Bases stand and no step begins, but for one that a peer's tight step relies on."""
        self._wish("pause", ("run", "pause"), "the mission has not been started", now)

    def resume(self, now: float) -> None:
        self._wish("run", ("pause", "run"), "the mission has not been started", now)

    def abort(self, now: float) -> None:
        """Before the mission has begun, this also frees robots that another planner left in a mission."""
        self._require_open()
        self._course.dispatch.releasing = not self._course.begun
        self._course.end(Outcome("aborted", "the operator has aborted it"), now)
        self.tick(now)

    def lose(self, robot: str, now: float, capability: str | None = None) -> None:
        """Gives a robot up, or one of its capabilities, until it joins again."""
        self._require_open(robot)
        course = self._course
        if capability is None:
            course.roster.barred[robot] = "the operator has given it up"
        elif capability in (MOTION, *(c.name for c in self.mission.robots[robot].capabilities)):
            course.roster.broken.add((robot, capability))
        else:
            raise InputError(f"{robot} has no capability '{capability}'")
        needed = course.phase != "active" or robot in course.timeline.tracks
        name = f"{robot}'s {capability}" if capability else robot
        (course.replan if needed else course.tell)(f"{name} is lost", now)
        self.tick(now)

    def join(self, robot: str, now: float) -> None:
        """A robot of the mission is whole again, and in the state that it reports."""
        self._require_open(robot)
        roster, track = self._course.roster, self._course.timeline.tracks.get(robot)
        if track and roster.lost(robot):
            raise InputError(f"{robot} is still being replaced: let it join once the new plan runs")
        roster.barred.pop(robot, None)
        roster.broken = {entry for entry in roster.broken if entry[0] != robot}
        self._course.replan(f"{robot} has joined", now)
        self.tick(now)

    def close_door(self, one: str, other: str, now: float) -> None:
        self._course.roster.closed.add(self._door(one, other))
        self._course.replan(f"the door between {one} and {other} is closed", now)
        self.tick(now)

    def open_door(self, one: str, other: str, now: float) -> None:
        door, roster = self._door(one, other), self._course.roster
        roster.closed.discard(door)
        roster.balked = {entry for entry in roster.balked if entry[1:] != door}
        self._course.replan(f"the door between {one} and {other} is open", now)
        self.tick(now)

    def resolve(self, robot: str, done: bool, now: float, action: str | None = None) -> None:
        """An interrupted action (by default all) was completed, or has stopped and is to be done again."""
        self._require_open(robot)
        report = self.reports.get(robot)
        doubts = [fault for fault in report.faults if fault.kind == "interrupted"] if report else []
        tickets = [fault.ticket for fault in doubts if action in (None, fault.subject)]
        if not tickets:
            raise InputError(f"{robot} has no interrupted action" + (f" '{action}'" if action else ""))
        self._rulings.setdefault(robot, {}).update(dict.fromkeys(tickets, done))

    def _wish(
        self, wish: Literal["run", "pause"], allowed: tuple[str, ...], refusal: str, now: float
    ) -> None:
        self._require_open()
        if self._course.wish not in allowed:
            raise InputError(refusal)
        self._course.wish = wish
        self.tick(now)

    def _require_open(self, robot: str | None = None) -> None:
        if self.outcome is not None:
            raise InputError("the mission is over")
        if robot is not None and robot not in self.mission.robots:
            raise InputError(f"the mission has no robot '{robot}'")

    def _door(self, one: str, other: str) -> tuple[str, str]:
        self._require_open()
        if all(pair(*door.between) != pair(one, other) for door in self.mission.map.doors):
            raise InputError(f"no door leads between '{one}' and '{other}'")
        return pair(one, other)

    def _misfit(self, report: Report) -> str | None:
        robot = self.mission.robots.get(report.robot)
        if robot is None:
            return "the mission has no such robot"
        state, regions = report.state, self.mission.map.regions
        if state.region not in regions:
            return f"the map has no region '{state.region}'"
        unknown = [name for name in (*state.on, *state.done) if name not in robot.actions]
        return f"the mission gives it no action '{min(unknown)}'" if unknown else None

    def _matters(self, last: Report, report: Report) -> bool:
        """Whether a report calls for more than the monitor's next round."""
        course = self._course
        if (last.born, last.plan, last.faults) != (report.born, report.plan, report.faults):
            return True
        if course.phase == "active":
            return report.finished != last.finished and course.done(report) and not course.done(last)
        return (last.obeyed, last.mark, last.changes) != (report.obeyed, report.mark, report.changes)

    def _record(self) -> Record:
        course, timeline = self._course, self._course.timeline
        if self._plan_data[0] is not course.plan:
            self._plan_data = course.plan, course.plan and plan_to_data(course.plan)
        return Record(
            self.mission_id,
            self._saved.mission if self._saved else mission_to_data(self.mission),
            course.laps,
            course.dispatch.plan.epoch,
            course.dispatch.serial,
            course.wish,
            course.phase == "active",
            self._plan_data[1],
            course.begun,
            course.known_losses,
            course.roster.losses,
            dict(timeline.tracks),
            [debt_to_data(debt) for debt in timeline.progression.debts],
            timeline.gap,
            self.skew,
            course.outcome,
        )
