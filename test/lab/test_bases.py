"""Base drivers against stand-ins, and the geofence under them."""

import math
from dataclasses import replace

import pytest
from geometry_msgs.msg import TwistStamped
from standins.bases import STOP, Boxer, Nav2, Wheels
from standins.bench import ada
from standins.room import BOXER, PLAIN, STRETCH_2
from standins.stretch import Stretch
from std_msgs.msg import Bool

from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_ros import topics

pytestmark = pytest.mark.usefixtures("vendor_messages")

BASES = {
    "twist": ({}, PLAIN, lambda room: Wheels(room, "ada", "/ada/cmd_vel")),
    "twist_stamped": (
        {"base": "twist_stamped"},
        PLAIN,
        lambda room: Wheels(room, "ada", "/ada/cmd_vel", TwistStamped),
    ),
    "stretch": ({"platform": "stretch_2"}, STRETCH_2, lambda room: Stretch(room, "ada", "/ada")),
    "boxer": (
        {"platform": "boxer", "base": {"namespace": "/api"}},
        BOXER,
        lambda room: Boxer(room, "ada", "/api"),
    ),
    "nav2": ({"base": "nav2"}, PLAIN, lambda room: Nav2(room, "ada")),
}


def rigged(bench, kind, mission=None):
    entry, build, make = BASES[kind]
    device = bench.add(make(bench.furnish(mission or ada("F east_c^1"), {"ada": build})))
    # The Boxer's markers are at the middle of its footprint, ahead of its axle.
    bench.wire({"robots": {"ada": {"pose": {"offset": [-0.15 * (kind == "boxer"), 0, 0]}, **entry}}})
    return device


@pytest.mark.parametrize("kind", BASES)
def test_a_base_waits_for_the_operator_and_then_takes_its_robot_through_a_door(bench, kind):
    device = rigged(bench, kind, ada("F east_c^1", pose=(2.6, 1.0, 1.0)))
    bench.load()
    bench.run(2)
    assert bench.room.world.pose("ada") == (2.6, 1.0, 1.0) and not getattr(device, "calls", None)
    bench.start()
    assert bench.finish() == "completed"
    assert bench.room.world.region("ada") == "east" and not bench.room.world.collisions


def run_amok(bench):
    """From now on the pilot asks for full speed ahead."""
    pilot = bench.rigs["ada"].motion.pilot
    honest = pilot.tick
    pilot.tick = lambda *given: replace(honest(*given), command=(0.3, 0.0))
    bench.rigs["ada"].pause(False)
    bench.rigs["ada"].pause = lambda paused: None


@pytest.mark.parametrize("kind", [kind for kind in BASES if kind != "nav2"])
def test_the_geofence_stops_a_base_that_is_steered_at_a_forbidden_door(bench, kind):
    rigged(bench, kind, ada("G west_c^1", pose=(2.4, 1.5, 0)))
    bench.start()
    run_amok(bench)
    bench.until(lambda: bench.speed_of() > 0.25)
    bench.until(lambda: bench.speed_of() < 0.005)
    bench.run(2)
    assert 3.6 < bench.room.world.pose("ada")[0] < 4


def test_the_geofence_allows_for_a_longer_timeout_of_the_poses(bench):
    bench.add(
        Wheels(bench.furnish(ada("G west_c^1", pose=(2.4, 1.5, 0)), {"ada": PLAIN}), "ada", "/ada/cmd_vel")
    )
    bench.start({"robots": {"ada": {"pose": {"timeout": 2}}}})
    run_amok(bench)
    bench.until(lambda: bench.room.world.pose("ada")[0] > 3.6)
    bench.mocap.faults["ada"] = "silent"
    bench.run(3)
    assert bench.room.world.region("ada") == "west"


def test_stamped_twists_carry_the_time_and_the_frame(bench):
    wheels = rigged(bench, "twist_stamped")
    bench.load()
    bench.until(lambda: wheels.heard)
    header = wheels.message.header
    assert header.frame_id == "base_link"
    assert header.stamp.sec == pytest.approx(bench.get_clock().now().nanoseconds / 1e9, abs=60)


def test_a_held_base_is_sent_zeros_and_then_left_alone(bench):
    wheels = rigged(bench, "twist")
    bench.start()
    bench.until(lambda: bench.speed_of() > 0.2)
    bench.coordinator.pause(bench.now())
    bench.run(3)
    assert wheels.heard[-1][1] == STOP and bench.now() - wheels.heard[-1][0] > 1.5


def test_a_base_is_stopped_when_its_executor_ends(bench):
    wheels = rigged(bench, "twist")
    bench.start()
    bench.until(lambda: bench.speed_of() > 0.2)
    bench.rigs.pop("ada").close()
    bench.step()
    assert wheels.heard[-1][1] == STOP


def test_a_stretch_is_put_in_navigation_mode_and_no_wheel_is_asked_for_too_much(bench):
    stretch = rigged(bench, "stretch", ada("F east_c^1", pose=(1.5, 0.6, 0)))
    bench.start()
    bench.until(lambda: bench.speed_of() > 0.25)
    assert stretch.calls == ["switch_to_navigation_mode"] and stretch.dropped == 0
    assert any(w for _, (v, w) in stretch.heard if v > 0.1)
    assert max(abs(v) + 0.3153 / 2 * abs(w) for _, (v, w) in stretch.heard) <= 0.3 + 1e-9


@pytest.mark.parametrize("kind, words", [("stretch", "run-stopped"), ("boxer", "emergency_stop is engaged")])
def test_a_stopped_base_is_not_driven_and_goes_on_once_released(bench, kind, words):
    device = rigged(bench, kind, ada("F east_c^1", pose=(2.8, 1.5, 0)))
    bench.start()
    bench.until(lambda: bench.speed_of() > 0.1)
    device.stopped, since = True, bench.now()
    bench.run(2)
    assert bench.said(words) and all(command == STOP for when, command in device.heard if when > since + 0.15)
    device.stopped = False
    assert bench.finish() == "completed"


@pytest.mark.parametrize(
    "qos, words", [(topics.latched(), "/halt is engaged"), (topics.reliable(), "nothing has come on /halt")]
)
def test_a_stop_that_was_engaged_before_the_executor_began_is_not_missed(bench, qos, words):
    bench.add(Wheels(bench.furnish(ada("F east_c^1"), {"ada": PLAIN}), "ada", "/ada/cmd_vel"))
    button = bench.create_publisher(Bool, "/halt", qos)
    button.publish(Bool(data=True))
    bench.wire({"robots": {"ada": {"pose": {}, "base": {"stop_topics": "/halt"}}}})
    bench.until(lambda: bench.problems().startswith(words), 1e6)
    button.publish(Bool(data=False))
    bench.until(lambda: not bench.problems(), 1e6)


@pytest.mark.parametrize(
    "change, words",
    [
        (lambda stretch: setattr(stretch, "homed", False), "/ada/home_the_robot"),
        (lambda stretch: setattr(stretch, "mode", "gamepad"), "in gamepad mode"),
        (lambda stretch: stretch.joints.update(wrist_extension=0.4), "arm is out by 0.40 m"),
    ],
)
def test_a_stretch_that_is_unfit_to_drive_is_left_as_it_is(bench, change, words):
    stretch = rigged(bench, "stretch")
    bench.load()
    change(stretch)
    bench.start()
    bench.run(1.5)
    assert bench.said(words) and not stretch.calls and not stretch.heard


def corner():
    """The straight way from west to north leads through the forbidden yard."""

    def square(x, y):
        return {"polygon": [[x, y], [x + 2, y], [x + 2, y + 2], [x, y + 2]]}

    regions = {"west": square(0, 0), "east": square(2, 0), "north": square(2, 2), "yard": square(0, 2)}
    doors = {
        ("west", "east"): [2, 1],
        ("east", "north"): [3, 2],
        ("west", "yard"): [1, 2],
        ("yard", "north"): [2, 3],
    }
    return mission_from_data(
        {
            "task": "F north_c^1 & G !yard_c^1",
            "map": {
                "regions": regions,
                "doors": [{"between": list(p), "at": doors[p], "width": 1.4} for p in doors],
            },
            "robots": {"ada": {"start": "west", "capabilities": ["motion"], "pose": [0.6, 0.8, 0]}},
        }
    )


def test_nav2_is_sent_to_each_door_and_then_through_it(bench):
    nav2 = rigged(bench, "nav2", corner())
    bench.start()
    assert bench.finish() == "completed"
    goals = [request.pose for request in nav2.server.requests]
    places = [bench.room.world.floor.locate((goal.pose.position.x, goal.pose.position.y)) for goal in goals]
    assert places[:4] == ["west", "east", "east", "north"] and set(places[4:]) <= {"north"}
    assert {goal.header.frame_id for goal in goals} == {"map"}
    turn = goals[3].pose.orientation
    assert 2 * math.atan2(turn.z, turn.w) == pytest.approx(math.pi / 2, abs=0.01)


def test_nav2_is_stopped_before_it_cuts_through_a_forbidden_region(bench):
    nav2 = rigged(bench, "nav2", corner())
    nav2.detour = [(1, 3), (3, 3)]
    bench.start()
    heights = []
    bench.until(lambda: heights.append(bench.room.world.pose("ada")[1]) or bench.coordinator.outcome)
    assert 1.5 < max(heights) < 2 and bench.speed_of() == 0
    assert (
        bench.said("Nav2 was stopped: it is about to leave")
        and bench.coordinator.outcome.status != "completed"
    )


def test_a_goal_that_nav2_aborts_fails_the_move(bench):
    rigged(bench, "nav2").fails = True
    bench.start()
    assert bench.finish() != "completed" and bench.said("the move to east failed: Nav2's goal was aborted")


def test_nav2_does_not_go_on_with_an_old_goal_when_it_refuses_the_next(bench):
    nav2 = rigged(bench, "nav2", ada("F east_c^1", pose=(2, 1.5, 0)))
    nav2.TOLERANCE = 0.01
    bench.start()
    bench.until(nav2.server.active)
    nav2.server.refuses = True
    bench.until(lambda: not nav2.server.active())
    assert nav2.server.ends == ["canceled"]


def test_nav2_is_cancelled_while_tracking_is_lost(bench):
    nav2 = rigged(bench, "nav2")
    bench.start()
    bench.until(lambda: bench.speed_of() > 0.2)
    bench.mocap.faults["ada"] = "frozen"
    assert bench.until(lambda: not nav2.server.active()) <= 0.3
    bench.run(1)
    del bench.mocap.faults["ada"]
    assert bench.finish() == "completed"
