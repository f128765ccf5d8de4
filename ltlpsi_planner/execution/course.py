"""The course of a mission: stop the robots, plan, load the plan, follow it, and again if need be."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from ltlpsi_model.messages import Assignment, Mode, PlanId, Report, Role
from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_model.roles import roles
from ltlpsi_model.trace import EventRow, TeamRow
from ltlpsi_planner.execution import remainder
from ltlpsi_planner.execution.dispatch import Dispatch
from ltlpsi_planner.execution.ports import Links, Settings
from ltlpsi_planner.execution.record import Outcome
from ltlpsi_planner.execution.roster import Roster, pair
from ltlpsi_planner.execution.standstill import at_rest, deadlock
from ltlpsi_planner.execution.timeline import Timeline

Phase = Literal["stopping", "planning", "loading", "active", "over"]


class Course:
    """Robots never act on a mix of plans: a new one is made from a standstill, a robot loads it only if it
    has not changed since, and none runs it before all of the new team have loaded it.

    `plan` is in force once the mission has `begun`; until then it is the one that the mission came with, if
    any. `wish` is the operator's: wait, run or pause.
    """

    def __init__(
        self,
        mission: Mission,
        mission_id: str,
        links: Links,
        settings: Settings,
        earlier: Collection[str],
        now: float,
    ) -> None:
        self.mission = mission
        self.roster = Roster(mission, now)
        self.timeline = Timeline(mission, settings.tolerance)
        self.dispatch = Dispatch(mission_id, earlier, settings.retry)
        self.phase: Phase = "stopping"
        self.wish: Mode = "wait"
        self.plan: Plan | None = None
        self.begun = False
        self.laps: int | None = None
        self.outcome: Outcome | None = None
        self.known_losses: frozenset[tuple[str, str]] = frozenset()
        self.request: remainder.Request | None = None
        self._links = links
        self._settings = settings
        self._cut: dict[str, Report] = {}
        self._next = Plan()
        self._assignments: dict[str, Assignment] = {}
        self._closed: tuple[int, ...] = ()

    def step(self, now: float, *, thorough: bool) -> None:
        """Does what the reports call for. If `thorough`, it also runs the monitor and looks for deadlock."""
        self.dispatch.unanswered = False
        if self.phase != "over":
            self._watch_robots(now)
        else:
            silent = (r for r, heard in self.roster.heard.items() if now - heard > self._settings.lost_after)
            self.roster.absent = dict.fromkeys(silent, "it is silent")
        if self.phase != "over" and self.begun and thorough and self.timeline.advance():
            self._judge(now)
        if self.phase == "active":
            self._follow(now, thorough)
        if self.phase in ("planning", "loading") and self._cut_is_stale():
            self.phase = "stopping"
        if self.phase == "stopping":
            self._stop(now)
        if self.phase == "loading":
            self._load(now)
        for report in self.roster.reports.values() if self.phase in ("active", "over") else ():
            self._command(report, now)

    def replan(self, why: str, now: float) -> None:
        if self.phase != "over":
            self.tell(why, now)
            self.phase, self.request = "stopping", None

    def planned(self, plan: Plan, now: float) -> None:
        request, self.request = self.request, None
        assert request is not None
        if plan.status != "planned" or plan.verdict not in (None, "correct"):
            without = self.roster.summary()
            lead = ("no plan remains" if self.begun else "there is no plan") + (
                f" without {without}" if without else ""
            )
            status: Literal["infeasible", "unknown"] = (
                "infeasible" if plan.status == "infeasible" else "unknown"
            )
            self.end(Outcome(status, f"{lead}: {plan.reason}"), now)
        elif self.begun:
            self._assign(remainder.with_retired(plan, request, self.timeline.progression.team, self.mission))
        else:
            self._assign(plan)

    def end(self, outcome: Outcome, now: float) -> None:
        self.phase, self.outcome, self.request = "over", outcome, None
        if outcome.status != "completed":
            self.tell(f"the mission has ended: {outcome.reason}", now)

    def tell(self, text: str, now: float, robot: str | None = None) -> None:
        self._links.log(f"{robot}: {text}" if robot else text)
        self._links.record(EventRow(now, {"robot": robot, "fault": text} if robot else {"fault": text}))

    def done(self, report: Report) -> bool:
        """Whether a robot has done all that the plan in force asks of it."""
        behavior = self.timeline.roles.get(report.robot, Role()).behavior
        if behavior.cycle and self.laps is None:
            return False
        return report.finished >= len(behavior.prefix) + (self.laps or 0) * len(behavior.cycle)

    def _watch_robots(self, now: float) -> None:
        roster, tracks = self.roster, self.timeline.tracks
        for robot, heard in roster.heard.items():
            report, track = roster.reports.get(robot), tracks.get(robot)
            if robot in roster.barred:
                continue
            replaced = track is not None and track.written_off
            if track and report and report.born != track.born and not replaced:
                roster.barred[robot] = "it has restarted without its journal"
                self.replan(f"{robot} is lost: {roster.barred[robot]}", now)
            elif (
                robot not in roster.absent and now - heard > self._settings.lost_after and self.wish != "wait"
            ):
                roster.absent[robot] = f"it has been silent for {now - heard:.0f} s"
                needed = track is not None or (self.phase != "active" and robot in self._next.team)
                (self.replan if needed else self.tell)(f"{robot} is lost: {roster.absent[robot]}", now)
            elif robot in roster.absent and report and now - heard <= self._settings.silence and not replaced:
                del roster.absent[robot]
                self.replan(f"{robot} has joined", now)
            for fault in (
                report.faults if report and report.plan.mission == self.dispatch.plan.mission else ()
            ):
                if fault.kind == "illegal":
                    return self.end(Outcome("failed", fault.text), now)
                if fault.kind == "interrupted" and now - fault.since > self._settings.patience:
                    return self.end(Outcome("failed", f"nobody has answered {robot}: {fault.text}"), now)

    def _judge(self, now: float) -> None:
        debts = self.timeline.progression.debts
        if not all(debts) and not self.timeline.gap:
            part = next(part for part, debt in zip(self.mission.task.parts, debts, strict=True) if not debt)
            self.end(Outcome("violated", f"{part.text} is violated"), now)

    def _members(self) -> dict[str, Report] | None:
        """The team's reports on the plan in force. None until all have come."""
        reports = self.roster.reports
        members = {
            r: reports[r]
            for r in self.timeline.tracks
            if r in reports and reports[r].plan == self.dispatch.plan
        }
        return members if len(members) == len(self.timeline.tracks) else None

    def _follow(self, now: float, thorough: bool) -> None:
        for robot in self.timeline.tracks:
            report = self.roster.reports.get(robot)
            for fault in report.faults if report else ():
                news = fault.kind == "lost" and (robot, fault.subject) not in self.known_losses
                if news or fault.kind in ("failed", "astray"):
                    return self.replan(f"stopping to replan, because of {robot}: {fault.text}", now)
        members = self._members()
        if members is None or self.wish == "wait":
            return
        if all(map(self.done, members.values())):
            self.phase = "stopping"
        elif thorough and (stuck := deadlock(members, self.timeline.roles)):
            self.timeline.flush()
            self._judge(now)
            if self.phase != "over":
                self.end(Outcome("deadlock", stuck), now)

    def _command(self, report: Report, now: float) -> None:
        if self.phase == "over":
            self.dispatch.command(report, "end", now)
        elif self.roster.lost(report.robot):
            self.dispatch.command(report, "halt", now)
        elif report.plan == self.dispatch.plan:
            self.dispatch.command(report, self.wish, now)
        elif report.robot not in self.timeline.tracks and self.dispatch.command(report, "halt", now):
            # Outside the team a robot has a role without steps, so that it too is paused, and may give way.
            idle = Assignment(
                self.dispatch.plan, report.robot, report.born, report.changes, closed=self._closed
            )
            self.dispatch.assign(idle, now)

    def _stop(self, now: float) -> None:
        roster, tracks = self.roster, self.timeline.tracks
        present, shut = roster.present, roster.shut
        off_plan = any(f.kind == "astray" for r in tracks if r in present for f in present[r].faults)
        # To hold, a robot finishes its move, which it must not while the operator has paused.
        paused = self.wish == "pause" and self.begun
        obeying = set()
        for robot, report in roster.reports.items():
            barred = any(pair(report.state.region, name) in shut for name in report.state.running)
            mode: Mode = (
                "halt" if off_plan or barred or robot not in present else "pause" if paused else "hold"
            )
            if self.dispatch.command(report, mode, now):
                obeying.add(robot)
        if paused:
            return
        if self.timeline.behind():
            # The monitor waits for a lost robot, and the others' reports are full until it reads them.
            return self.timeline.write_off(filter(roster.lost, list(tracks)))
        members = self._members() if self.begun else None
        finished = members is not None and all(map(self.done, members.values()))
        finished = finished and not any(map(roster.lost, tracks)) and not off_plan
        given = self.plan if self.plan and not self.begun and not self._spoils(self.plan) else None
        needed = tracks if finished else given.team if given else self.mission.robots
        needed_now = [robot for robot in needed if not roster.lost(robot)]
        if not all(robot in obeying and at_rest(present[robot], present) for robot in needed_now):
            return
        self._cut = {robot: present[robot] for robot in needed_now}
        roster.learn(
            report for report in self._cut.values() if report.plan.mission == self.dispatch.plan.mission
        )
        if self.begun:
            self.timeline.write_off(filter(roster.lost, list(tracks)))
            self.timeline.flush()
            self._judge(now)
        if self.phase == "over":
            return
        if self.timeline.gap:
            reason = f"the planner was away for so long that {self.timeline.gap} has forgotten what it did"
            self.end(Outcome("unknown", reason), now)
        elif finished and not self._in_doubt():
            self._conclude(now)
        elif given:
            self._take(given, now)
        else:
            self._ask()

    def _spoils(self, plan: Plan) -> bool:
        """Whether something that this plan may need has been lost."""
        roster = self.roster
        losers = {robot for robot, _ in roster.unusable}
        return bool(roster.shut) or any(roster.lost(robot) or robot in losers for robot in plan.team)

    def _in_doubt(self) -> bool:
        """A member has lost a capability since the plan was made, and the task does not stand as it is."""
        fresh = {robot for robot, _ in self.roster.unusable - self.known_losses}
        return (
            not fresh.isdisjoint(self.timeline.tracks) and "pending" in self.timeline.progression.standing()
        )

    def _conclude(self, now: float) -> None:
        assert self.plan is not None
        standing = self.timeline.progression.standing()
        if self.plan.cyclic or "pending" not in standing:
            self.end(Outcome("completed", early=False), now)
        else:
            part = self.mission.task.parts[standing.index("pending")]
            self.end(Outcome("violated", f"every step is done, and {part.text} is not met", early=False), now)

    def _take(self, plan: Plan, now: float) -> None:
        for robot in plan.team:
            state, initial = self._cut[robot].state, self.mission.robots[robot].initial
            if state != initial:
                found, wanted = (", ".join(sorted(each.label)) for each in (state, initial))
                return self.end(
                    Outcome("failed", f"{robot} has {found}, and the plan starts from {wanted}"), now
                )
        self.known_losses = self.roster.unusable
        self._assign(plan)

    def _ask(self) -> None:
        roster = self.roster
        self.known_losses, self._closed = roster.unusable, roster.closed_doors
        states = {robot: report.state for robot, report in self._cut.items()}
        mission = remainder.present(self.mission, states, self.known_losses, self._closed)
        if self.begun:
            self.request = remainder.remaining(mission, self.timeline.progression)
        else:
            self.request = remainder.Request(mission)
        self.phase = "planning"
        self._links.plan(self.request)

    def _assign(self, plan: Plan) -> None:
        dispatch, shares = self.dispatch, roles(plan)
        epoch = max([dispatch.plan.epoch, *(report.plan.epoch for report in self.roster.reports.values())])
        dispatch.plan = PlanId(dispatch.plan.mission, epoch + 1)
        self._next = replace(plan, team={robot: plan.team.get(robot, ()) for robot in shares})
        self._assignments = {
            robot: Assignment(
                dispatch.plan,
                robot,
                report.born,
                report.changes,
                shares.get(robot, Role()),
                plan.team.get(robot, ()),
                self._closed,
            )
            for robot, report in self._cut.items()
        }
        self.phase = "loading"

    def _cut_is_stale(self) -> bool:
        def stale(then: Report, report: Report) -> bool:
            moved = (report.born, report.changes) != (then.born, then.changes) or report.busy
            return moved or report.plan not in (then.plan, self.dispatch.plan) or self.roster.lost(then.robot)

        reports = self.roster.reports
        if any(stale(then, reports[robot]) for robot, then in self._cut.items()):
            self.request = None
            return True
        return False

    def _load(self, now: float) -> None:
        reports, plan = self.roster.reports, self._next
        for robot, assignment in self._assignments.items():
            if reports[robot].plan != assignment.plan:
                self.dispatch.assign(assignment, now)
        if any(reports[robot].plan != self.dispatch.plan for robot in plan.team):
            return
        if (
            self.begun
            or self.plan is None
            or (plan.team, plan.behaviors) != (self.plan.team, self.plan.behaviors)
        ):
            self._links.record(TeamRow(now, plan.team))
            self._links.record(
                EventRow(now, {"plan": plan_to_data(plan)} | ({} if self.begun else {"first": True}))
            )
        self.plan, self.begun, self.phase = plan, True, "active"
        self.timeline.hand_over(plan, self._cut)
        for robot in plan.team:
            self.timeline.hear(reports[robot])
        self._judge(now)
