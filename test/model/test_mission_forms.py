"""Mission files as people and their editors write them."""

import codecs
import json

import pytest
import yaml
from support.user_files import CLEAN, edited, loaded, with_task, written

from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.names import ros_name

ACCENTED = edited("dock", "café", "green", "Zoë")
DATA = yaml.safe_load(CLEAN)
SAME = {
    "key case": edited("task:", "Task:", "robots:", "ROBOTS:", "polygon", "Polygon", "one_way", "One-Way"),
    "word case": edited(
        "objective: cost", "objective: Cost", "true", "Yes", "false", "NO", "motion", "Motion"
    ),
    "quoted numbers": edited(
        "1.2", '"1.2"', "[4, 2]", "['4', '2.0']", "max: 2", "max: '2'", "[1, 2]", '["1", 2]'
    ),
    "other numbers": edited("duration: 8", "duration: 8e0", "0.3}", ".30}", "max: 2", "max: 2.0"),
    "closed polygon": edited("[4, 4], [0, 4]]", "[4, 4], [0, 4], [0, 0]]"),
    "clockwise polygon": edited("[4, 0], [4, 4], [0, 4]]", "[0, 4], [4, 4], [4, 0]]"),
    "clockwise and closed": edited("[4, 0], [4, 4], [0, 4]]", "[0, 4], [4, 4], [4, 4], [4, 0], [0, 0]]"),
    "empty values": edited(
        "objective: cost", "objective:", "  2: {", "  1:\n  2: {", "0.3}", "0.3, initially: []}"
    ),
    "lists of one": edited(
        "where: [dock]", "where: dock", "from: empty", "from: [empty]", "[[1, 2]]", "[1, 2]"
    ),
    "format and markers": f"%YAML 1.1\n---\nformat: 1\n{CLEAN}...\n---\n",
    "anchors": edited(
        "green: {start: hall,",
        "green: &r {start: hall, <<: {speed: 0.3},",
        "blue: {start: hall,",
        "blue: {<<: *r, pose: ~,",
    ),
    "markdown fence": f"```yaml\n{CLEAN}```\n",
    "bindings with a point": edited("[[1, 2]]", "[[1.0, 02]]"),
    "standard tags": edited("max: 2", "max: !!int 2"),
    "no-break spaces": CLEAN.replace("  ", "\xa0 "),
    "tabs between values": edited(", cost", ",\tcost"),
    "block style": yaml.safe_dump(DATA, sort_keys=False, width=30),
    "json": json.dumps(DATA, indent="\t"),
    "dense json": json.dumps(DATA, separators=(",", ":")),
}


@pytest.mark.parametrize("form", SAME)
def test_another_form_gives_the_same_mission(form, tmp_path):
    assert loaded(tmp_path, SAME[form]) == loaded(tmp_path, CLEAN)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_another_encoding_gives_the_same_mission(encoding, ending, tmp_path):
    mission = loaded(tmp_path, ACCENTED.replace("\n", ending).encode(encoding))
    assert mission == loaded(tmp_path, ACCENTED)
    assert (list(mission.robots), list(mission.map.regions)) == (["Zoë", "blue"], ["hall", "café"])


def test_json_from_powershell_gives_the_same_mission(tmp_path):
    content = codecs.BOM_UTF16_BE + json.dumps(DATA).encode("utf-16-be")
    assert loaded(tmp_path, content) == loaded(tmp_path, CLEAN)


def test_a_guessed_code_page_is_never_silent(tmp_path):
    warnings = []
    load_mission(written(tmp_path, ACCENTED.encode("cp1252")), warn=warnings.append)
    assert ["Windows-1252" in warning.message for warning in warnings] == [True]


def test_an_accent_is_the_same_composed_or_not(tmp_path):
    assert loaded(tmp_path, ACCENTED.replace("    café:", "    cafe\u0301:")) == loaded(tmp_path, ACCENTED)


@pytest.mark.parametrize("name", ["no", "on", "1", "010", "1.10", "true", "2024-01-02", "склад", "倉庫", "G"])
def test_names_that_yaml_would_retype_stay_names(name, tmp_path):
    mission = loaded(tmp_path, edited("hall", name, "green", name))
    assert mission.robots[name].initial.label == {f"{name}_c"}
    assert f"{name}_c" in mission.task.formula.propositions


def test_empty_sections_are_as_good_as_none(tmp_path):
    short = "task: F a_c^1\nrobots: {r: {start: a}}\nmap:\n  regions: [a]\n"
    for nothing in ("", "[]", "{}", "null"):
        empty = "".join(f"{key}: {nothing}\n" for key in ("  doors", "capabilities", "bindings", "distinct"))
        assert loaded(tmp_path, short + empty) == loaded(tmp_path, short)


@pytest.mark.parametrize(
    "task",
    [
        "!dock_c^1 U camera^2 & G F hall_c^1",
        "! dock_c^1 U camera^2 & G F hall_c^1  # a comment",
        "\n  !dock_c^1 U camera^2\n  & G F hall_c^1",
        "\n  - !dock_c^1 U camera^2\n  - []<>hall_c^1",
        "[!dock_c^1 U camera^2, GF hall_c^1]",
        "|\n  !dock_c^1 U camera^2\n  G F hall_c^1",
        ">\n  !dock_c^1 U camera^2\n  & G F hall_c^1",
        "¬dock_c^1 U camera^2 ∧ □◇hall_c^1",
        r"\neg dock_c^{1} \mathcal{U} camera^{2} \wedge \Box\Diamond hall_c^{1}",
        r'"\neg dock_c^{1} \ \mathcal{U} \ camera^{2} \wedge \Box\Diamond hall_c^{1}"',
        r'"\\neg dock_c^{1} \\mathcal{U} camera^{2} \\wedge \\Box\\Diamond hall_c^{1}"',
    ],
)
def test_a_task_needs_no_quotes_and_may_take_several_lines(task, tmp_path):
    clean = loaded(tmp_path, with_task('"(!dock_c^1 U camera^2) & G F hall_c^1"'))
    assert loaded(tmp_path, with_task(task)).task.formula == clean.task.formula


def test_an_unquoted_task_may_begin_with_a_box_and_keeps_its_words(tmp_path):
    parts = loaded(tmp_path, with_task("[](!dock_c^1) && <> camera^2")).task.parts
    assert [(part.text, part.formula.op) for part in parts] == [("[](!dock_c^1)", "G"), ("<> camera^2", "F")]


def test_names_become_valid_and_distinct_in_ros():
    names = [
        "green",
        "Zoë",
        "Zoe",
        "Zoé",
        "1",
        "r1",
        "a b",
        "a_b",
        "a-b",
        "a__b",
        "_a",
        "a_",
        "倉庫",
        "склад",
        "x" * 200,
    ]
    tokens = [ros_name(name) for name in names]
    assert len(set(tokens)) == len(names)
    assert ros_name("green") == "green"
    for token in tokens:
        assert token.isascii() and token.isidentifier() and token[0].isalpha()
        assert "__" not in token and len(token) <= 60
