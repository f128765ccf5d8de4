import math
import statistics

import pytest
from support.floors import robot, two_rooms

from ltlpsi_executor.navigation.base import Base
from ltlpsi_model.floor import Floor
from ltlpsi_sim.world import World


def world_of(*robots, base=None, **options):
    bases = {each.name: base or Base(1.0, acceleration=0.5) for each in robots}
    return World(Floor(two_rooms()), {each.name: each for each in robots}, bases, **options)


def hold(world, seconds, **commands):
    crossings = []
    for _ in range(round(10 * seconds)):
        for name, command in commands.items():
            world.command(name, command)
        crossings += world.advance(0.1)
    return crossings


def test_speed_builds_up_at_the_acceleration_limit():
    world = world_of(robot("a", "west", (1, 1, 0)))
    hold(world, 1, a=(5.0, 0.0))
    assert world.pose("a") == pytest.approx((1.25, 1, 0))
    hold(world, 1.2, a=(5.0, 0.0))
    assert world.velocity("a") == pytest.approx((1, 0))


def test_the_watchdog_stops_a_base_that_hears_nothing_more():
    world = world_of(robot("a", "west", (1, 1, 0)))
    world.command("a", (1.0, 0.0))
    world.advance(10)
    assert world.pose("a")[0] == pytest.approx(1.125, abs=0.03)
    assert world.velocity("a") == (0, 0)


def test_a_steady_command_drives_a_circle():
    world = world_of(robot("a", "west", (2, 1, 0)), base=Base(1.0, acceleration=1e3, turn_acceleration=1e3))
    hold(world, 4, a=(0.25, 0.5))
    assert math.dist(world.pose("a")[:2], (2, 1.5)) == pytest.approx(0.5, abs=1e-3)


def test_each_wheel_is_clipped_on_its_own():
    world = world_of(robot("a", "west", (2, 1, 0)), base=Base(0.3, half_track=0.1))
    hold(world, 1, a=(0.3, 1.0))
    assert world.velocity("a") == pytest.approx((0.25, 0.5))


def test_an_off_centre_reference_point_swings_round_the_axle():
    world = world_of(robot("a", "west", (2.15, 1.5, 0)), base=Base(0.5, offset=0.15))
    hold(world, 2, a=(0.0, 1.0))
    x, y, yaw = world.pose("a")
    assert (x, y) == pytest.approx((2 + 0.15 * math.cos(yaw), 1.5 + 0.15 * math.sin(yaw))) and yaw > 1.5


def test_a_crossing_has_the_time_at_which_the_reference_point_meets_the_border():
    world = world_of(robot("a", "west", (3.5, 1.5, 0)))
    (crossing,) = hold(world, 2, a=(1.0, 0.0))
    assert (crossing.robot, crossing.region, world.region("a")) == ("a", "east", "east")
    assert crossing.t == pytest.approx(math.sqrt(2), abs=1e-3) and world.collisions == []


@pytest.mark.parametrize("y", [0.5, 1.0])
def test_a_wall_or_a_door_post_stops_a_robot_and_counts_once(y):
    world = world_of(robot("a", "west", (2, y, 0)))
    assert hold(world, 6, a=(0.5, 0.0)) == []
    assert [(c.robot, c.other) for c in world.collisions] == [("a", None)]
    hold(world, 2, a=(-0.5, 0.0))
    assert world.pose("a")[0] < 3.2


def test_two_robots_that_meet_count_as_one_collision():
    world = world_of(robot("a", "west", (0.5, 1, 0)), robot("b", "west", (3.5, 1, math.pi)))
    hold(world, 5, a=(1.0, 0.0), b=(1.0, 0.0))
    assert [{c.robot, c.other} for c in world.collisions] == [{"a", "b"}]
    assert world.pose("b")[0] - world.pose("a")[0] == pytest.approx(0.5, abs=0.01)


def test_a_robot_without_motion_and_a_command_that_is_no_number_move_nothing():
    world = world_of(robot("mast", "west", (1, 1, 0), mobile=False), robot("a", "west", (2, 2, 0)))
    hold(world, 1, mast=(1.0, 1.0), a=(math.nan, 0.0))
    assert (world.pose("mast"), world.pose("a")) == ((1, 1, 0), (2, 2, 0))


def test_measured_poses_scatter_by_the_noise():
    world = world_of(robot("a", "west", (1, 1, 0)), noise=0.01)
    xs = [world.measure("a")[0] for _ in range(1000)]
    assert (statistics.mean(xs), statistics.stdev(xs)) == pytest.approx((1, 0.01), abs=0.001)
