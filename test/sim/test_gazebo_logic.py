"""What stands between Gazebo and the executors. `make gazebo` tries it in Gazebo itself."""

import math

import pytest
from support.sights import task1

from ltlpsi_model.floor import Floor
from ltlpsi_sim.gazebo.watchdog import Watchdog
from ltlpsi_sim.gazebo.witness import Witness


def test_a_command_lasts_half_a_second():
    watchdog = Watchdog()
    assert watchdog.command(0.0) == (0, 0)
    watchdog.hear(10.0, (0.3, 0.1))
    assert [watchdog.command(t) for t in (10.0, 10.49, 10.5, 99.0)] == [(0.3, 0.1)] * 2 + [(0, 0)] * 2


def test_a_command_that_is_no_number_stops_the_robot():
    watchdog = Watchdog()
    watchdog.hear(1.0, (0.3, 0.0))
    watchdog.hear(1.1, (math.nan, 0.0))
    assert watchdog.command(1.1) == (0, 0)


def drive(*points, robot="green", others=()):
    """One point a second."""
    witness = Witness(Floor(task1().map), task1().robots)
    for name, point in others:
        witness.see(0.0, name, (*point, 0.0))
    crossings = [witness.see(float(t), robot, (*point, 0.0)) for t, point in enumerate(points)]
    return witness, [crossing for crossing in crossings if crossing]


def test_a_border_is_crossed_between_two_poses_in_proportion():
    _, (crossing,) = drive((2, 7), (2, 6.1), (2, 5.7), (2, 5))
    assert (crossing.robot, crossing.region, crossing.t) == ("green", "hall", pytest.approx(1.25))


def test_a_region_that_is_only_clipped_is_recorded_too():
    _, crossings = drive((2, 6.1), (2, 5.99), (2, 6.1))
    assert [crossing.region for crossing in crossings] == ["hall", "roomD"]


@pytest.mark.parametrize(("end", "hits"), [(3.7, []), (3.725, [None])])
def test_a_wall_is_hit_once_when_the_body_touches_its_face(end, hits):
    witness, _ = drive((3, 7.5), (end, 7.5), (end, 7.6))
    assert [collision.other for collision in witness.collisions] == hits


def test_two_robots_that_touch_have_collided():
    witness, _ = drive((1, 7.5), (1.5, 7.5), others=[("pink", (2, 7.5))])
    assert [(hit.t, hit.robot, hit.other) for hit in witness.collisions] == [(1, "green", "pink")]


def test_a_robot_moves_until_its_pose_repeats():
    assert [drive(*points)[0].moving for points in ([(1, 7), (2, 7)], [(1, 7), (2, 7), (2, 7)])] == [
        {"green"},
        set(),
    ]
