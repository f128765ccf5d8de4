"""Pilots in closed loop with the simulated world. `faults` judges the true tracks by the map alone."""

import math
import random
from dataclasses import replace

import pytest
import shapely
from support.driving import BAD, BOXER, GOOD, STRETCH, Drive, Link, distance_driven, faults, unfinished
from support.floors import box, comb, corridor, floor_plan, grid, horseshoe, robot, two_rooms, warehouse
from support.random_drives import random_drive, random_walks

from ltlpsi_executor.navigation.base import Base
from ltlpsi_executor.navigation.messages import Claim, Goal
from ltlpsi_executor.navigation.pilot import Pilot
from ltlpsi_model.floor import Floor


def team(world_map, scripts, base=None, link=BAD, **fields):
    """Each script begins with the start region."""
    robots = [robot(f"r{index}", script[0], **fields) for index, script in enumerate(scripts)]
    bases = {each.name: base for each in robots} if base else None
    return Drive(world_map, robots, {f"r{i}": script[1:] for i, script in enumerate(scripts)}, bases, link)


def completes(drive, within):
    drive.run(within)
    assert (faults(drive), unfinished(drive)) == ([], {})
    return drive


def finished(name, moves):
    return lambda drive: len(drive.drivers[name].finishes) >= moves


def passes(name, x):
    return lambda drive: drive.world.pose(name)[0] > x


def never(drive):
    return False


def test_the_judge_sees_a_reckless_robot():
    robots = [robot("a", "west", (3, 1.5, 0)), robot("b", "west", (1, 1, 0)), robot("c", "west", (2, 1, 0))]
    drive = Drive(two_rooms(), robots, {"a": []})
    for _ in range(200):
        for name in "ab":
            drive.world.command(name, (0.3, 0.0))
        drive.world.advance(0.1)
        for name, track in drive.tracks.items():
            track.append(drive.world.pose(name))
    expected = {"b touched c", "a touched a wall", "a went through ['west', 'east'], not ['west']"}
    assert expected <= set(faults(drive))


def test_the_routes_of_task_1_take_under_100_seconds():
    scripts = [
        ["roomD", "hall", "roomB"],
        ["roomE", "roomB"],
        ["roomC", finished("r0", 2), finished("r1", 1), "dock"],
    ]
    robots = [robot(f"r{i}", script[0]) for i, script in enumerate(scripts)] + [robot("outsider", "roomE")]
    completes(Drive(warehouse(), robots, {f"r{i}": s[1:] for i, s in enumerate(scripts)}, link=BAD), 100)


def test_the_routes_of_task_2_take_under_200_seconds():
    back = ["roomB", "hall", "storage"]
    scripts = [
        ["roomD", "hall", "storage", "roomA", "roomC", "dock", *back, 8],
        ["roomE", "hall", 10, "roomB", "dock", *back, 8],
        ["roomE", finished("r1", 2), "roomB", "dock", *back],
    ]
    completes(team(warehouse(), scripts), 200)


@pytest.mark.parametrize(
    "base, radius", [(Base(0.3), 0.25), (STRETCH, 0.25), (BOXER, 0.55), (Base(1.5), 0.25), (Base(0.1), 0.1)]
)
def test_two_robots_that_meet_head_on_at_a_door_take_turns(base, radius):
    robots = [
        robot("a", "west", (2.8, 1.5, 0.0), radius=radius),
        robot("b", "east", (5.2, 1.5, math.pi), radius=radius),
    ]
    scripts = {"a": ["east", "west"], "b": ["west", "east"]}
    completes(Drive(two_rooms(), robots, scripts, {"a": base, "b": base}, BAD), 200)


def test_two_crowded_rooms_swap_their_robots_through_one_door():
    completes(team(two_rooms(), 4 * [["west", "east"]] + 4 * [["east", "west"]]), 250)


def test_idle_robots_make_room_until_ten_are_in_one_room():
    completes(team(two_rooms(), 5 * [["west", "east"]] + 5 * [["east"]]), 150)


@pytest.mark.parametrize("arm, turned", [(1.0, 0.0), (2.0, 0.7)])
def test_routes_stay_inside_regions_shaped_like_u_and_l(arm, turned):
    scripts = [["court", "u", "ell", "court"], ["ell", "u", "court"]]
    completes(team(horseshoe(arm, turned), scripts), 300)


@pytest.mark.parametrize("base, radius", [(Base(0.3), 0.25), (BOXER, 0.55)])
def test_opposing_robots_use_a_one_lane_corridor_one_after_the_other(base, radius):
    drive = team(corridor(), [["west", "lane", "east"], ["east", "lane", "west"]], base, radius=radius)
    completes(drive, 180)
    assert drive.drivers["r0"].blockers | drive.drivers["r1"].blockers


def test_a_corridor_with_side_rooms_serves_traffic_both_ways():
    scripts = [["room0", "lane", "room2"], ["room1", "lane", "room0"], ["room2", "lane", "room0"]]
    completes(team(comb(1.0), scripts), 200)


def test_a_robot_joins_one_that_waits_for_it_in_a_lane_with_room_beyond_the_door():
    robots = [robot("guard", "lane", (4.0, 3.55, 0.0)), robot("relief", "room1")]
    scripts = {"guard": [finished("relief", 1), "room1"], "relief": ["lane"]}
    completes(Drive(comb(1.1), robots, scripts), 150)


def test_an_idle_robot_in_a_corridor_for_two_pulls_over():
    robots = [robot("a", "west"), robot("idle", "lane", (7.0, 2.0, 0.0))]
    completes(Drive(corridor(1.5), robots, {"a": ["lane", "east"], "idle": []}, link=BAD), 100)


def test_twenty_robots_roam_a_grid():
    world_map, rng = grid(4, 4), random.Random(1)
    robots = [robot(f"r{i}", start) for i, start in enumerate(rng.sample(2 * sorted(world_map.regions), 20))]
    completes(Drive(world_map, robots, random_walks(world_map, robots, rng, (2, 3)), link=BAD), 250)


@pytest.mark.parametrize("seed", range(8))
def test_random_traffic_is_safe_and_gets_through(seed):
    completes(random_drive(seed), 600)


def test_a_large_hall_is_crossed_between_robots_that_never_move():
    hall = floor_plan({"hall": box(0, 0, 30, 20), "bay": box(30, 8, 33, 12)}, [("hall", "bay", (30, 10))])
    spots = [(15, 10), (15, 10.7), (15, 9.3), (28.7, 10), (28.8, 10.7)]
    robots = [robot("a", "hall", (10, 10, 0), speed=0.6)]
    robots += [robot(f"post{i}", "hall", (*spot, 0)) for i, spot in enumerate(spots)]
    completes(Drive(hall, robots, {"a": ["bay"]}), 80)


def test_a_wide_door_is_passed_beside_a_robot_that_stands_in_it():
    robots = [robot("a", "west", (1, 1.5, 0)), robot("post", "west", (3.7, 1.5, 0))]
    completes(Drive(two_rooms(width=2.8), robots, {"a": ["east"]}), 40)


def test_a_robot_names_the_outsider_that_bars_its_door():
    robots = [robot("a", "west"), robot("post", "east", (4.4, 1.5, 0)), robot("far", "west", (2, 2.6, 0))]
    drive = Drive(two_rooms(), robots, {"a": ["east"]}).run(30)
    assert faults(drive) == []
    assert drive.drivers["a"].report.blocked_by == ("post",)


def test_a_robot_at_work_in_a_doorway_stands_still_and_then_gives_way():
    robots = [robot("a", "west"), robot("busy", "east", (4.4, 1.5, 0))]
    drive = Drive(two_rooms(), robots, {"a": ["east"], "busy": [30]}).run(29.5)
    assert distance_driven(drive, "busy") == 0
    assert drive.drivers["a"].report.blocked_by == ("busy",)
    completes(drive, 30)


def test_a_waiting_robot_drives_up_to_its_door_but_leaves_it_free():
    robots = [robot("waiter", "west", (0.5, 0.5, 0)), robot("b", "east")]
    drive = Drive(
        two_rooms(), robots, {"waiter": [never, "east"], "b": [lambda d: d.world.time > 25, "west"]}
    )
    drive.run(25)
    assert 0.8 < math.dist(drive.world.pose("waiter")[:2], (4, 1.5)) < 1.8
    drive.run(40, until=finished("b", 1))
    assert (faults(drive), list(unfinished(drive))) == ([], ["waiter"])


def test_a_last_move_finishes_clear_of_the_door_and_the_robot_then_rests():
    drive = completes(team(two_rooms(), [["west", "east"]]), 40)
    assert math.dist(drive.drivers["r0"].finishes[0][2], (4, 1.5)) > 0.85
    driven = distance_driven(drive.run(2, until=never), "r0")
    assert distance_driven(drive.run(20, until=never), "r0") == driven


def test_robots_stay_apart_when_every_claim_is_lost():
    scripts = 2 * [["west", "east", "west"]] + 2 * [["east", "west", "east"]]
    drive = team(two_rooms(), scripts, STRETCH, replace(BAD, loss=1.0)).run(90)
    assert faults(drive) == []
    assert any(driver.finishes for driver in drive.drivers.values())


def test_a_busy_computer_with_twice_the_latency_is_still_safe():
    link = Link(pose=0.3, command=0.2, claim=0.5, tick=(0.1, 0.5), loss=0.3)
    completes(team(two_rooms(), [["west", "east"], ["east", "west"]], BOXER, link, radius=0.55), 120)


@pytest.mark.parametrize("x", [3.5, 3.9, 3.99, 4.01, 4.2])
@pytest.mark.parametrize("base, radius", [(Base(0.3), 0.25), (BOXER, 0.55)])
def test_a_pilot_that_restarts_in_the_door_crosses_once(x, base, radius):
    robots = [robot("a", "west", (2.5, 1.5, 0), radius=radius)]
    drive = Drive(two_rooms(), robots, {"a": ["east"]}, {"a": base}, replace(GOOD, noise=0.005))
    drive.run(30, until=passes("a", x - 0.05))
    drive.blind.add("a")
    drive.run(2).drivers["a"].pilot = drive.new_pilot("a")
    drive.blind.clear()
    completes(drive, 30)


def test_a_robot_that_stands_on_the_border_in_heavy_noise_reports_no_crossing():
    robots = {"a": robot("a", "west")}
    pilot, rng = Pilot(Floor(two_rooms()), robots, "a"), random.Random(0)
    for tick in range(200):
        report = pilot.tick(tick / 10, Goal("west", "east"), (rng.gauss(3.995, 0.01), 1.5, 0.0), {})
        assert (report.crossed, report.finished, report.problem) == (False, False, None)


def test_a_blind_robot_stops_and_claims_where_it_may_have_rolled():
    robots = [robot("a", "west", (0.4, 1.5, 0))]
    drive = Drive(two_rooms(), robots, {"a": ["east"]}, {"a": STRETCH}).run(30, until=passes("a", 1.5))
    drive.blind.add("a")
    report = drive.run(5).drivers["a"].report
    assert (report.command, report.crossed, report.problem) == ((0, 0), False, "its pose is not known")
    (start, _), (end, _) = report.claim.route
    assert report.claim.fixed and start + 0.3 < drive.world.pose("a")[0] < end


def test_a_route_keeps_off_where_a_blind_robot_may_have_rolled():
    pilot = Pilot(Floor(two_rooms()), {name: robot(name, "west") for name in "ab"}, "a")
    pilot.hear(0.0, Claim("b", 0.0, ("west",), fixed=True, route=((2, 0.7), (2, 1.4))))
    route = pilot.tick(0.0, Goal("west", "east"), (0.5, 1.5, 0), {"b": (2, 0.7, 1.57)}).claim.route
    assert shapely.LineString(route).distance(shapely.Point(2, 1.4)) > 0.55


@pytest.mark.parametrize(
    "goal, pose, radius, words",
    [
        (Goal("hall"), (2, 7, 0), 0.25, "should be in hall, but is in roomD"),
        (Goal("hall", "roomB"), (-1, 4, 0), 0.25, "is in no region"),
        (Goal("hall", "roomC"), (2, 4, 0), 0.25, "no door that it fits leads from hall to roomC"),
        (Goal("hall", "roomB"), (2, 4, 0), 0.595, "with 2 cm to spare"),
    ],
)
def test_a_robot_in_doubt_stands_and_says_why(goal, pose, radius, words):
    pilot = Pilot(Floor(warehouse()), {"a": robot("a", "hall", radius=radius)}, "a")
    report = pilot.tick(0.0, goal, pose, {})
    assert report.command == (0, 0) and words in report.problem


def test_a_neck_narrower_than_the_robot_is_reported():
    waist = (
        (0, 0),
        (2, 0),
        (2, 1.3),
        (3, 1.3),
        (3, 0),
        (5, 0),
        (5, 3),
        (3, 3),
        (3, 1.7),
        (2, 1.7),
        (2, 3),
        (0, 3),
    )
    world_map = floor_plan({"waist": waist, "east": box(5, 0, 8, 3)}, [("waist", "east", (5, 1.5))])
    drive = Drive(world_map, [robot("a", "waist", (1, 1.5, 0))], {"a": ["east"]}).run(5)
    assert drive.drivers["a"].report.problem == "waist is too narrow on the way to east"


def test_an_older_claim_does_not_replace_a_newer_one():
    robots = {name: robot(name, "west") for name in "ab"}
    asking = Claim("b", 1.0, ("west", "east"), ticket=1.0, route=((0.5, 1.5), (3.5, 1.5)))

    def route_after(*claims):
        pilot = Pilot(Floor(two_rooms()), robots, "a")
        for claim in claims:
            pilot.hear(2.0, claim)
        return pilot.tick(2.0, Goal("west"), (2, 1.5, 0), {"b": (0.5, 1.5, 0)}).claim.route

    assert route_after(asking)
    assert not route_after(Claim("b", 1.5, ("west",)), asking)


@pytest.mark.parametrize(
    "change",
    [{"regions": ()}, {"route": ((math.nan, 1.5), (3.5, 1.5))}, {"ticket": math.nan}, {"robot": "eve"}],
)
def test_a_malformed_claim_is_ignored_with_the_reason(change):
    pilot = Pilot(Floor(two_rooms()), {name: robot(name, "west") for name in "ab"}, "a")
    asking = Claim("b", 1.0, ("west", "east"), ticket=1.0, route=((0.5, 0.5), (3.5, 1.5)))
    assert pilot.hear(2.0, replace(asking, **change))
    assert pilot.tick(2.0, Goal("west", "east"), (2, 1.5, 0), {"b": (0.5, 0.5, 0)}).command[0] > 0
