"""What a user is told about a wrong mission file."""

import json

import pytest
import yaml
from support.user_files import CLEAN, edited, loaded, refusal, with_task, written

from ltlpsi_model import limits
from ltlpsi_model.mission_file import load_mission, mission_from_data

# What to replace and by what, with » where the caret belongs, and words of the message.
MISTAKES = [
    ("objective:", "»objectve:", "Did you mean 'objective'?"),
    ("objective: cost", "objective: »speed", "Known: cost, time, robots and redundancy"),
    ("robots:", "»robot:", "Did you mean 'robots'?"),
    ("width: 1.2", "»width:1.2", "space after the colon"),
    ("F dock_c", "F »dok_c", "unknown proposition 'dok_c'. Did you mean 'dock_c'?"),
    ("F dock_c", "»Fdock_c", "Did you mean 'F dock_c'?"),
    ("G(dock_c^1", "G(»dock_c", "no binding"),
    ("& camera)", "& »empty_c)", "Did you mean 'empty'?"),
    ("  blue:", "  »green:", "given twice (first on line 19)"),
    ("radius: 0.3", "radius: 0.3, »Radius: 0.4", "given twice"),
    ("[empty, holding]", "[empty, holding, »empty]", "given twice"),
    ("pickup:", "»dock:", "both a region and a timed action"),
    ("pickup:", "»dock_c:", "the region 'dock' and the timed action 'dock_c'"),
    ("pickup:", "»empty:", "both a state and a timed action"),
    ("  camera: {a", "  »motion: {actions: [fly]}\n  camera: {a", "built in"),
    ("cost: 2", "cost: »-2", "0 or more"),
    ("cost: 2", "cost: ».inf", "finite number"),
    ("cost: 2", "cost: »nan", "finite number"),
    ("cost: 2", "cost: »1e999", "finite number"),
    ("cost: 2", "cost: »'1,5'", "with a point"),
    ("duration: 8", "duration: »8 s", "without a unit"),
    ("duration: 8", "duration: »0", "more than 0"),
    ("max: 2", "max: »1.5", "whole number"),
    ("min: 1, max: 2", "min: 3, max: »2", "below the min"),
    ("min: 1", "min: »0", "1 or more"),
    ("max: 2", "robots: [»gren]", "Did you mean 'green'?"),
    ("  2: {", "  »3: {", "no binding '3'"),
    ("[[1, 2]]", "[[1, 2, »1]]", "twice"),
    ("instant: true", "instant: »maybe", "true or false"),
    ("to: holding", "to: »held", "unknown state"),
    ("where: [dock]", "where: [»Dock]", "Did you mean 'dock'?"),
    ("[motion, gripper]", "[motion, »griper]", "Did you mean 'gripper'?"),
    ("blue: {start: hall, ", "blue: »{", "'start' is missing"),
    ("radius: 0.3", "initially: [»camera]", "blue has no switch"),
    ("radius: 0.3", "initially: [empty, »holding]", "only one"),
    (
        "pose: [1, 1, 0]",
        "pose: »[5, 1, 0]",
        "lies in dock, outside its start region hall. Move it, say to [2, 2]",
    ),
    ("pose: [1, 1, 0]", "pose: »[1]", "a pose [x, y, yaw]"),
    ("at: [4, 2]", "at: »[3, 2]", "not on the border that 'hall' and 'dock' share. Its middle is at [4, 2]"),
    ("at: [4, 2]", "at: »[4, 5]", "not on the border"),
    ("[hall, dock]", "»[hall, hall]", "to itself"),
    ("[hall, dock]", "»[hall]", "two regions"),
    ("  doors:", "    »loft: {polygon: [[1, 1], [2, 1], [2, 2]]}\n  doors:", "'loft' and 'hall' overlap"),
    (
        "  doors:",
        "    »loft: {polygon: [[0, 5], [2, 7], [2, 5], [0, 7]]}\n  doors:",
        "crosses or touches itself at [1, 6]",
    ),
    ("  doors:", "    »loft: {polygon: [[0, 5], [1, 5], [2, 5]]}\n  doors:", "no area"),
    ("  doors:", "    loft: {polygon: »[[0, 5], [1, 5], [0, 5]]}\n  doors:", "three different corners"),
    (
        "  doors:",
        "    loft: {polygon: [[10, 4], [12, 4], [12, 6]]}\n  doors:\n    - »[dock, loft]",
        "share no border",
    ),
    ("  blue:", "»\tblue:", "Indent with spaces"),
    ("objective: cost", "objective: »*cheap", "&cheap"),
    ("objective: cost", "objective: co»\x07st", "control character U+0007"),
    ("objective: cost", "format: »2\nfuture: 1", "Upgrade ltlpsi"),
    ("objective: cost", "---\n»objective: cost", "second YAML document"),
]


def place(marked):
    before = marked[: marked.index("»")]
    return before.count("\n") + 1, len(before) - before.rfind("\n")


@pytest.mark.parametrize(("old", "new", "words"), MISTAKES, ids=[new for _, new, _ in MISTAKES])
def test_one_mistake_gives_one_message_at_its_place(old, new, words, tmp_path):
    marked = edited(old, new)
    (mistake,) = refusal(loaded, tmp_path, marked.replace("»", ""))
    assert words in mistake.message
    assert (mistake.line, mistake.column) == place(marked)


def test_a_message_shows_the_line_with_a_caret(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, with_task('"◇ dok_c^1 & camera^2"'))
    assert str(refusal(load_mission, "mission.yaml")[0]) == (
        "mission.yaml:1:10: unknown proposition 'dok_c'. Did you mean 'dock_c'?\n"
        '    task: "◇ dok_c^1 & camera^2"\n'
        "             ^^^^^"
    )


def test_all_mistakes_come_at_once_in_the_order_of_the_file(tmp_path):
    text = edited(
        *("F dock_c", "F dok_c", "objective: cost", "objective: cost\nobjective: time"),
        *("[4, 2]", "[3, 2]", "cost: 2", "cost: -2", "[1, 1, 0]", "[9, 1, 0]", "radius", "raduis"),
    )
    assert [mistake.line for mistake in refusal(loaded, tmp_path, text)] == [1, 3, 12, 17, 20, 21]


@pytest.mark.parametrize(
    "task",
    [
        ">  # dock\n  F dock_c^1 &\n\n  F (dock_c &\n  camera)^2 & F »doc^1",
        "'F ''dock_c''^1 & camera^2 &\n  »dock_c'",
        "\n  - F dock_c^1\n  - !camera^2 U »X dock_c^1",
    ],
)
def test_a_mistake_in_a_task_of_several_lines_is_placed_exactly(task, tmp_path):
    (mistake,) = refusal(loaded, tmp_path, with_task(task).replace("»", ""))
    assert (mistake.line, mistake.column) == place(with_task(task))


@pytest.mark.parametrize(
    "new", ['"cost": »-2', '"cost": 2, »"cost": 3', '"cost": »NaN', '"cost": 2, »"kost": 2']
)
def test_a_mistake_in_json_has_a_place_too(new, tmp_path):
    data = yaml.safe_load(edited("green", "🤖"))
    marked = edited('"cost": 2', new, text=json.dumps(data, indent="\t"))
    (mistake,) = refusal(loaded, tmp_path, marked.replace("»", ""))
    assert (mistake.line, mistake.column) == place(marked)


def test_a_mistake_in_data_is_placed_by_its_keys():
    data = yaml.safe_load(edited("[4, 2]", "[4, far]"))
    assert str(refusal(mission_from_data, data)[0]).startswith(
        "mission: map.doors[0].at[1]: expected a finite"
    )


def test_a_mistake_in_another_file_names_that_file_and_spoils_no_other_check(tmp_path):
    written(tmp_path, "regions: [hall, dock]\ndoors: [[hall, dok]]\n", "map.yaml")
    text = "task: F (dock_c & beep)^1\nmap: map.yaml\ncapabilities: gone.yaml\nrobots: {r: {start: hal}}\n"
    found = [(m.file.rpartition("/")[2], m.line) for m in refusal(loaded, tmp_path, text)]
    assert found == [("map.yaml", 2), ("mission.yaml", 3), ("mission.yaml", 4)]


def test_one_robot_cannot_have_an_action_twice(tmp_path):
    text = edited("  camera: {", "  claw: {actions: [pickup]}\n  camera: {", "gripper]", "gripper, claw]")
    assert "blue has 'pickup' twice" in refusal(loaded, tmp_path, text)[0].message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "expected a mapping with task, map and robots, found nothing"),
        ("- a\n- b\n", "found a list"),
        ('// mine\n{"task": 1,\n"map": 2}', "begin it with #"),
        pytest.param('{"task": [' + "1, " * 400_000 + "}", "not valid JSON", id="large json"),
        (b"\x89PNG\r\n\x1a\n\x81\x8d", "not text"),
        ('{"team": {}, "behaviors": {}}', "this is a plan"),
        (edited('^2)"', "^2)"), "Close the quotes"),
        (edited("[[1, 2]]", "[[1, 2]"), "Close the bracket from line 5"),
    ],
)
def test_what_is_no_mission_at_all_is_told_so_once(content, words, tmp_path):
    (mistake,) = refusal(loaded, tmp_path, content)
    assert words in mistake.message


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    written(tmp_path, CLEAN)
    assert "mission.yaml'?" in refusal(load_mission, tmp_path / "mision.yml")[0].message
    assert "folder" in refusal(load_mission, tmp_path)[0].message


def test_a_message_holds_no_terminal_commands(tmp_path):
    text = str(refusal(loaded, tmp_path, edited("objective:", r'"\e[2Jobjective":'))[0])
    assert "\x1b" not in text and "[2Jobjective" in text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("F dock_c", "F »dock", "write 'dock_c'"),
        ("width: 1.2", "width: »5", "wider than the 4 m"),
        ("blue: {start: hall, capabilities: [motion, gripper],", "»blue: {start: hall,", "cannot move"),
        ("  doors:", "    »loft:\n  doors:", "no polygon for loft"),
    ],
)
def test_what_is_legal_but_doubtful_draws_a_warning(old, new, words, tmp_path):
    marked, warnings = edited(old, new), []
    load_mission(written(tmp_path, marked.replace("»", "")), warn=warnings.append)
    assert [(w.line, w.column, words in w.message) for w in warnings] == [(*place(marked), True)]


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("task: " + "[" * 100_000, limits.FILE_NESTING),
        ('{"task": ' * 100_000, limits.FILE_NESTING),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60)),
            limits.YAML_VALUES,
        ),
        ("task: [" + "1, " * 400_000 + "]", limits.YAML_VALUES),
        (with_task("p^1 & " * 100_000), limits.TASK_LENGTH),
        (CLEAN + "".join(f"  r{i}:\n" for i in range(limits.ROBOTS)), limits.ROBOTS),
        (edited("[[0, 0],", "[" + "[0, 0], " * 1001), limits.CORNERS),
        (with_task("!" * 5_000_000), limits.TASK_LENGTH),
        (edited("green", "g" * 201), limits.NAME_LENGTH),
    ],
    ids=[
        "yaml nesting",
        "json nesting",
        "aliases",
        "values",
        "task",
        "robots",
        "corners",
        "negations",
        "name",
    ],
)
def test_a_file_beyond_a_limit_is_refused_with_that_limit(content, limit, tmp_path):
    (mistake,) = refusal(loaded, tmp_path, content)
    assert f" {limit:,}" in mistake.message
    assert len(str(mistake)) < 600


def test_a_huge_or_endless_file_is_not_read_whole(tmp_path):
    with open(tmp_path / "huge.yaml", "wb") as file:
        file.truncate(2**36)
    for path in (tmp_path / "huge.yaml", "/dev/zero"):
        assert "limit of 32 MB" in refusal(load_mission, path)[0].message


def test_a_list_that_holds_itself_is_refused(tmp_path):
    assert "&loop" in refusal(loaded, tmp_path, with_task("&loop [*loop]"))[0].message


def test_reporting_stops_after_a_hundred_mistakes(tmp_path):
    text = CLEAN + "".join(f"  r{i}: {{start: nowhere}}\n" for i in range(500))
    assert len(refusal(loaded, tmp_path, text)) == limits.MISTAKES


def test_the_right_name_is_suggested_among_thousands():
    regions = [f"cell{x}_{y}" for x in range(60) for y in range(60)]
    data = {"task": "F cell47_18x_c^1", "map": {"regions": regions}, "robots": {"r": {"start": "xell47_18"}}}
    robot, task = (mistake.message for mistake in refusal(mission_from_data, data))
    assert (robot.endswith("'cell47_18'?"), task.endswith("'cell47_18_c'?")) == (True, True)
