import math
import random
from collections import deque

import pytest
import shapely
from support.driving import BOXER, STRETCH
from support.floors import robot, two_rooms, warehouse

from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.navigation.geofence import Geofence
from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_sim.world import World

# The door takes up the whole border, so that only the fence can stop a robot.
FLOOR = Floor(two_rooms(width=3.0))
BASES = [Base(0.3), STRETCH, BOXER, Base(1.5, acceleration=1.0)]


def drive(base, wish, allowed, seconds, start=(2.0, 1.5, 0.0)):
    """The true track when poses and commands are each 0.2 s late."""
    world = World(FLOOR, {"a": robot("a", "west", start, radius=0.01)}, {"a": base})
    fence, track = Geofence(FLOOR, base), []
    seen, sent = deque(maxlen=3), deque(3 * [(0.0, 0.0)], maxlen=3)
    for tick in range(10 * seconds):
        seen.append((world.measure("a"), world.velocity("a")[0]))
        sent.append(fence.limit(wish(tick), seen[0][0], allowed, seen[0][1]))
        world.command("a", sent[0])
        world.advance(0.1)
        track.append(world.pose("a")[:2])
    return track


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("direction, yaw", [(1, 0.0), (-1, math.pi)])
def test_full_speed_at_a_forbidden_region_ends_just_before_it(base, direction, yaw):
    track = drive(base, lambda tick: (direction * base.speed, 0.0), {"west"}, 20, (2.0, 1.5, yaw))
    assert 3.85 < max(x for x, _ in track) < 4


@pytest.mark.parametrize("base", BASES)
def test_an_allowed_region_is_entered(base):
    assert drive(base, lambda tick: (base.speed, 0.0), {"west", "east"}, 15)[-1][0] > 5


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("seed", [7, 8, 19, 36])
def test_wild_commands_never_lead_out(base, seed):
    rng = random.Random(seed)
    ticks = rng.choice([3, 8, 20])
    wishes = [
        (base.speed * rng.choice([1, 1, 1, 0, -1]), rng.choice([0, 0, rng.uniform(-1.2, 1.2), 1.2]))
        for _ in range(400)
    ]
    track = drive(base, lambda tick: wishes[tick // ticks], {"west"}, 100, (3.5, 1.5, rng.uniform(-2, 2)))
    assert shapely.box(0.011, 0.011, 4, 2.989).contains(shapely.LineString(track))


def test_a_command_far_from_any_border_passes_unchanged():
    assert Geofence(FLOOR, Base(0.3)).limit((0.3, 0.2), (2, 1.5, 0), {"west"}, 0.3) == (0.3, 0.2)


def test_a_robot_at_the_fence_may_turn_and_leave():
    fence = Geofence(FLOOR, Base(0.3))
    assert fence.limit((0.0, 1.0), (3.97, 1.5, 0), {"west"}) == (0.0, 1.0)
    assert fence.limit((0.3, 0.0), (3.97, 1.5, math.pi), {"west"}) == (0.3, 0.0)


@pytest.mark.parametrize(
    "command, pose",
    [((0.3, 0), None), ((0.3, 0), (5, 1, 0)), ((math.nan, 0), (2, 1, 0)), ((0.3, 0), (2, math.nan, 0))],
)
def test_doubt_stops_the_robot(command, pose):
    assert Geofence(FLOOR, Base(0.3)).limit(command, pose, {"west"}) == (0, 0)


def test_a_breach_counts_the_braking_distance():
    # A Stretch 2 needs 0.375 m from 0.3 m/s, and rolls 0.15 m more during its latency.
    fence = Geofence(Floor(warehouse()), STRETCH)
    assert fence.breach((6, 3.7, -math.pi / 2), 0.3, ["hall"]) is None
    assert fence.breach((6, 3.5, -math.pi / 2), 0.3, ["hall"]) == "it is about to leave hall"
    assert fence.breach((6, 3.5, -math.pi / 2), 0.3, ["hall", "roomB"]) is None
    assert fence.breach((6, 2, 0), 0.0, ["hall"]) == "it is in roomB, not in hall"


def test_a_wheel_limit_slows_a_command_without_bending_it():
    v, w = STRETCH.within_limits((0.3, 1.0))
    assert v + 0.158 * w == pytest.approx(0.3) and v / w == pytest.approx(0.3)


@pytest.mark.parametrize("fields", [{"acceleration": 0}, {"offset": -0.1}, {"latency": math.nan}])
def test_a_base_with_impossible_limits_is_refused(fields):
    with pytest.raises(InputError, match=next(iter(fields))):
        Base(0.3, **fields)
