"""Speaks to a running planner node, on the DDS domain that the environment names."""

from __future__ import annotations

import json
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from ltlpsi_model.errors import LtlpsiError
from ltlpsi_model.mission import Mission
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.plan import Plan
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_ros import topics
from ltlpsi_ros.calls import GoalCall, ServiceCall
from ltlpsi_ros.interfaces import action, msg, srv
from ltlpsi_ros.spin import joining


class NoPlanner(LtlpsiError):
    """The planner node does not answer."""


class Remote:
    """A context. Each call waits up to `timeout` seconds for the planner node, and then raises NoPlanner."""

    def __init__(self, timeout: float = 10.0) -> None:
        self._timeout = timeout
        self._context = rclpy.Context()
        with joining():
            rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
            self._node = rclpy.create_node(
                f"operator_{os.getpid()}",
                namespace="/ltlpsi",
                context=self._context,
                start_parameter_services=False,
            )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)

    def __enter__(self) -> Remote:
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown()
        self._node.destroy_node()
        self._context.try_shutdown()

    def control(self, verb: str) -> tuple[bool, str]:
        """Starts, pauses, resumes or aborts. Returns whether it did, and the new stage or else the reason."""
        return self._call(Trigger, topics.control(verb), Trigger.Request())

    def amend(self, verb: str, names: Sequence[str]) -> tuple[bool, str]:
        return self._call(srv.Amend, topics.AMEND, srv.Amend.Request(verb=verb, names=list(names)))

    def status(self) -> Any:
        """An ltlpsi_msgs/Status."""
        heard: list[Any] = []
        subscription = self._node.create_subscription(
            msg.Status, topics.STATUS, heard.append, topics.latched()
        )
        self._wait(lambda: bool(heard))
        self._node.destroy_subscription(subscription)
        return heard[-1]

    def submit(
        self, mission: Mission, plan: Plan | None, *, autostart: bool, laps: int, watch: Callable[[Any], None]
    ) -> tuple[str, str]:
        """Returns the outcome and its reason once the mission is over. Ctrl-C cancels it."""
        client = ActionClient(self._node, action.RunMission, topics.RUN_MISSION)
        self._wait(client.server_is_ready)
        goal = action.RunMission.Goal(
            mission_json=json.dumps(mission_to_data(mission)),
            plan_json=json.dumps(plan_to_data(plan)) if plan else "",
            autostart=autostart,
            laps=laps,
        )
        ends: list[tuple[str | None, Any]] = []
        call = GoalCall(
            self._node, client, goal, lambda *end: ends.append(end), feedback=lambda f: watch(f.status)
        )
        with _interrupt() as interrupted:
            while not ends:
                if interrupted.is_set():
                    interrupted.clear()
                    call.cancel()
                self._wait(client.server_is_ready)
                self._executor.spin_once(timeout_sec=0.1)
        client.destroy()
        failure, result = ends[0]
        if result is None or not result.outcome:
            raise NoPlanner(f"the goal {failure}. If the planner node was restarted, see 'ltlpsi status'.")
        return result.outcome, result.reason

    def _call(self, kind: type, name: str, request: Any) -> tuple[bool, str]:
        client = self._node.create_client(kind, name)
        self._wait(client.service_is_ready)
        answers: list[Any] = []
        ServiceCall(self._node, client, request, answers.append)
        self._wait(lambda: bool(answers))
        self._node.destroy_client(client)
        return answers[0].success, answers[0].message

    def _wait(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + self._timeout
        while not condition():
            if time.monotonic() > deadline:
                domain = os.environ.get("ROS_DOMAIN_ID") or "0"
                raise NoPlanner(
                    f"no planner node has answered in {self._timeout:g} s with ROS_DOMAIN_ID={domain}."
                )
            self._executor.spin_once(timeout_sec=0.05)


@contextmanager
def _interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, and the second one interrupts as usual."""
    event = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield event
        return

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, before)
        event.set()

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield event
    finally:
        signal.signal(signal.SIGINT, before)
