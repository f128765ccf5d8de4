"""The launch files, through the real `ros2 launch`."""

import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
import yaml
from geometry_msgs.msg import Twist
from standins.rehearse import HERE
from support import judge
from support.fleet import ear, two_rooms, wait_for, written
from support.user_files import ROOT, ltlpsi

from ltlpsi.nodes import robots_node
from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.trace_file import load_trace
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg
from ltlpsi_ros.processes import Processes

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("launch_ros") is None or not shutil.which("ros2"),
    reason="launch_ros and 'ros2 launch' come with a ROS 2 installation, and not with the wheels",
)


def command(name, *arguments):
    return ["ros2", "launch", str(ROOT / "launch" / f"{name}.launch.py"), *arguments]


@contextmanager
def launches(folder, **environment):
    with Processes(os.environ | environment, folder) as processes:
        try:
            yield processes
        finally:
            processes.stop(*processes.running, number=signal.SIGINT)


def mission(folder, robot):
    robots = {robot: {"start": "west", "capabilities": ["motion"]}}
    return written(folder, two_rooms("F east_c^1", robots))


def node_names(listener):
    return {f"{space}/{name}" for name, space in listener.node.get_node_names_and_namespaces()}


@pytest.mark.parametrize(
    "name", sorted(path.name.split(".")[0] for path in (ROOT / "launch").glob("*.launch.py"))
)
def test_every_argument_is_described(domain, name):
    shown = subprocess.run(command(name, "--show-args"), capture_output=True, text=True, check=True).stdout
    assert ("'camera':" if name == "stretch" else "'rviz':") in shown and "no description given" not in shown


def test_sim_runs_a_mission_whose_robot_has_a_name_that_yaml_would_retype(domain, tmp_path):
    path, trace = mission(tmp_path, "no"), tmp_path / "trace.jsonl"
    with launches(tmp_path) as processes:
        processes.start("sim", command("sim", f"mission:={path}", "speed:=5", f"trace:={trace}"))
        wait_for(lambda: trace.exists() or processes.ended(), "the trace")
        assert judge.holds(load_mission(path).task, load_trace(trace))


def test_a_robot_that_is_launched_before_the_planner_stands_until_the_operator_starts_it(domain, tmp_path):
    path = mission(tmp_path, "ada")
    lab = written(
        tmp_path, {"mission": "mission.json", "robots": {"ada": {"pose": {"timeout": 0.5}}}}, "lab.json"
    )
    with launches(tmp_path) as processes, ear() as listener:
        twists = listener.listen(Twist, "/ada/cmd_vel", topics.lossy(100))
        statuses = listener.listen(msg.Status, topics.STATUS, topics.latched())
        processes.start("robot", command("robot", "robot:=ada", f"lab:={lab}", "use_sim_time:=true"))
        listener.wait_for(lambda: "/ada/executor" in node_names(listener), "the executor")
        processes.start("planner", command("planner", f"lab:={lab}", "use_sim_time:=true"))
        processes.start("hardware", robots_node(path, speed=3.0).command())
        listener.wait_for(lambda: sum(status.stage == "ready" for status in statuses) > 3, "the plan")
        assert statuses[-1].stage == "ready" and all(twist == Twist() for twist in twists)
        listener.wait_for(lambda: node_names(listener) >= {"/ltlpsi/planner", "/ltlpsi/view"}, "both nodes")
        assert ltlpsi("start").status == 0
        listener.wait_for(lambda: statuses[-1].outcome, "the end")
        assert statuses[-1].outcome == "completed" and any(twist.linear.x for twist in twists)


@pytest.mark.parametrize(
    "words, told",
    [
        (["robot", "robot:=gren"], "Did you mean 'green'?"),
        (["sim", "speed:=fast"], "speed:=fast is not a number"),
    ],
)
def test_a_bad_argument_ends_the_launch_with_the_reason(domain, words, told):
    done = subprocess.run(command(*words), capture_output=True, text=True, timeout=120)
    assert told in done.stdout + done.stderr and "Traceback" not in done.stdout + done.stderr


def package(prefix, name, programs=(), files=()):
    """Installs a stand-in for a package into an ament prefix."""
    index = prefix / "share" / "ament_index" / "resource_index" / "packages"
    texts = {index / name: "", **{prefix / "share" / name / path: text for path, text in dict(files).items()}}
    texts |= {prefix / "lib" / name / program: text for program, text in dict(programs).items()}
    for path, text in texts.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
    return {"AMENT_PREFIX_PATH": os.pathsep.join([str(prefix), os.environ.get("AMENT_PREFIX_PATH", "")])}


def test_rviz_is_opened_with_its_camera_over_the_map(domain, tmp_path):
    recorder = f'#!/bin/sh\ncd {tmp_path} && echo "$@" > $$ && mv $$ $(basename "$0").words\n'
    package(tmp_path, "tf2_ros", {"static_transform_publisher": recorder})
    with launches(tmp_path, **package(tmp_path, "rviz2", {"rviz2": recorder})) as processes:
        processes.start(
            "planner", command("planner", "rviz:=true", f"mission:={ROOT}/config/examples/patrol.yaml")
        )
        wait_for((tmp_path / "rviz2.words").exists, "RViz")
        with open((tmp_path / "rviz2.words").read_text().split()[1]) as file:
            view = yaml.safe_load(file)["Visualization Manager"]["Views"]["Current"]
    # The map reaches from 0 to 12 m each way, and the task's board lies above it.
    assert view["X"] == pytest.approx(6) and 6 < view["Y"] < 8 and 12 * view["Scale"] < 700


STOCK_LAUNCH = """
from launch import LaunchDescription
from launch_ros.actions import Node

def generate_launch_description():
    moved = [(name, "/stretch/" + name) for name in ("cmd_vel", "joint_states")]
    return LaunchDescription([Node(package="stretch_core", executable="stretch_driver", remappings=moved)])
"""


def test_all_of_a_stretch_s_names_are_moved_into_its_namespace(domain, tmp_path, vendor_messages):
    driver = f'#!/bin/sh\ncd {HERE.parent} && exec {sys.executable} -m standins.stock_names "$@"\n'
    stock = package(
        tmp_path,
        "stretch_core",
        {"stretch_driver": driver},
        {"launch/stretch_driver.launch.py": STOCK_LAUNCH},
    )
    with launches(tmp_path, **stock) as processes, ear() as listener:
        processes.start("stretch", command("stretch", "robot:=green", "camera:=false"))
        graph = listener.node

        def names():
            if "/green/stretch_driver" not in node_names(listener):
                return set()
            kinds = (
                graph.get_publisher_names_and_types_by_node,
                graph.get_subscriber_names_and_types_by_node,
                graph.get_service_names_and_types_by_node,
            )
            return {name for kind in kinds for name, _ in kind("stretch_driver", "/green")}

        found = listener.wait_for(lambda: any(n.endswith("/last") for n in names()) and names(), "the driver")
    assert {name for name in found if not name.startswith("/green/")} <= {"/rosout", "/parameter_events"}
    assert found >= {
        "/green/mode",
        "/green/stretch/cmd_vel",
        "/green/stretch/joint_states",
        "/green/switch_to_navigation_mode",
        "/green/stretch_controller/follow_joint_trajectory/_action/send_goal",
    }
