"""An operator's commands, against nodes that keep running from one mission to the next."""

import math
import os
import signal
import subprocess
import sys

import pytest
from geometry_msgs.msg import PoseStamped, Twist
from rclpy.action import ActionClient
from support.fleet import Fleet, ear, two_rooms, written

from ltlpsi.cli import main
from ltlpsi.nodes import simulation_nodes
from ltlpsi.remote import Remote
from ltlpsi_ros import topics
from ltlpsi_ros.calls import GoalCall
from ltlpsi_ros.interfaces import action, msg

ADA = {"ada": {"start": "west", "capabilities": ["motion", "light"], "pose": [0.5, 1.5, 0]}}


@pytest.fixture
def fleet(tmp_path, domain):
    path = written(tmp_path, two_rooms("F east_c^1", ADA))
    nodes = simulation_nodes(
        path, ["ada"], speed=5, planner={"mission": ""}, simulator={"feed": str(tmp_path / "feed")}
    )
    with Fleet(nodes[::-1], os.environ, tmp_path) as fleet:
        fleet.launch()
        yield fleet


def submit(fleet, task, *flags):
    path = written(fleet.logs, two_rooms(task, ADA), "next.json")
    command = [sys.executable, "-m", "ltlpsi", "submit", path, "--timeout", "60", *flags]
    fleet.start("submit", command)
    return fleet.running["submit"]


def test_missions_are_started_paused_resumed_and_cancelled_one_after_another(fleet, capsys):
    with ear() as listener, Remote(60) as remote:
        twists = listener.listen(Twist, "/ada/cmd_vel", topics.reliable(1000))
        poses = listener.listen(PoseStamped, "/ada/pose", topics.lossy())
        reports = listener.listen(msg.Report, topics.REPORTS, topics.lossy(100))

        def stands_still():
            def still():
                places = [(pose.pose.position.x, pose.pose.position.y) for pose in poses[-30:]]
                return len(places) == 30 and math.dist(places[0], places[-1]) < 0.02

            poses.clear()
            listener.wait_for(lambda: still() and twists[-1:] in ([], [Twist()]), "the robot to stand")

        listener.wait_for(lambda: reports, "the executor")
        assert remote.control("start") == (False, "there is no mission yet")
        client, ends = ActionClient(listener.node, action.RunMission, topics.RUN_MISSION), []
        listener.wait_for(client.server_is_ready, "the action server")
        GoalCall(
            listener.node, client, action.RunMission.Goal(mission_json="{"), lambda _, end: ends.append(end)
        )
        listener.wait_for(lambda: ends, "a refusal")
        assert ends[0].outcome == "refused" and "not JSON" in ends[0].reason
        client.destroy()

        first = submit(fleet, "F east_c^1 & G (east_c -> lamp)^1 & (west_c U lamp)^1")
        listener.wait_for(lambda: remote.status().stage == "ready", "the plan to be loaded")
        stands_still()
        assert all(twist == Twist() for twist in twists) and not reports[-1].state.on

        strays = {
            "/ada/order": msg.Order(
                robot="ada", plan=msg.PlanId(mission="old", epoch=9), serial=99, mode="run"
            ),
            "/ada/behavior": msg.Behavior(robot="ada"),
            "/ltlpsi/claims/west": msg.Claim(robot="eve"),
            topics.REPORTS: msg.Report(robot="ada", mode="dance"),
        }
        outlets = {t: listener.node.create_publisher(type(m), t, topics.latched()) for t, m in strays.items()}

        def all_are_logged():
            for topic, message in strays.items():
                outlets[topic].publish(message)
            logs = fleet.log("ada.executor") + fleet.log("ltlpsi.planner")
            return all(
                f"ignored {what}" in logs for what in ("an order of plan old/9", "plan /0", "a report")
            )

        listener.wait_for(all_are_logged, "stray messages to be ignored")
        assert all(twist == Twist() for twist in twists) and not fleet.ended()

        assert remote.control("start")[0]
        listener.wait_for(lambda: twists and twists[-1].linear.x > 0, "the robot to set off")
        assert remote.control("pause") == (True, "paused")
        stands_still()
        listener.wait_for(lambda: "paused" in remote.status().activities[0], "the status")
        assert main(["status", "--timeout", "60"]) == 0
        assert "in west, lamp on: paused at step 2, go to east" in capsys.readouterr().out
        assert remote.amend("lose", ["eve"]) == (False, "the mission has no robot 'eve'")
        assert remote.amend("done", ["ada"]) == (False, "ada has no interrupted action")

        assert main(["resume", "--timeout", "60"]) == 0
        listener.wait_for(lambda: first.poll() is not None, "the first mission to end")
        assert first.returncode == 0, fleet.log("submit")

        # The file says that ada starts in the west, but she is in the east by now.
        second = submit(fleet, "G F west_c^1 & G F east_c^1", "--start")
        listener.wait_for(lambda: "west" in reports[-1].state.running, "the move back")
        second.send_signal(signal.SIGINT)
        listener.wait_for(lambda: second.poll() is not None, "the second mission to end")
        assert second.returncode == 1 and "Aborted" in fleet.log("submit")
        stands_still()


def test_a_command_says_so_when_no_planner_node_answers(domain, capsys):
    assert main(["pause", "--timeout", "0.2"]) == 3
    assert f"no planner node has answered in 0.2 s with ROS_DOMAIN_ID={domain}" in capsys.readouterr().err


@pytest.mark.parametrize("words", [["ltlpsi", "status"], ["ltlpsi_planner.node"]])
def test_security_that_is_enforced_without_keys_starts_nothing_and_says_why(tmp_path, domain, words):
    secure = {"ENABLE": "true", "STRATEGY": "Enforce", "KEYSTORE": str(tmp_path)}
    environment = os.environ | {f"ROS_SECURITY_{name}": value for name, value in secure.items()}
    done = subprocess.run(
        [sys.executable, "-m", *words], env=environment, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 2 and "ROS 2 does not start" in done.stderr and "Traceback" not in done.stderr
