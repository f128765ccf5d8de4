"""The checks of `make gazebo`. They need its chroot and namespaces, so `make test` does not collect them."""

import importlib.util
import json
import math
import os
import signal
import time
from itertools import combinations

import pytest
import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from support.judge import holds, rises
from support.sights import ROOT, TASK1, TASK2

import ltlpsi
from ltlpsi.nodes import NodeDescription, simulation_nodes
from ltlpsi.running import conclude
from ltlpsi.supervisor import supervise
from ltlpsi_model.alignment import TOLERANCE, align
from ltlpsi_model.trace import EventRow
from ltlpsi_ros.processes import Processes

SPEED = float(os.environ["GAZEBO_SPEED"])
OUT = ROOT / "out" / "gazebo"


def gazebo(mission, folder):
    (world,) = ltlpsi.save_world(mission, folder / "world.sdf", flavour="classic", speed=SPEED)
    parameters = {"root": os.environ["GAZEBO_ROOT"], "world": str(world)}
    return NodeDescription("gazebo.classic", "gazebo", parameters=parameters)


def nodes_for(path, folder):
    """The planner node gets no plan: it makes its own."""
    mission = ltlpsi.load_mission(path)
    files = {name: str(folder / f"{name}.jsonl") for name in ("trace", "feed")}
    options = {"speed": SPEED, "gazebo": True, "planner": {"autostart": True}, "simulator": files}
    return mission, [*simulation_nodes(str(path), mission.robots, **options), gazebo(mission, folder)]


def poses(trace):
    rows = (row for row in trace.rows if isinstance(row, EventRow) and "pose" in row.data)
    return [(row.t, row.data["robot"], row.data["pose"][:2]) for row in rows]


def until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("path", [TASK1, TASK2], ids=lambda path: path.stem)
def test_the_task_holds_on_gazebos_true_poses(path, tmp_path):
    mission, nodes = nodes_for(path, tmp_path)
    ending = supervise(nodes, tmp_path / "feed.jsonl", lambda row: None)
    trace = ltlpsi.load_trace(tmp_path / "trace.jsonl")
    OUT.mkdir(parents=True, exist_ok=True)
    ltlpsi.save_trace(trace, OUT / f"{path.stem}.jsonl")
    ltlpsi.replay(trace, OUT / f"{path.stem}.html", title=f"{path.stem} in Gazebo")
    result = conclude(mission, trace, ending, TOLERANCE)
    assert (result.outcome, result.collisions, result.moving) == ("completed", (), ())

    plan = ltlpsi.plan_from_data(trace.header["plan"])
    aligned = align(plan, trace)
    assert holds(mission.task, aligned.trace if plan.tight else trace)
    for robot in mission.robots:
        steps = plan.behaviors[robot].prefix if robot in plan.behaviors else ()
        planned = [name for step in steps for name in step.start if name in mission.map.regions]
        entered = sorted((t, name) for name in mission.map.regions for t in rises(trace, robot, f"{name}_c"))
        assert [name for _, name in entered] == [mission.robots[robot].start, *planned]
    latest, gap = {}, math.inf
    for _, robot, point in poses(trace):
        latest[robot] = point
        for a, b in combinations(latest, 2):
            gap = min(
                gap, math.dist(latest[a], latest[b]) - mission.robots[a].radius - mission.robots[b].radius
            )
    assert gap > 0
    print(
        f"\n{path.stem} {result.verdict.status} after {trace.rows[-1].t:.0f} s, "
        f"skew {1000 * aligned.skew:.0f} ms, least gap between robots {gap:.2f} m: {OUT / path.stem}.html"
    )


@pytest.mark.skipif(not importlib.util.find_spec("launch_ros"), reason="needs the real 'ros2 launch'")
def test_the_launch_file_runs_a_mission(domain, tmp_path):
    trace, prefixes = tmp_path / "trace.jsonl", [ROOT / "test/gazebo/prefix", os.environ["AMENT_PREFIX_PATH"]]
    command = ["ros2", "launch", str(ROOT / "launch/gazebo.launch.py"), "flavour:=classic", "gui:=false"]
    with Processes(os.environ | {"AMENT_PREFIX_PATH": ":".join(map(str, prefixes))}, tmp_path) as processes:
        processes.start("launch", [*command, f"mission:={TASK1}", f"speed:={SPEED}", f"trace:={trace}"])
        until(lambda: trace.exists() or processes.ended())
        assert not processes.ended(), processes.log("launch")
        processes.stop("launch", number=signal.SIGINT)
    assert holds(ltlpsi.load_mission(TASK1).task, ltlpsi.load_trace(trace))


def test_the_robot_of_a_killed_executor_stops(domain, tmp_path):
    mission, nodes = nodes_for(TASK1, tmp_path)
    feed = tmp_path / "feed.jsonl"
    feed.touch()

    def rows():
        return map(json.loads, feed.read_text().split("\n")[:-1])

    def crossed():
        return next(
            (r["t"] for r in rows() if r.get("robot") == "green" and "hall_c" in r.get("true", ())), 0
        )

    with Processes(os.environ, tmp_path) as processes:
        for node in nodes:
            processes.start(node.label, node.command())
        # It crosses this border at full speed, with three metres of free floor ahead.
        until(crossed)
        processes.stop("green.executor", number=signal.SIGKILL)
        killed = crossed()
        until(lambda: any(row["t"] > killed + 4 for row in rows()))
    trace = ltlpsi.load_trace(tmp_path / "trace.jsonl")
    way = [(t, point) for t, robot, point in poses(trace) if robot == "green" and t > killed - 0.25]
    # In Gazebo a robot at rest creeps by a tenth of a millimetre a second.
    stopped = next(t for t, point in way if math.dist(point, way[-1][1]) < 0.005) - killed
    rolled = math.dist(way[0][1], way[-1][1])
    print(f"\ngreen stood still {stopped:.2f} s after the kill, {rolled:.2f} m further on")
    assert trace.rows[-1].t > killed + 3
    assert 0.05 < rolled < 0.4 and stopped < 2


def test_without_the_watchdog_a_drive_goes_on_until_a_wall_stops_it(domain, tmp_path):
    data = ltlpsi.mission_to_data(ltlpsi.load_mission(TASK1))
    data["robots"]["green"]["pose"] = [2, 7.5, 0]
    seen = []
    with Processes(os.environ, tmp_path) as processes:
        processes.start("gazebo", gazebo(ltlpsi.mission_from_data(data), tmp_path).command())
        rclpy.init()
        try:
            probe = rclpy.create_node("probe")
            probe.create_subscription(Odometry, "/gazebo/green/odom", seen.append, 10)
            drive = probe.create_publisher(Twist, "/gazebo/green/cmd_vel", 1)
            until(
                lambda: rclpy.spin_once(probe, timeout_sec=0.1) or (seen and drive.get_subscription_count())
            )
            begun, twist = seen[-1].header.stamp.sec, Twist()
            twist.linear.x = 0.3
            drive.publish(twist)
            until(lambda: rclpy.spin_once(probe, timeout_sec=0.1) or seen[-1].header.stamp.sec > begun + 8)
        finally:
            rclpy.shutdown()
    # Room D ends at x = 4. Less half a wall and the robot's radius, that is 3.725.
    assert seen[-1].pose.pose.position.x == pytest.approx(3.725, abs=0.02)
