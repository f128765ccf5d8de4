"""Pose feeds, and what a robot does when it loses them."""

import json
import math
from dataclasses import replace

import pytest
from standins.bases import STOP, Wheels
from standins.bench import MOCAP, ada
from standins.room import PLAIN

from ltlpsi_executor.lab.frames import Frame
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.robots import Robot, RobotState
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg

pytestmark = pytest.mark.usefixtures("vendor_messages")

LAB = {"robots": {"ada": {"pose": {}}}}
HALF = math.sqrt(0.5)


def plain(bench, mission=None, **room):
    mission = mission or ada("F east_c^1")
    names = [*mission.robots, *(robot.name for robot in room.get("outsiders", ()))]
    room = bench.furnish(mission, dict.fromkeys(names, PLAIN), **room)
    return [bench.add(Wheels(room, name, f"/{name}/cmd_vel")) for name in mission.robots][0]


@pytest.mark.parametrize(
    "frame, position, quaternion, expected",
    [
        (Frame(), (1, 2, 0.3), (0, 0, HALF, HALF), (1, 2, math.pi / 2)),
        (Frame("y"), (1, 0.3, 2), (0, HALF, 0, HALF), (1, -2, math.pi / 2)),
        (Frame(origin=(10, 20, math.pi / 2)), (1, 2, 0), (0, 0, 0, 1), (8, 21, math.pi / 2)),
        (Frame(offset=(0.5, 0.1, 0.2)), (1, 2, 0), (0, 0, HALF, HALF), (0.9, 2.5, math.pi / 2 + 0.2)),
        (
            Frame("y", (6, 4, 0), (0, 0, math.pi / 2), ahead=0.15),
            (1, 1.3, 2),
            (0, 0, 0, 1),
            (7, 2.15, math.pi / 2),
        ),
        # Markers on top of a mast that leans forwards by 0.1 rad.
        (
            Frame(offset=(0, 0, -1, 0, 0, 0)),
            (math.sin(0.1), 0, 1),
            (0, math.sin(0.05), 0, math.cos(0.05)),
            (0, 0, 0),
        ),
    ],
)
def test_a_frame_puts_a_body_on_the_map(frame, position, quaternion, expected):
    assert frame.place(position, quaternion) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "position, quaternion", [((1, 2, 0), (0, 0, 0, 0)), ((1, 2, math.inf), (0, 0, 0, 1))]
)
def test_what_is_no_pose_is_not_a_number(position, quaternion):
    assert all(map(math.isnan, Frame().place(position, quaternion)))


@pytest.mark.parametrize("kind", ["pose_stamped", "odometry", "rigid_bodies"])
def test_each_kind_of_feed_gives_the_true_pose(bench, kind):
    plain(bench, ada("F east_c^1", pose=(1, 2, 2.5)), mocap=kind)
    mocap = MOCAP | {"driver": kind} | ({"topic": "/rigid_bodies"} if kind == "rigid_bodies" else {})
    bench.wire(LAB | {"mocap": mocap})
    bench.until(lambda: not bench.problems())
    assert bench.rigs["ada"].sense(bench.now()) == pytest.approx((1, 2, 2.5), abs=0.005)


@pytest.mark.parametrize(
    "fault, words",
    [
        ("silent", "silent"),
        ("frozen", "frozen"),
        ("zeros", "zeros"),
        ("nan", "not a number"),
        ("jump", "jumped"),
    ],
)
def test_a_robot_that_loses_tracking_stops_fires_nothing_and_goes_on(bench, fault, words):
    wheels = plain(bench, ada("F east_c^1", pose=(3.2, 1.5, 0)))
    bench.start(LAB)
    bench.until(lambda: bench.room.world.pose("ada")[0] > 3.94)
    assert bench.speed_of() > 0.15
    bench.mocap.faults["ada"], lost = fault, bench.now()
    bench.run(2)
    assert max(when for when, command in wheels.heard if command != STOP) + 0.05 - lost <= 0.3
    assert bench.speed_of() == 0 and bench.said(words) and "west_c" in bench.label()
    del bench.mocap.faults["ada"]
    assert bench.finish() == "completed" and bench.room.world.region("ada") == "east"


def test_a_robot_that_is_not_tracked_begins_no_step(bench):
    plain(bench, ada("F lift_c^1", "arm"))
    bench.wire({"robots": {"ada": {"pose": {}, "actions": {"lift": {"driver": "wait", "seconds": 0.2}}}}})
    bench.load()
    bench.mocap.faults["ada"] = "silent"
    bench.run(0.3)
    bench.start()
    bench.run(1)
    assert bench.label() == {"west_c"}
    del bench.mocap.faults["ada"]
    assert bench.finish(2) == "completed"


@pytest.mark.parametrize("clock_error", [0.0, -7.0])
def test_a_robot_whose_poses_come_a_second_late_stands_until_they_catch_up(bench, clock_error):
    plain(bench, ada("F east_c^1", pose=(1, 1.5, 0)))
    bench.mocap.clock_error = clock_error
    bench.start(LAB)
    bench.until(lambda: bench.speed_of() > 0.2)
    bench.mocap.backlog = 20
    bench.run(2.5)
    assert bench.speed_of() == 0 and bench.said("come late")
    bench.mocap.backlog = 0
    bench.until(lambda: bench.speed_of() > 0.2, 3)


@pytest.mark.parametrize(
    "heading, pose, words",
    [
        (0, {"body": "box"}, "told to drive"),
        (math.pi, {"offset": [0, 0, math.pi]}, "told to drive"),
        (0, {"body": "askew"}, "told to turn"),
    ],
    ids=["another body", "facing backwards", "another body that faces away"],
)
def test_a_robot_whose_pose_does_not_follow_it_stands_until_the_operator_has_looked(
    bench, heading, pose, words
):
    things = {"box": (1, 1.5, 0), "askew": (1, 1.5, 2)}
    plain(bench, ada("F east_c^1", pose=(2, 1.5, heading)), things=things)
    bench.start({"robots": {"ada": {"pose": pose}}})
    bench.until(lambda: bench.said(words), 6)
    bench.run(1)
    assert bench.room.world.velocity("ada") == STOP
    assert math.dist(bench.room.world.pose("ada")[:2], (2, 1.5)) < 0.5
    bench.coordinator.pause(bench.now())
    bench.run(0.2)
    bench.coordinator.resume(bench.now())
    bench.until(lambda: bench.room.world.velocity("ada") != STOP, 2)


def test_poses_in_another_frame_are_not_believed(bench):
    plain(bench)
    bench.wire(LAB | {"mocap": MOCAP | {"frame": "world"}})
    bench.run(1)
    assert "in the frame 'map', not 'world'" in bench.problems()
    assert bench.rigs["ada"].sense(bench.now()) is None


def test_wheel_odometry_may_repeat_its_pose_but_not_its_stamp(bench):
    plain(bench, mocap="odometry")
    bench.wire(LAB | {"mocap": MOCAP | {"driver": "odometry", "noise_free": True}})
    bench.run(0.2)
    bench.mocap.faults["ada"] = "frozen"
    bench.run(1)
    assert not bench.problems()
    stamp = bench.room.stamp()
    bench.room.stamp = lambda error=0.0: stamp
    bench.run(0.3)
    assert "silent" in bench.problems()


def test_a_robot_keeps_clear_of_one_that_is_not_in_the_mission_and_of_objects(bench):
    idle = Robot("bob", RobotState("west"), pose=(2, 1.3, 0))
    plain(bench, ada("F east_c^1", pose=(1, 1.5, 0)), outsiders=[idle], things={"box": (3.0, 2.3, 0)})
    bench.start({"robots": {"ada": {"pose": {}}, "bob": {"pose": {}}}, "objects": {"box": {"radius": 0.4}}})
    gaps = []
    bench.until(
        lambda: (
            gaps.append(math.dist(bench.room.world.pose("ada")[:2], (3, 2.3))) or "east_c" in bench.label()
        )
    )
    assert not bench.room.world.collisions and min(gaps) > 0.25 + 0.4


def two_robots(bench):
    bob = {"start": "west", "capabilities": ["motion"], "pose": [0.6, 0.6, 0]}
    plain(bench, ada("F east_c^1 & F east_c^2", pose=(0.6, 2.4, 0), bob=bob))


def test_a_robot_is_not_ready_before_it_has_seen_the_others(bench):
    two_robots(bench)
    bench.mocap.faults["bob"] = "silent"
    bench.wire({"robots": {"ada": {"pose": {}}, "bob": {"pose": {}}}})
    bench.run(1)
    assert bench.problems() == "no pose of bob has come yet"


def test_a_robot_stands_while_one_that_it_cannot_see_is_driving(bench):
    two_robots(bench)
    bench.mission = replace(bench.mission, distinct=(("1", "2"),))
    bench.start({"robots": {"ada": {"pose": {}}, "bob": {"pose": {}}}})
    bench.until(lambda: bench.speed_of() > 0.2 and bench.speed_of("bob") > 0.2)
    bench.rigs["ada"]._sight._feeds["bob"][1].take = lambda: None
    bench.run(1.5)
    assert bench.speed_of() == 0 and bench.said("bob is driving nearby")


def test_a_malformed_claim_is_ignored_and_logged_once(bench, monkeypatch):
    plain(bench)
    logged = []
    monkeypatch.setattr(bench.get_logger(), "warning", logged.append)
    bench.start(LAB)
    stray = bench.create_publisher(msg.Claim, topics.claims("west"), topics.lossy())
    for _ in range(10):
        stray.publish(msg.Claim(robot="eve", route=[msg.Point()]))
        bench.step()
    assert [text.partition(":")[0] for text in logged] == ["ignored a claim of eve"]
    assert "eve" not in bench.rigs["ada"].claims.driving(bench.now())


def test_one_bad_tick_after_a_long_gap_is_not_reported(bench):
    plain(bench)
    bench.wire(LAB)
    bench.load()
    for _ in range(40):
        bench.room.step()
    bench.run(1.5)
    assert not bench.faults


def test_a_robot_with_another_map_than_the_planner_stands(bench):
    plain(bench)
    planner, data = (
        bench.create_publisher(msg.Mission, topics.MISSION, topics.latched()),
        mission_to_data(bench.mission),
    )
    planner.publish(msg.Mission(mission_json=json.dumps(data)))
    bench.start(LAB)
    bench.until(lambda: bench.speed_of() > 0.1)
    planner.publish(msg.Mission(mission_json=json.dumps(data).replace("east", "north")))
    bench.run(1.5)
    assert bench.speed_of() == 0 and bench.said("its map is not the planner's")
