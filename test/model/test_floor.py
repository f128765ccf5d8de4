import itertools
import math

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.floors import box, corridor, floor_plan, grid, horseshoe, robot, two_rooms, warehouse

from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_model.map import Map, Region
from ltlpsi_model.plane import free_run
from ltlpsi_model.start_poses import start_poses


def wall_length(world_map):
    return sum(math.dist(*wall) for wall in Floor(world_map).walls)


def poses_on(world_map, *robots):
    return start_poses(Floor(world_map), {each.name: each for each in robots})


def test_the_warehouse_has_each_wall_once_less_nine_doors():
    assert wall_length(warehouse()) == pytest.approx(4 * 12 + 3 * 9 + 2 * 3 - 9 * 1.2)


def test_slanted_walls_are_not_doubled():
    assert wall_length(grid(2, 2, turned=0.5)) == pytest.approx(3 * 8 + 3 * 6 - 4 * 1.2)


def test_a_door_without_a_width_opens_the_whole_shared_border():
    regions = {"a": box(0, 0, 4, 4), "b": box(4, 1, 6, 7)}
    opening = Floor(floor_plan(regions, [("a", "b", (4, 2), None)])).opening
    door = floor_plan(regions, [("a", "b", (4, 2), None)]).doors[0]
    assert sorted(opening(door, "a").gap) == [(4, 1), (4, 4)]
    assert (opening(door, "a").inward, opening(door, "b").inward) == ((-1, 0), (1, 0))


def test_a_door_through_a_thick_wall_has_jambs():
    thick = floor_plan({"a": box(0, 0, 4, 3), "b": box(4.02, 0, 8.02, 3)}, [("a", "b", (4.01, 1.5))])
    assert wall_length(thick) == pytest.approx(2 * (14 - 1.2) + 2 * 0.02)


@pytest.mark.parametrize(
    "point, region", [((1, 5), "u"), ((4, 4), "court"), ((7, 5), "u"), ((1, 7), "ell"), ((11, 1), None)]
)
def test_points_are_located_in_regions_that_are_not_convex(point, region):
    assert Floor(horseshoe()).locate(point) == region


def test_a_point_on_the_outer_border_is_in_a_region_and_nan_is_in_none():
    floor = Floor(two_rooms())
    assert (floor.locate((8, 3)), floor.locate((math.nan, 1))) == ("east", None)


def test_depth_and_free_space_measure_from_the_border():
    floor = Floor(two_rooms())
    assert (floor.depth("west", (3.5, 1.5)), floor.depth("west", (5, 1.5))) == (0.5, -1)
    assert floor.free_space("west", 0.5).bounds == (0.5, 0.5, 3.5, 2.5)


def test_a_map_without_geometry_is_refused():
    with pytest.raises(InputError, match="no geometry"):
        Floor(Map({"a": Region("a")}))


coordinates = st.integers(-30, 30).map(lambda n: n / 10)
points = st.tuples(coordinates, coordinates)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(points, st.floats(-3.2, 3.2), points, points)
def test_a_free_run_ends_where_shapely_finds_the_clearance_used_up(start, heading, a, b):
    wall, clearance = shapely.MultiPoint([a, b]).convex_hull, 0.537
    run = free_run(start, heading, (a, b), clearance)
    end = start[0] + min(run, 20) * math.cos(heading), start[1] + min(run, 20) * math.sin(heading)
    least = min(clearance, wall.distance(shapely.Point(start)))
    assert wall.distance(shapely.MultiPoint([start, end]).convex_hull) > least - 1e-6
    assert run == math.inf or wall.distance(shapely.Point(end)) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize(
    "world_map, region, count", [(warehouse(), "roomE", 12), (horseshoe(1.2, 0.4), "u", 9)]
)
def test_start_poses_are_clear_of_walls_doors_and_each_other(world_map, region, count):
    robots = [robot(f"r{i}", region, radius=0.2 + 0.05 * (i % 3)) for i in range(count)]
    poses = poses_on(world_map, *robots)
    shape = shapely.Polygon(world_map.regions[region].polygon)
    for each in robots:
        assert shape.contains(shapely.Point(poses[each.name][:2]).buffer(each.radius))
        doors = [door.at for door in world_map.doors if region in door.between]
        assert min(math.dist(poses[each.name][:2], at) for at in doors) > each.radius + 0.4
    for a, b in itertools.combinations(robots, 2):
        assert math.dist(poses[a.name][:2], poses[b.name][:2]) > a.radius + b.radius + 0.05
    assert poses == poses_on(world_map, *robots)


def test_a_given_pose_is_kept_and_avoided():
    spot = poses_on(two_rooms(), robot("a", "west"))["a"]
    poses = poses_on(two_rooms(), robot("a", "west"), robot("b", "west", spot))
    assert poses["b"] == spot and math.dist(poses["a"][:2], spot[:2]) > 0.5


def test_robots_that_do_not_fit_are_named():
    with pytest.raises(InputError, match=r"lane has no room for r0, r1.*give them a 'pose'"):
        poses_on(corridor(), *(robot(f"r{i}", "lane", radius=0.5) for i in range(6)))
