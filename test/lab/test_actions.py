"""Drivers of timed actions and switches, against stand-ins."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from geometry_msgs.msg import PoseWithCovariance
from PIL import Image
from sensor_msgs.msg import CompressedImage
from standins.bases import Boxer, Wheels
from standins.bench import ada
from standins.gen3 import Gen3
from standins.rehearse import HERE
from standins.room import BOXER, PLAIN, RE1
from standins.sensors import Camera
from standins.serving import Server
from standins.stretch import Stretch
from standins.witness import sounding
from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from ltlpsi_model.errors import InputError
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import action

pytestmark = pytest.mark.usefixtures("vendor_messages")

LIFT, LAMP, BLINK = "F lift_c^1", "F lamp^1", "F(lamp^1 & F !lamp^1)"
REACH = {"driver": "stretch_arm", "sequence": [{"lift": 0.3, "gripper": 0.05}, {"arm": 0.3}, {"arm": 0}]}
GRASP = {"driver": "gen3", "sequence": [{"joints": [0, 0.2, 3.1, -2.3, 0, -0.5, 1.57], "gripper": 0.8}]}


def lab(key, driver, **robot):
    return {"robots": {"ada": {"pose": {}, "actions": {key: driver}, **robot}}}


def plain(bench, task, mission=None, **room):
    room = bench.furnish(mission or ada(task, "arm" if "lift" in task else "light"), {"ada": PLAIN}, **room)
    bench.add(Wheels(room, "ada", "/ada/cmd_vel"))
    return room


def stretch_at_work(bench, task=LIFT, pose=(2.5, 1.5, 0)):
    stretch = bench.add(Stretch(bench.furnish(ada(task, "arm", pose=pose), {"ada": RE1}), "ada", "/ada"))
    bench.start(lab("lift", REACH, platform="stretch_re1"))
    return stretch


def test_a_stretch_changes_its_mode_between_driving_and_moving_its_arm(bench):
    stretch = stretch_at_work(
        bench, "F((lift_c & east_c)^1 & F west_c^1) & G(lift -> east_c)^1", (3.4, 1.5, 0)
    )
    assert bench.finish() == "completed"
    assert [call.split("_")[2] for call in stretch.calls] == ["navigation", "position", "navigation"]
    assert stretch.reached == [
        {"joint_lift": 0.3, "gripper_aperture": 0.05},
        {"wrist_extension": 0.3},
        {"wrist_extension": 0.0},
    ]


def test_an_aborted_mission_stops_a_stretch_s_arm_where_it_is(bench):
    stretch = stretch_at_work(bench)
    bench.until(lambda: stretch.joints["wrist_extension"] > 0.1)
    bench.coordinator.abort(bench.now())
    bench.run(2)
    assert stretch.joints["wrist_extension"] < 0.2 and "lift_c" not in bench.label()


@pytest.mark.parametrize(
    "mishap, words",
    [
        (lambda stretch: setattr(stretch, "stopped", True), "run-stopped"),
        (lambda stretch: stretch.arm.end("abort"), "its goal was aborted"),
        (lambda stretch: stretch.arm.end("succeed", error_code=-4, error_string="late"), "error -4 late"),
    ],
)
def test_a_stretch_s_sequence_that_breaks_off_is_not_complete(bench, mishap, words):
    stretch = stretch_at_work(bench)
    bench.until(lambda: "lift" in bench.label())
    mishap(stretch)
    assert bench.finish() != "completed" and "lift_c" not in bench.label()
    assert any(text.startswith("lift failed") and words in text for text in bench.faults)


@pytest.mark.parametrize("gripper", ["gripper_command", "parallel_gripper_command"])
def test_a_gen3_takes_the_short_way_at_a_safe_speed_and_grips(bench, gripper):
    arm = bench.add(Gen3(plain(bench, LIFT), "/ada", parallel="parallel" in gripper))
    bench.start(lab("lift", GRASP | {"gripper": gripper}))
    assert bench.finish() == "completed"
    assert list(arm.reached[0].values()) == pytest.approx(GRASP["sequence"][0]["joints"])
    assert arm.reached[1:] == [{"gripper": 0.8}]
    # Joint 3 reads -3.14 at first. The limit is 1.22 rad/s, and a cubic's peak is 1.5 times its mean.
    assert arm.farthest < 0.6 and 1.5 * arm.fastest < 1.22


def test_a_gen3_that_reports_success_without_moving_has_failed(bench):
    bench.add(Gen3(plain(bench, LIFT), "/ada")).faulted = True
    bench.start(lab("lift", GRASP | {"gripper": "parallel_gripper_command"}))
    assert bench.finish() != "completed" and bench.said("the arm did not get there")


def boxer_at_work(bench, task, **options):
    """Its arm is on the way out. The cart is where `until` wants it, but is not seen."""
    room = bench.furnish(ada(task, "arm"), {"ada": BOXER}, things={"cart": (7.0, 2.5, 0.0)})
    boxer, arm = bench.add(Boxer(room, "ada", "/ada")), bench.add(Gen3(room, "/ada"))
    bench.mocap.faults["cart"] = "silent"
    sequence = [{"joints": [0, 1.0, -3.1, -1, 0, 0, 1.57]}, {"joints": arm.angles}]
    reach = {"driver": "gen3", "sequence": sequence, **options}
    wired = lab("lift", reach, platform="boxer", pose={"offset": [-0.15, 0, 0]})
    bench.start(wired | {"objects": {"cart": None}})
    bench.until(lambda: arm.angles[1] > 0.3)
    return boxer, arm


def test_a_boxer_s_emergency_stop_halts_its_arm_and_its_safety_stop_does_not(bench):
    boxer, arm = boxer_at_work(bench, LIFT, retries=1)
    boxer.something_near = True
    bench.until(lambda: arm.angles[1] > 0.5, 2)
    boxer.stopped = True
    bench.run(2)
    assert arm.angles[1] < 0.6 and len(arm.arm.requests) == 1
    assert any(text.startswith("lift failed") and "emergency_stop" in text for text in bench.faults)


def test_a_boxer_whose_arm_was_interrupted_stands_until_it_is_folded(bench):
    until = {"object": "cart", "reaches": [7, 2.5], "distance": 1, "cancel": True}
    _, arm = boxer_at_work(bench, "F(lift_c^1 & F east_c^1) & G(lift -> west_c)^1", until=until)
    del bench.mocap.faults["cart"]
    bench.until(lambda: bench.said("its Gen3 was interrupted"), 3)
    assert bench.room.world.pose("ada") == (2.5, 1.5, 0)
    arm.angles = [0, -0.35, 3.14, -2.54, 0, -0.87, 1.57]
    bench.until(lambda: bench.speed_of() > 0.1, 3)


def pushing(bench, driver, **until):
    room = plain(bench, LIFT, things={"cart": (4.0, 1.5, 0.0)})
    rule = {"object": "cart", "distance": 0.5, **until}
    bench.start(lab("lift", driver | {"until": rule}) | {"objects": {"cart": None}})
    return room


def shove(bench):
    for step in range(20):
        bench.room.things["cart"] = (4 + step / 20, 1.5, 0.0)
        bench.step()


@pytest.mark.parametrize("until", [{"leaves": [4, 1.5]}, {"reaches": [5, 1.5]}])
def test_an_object_completes_an_action(bench, until):
    pushing(bench, {"driver": "wait", "seconds": 0}, **until)
    bench.run(2)
    assert "lift" in bench.label()
    shove(bench)
    assert bench.finish(2) == "completed"


@pytest.mark.parametrize("fault", ["zeros", "jump", "nan"])
def test_an_object_that_is_not_tracked_completes_nothing(bench, fault):
    pushing(bench, {"driver": "wait", "seconds": 0}, leaves=[4, 1.5])
    bench.mocap.faults["cart"] = fault
    bench.run(3)
    assert "lift" in bench.label()


@pytest.mark.parametrize("cancel", [False, True])
def test_an_object_interrupts_the_driver_only_if_told_to(bench, cancel):
    pushing(bench, {"driver": "wait", "seconds": 100}, leaves=[4, 1.5], cancel=cancel)
    shove(bench)
    bench.run(1)
    assert ("lift_c" if cancel else "lift") in bench.label()


def frames(folder):
    return sorted(Path(folder, "ltlpsi", "frames", "ada", "lamp").glob("[0-9]*"))


@pytest.mark.parametrize("depth, pixels", [(False, [(3, 2, 1), (6, 5, 4)]), (True, [1000, 2000])])
def test_a_camera_is_on_once_a_stamped_frame_is_on_disk(bench, tmp_path, depth, pixels):
    bench.add(Camera(plain(bench, BLINK), "/ada/image", depth))
    bench.wire(lab("lamp", {"driver": "camera", "topic": "image"}))
    bench.load()
    bench.run(1)
    assert not frames(tmp_path)
    began = bench.now()
    bench.start()
    bench.until(lambda: "lamp" in bench.label() or bench.coordinator.outcome, 1e6)
    first = frames(tmp_path)[0]
    with Image.open(first) as picture:
        assert [picture.getpixel((x, 1)) for x in (0, 1)] == pixels
    assert began < float(first.stem) <= bench.now()
    assert bench.finish(1e6) == "completed"
    saved = frames(tmp_path)
    bench.run(2)
    assert frames(tmp_path) == saved


def test_compressed_frames_are_saved_as_they_come(bench, tmp_path):
    plain(bench, LAMP)
    publisher, jpeg = bench.create_publisher(CompressedImage, "/ada/image", 1), b"\xff\xd8 any"
    bench.add(type("Sender", (), {"tick": lambda *_: publisher.publish(CompressedImage(data=jpeg))})())
    bench.start(lab("lamp", {"driver": "camera", "topic": "image", "compressed": True}))
    assert bench.finish(1e6) == "completed"
    assert {(path.suffix, path.read_bytes()) for path in frames(tmp_path)} == {(".jpg", jpeg)}


def test_a_camera_whose_frames_cease_is_off_and_stops_the_robot(bench):
    mission = ada("F east_c^1 & (!east^1 U lamp^1) & G(lamp^1 -> G lamp^1)", "light", pose=(0.5, 1.5, 0))
    camera = bench.add(Camera(plain(bench, LAMP, mission), "/ada/camera/color/image_raw"))
    bench.start(lab("lamp", "camera"))
    bench.until(lambda: bench.speed_of() > 0.2, 1e6)
    camera.works = False
    assert bench.finish(1e6) != "completed" and bench.said("light is lost: no frames come")
    assert "lamp" not in bench.label() and bench.room.world.region("ada") == "west"


def test_a_camera_that_is_on_from_the_start_records_before_the_robot_is_ready(bench, tmp_path):
    mission = ada("G lamp^1", "light")
    robot = mission.robots["ada"]
    lit = replace(robot, initial=robot.initial._replace(on=frozenset({"lamp"})))
    bench.add(
        Camera(plain(bench, LAMP, replace(mission, robots={"ada": lit})), "/ada/camera/color/image_raw")
    )
    bench.wire(lab("lamp", "camera"))
    bench.until(lambda: not bench.problems(), 1e6)
    assert frames(tmp_path)


def test_a_beep_sounds_while_it_is_on(bench, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{HERE / 'bin'}:{os.environ['PATH']}")
    plain(bench, BLINK)
    bench.start(lab("lamp", "beep"))
    bench.until(lambda: sounding(tmp_path, "ada"), 1e6)
    assert bench.finish(1e6) == "completed" and not sounding(tmp_path, "ada")


def test_a_beep_that_cannot_be_played_is_not_on(bench):
    plain(bench, LAMP)
    bench.start(lab("lamp", {"driver": "beep", "player": ["false"]}))
    assert bench.finish(1e6) != "completed" and bench.said("false ended with status 1")


def service(bench, success=True):
    heard = []

    def answer(request, response):
        heard.append(request.data)
        return SetBool.Response(success=success, message="no power")

    bench.create_service(SetBool, "/ada/relay", answer)
    return heard, {"driver": "service", "service": "relay", "type": "std_srvs/srv/SetBool"}


def test_a_service_sets_a_switch(bench):
    plain(bench, BLINK)
    heard, driver = service(bench)
    bench.start(lab("lamp", driver | {"on": {"data": True}, "off": {}}))
    assert bench.finish() == "completed" and heard == [True, False]


def test_a_service_that_refuses_is_asked_as_often_as_the_lab_file_says(bench):
    plain(bench, LIFT)
    heard, driver = service(bench, success=False)
    bench.start(lab("lift", driver | {"request": {"data": "yes"}, "retries": 2}))
    assert bench.finish() != "completed" and heard == [True] * 3 and bench.said("refused: no power")


def test_a_topic_sets_a_switch(bench):
    plain(bench, BLINK)
    heard = []
    bench.create_subscription(Bool, "/relay", lambda message: heard.append(message.data), topics.reliable(10))
    driver = {"driver": "topic", "topic": "/relay", "type": "std_msgs/Bool", "on": {"data": True}, "off": {}}
    bench.start(lab("lamp", driver))
    assert bench.finish() == "completed" and heard == [True, False]


def test_a_message_begins_an_action_that_takes_its_nominal_time(bench):
    plain(bench, LIFT)
    heard = []
    bench.create_subscription(PoseWithCovariance, "/ada/aim", heard.append, 10)
    message = {"pose": {"position": {"x": 2}}, "covariance": ["0.5"] * 36}
    bench.start(
        lab(
            "lift",
            {
                "driver": "topic",
                "topic": "aim",
                "type": "geometry_msgs/PoseWithCovariance",
                "message": message,
            },
        )
    )
    assert bench.until(lambda: "lift_c" in bench.label()) == pytest.approx(4, abs=0.25)
    assert [(m.pose.position.x, m.pose.orientation.w, m.covariance[35]) for m in heard] == [(2.0, 1.0, 0.5)]


def test_a_goal_lasts_until_its_result_and_is_cancelled_at_its_timeout(bench):
    plain(bench, LIFT)
    server = Server(bench, action.Perform, "/ada/crane")
    driver = {
        "driver": "goal",
        "server": "crane",
        "type": "ltlpsi_msgs/action/Perform",
        "goal": {"action": "up"},
    }
    bench.start(lab("lift", driver | {"timeout": 1, "retries": 1}))
    bench.until(lambda: server.active() and len(server.requests) == 2)
    assert [request.action for request in server.requests] == ["up", "up"] and "lift_c" not in bench.label()
    server.end("succeed")
    assert bench.finish(1) == "completed"


def test_fields_that_do_not_fit_their_type_are_all_told_with_their_lines(bench):
    plain(bench, LIFT)
    message = {"hieght": 1, "width": -1, "is_bigendian": 256, "data": "x", "header": {"stamp": {"sec": 1.5}}}
    with pytest.raises(InputError) as caught:
        bench.wire(
            lab("lift", {"driver": "topic", "topic": "a", "type": "sensor_msgs/Image", "message": message})
        )
    mistakes = caught.value.mistakes
    assert [mistake.excerpt.split('"')[1] for mistake in mistakes] == [
        "hieght",
        "width",
        "is_bigendian",
        "data",
        "sec",
    ]
    assert "Did you mean 'height'?" in mistakes[0].message


def test_a_missing_vendor_package_is_named_with_the_way_to_install_it(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "control_msgs.action", None)
    monkeypatch.setenv("ROS_DISTRO", "humble")
    plain(bench, LIFT)
    with pytest.raises(InputError, match="sudo apt install ros-humble-control-msgs"):
        bench.wire(lab("lift", GRASP))
