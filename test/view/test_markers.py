"""The scene as RViz gets it."""

import math
from dataclasses import replace

import pytest
import shapely
import yaml
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.serialization import deserialize_message, serialize_message
from support.rviz_rules import broken_rules
from support.sights import MARKUP_REGION, ROOT, bent_mission, task1, task1_plan
from visualization_msgs.msg import Marker, MarkerArray

from ltlpsi_model.messages import NO_PLAN, RUNNING, Fault, Report, Wait
from ltlpsi_model.mission_file import load_mission, mission_from_data
from ltlpsi_model.plan import Behavior, Plan, Step
from ltlpsi_model.robots import RobotState
from ltlpsi_view.live.markers import Markers, diagnostics
from ltlpsi_view.live.scene import Scene
from ltlpsi_view.live.situation import Situation
from ltlpsi_view.live.window import fitted_config


def report(robot, region, on=(), **fields):
    return Report(NO_PLAN, robot, 0, 0, 0, 20.0, RobotState(region, on=frozenset(on)), "run", **fields)


def midway():
    """Green has reached the hall, and blue waits for it. Pink, outside the team, has its camera on."""
    reports = {
        "green": report("green", "hall", finished=1, phase=RUNNING),
        "blue": report("blue", "roomC", waits=(Wait("green", 15),), waiting_since=7.5),
        "orange": report("orange", "roomE"),
        "pink": report("pink", "roomE", on=["camera"]),
    }
    poses = {"green": (3, 4.5, 0), "blue": (10, 4, 0), "orange": (1, 1, 0), "pink": (3, 2, 0)}
    trails = {"green": [(1, 7), (2, 6)]}
    return Situation(
        task1(), task1_plan(), "running", ["pending", "holding"], reports, poses=poses, trails=trails
    )


def markers_of(situation, markers=None):
    array = (markers or Markers("map")).array(Scene(situation.mission).shapes(situation))
    return deserialize_message(serialize_message(array), MarkerArray).markers


def group(markers, name):
    return [marker for marker in markers if marker.ns == name and marker.action == Marker.ADD]


def points(marker):
    return [(point.x, point.y) for point in marker.points]


def crowd():
    regions = {
        f"r{n}": {"polygon": [[3 * n, 0], [3 * n + 3, 0], [3 * n + 3, 3], [3 * n, 3]]} for n in range(20)
    }
    doors = [{"between": [f"r{n}", f"r{n + 1}"], "at": [3 * n + 3, 1.5], "width": 1} for n in range(19)]
    robots = {f"機{n}": {"start": f"r{n // 2}", "capabilities": ["motion"]} for n in range(38)}
    task = " & ".join(f"F r{n // 2 + 1}_c^{n + 1}" for n in range(38))
    mission = mission_from_data({"task": task, "map": {"regions": regions, "doors": doors}, "robots": robots})
    behaviors = {name: Behavior((Step((f"r{n // 2 + 1}",)),)) for n, name in enumerate(robots)}
    return Situation(
        mission, Plan(team={name: (str(n + 1),) for n, name in enumerate(robots)}, behaviors=behaviors)
    )


SITUATIONS = {
    "midway": midway,
    "before any plan": lambda: Situation(task1()),
    "on one spot": lambda: replace(midway(), poses=dict.fromkeys(task1().robots, (2, 2, 0))),
    "poses that are no numbers": lambda: replace(midway(), poses={"green": (math.nan, 1, math.inf)}),
    "a report from another map": lambda: replace(midway(), reports={"green": report("green", "moon")}),
    "strange names": lambda: Situation(*bent_mission("\u0301", MARKUP_REGION + "é")),
    "no geometry": lambda: Situation(load_mission(ROOT / "test/missions/cases/no-way-back.yaml")),
    "a crowd": crowd,
}


@pytest.mark.parametrize("name", SITUATIONS)
def test_every_marker_keeps_the_rules_of_rviz2(name):
    markers = markers_of(SITUATIONS[name]())
    assert {"regions", "region names", "doors", "robots", "task"} <= {marker.ns for marker in markers}
    assert broken_rules(markers, "map") == []


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        (Marker.LINE_LIST, lambda marker: marker.points.pop()),
        (Marker.TRIANGLE_LIST, lambda marker: marker.points.pop()),
        (Marker.ARROW, lambda marker: marker.points.pop()),
        (Marker.CYLINDER, lambda marker: setattr(marker.scale, "z", 0.0)),
        (Marker.CYLINDER, lambda marker: setattr(marker.color, "a", 0.0)),
        (Marker.CYLINDER, lambda marker: setattr(marker.pose.position, "x", math.nan)),
        (Marker.CYLINDER, lambda marker: setattr(marker, "id", 1)),
        (Marker.TEXT_VIEW_FACING, lambda marker: setattr(marker.scale, "x", 0.0)),
    ],
)
def test_the_rules_catch_a_spoilt_marker(kind, spoil):
    markers = markers_of(midway())
    spoil(next(marker for marker in markers if marker.type == kind and marker.action == Marker.ADD))
    assert len(broken_rules(markers, "map")) == 1


def test_a_caption_gives_bindings_step_and_switches():
    assert sorted(marker.text for marker in group(markers_of(midway()), "captions") if marker.text) == [
        "blue {1}\n1/1 waits for green",
        "green {2, 3}\n2/3 go to roomB",
        "orange",
        "pink\non: camera",
    ]


def cards(markers):
    """The outline of each caption's card, and the two ends of its tie."""
    found = group(markers, "captions")
    outlines = [shapely.Polygon(points(m)) for m in found if m.type == Marker.LINE_STRIP]
    ties = [points(m) for m in found if m.type == Marker.LINE_LIST]
    names = [m.text.split()[0] for m in found if m.text]
    return dict(zip(names, zip(outlines, ties, strict=True), strict=True))


def test_each_caption_is_tied_to_its_own_robot_and_covers_no_robot_or_other_caption():
    poses = {"green": (1, 1, 0), "blue": (1.6, 1, 0), "orange": (1, 1.6, 0), "pink": (1.6, 1.6, 0)}
    found = cards(markers_of(replace(midway(), poses=poses)))
    assert found.keys() == poses.keys()
    for robot, (card, (start, end)) in found.items():
        assert start == poses[robot][:2] and card.contains(shapely.Point(end))
        assert all(card.distance(shapely.Point(pose[:2])) > 0.24 for pose in poses.values())
        assert not any(card.intersects(other) for name, (other, _) in found.items() if name != robot)


def test_a_caption_does_not_hop_while_its_robot_quivers():
    scene, sides = Scene(task1()), []
    # Somewhere along this way the card that lies below the robot meets the wall.
    for y in (4.6 - n / 50 for n in range(40)):
        for quiver in (0, 0.02, 0, 0.02):
            shapes = scene.shapes(Situation(task1(), poses={"green": (4, y + quiver, 0)}))
            (text,) = (shape for shape in shapes if shape.text.startswith("green"))
            sides.append((round(text.points[0][0] - 4, 3), round(text.points[0][1] - y - quiver, 3)))
    assert sum(one != other for one, other in zip(sides, sides[1:], strict=False)) == 1


def test_an_arrow_leads_from_the_waiting_robot_to_the_awaited():
    (arrow,) = group(markers_of(midway()), "waits")
    tail, head = points(arrow)
    assert math.dist(tail, (10, 4)) < 0.3 and math.dist(head, (3, 4.5)) < 0.3


def test_a_route_is_drawn_behind_the_robot_and_ahead_of_it():
    markers = markers_of(midway())
    assert [points(marker) for marker in group(markers, "routes done")] == [[(1, 7), (2, 6), (3, 4.5)]]
    green, _ = (shapely.LineString(points(marker)) for marker in group(markers, "routes to go"))
    assert green.distance(shapely.Point(3, 4.5)) < 0.3
    assert green.intersects(shapely.LineString([(5.4, 3), (6.6, 3)]))
    assert green.within(shapely.box(0, 3, 8, 6) | shapely.box(4, 0, 8, 3))


def test_a_patrol_always_has_one_round_ahead():
    cycle = Behavior((Step(("hall",)),), (Step(("roomB",)), Step(("hall",))))
    plan = Plan(team={"green": ("1",)}, behaviors={"green": cycle})
    situation = Situation(task1(), plan, reports={"green": report("green", "roomB", finished=1000)})
    assert situation.regions_ahead("green") == ["roomB", "hall", "roomB"]


def test_a_route_out_and_back_is_still_dashed():
    plan = Plan(
        team={"owl": ("1",)},
        behaviors={"owl": Behavior((Step(("atrium",)), Step(("north",)), Step(("atrium",))))},
    )
    (route,) = group(
        markers_of(Situation(load_mission(ROOT / "config/examples/patrol.yaml"), plan)), "routes to go"
    )
    ends = points(route)
    # One metre of the straight way from the atrium's middle to its north door.
    drawn = shapely.MultiLineString(list(zip(ends[::2], ends[1::2], strict=True))) & shapely.box(
        5, 6.9, 7, 7.9
    )
    assert drawn.length == pytest.approx(0.5, abs=0.1)


def test_each_part_of_the_task_is_shown_with_its_state():
    texts = group(markers_of(replace(midway(), parts=["met", "violated"])), "task")[2:]
    assert [marker.text.split()[:2] for marker in texts] == [
        ["met:", "F(dock_c^1)"],
        ["violated:", "G(!(!dock_c^1)"],
    ]
    assert texts[0].color.g > texts[0].color.r and texts[1].color.r > texts[1].color.g


def test_among_many_parts_a_violated_one_is_never_left_out():
    texts = [m.text for m in group(markers_of(replace(crowd(), parts=["met"] * 37 + ["violated"])), "task")]
    assert any(text.startswith("violated:") and "^38" in text for text in texts)


def test_triangles_cover_a_bent_region_exactly():
    mission, plan = bent_mission()
    corners = points(group(markers_of(Situation(mission, plan)), "regions")[1])
    triangles = [shapely.Polygon(corners[n : n + 3]) for n in range(0, len(corners), 3)]
    assert shapely.union_all(triangles).equals(shapely.Polygon(mission.map.regions["bend"].polygon))
    assert sum(triangle.area for triangle in triangles) == pytest.approx(6 * 1.5 + 2 * 1.5 * 3.5)
    assert all(triangle.exterior.is_ccw for triangle in triangles)


def test_a_marker_that_is_gone_is_deleted_in_every_later_array():
    markers = Markers("map")
    markers_of(midway(), markers)
    for _ in range(2):
        later = markers_of(replace(midway(), reports={}), markers)
        assert [(marker.id, marker.action) for marker in later if marker.ns == "waits"] == [
            (0, Marker.DELETE)
        ]
        assert broken_rules(later, "map") == []


def test_diagnostics_tell_waiting_from_trouble_and_silence():
    situation = midway()
    reports = dict(situation.reports)
    reports["green"] = replace(reports["green"], faults=(Fault("failed", "push", "push failed", 3),))
    reports["orange"] = replace(reports["orange"], faults=(Fault("stalled", "pose", "no pose", 3),))
    found = diagnostics(replace(situation, reports=reports, silent=frozenset({"pink"})))
    assert [(status.hardware_id, status.level, status.message) for status in found] == [
        ("green", DiagnosticStatus.ERROR, "push failed; 2/3 go to roomB"),
        ("blue", DiagnosticStatus.OK, "1/1 waits for green"),
        ("orange", DiagnosticStatus.WARN, "no pose; not in the team"),
        ("pink", DiagnosticStatus.STALE, "not heard from"),
    ]
    assert {value.key: value.value for value in found[1].values}["waiting (s)"] == "12.5"


def test_the_rviz_file_asks_for_the_latched_markers_in_their_frame():
    from ltlpsi_ros import topics

    manager = yaml.safe_load((ROOT / "config/ltlpsi.rviz").read_text())["Visualization Manager"]
    (display,) = manager["Displays"]
    assert display["Class"] == "rviz_default_plugins/MarkerArray"
    assert (display["Topic"]["Value"], display["Topic"]["Durability Policy"]) == (
        topics.MARKERS,
        "Transient Local",
    )
    assert manager["Global Options"]["Fixed Frame"] == "map"


def test_the_fitted_camera_sees_all_of_a_long_map():
    config = yaml.safe_load(fitted_config((ROOT / "config/ltlpsi.rviz").read_text(), crowd().mission))
    view = config["Visualization Manager"]["Views"]["Current"]
    # The map is 60 m long. Beside RViz's panel, 900 pixels of the window are left.
    assert view["X"] == pytest.approx(30) and 750 < 60 * view["Scale"] < 900
    assert abs(view["Y"] - 1.5) * view["Scale"] < 300
