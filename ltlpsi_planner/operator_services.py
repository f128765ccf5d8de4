"""The planner node's action and services, through which an operator runs missions."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future
from std_srvs.srv import Trigger

from ltlpsi_model.errors import InputError, LtlpsiError
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_planner.execution.coordinator import Coordinator
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import action, srv
from ltlpsi_ros.spin import Shell


class Missions(Protocol):
    """Whoever runs the missions. `coordinator` is that of the latest one."""

    coordinator: Coordinator | None

    def submit(self, mission: Mission, plan: Plan | None, *, autostart: bool, laps: int) -> None:
        """Raises InputError if it cannot be taken on."""

    def tick(self) -> None: ...


class OperatorServices:
    def __init__(self, node: Shell, missions: Missions) -> None:
        self._node, self._missions = node, missions
        self._goal: tuple[Any, Future] | None = None
        for verb in ("start", "pause", "resume", "abort"):
            node.create_service(Trigger, topics.control(verb), partial(self._control, verb))
        node.create_service(srv.Amend, topics.AMEND, self._amend)
        self._server = ActionServer(
            node, action.RunMission, topics.RUN_MISSION, self._run, cancel_callback=self._cancel
        )

    def tell(self, status: Any) -> None:
        """Passes a status on to the goal. That ends once the robots stand, so that the next may follow."""
        if self._goal is not None:
            goal, ended = self._goal
            goal.publish_feedback(action.RunMission.Feedback(status=status))
            if status.outcome and status.quiet:
                self._goal = None
                ended.set_result(status)

    async def _run(self, goal: Any) -> Any:
        request = goal.request
        try:
            if self._goal is not None or goal.is_cancel_requested:
                raise InputError("another goal is in progress" if self._goal else "it was cancelled")
            mission = mission_from_data(_data(request.mission_json, "mission"))
            plan = plan_from_data(_data(request.plan_json, "plan"), mission) if request.plan_json else None
            self._missions.submit(mission, plan, autostart=request.autostart, laps=request.laps)
        except LtlpsiError as error:
            goal.abort()
            return action.RunMission.Result(outcome="refused", reason=str(error))
        ended = Future(executor=self._node.executor)
        self._goal = goal, ended
        status = await ended
        if status.outcome == "completed":
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return action.RunMission.Result(outcome=status.outcome, reason=status.reason)

    def _cancel(self, goal: Any) -> CancelResponse:
        coordinator = self._missions.coordinator
        if self._goal is not None and self._goal[0] == goal and coordinator and not coordinator.outcome:
            coordinator.abort(self._node.now())
        return CancelResponse.ACCEPT

    def _control(self, verb: str, _: Any, response: Any) -> Any:
        return self._answer(response, lambda coordinator, now: getattr(coordinator, verb)(now))

    def _amend(self, request: Any, response: Any) -> Any:
        return self._answer(response, partial(_amend, request.verb, list(request.names)))

    def _answer(self, response: Any, call: Callable[[Coordinator, float], None]) -> Any:
        try:
            if self._missions.coordinator is None:
                raise InputError("there is no mission yet")
            call(self._missions.coordinator, self._node.now())
            response.success, response.message = True, self._missions.coordinator.stage
        except InputError as error:
            response.success, response.message = False, str(error)
        self._missions.tick()
        return response


def _amend(verb: str, names: list[str], coordinator: Coordinator, now: float) -> None:
    match verb, names:
        case "lose", [robot]:
            coordinator.lose(robot, now)
        case "lose", [robot, capability]:
            coordinator.lose(robot, now, capability=capability)
        case "join", [robot]:
            coordinator.join(robot, now)
        case "close", [one, other]:
            coordinator.close_door(one, other, now)
        case "open", [one, other]:
            coordinator.open_door(one, other, now)
        case (("done" | "redo"), [robot, *named]) if len(named) < 2:
            coordinator.resolve(robot, verb == "done", now, *named)
        case _:
            raise InputError(
                "expected lose ROBOT [CAPABILITY], join ROBOT, close REGION REGION, open REGION REGION, "
                "or done or redo ROBOT [ACTION]"
            )


def _data(text: str, what: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the {what} is not JSON: {error}") from None
