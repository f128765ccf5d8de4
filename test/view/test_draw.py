"""`ltlpsi draw`."""

import shutil
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image
from support import plans
from support.sights import MARKUP_REGION, MARKUP_ROBOT, TASK1, bent_mission, hand_trace, task1, task1_plan
from support.user_files import CASES
from support.user_files import ltlpsi as command

import ltlpsi
from ltlpsi_planner.paper.buchi import Bound, Buchi, Edge, Label
from ltlpsi_sim.virtual.conditions import IDEAL
from ltlpsi_view.automaton import automaton_picture
from ltlpsi_view.picture.figure import figure_of
from ltlpsi_view.recording import recording_of

SVG = "{http://www.w3.org/2000/svg}"
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs the package graphviz")


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter(f"{SVG}text")]


def test_the_picture_of_task_1_names_regions_team_steps_and_waits(tmp_path):
    assert command("draw", TASK1, "-o", tmp_path / "a.svg")[:2] == (0, f"{tmp_path / 'a.svg'}\n")
    found = texts(tmp_path / "a.svg")
    expected = [
        *task1().map.regions,
        "green {2, 3}",
        "blue {1}",
        "go to dock",
        "camera is on",
        "waits for green",
    ]
    assert set(expected) <= set(found)
    assert any("safe under any delay" in text for text in found)


def test_a_png_has_each_robot_in_its_own_colour_and_is_the_same_each_time(tmp_path):
    for name in ("a.PNG", "b.png"):
        ltlpsi.draw(task1(), tmp_path / name, hand_trace())
    assert (tmp_path / "a.PNG").read_bytes() == (tmp_path / "b.png").read_bytes()
    with Image.open(tmp_path / "b.png") as image:
        left = image.convert("RGB").crop((0, 0, image.width // 3, image.height))
        common = [colour for count, colour in left.getcolors(1 << 24) if count > 400]
    assert any(g > r + 60 and g > b + 60 for r, g, b in common)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (task1_plan(waits=False), "is violated at 10.0"),
        # Right by luck: blue's way round takes 30 s, and green's 26.7 s.
        (
            plans.plan(
                {"blue": ["1"], "green": ["2", "3"]},
                blue=[plans.do("roomA"), plans.do("roomC"), plans.do("dock")],
                green=[plans.do("hall"), plans.do("roomB"), {"on": ["camera"]}],
            ),
            "wrong under other durations",
        ),
        (plans.plan({"blue": ["1", "2", "3"]}, blue=[plans.do("hall")]), "no door leads"),
        (
            plans.plan(
                {"blue": ["1"], "green": ["2", "3"]},
                blue=[plans.do("dock", after={"green": 1})],
                green=[plans.do("hall", after={"blue": 1})],
            ),
            "Deadlock",
        ),
    ],
    ids=["violation", "luck", "illegal", "deadlock"],
)
def test_a_wrong_plan_is_drawn_with_what_is_wrong_whatever_its_file_claims(tmp_path, plan, words):
    ltlpsi.save_plan(replace(plan, verdict="correct"), tmp_path / "plan.json")
    assert command("draw", TASK1, "--plan", tmp_path / "plan.json", "-o", tmp_path / "a.svg").status == 0
    found = " ".join(texts(tmp_path / "a.svg"))
    assert words in found and "safe under" not in found


def test_names_stay_text_in_svg(tmp_path):
    robot = "<b>$x^2$&lt;"
    mission, plan = bent_mission(robot, MARKUP_REGION)
    ltlpsi.draw(mission, tmp_path / "a.svg", plan)
    assert {robot, MARKUP_REGION} <= set(texts(tmp_path / "a.svg"))
    assert not {f"{SVG}b", f"{SVG}img"} & {
        element.tag for element in ElementTree.parse(tmp_path / "a.svg").iter()
    }


def test_a_beep_and_a_short_action_are_named_in_the_timeline():
    for mission, plan, names in (
        (plans.mission("task2"), plans.TASK2, {"beep"}),
        (
            carry := ltlpsi.load_mission(CASES / "carry-the-long-way.yaml"),
            ltlpsi.plan(carry),
            {"pickup", "dropoff"},
        ),
    ):
        recording = recording_of(ltlpsi.simulate_run(mission, plan, conditions=IDEAL).trace)
        _, timeline = figure_of(recording, title="", time_axis="").axes
        assert names <= {text.get_text().removesuffix(" is on") for text in timeline.texts}


def forty():
    """On a grid without geometry, each odd robot waits for the one before it."""
    cells = [f"x{x}y{y}" for x in range(10) for y in range(5)]
    doors = [
        (cells[n], cells[n + d]) for n in range(50) for d in (1, 5) if n + d < 50 and (d == 5 or n % 5 < 4)
    ]
    world = {"regions": cells, "doors": [{"between": list(door)} for door in doors]}
    robots = {f"robot{n}": {"start": cells[n], "capabilities": ["motion"]} for n in range(40)}
    task = " & ".join(f"F {cells[n + 5]}_c^{n}" for n in range(40))
    steps = {
        f"robot{n}": [plans.do(cells[n + 5], after={f"robot{n - 1}": 1} if n % 2 else {})] for n in range(40)
    }
    team = {f"robot{n}": [str(n)] for n in range(40)}
    return ltlpsi.mission_from_data({"task": task, "map": world, "robots": robots}), plans.plan(team, **steps)


@pytest.mark.parametrize(
    "case", [lambda: (plans.mission("task2"), plans.TASK2), forty], ids=["task2", "forty"]
)
def test_no_text_covers_another_or_leaves_the_page(case):
    mission, plan = case()
    recording = recording_of(ltlpsi.simulate_run(mission, plan, conditions=IDEAL).trace)
    figure = figure_of(recording, title="Title", time_axis="seconds")
    renderer = FigureCanvasAgg(figure).get_renderer()
    shown = [
        text for axes in figure.axes for text in axes.texts if isinstance(text, Text) and text.get_text()
    ]
    boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-1)) for text in shown]
    assert set(plan.team) <= {words for words, _ in boxes}
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for _, box in boxes)


def test_an_infeasible_mission_is_explained_and_not_drawn(tmp_path):
    answer = command("draw", CASES / "nobody-can.yaml", "-o", tmp_path / "a.svg")
    assert (answer.status, list(tmp_path.iterdir())) == (1, [])
    assert "nfeasible" in answer.out


@pytest.mark.parametrize(
    ("name", "words"), [("a.jpg", ".svg or .png"), ("a.dot", ".svg"), ("no/a.svg", "folder")]
)
def test_a_name_that_cannot_be_written_is_refused(tmp_path, name, words):
    answer = command("draw", TASK1, "-o", tmp_path / name)
    assert answer.status == 2 and words in answer.err


@needs_graphviz
def test_the_automaton_of_task_1_marks_the_papers_intermediate_state(tmp_path):
    assert command("draw", TASK1, "--automaton", "-o", tmp_path / "a.svg").status == 0
    groups = list(ElementTree.parse(tmp_path / "a.svg").iter(f"{SVG}g"))
    (marked,) = (g.findtext(f"{SVG}title") for g in groups if "intermediate" in g.get("class", ""))
    (loop,) = (g for g in groups if g.findtext(f"{SVG}title") == f"{marked}->{marked}")
    lines = [" ".join(text.text.split()) for text in loop.iter(f"{SVG}text")]
    assert [line for line in lines if line] == ["T = {roomB_c^2, roomB_c^3}", "F = {dock_c^1}"]


@needs_graphviz
@pytest.mark.parametrize("name", [MARKUP_ROBOT.replace(" ", ""), '"];x->y[label="', "a\\N\\"])
def test_names_stay_text_in_dot(name):
    buchi = Buchi("0", frozenset("0"), (Edge("0", Label(frozenset({Bound(name, "1")})), "0"),))
    root = ElementTree.fromstring(automaton_picture(buchi, "svg"))
    assert any(f"{{{name}^1}}" in text.text for text in root.iter(f"{SVG}text"))
    assert sum(group.get("class") == "edge" for group in root.iter(f"{SVG}g")) == 2


@needs_graphviz
def test_labels_that_are_too_long_for_their_edge_stand_in_a_key():
    edges = [Edge("0", Label(frozenset({Bound(f"<b>p{n}\\", "1")})), "0") for n in range(6)]
    root = ElementTree.fromstring(automaton_picture(Buchi("0", frozenset("0"), tuple(edges)), "svg"))
    (loop,) = (g for g in root.iter(f"{SVG}g") if g.findtext(f"{SVG}title") == "0->0")
    assert loop.findtext(f"{SVG}text") == "[1]"
    lines = [" ".join(text.text.split()) for text in root.iter(f"{SVG}text")]
    assert {"[1] T = {<b>p0\\^1}", *(f"or T = {{<b>p{n}\\^1}}" for n in range(1, 6))} <= set(lines)


def test_without_graphviz_the_graph_can_still_be_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "apt install graphviz" in command("draw", TASK1, "--automaton", "-o", tmp_path / "a.png").err
    assert command("draw", TASK1, "--automaton", "-o", tmp_path / "a.dot").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.dot"]
