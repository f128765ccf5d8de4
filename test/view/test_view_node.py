"""The view node as a process, on real DDS."""

import json
import os
import time

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from support.rviz_rules import broken_rules
from support.sights import task1, task1_plan
from visualization_msgs.msg import MarkerArray

from ltlpsi.nodes import view_node
from ltlpsi_model.messages import PlanId, Report, Wait
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_model.robots import RobotState
from ltlpsi_ros import topics
from ltlpsi_ros.convert import to_message
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.processes import Processes
from ltlpsi_view.live.observer import Observer

PLAN = PlanId("first", 1)
WAITING = Report(PLAN, "blue", 0, 0, 0, 9.0, RobotState("roomC"), "run", waits=(Wait("green", 15),))


@pytest.fixture
def peer(domain):
    context = rclpy.Context()
    context.init()
    node = rclpy.create_node("peer", context=context)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    yield node
    node.destroy_node()
    context.shutdown()


def test_it_shows_what_planner_and_robots_say_also_to_a_viewer_that_comes_late(peer, tmp_path):
    def until(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline and not processes.ended(), processes.log("view")
            peer.executor.spin_once(0.1)

    def says():
        reports.publish(to_message(WAITING, msg.Report))
        bodies.publish(msg.Bodies(names=["blue"], poses=[10.0, 4.0, 0.0]))

    def texts(array):
        return {marker.text for marker in array.markers}

    mission = msg.Mission(
        plan=to_message(PLAN, msg.PlanId), mission_json=json.dumps(mission_to_data(task1()))
    )
    mission.plan_json = json.dumps(plan_to_data(task1_plan()))
    missions = peer.create_publisher(msg.Mission, topics.MISSION, topics.latched())
    missions.publish(msg.Mission(mission_json="{", plan_json="[]"))
    status = msg.Status(plan=mission.plan, stage="running", part_states=["met", "holding"])
    peer.create_publisher(msg.Status, topics.STATUS, topics.latched()).publish(status)
    reports = peer.create_publisher(msg.Report, topics.REPORTS, topics.lossy())
    bodies = peer.create_publisher(msg.Bodies, topics.BODIES, topics.lossy())
    peer.create_timer(0.1, says)
    early, late, diagnostics = [], [], []
    peer.create_subscription(MarkerArray, topics.MARKERS, early.append, topics.latched())
    peer.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, diagnostics.append, 10)

    def at_its_pose(array):
        return (10, 4) in [(m.pose.position.x, m.pose.position.y) for m in array.markers if m.ns == "robots"]

    with Processes(os.environ, tmp_path) as processes:
        processes.start("view", view_node().command())
        until(lambda: "ignored a malformed mission" in processes.log("view"))
        missions.publish(mission)
        wanted = {"blue {1}\n1/1 waits for green", "met:  F(dock_c^1)", "running"}
        until(lambda: early and wanted <= texts(early[-1]) and at_its_pose(early[-1]))
        # Nothing changes from here on, so only the latch can serve a new viewer.
        peer.create_subscription(MarkerArray, topics.MARKERS, late.append, topics.latched())
        until(lambda: late and diagnostics and diagnostics[-1].status[1].message == "1/1 waits for green")
    assert wanted <= texts(late[0]) and broken_rules(late[0].markers, "map") == []
    assert [status.hardware_id for status in diagnostics[-1].status] == list(task1().robots)


def observer():
    observer = Observer()
    observer.planned(PLAN, task1(), task1_plan())
    observer.hear(100.0, WAITING)
    for x in (9.0, 9.001, 9.5, 10.0):
        observer.see({"blue": (x, 4.0, 0.0)})
    return observer


def test_a_robot_that_falls_silent_is_shown_so():
    assert [observer().situation(now).level("blue") for now in (101.0, 120.0)] == ["ok", "stale"]


def test_a_trail_outlives_a_new_plan_but_not_a_new_mission():
    seen = observer()
    seen.planned(PlanId("first", 2), task1(), task1_plan())
    assert list(seen.situation(101.0).trails["blue"]) == [(9, 4), (9.5, 4), (10, 4)]
    assert seen.situation(101.0).awaited("blue") == []
    seen.planned(PlanId("second", 3), task1(), task1_plan())
    assert "blue" not in seen.situation(101.0).trails
