"""What is worked out from a trace before anything is drawn."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import shapely
from support import plans
from support.sights import bent_mission, hand_trace, task1, task1_plan, with_rows

from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_model.trace import EventRow, LabelRow, TeamRow, Trace
from ltlpsi_sim.virtual.conditions import IDEAL
from ltlpsi_sim.virtual.run import simulate_run
from ltlpsi_view.chart import chart_of
from ltlpsi_view.recording import recording_of
from ltlpsi_view.timeline import Link


def simulated(mission, plan, **options):
    return recording_of(simulate_run(mission, plan, conditions=IDEAL, **options).trace)


def spans(recording, robot, *kinds):
    return [
        (s.begin, s.end, s.text) for s in recording.timeline.spans if s.robot == robot and s.kind in kinds
    ]


def position(track, t):
    return tuple(np.interp(t, [fix.t for fix in track], [fix[axis] for fix in track]) for axis in (1, 2))


def test_steps_waits_and_switches_become_spans():
    recording = recording_of(hand_trace())
    assert recording.timeline.robots == ("blue", "green")
    assert spans(recording, "green", "move", "flip") == [
        (1, 10, "hall"),
        (11, 29, "roomB"),
        (30, 30, "camera on"),
    ]
    assert spans(recording, "green", "on") == [(30, recording.end, "camera")]
    assert spans(recording, "blue", "wait", "move") == [(1, 30.5, "green"), (30.5, 40, "dock")]
    assert recording.timeline.links == (Link("after", "green", 30, "blue", 30.5),)


def test_a_wait_for_two_drops_the_one_that_has_finished():
    # At 0.3 m/s pink's door of 4 m takes 13.3 s, and green's two take twice that.
    first, second = spans(simulated(task1(), plans.TASK1), "blue", "wait")
    assert (first[2], second[2]) == ("green and pink", "green")
    assert (second[0], second[1]) == pytest.approx((4 / 0.3, 8 / 0.3), abs=0.2)


def test_a_barrier_is_a_link_of_its_own_kind():
    (link,) = (
        x for x in simulated(plans.mission("task2"), plans.TASK2).timeline.links if x.kind == "together"
    )
    assert {link.source, link.target} == {"green", "orange"}
    assert link.begin == pytest.approx(link.cause, abs=0.05)


def test_each_round_of_a_patrol_is_linked_to_its_own_cause():
    recording = simulated(plans.mission("patrol-one-lane-hall"), plans.PATROL, laps=3)
    links = [link for link in recording.timeline.links if link.target == "green"]
    assert len(links) >= 3 and all(0 <= link.begin - link.cause < 0.1 for link in links)
    assert (recording.progress.outcome, recording.progress.violation) == ("holding", None)


def test_a_new_plan_counts_its_steps_anew_and_brings_its_team():
    plan = plans.plan({"orange": ["1"], "green": ["2", "3"]}, orange=[plans.do("roomB")])
    recording = recording_of(
        with_rows(
            replace(hand_trace(), rows=tuple(row for row in hand_trace().rows if row.t <= 30)),
            EventRow(31.0, {"robot": "blue", "fault": "blue breaks down"}),
            TeamRow(35.0, plan.team),
            EventRow(35.0, {"plan": plan_to_data(plan)}),
            EventRow(36.0, {"robot": "orange", "step": 1, "phase": "begin", "does": "go to roomB"}),
        )
    )
    assert spans(recording, "orange", "move") == [(36, recording.end, "roomB")]
    assert spans(recording, "blue", "wait") == [(1, 35, "green")]
    assert [notice.text for notice in recording.timeline.notices] == ["blue breaks down", "new plan"]
    assert recording.progress.outcome == "pending"


@pytest.mark.parametrize(
    ("early", "goal", "rule", "violation"),
    [
        (False, [(0, "pending"), (40, "met")], [(0, "holding")], None),
        (True, [(0, "pending"), (12.5, "met")], [(0, "holding"), (12.5, "violated")], 12.5),
    ],
)
def test_each_part_changes_its_state_in_the_instant_that_decides_it(early, goal, rule, violation):
    progress = recording_of(hand_trace(early=early)).progress
    assert [list(part.changes) for part in progress.parts] == [goal, rule]
    assert (progress.violation, progress.outcome) == (violation, "violated" if early else "met")


def test_a_tight_step_that_is_late_by_a_message_is_said_to_be_so_and_is_no_violation():
    progress = simulated(plans.mission("beep-exactly-when"), plans.BEEP).progress
    assert progress.violation is None and "up to a skew of" in progress.verdict


def test_a_likely_track_is_always_in_the_region_of_the_label():
    mission, plan = bent_mission()
    recording = simulated(mission, plan)
    rows = [row for row in recording.trace.rows if isinstance(row, LabelRow) and row.robot == "zoë"]
    for t in np.linspace(0, recording.end, 500):
        label = [row for row in rows if row.t <= t][-1].true
        (region,) = (region for name, region in mission.map.regions.items() if f"{name}_c" in label)
        assert (
            shapely.Polygon(region.polygon).distance(shapely.Point(position(recording.tracks["zoë"], t)))
            < 1e-6
        )
    way = shapely.LineString([fix[1:3] for fix in recording.tracks["zoë"]])
    assert not any(way.intersects(shapely.LineString(wall)) for wall in recording.chart.walls)


def test_robots_that_end_in_one_region_are_not_drawn_on_each_other():
    ends = [track[-1][1:3] for track in simulated(task1(), plans.TASK1).tracks.values()]
    assert min(math.dist(*pair) for pair in combinations(ends, 2)) >= 0.5


def test_true_poses_are_thinned_but_stay_within_centimetres():
    def true(t):
        return 2 + math.cos(min(t, 20) / 4), 7.5 + math.sin(min(t, 20) / 4)

    times = np.arange(0, 40, 0.1).tolist()
    rows = (EventRow(t, {"robot": "green", "pose": [*true(t), 0]}) for t in times)
    track = recording_of(with_rows(hand_trace(), *rows)).tracks["green"]
    assert len(track) < len(times) / 5
    assert max(math.dist(position(track, t), true(t)) for t in times) < 0.02


def test_a_trace_of_labels_alone_has_a_lane_of_labels():
    trace = hand_trace(header=False)
    labels = replace(trace, rows=tuple(row for row in trace.rows if isinstance(row, LabelRow)))
    assert [text for *_, text in spans(recording_of(labels), "blue", "label")] == [
        "roomC_c",
        "dock, roomC_c",
        "dock_c",
    ]
    assert recording_of(labels, task1()).progress.outcome == "met"


def test_a_trace_without_rows_is_pending():
    assert recording_of(Trace(task1_plan().team, ()), task1()).progress.outcome == "pending"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"robot": "green", "pose": [1, 2]}, "'pose' must be"),
        ({"robot": "green", "pose": [1, math.nan, 0]}, "'pose' must be"),
        ({"pose": [1, 2, 0]}, "'robot'"),
        ({"robot": ["green"], "fault": "x"}, "'robot'"),
        ({"robot": "green", "step": "one", "phase": "begin"}, "'step' must be"),
        ({"robot": "green", "waits_for": "blue"}, "'waits_for' must be"),
        ({"robot": "grey", "fault": "lost"}, "another mission"),
    ],
)
def test_a_wrong_row_is_refused_with_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        recording_of(with_rows(hand_trace(), EventRow(5.0, data)))


def diagram(doors, spare=()):
    regions = sorted({name for door in doors for name in door} | set(spare))
    world = {"regions": regions, "doors": [{"between": list(door)} for door in doors]}
    robots = {"a": {"start": regions[0], "capabilities": ["motion"]}}
    return chart_of(mission_from_data({"task": f"F {regions[-1]}_c^1", "map": world, "robots": robots}))


@pytest.mark.parametrize(
    "chart",
    [
        lambda: diagram([], ["only"]),
        lambda: diagram([], "abcde"),
        lambda: diagram([("hub", f"r{n}") for n in range(12)], ["island"]),
        lambda: diagram(list(combinations("abcdef", 2))),
        lambda: diagram([(f"r{n}", f"r{n + 1}") for n in range(130)]),
    ],
    ids=["one", "no doors", "star", "all joined", "long chain"],
)
def test_the_boxes_of_a_map_without_geometry_do_not_overlap(chart):
    boxes = list(chart().shapes.values())
    assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes))


def test_a_grid_without_geometry_is_drawn_as_a_grid():
    cells = list(product(range(6), range(4)))
    doors = [
        (f"c{x}{y}", f"c{u}{v}") for (x, y), (u, v) in combinations(cells, 2) if abs(x - u) + abs(y - v) == 1
    ]
    for start, _, end in diagram(doors).door_lines():
        assert math.dist(start, end) == pytest.approx(1.2)
