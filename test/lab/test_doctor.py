"""`ltlpsi doctor`, in the paper's lab and with one thing wrong at a time."""

import sys

import pytest
from geometry_msgs.msg import PoseStamped, TwistStamped
from standins.bases import Wheels
from standins.bench import MOCAP, ada
from standins.room import PLAIN, RE1, papers_lab
from standins.serving import Server
from standins.stretch import Stretch
from support.fleet import ear
from support.user_files import ROOT, WAREHOUSE, edited, ltlpsi, written

from ltlpsi.commands import doctor
from ltlpsi_executor.checkup.examination import Examination
from ltlpsi_executor.lab.lab_file import load_lab
from ltlpsi_model.mission_file import load_mission
from ltlpsi_ros import topics
from ltlpsi_ros.interfaces import msg

pytestmark = pytest.mark.usefixtures("vendor_messages")

LAB = ROOT / "config" / "lab.yaml"
ADA = {"robots": {"ada": {"pose": {}}}}


def examined(bench, lab, only=None, meanwhile=lambda: None):
    examination = Examination(bench, bench.mission, lab, only)
    for step in range(30):
        bench.step()
        meanwhile()
        examination.begin() if step == 10 else examination.listen()
    return examination.findings()


def told(findings, level="fault"):
    return [f"{finding.subject}: {finding.words}" for finding in findings if finding.level == level]


def warehouse(bench, task="task2"):
    bench.mission = load_mission(WAREHOUSE / f"{task}.yaml")
    bench.room = papers_lab(bench, bench.mission, cart_in_the_doorway=True)
    return bench.room.devices


def plain(bench, pose=(2.5, 1.5, 1.0)):
    room = bench.furnish(ada("F east_c^1", pose=pose), {"ada": PLAIN})
    return bench.add(Wheels(room, "ada", "/ada/cmd_vel"))


def test_the_paper_s_lab_has_no_fault_and_nothing_is_sent_to_it(bench):
    devices = warehouse(bench)
    findings = examined(bench, load_lab(LAB, bench.mission))
    assert told(findings) == []
    assert "cart pose: /rigid_bodies, 20 Hz, reliable, frame 'map'; at (6.00, 3.00)" in "\n".join(
        told(findings, "ok")
    )
    assert any(
        "radius is 0.25 m; it drives with its platform's 0.51 m" in note for note in told(findings, "note")
    )
    assert not any(devices[name].heard for name in bench.mission.robots) and not devices["green"].calls


def test_all_of_a_lab_s_faults_are_found_at_once(bench, tmp_path):
    devices = warehouse(bench)
    devices["green"].homed, devices["orange"].stopped, devices["pink"].clock_error = False, True, 0.4
    devices["pink scan"].works = False
    devices["mocap"].faults.update(cart="zeros", blue="silent")
    text = edited("{body: 2,", "{body: pinky,", text=LAB.read_text())
    findings = examined(bench, load_lab(written(tmp_path, text, "lab.yaml"), bench.mission))
    faults = dict(fault.split(": ", 1) for fault in told(findings))
    expected = {
        **dict.fromkeys(
            ("green base", "green pickup", "green dropoff", "green push"), "/green/home_the_robot"
        ),
        "orange base": "emergency_stop is engaged",
        "pink pose": "has no body 'pinky', only 1, 2, 4 and 5",
        "pink scan": "no frames come on /pink/camera/aligned_depth_to_color/image_raw",
        "pink clock": "0.40 s ahead of this computer's clock. Run chrony",
        "cart pose": "the pose is all zeros",
    }
    assert {
        subject: expected.get(subject, "?") in words for subject, words in faults.items()
    } == dict.fromkeys(expected, True)
    assert any(note.startswith("blue pose") for note in told(findings, "note"))


@pytest.mark.parametrize(
    "mocap, words",
    [
        ({"up": "z"}, "With 'up: y' in the lab file it would stand upright in west"),
        ({"origin": [9, 4.5, 0]}, "it is at (5.50, 1.50), in east, and should start in west"),
        ({"origin": [7.45, 4.5, 0]}, "on the border of west"),
        ({"offset": [0, 0, 0, 1.57, 0, 0]}, "it leans by 90 degrees"),
        ({"frame": "world"}, "in the frame 'map', not 'world'"),
        (
            {"topic": "/vrpn/{body}/pose"},
            "nothing publishes /vrpn/ada/pose (but there is /vrpn_mocap/ada/pose)",
        ),
    ],
)
def test_a_pose_that_is_wired_wrongly_is_a_fault(bench, mocap, words):
    plain(bench)
    (fault,) = told(examined(bench, bench.read(ADA | {"mocap": MOCAP | mocap})))
    assert fault.startswith("ada pose: ") and words in fault


@pytest.mark.parametrize(
    "state, words",
    [
        ({"every": 3}, "Hz, and 12 Hz are needed"),
        ({"faults": {"ada": "frozen"}}, "frozen. The cameras may not see it"),
        ({"faults": {"ada": "silent"}}, "no pose comes on /vrpn_mocap/ada/pose"),
        ({"faults": {"ada": "jump"}}, "a marker pattern of its own"),
        ({"clock_error": -0.5}, "0.50 s behind this computer's clock"),
    ],
)
def test_a_bad_feed_is_a_fault(bench, state, words):
    plain(bench)
    bench.step()
    vars(bench.mocap).update(state)
    (fault,) = told(examined(bench, bench.read(ADA)))
    assert words in fault


def test_a_best_effort_feed_is_fine_and_an_executor_s_clock_is_compared(bench):
    plain(bench)
    reports = bench.create_publisher(msg.Report, topics.REPORTS, topics.lossy())
    findings = examined(
        bench,
        bench.read(ADA),
        meanwhile=lambda: reports.publish(msg.Report(robot="ada", stamp=bench.now() - 3)),
    )
    assert "20 Hz, best effort" in told(findings, "ok")[0]
    assert told(findings)[0].startswith("ada clock: the stamps of its executor are 3.00 s behind")


def test_peers_of_another_type_are_told_apart_from_missing_ones(bench):
    from control_msgs.action import ParallelGripperCommand

    bench.furnish(ada("F lift_c^1", "arm"), {"ada": PLAIN})
    grip = {"driver": "gen3", "gripper": "gripper_command", "sequence": [{"gripper": 0}]}
    lab = bench.read({"robots": {"ada": {"pose": {"driver": "odometry"}, "actions": {"lift": grip}}}})
    # A DDS participant gives a name one type only, so these get their own.
    with ear() as other:
        Server(other.node, ParallelGripperCommand, "/ada/robotiq_gripper_controller/gripper_cmd")
        other.listen(TwistStamped, "/ada/cmd_vel", 1)
        other.node.create_publisher(PoseStamped, "/ada/odom", 1)
        bench.until(lambda: bench.count_publishers("/ada/odom"), 1e6)
        faults = "\n".join(told(examined(bench, lab)))
    assert "/ada/cmd_vel is geometry_msgs/msg/TwistStamped, not geometry_msgs/msg/Twist" in faults
    assert "/ada/odom is geometry_msgs/msg/PoseStamped, not nav_msgs/msg/Odometry" in faults
    assert "ParallelGripperCommand, not control_msgs/action/GripperCommand" in faults


def test_one_name_with_two_types_is_a_fault(bench):
    bench.add(Wheels(bench.furnish(ada("F lift_c^1", "arm"), {"ada": PLAIN}), "ada", "/ada/cmd_vel"))
    lift = {"driver": "topic", "topic": "cmd_vel", "type": "std_msgs/Bool"}
    lab = bench.read({"robots": {"ada": {"pose": {}, "actions": {"lift": lift}}}})
    assert told(examined(bench, lab))[0].startswith("ada lift: two drivers give /ada/cmd_vel different types")


def test_a_stock_stretch_is_found_outside_its_namespace_and_two_are_a_fault(bench):
    room = bench.furnish(ada("F east_c^1"), {"ada": RE1})
    bench.add(Stretch(room, "ada", ""))
    robot = {"pose": {}, "platform": "stretch_re1"}
    (fault,) = told(examined(bench, bench.read({"robots": {"ada": robot}})))
    assert "(but there is /mode)" in fault and "stretch.launch.py" in fault
    stock = bench.read({"robots": {"ada": robot | {"base": {"namespace": "/"}}}})
    assert told(examined(bench, stock)) == []
    bench.add(Stretch(room, "ada", ""))
    assert "all publish /mode" in told(examined(bench, stock))[0]


def test_what_a_computer_lacks_is_a_fault_only_on_the_robot_s_own(bench):
    bench.add(Wheels(bench.furnish(ada("F lamp^1", "light"), {"ada": PLAIN}), "ada", "/ada/cmd_vel"))
    lab = bench.read(
        {"robots": {"ada": {"pose": {}, "actions": {"lamp": {"driver": "beep", "player": "no-such"}}}}}
    )
    assert told(examined(bench, lab)) == []
    assert "has no program 'no-such'" in told(examined(bench, lab, "ada"))[0]


def test_the_command_says_what_to_start_and_install_in_an_empty_lab(domain, monkeypatch):
    monkeypatch.setattr(doctor, "LISTEN", 0.1)
    monkeypatch.setitem(sys.modules, "mocap4r2_msgs.msg", None)
    answer = ltlpsi("doctor", WAREHOUSE / "task1.yaml", "--lab", LAB, "--robot", "blue", "--timeout", 0.1)
    assert answer.status == 1 and answer.out.splitlines()[-1].endswith(f"faults with ROS_DOMAIN_ID={domain}")
    assert (
        "mocap4r2-msgs" in answer.out
        and "blue base: nothing publishes /blue/mode. Start the driver" in answer.out
    )


@pytest.mark.parametrize(
    "words", [["--lab", WAREHOUSE / "map.yaml"], ["--lab", "none"], ["--lab", LAB, "--robot", "x"]]
)
def test_bad_input_gives_status_2(words):
    answer = ltlpsi("doctor", WAREHOUSE / "task1.yaml", *words)
    assert answer.status == 2 and answer.err and not answer.out
