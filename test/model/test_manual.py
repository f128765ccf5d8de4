"""The pages on the task language and the file formats say what is so."""

import re

import pytest
from support import judge
from support.user_files import ROOT, loaded, ltlpsi, written

from ltlpsi_model import limits
from ltlpsi_model.mission_file import OBJECTIVES
from ltlpsi_model.task_parser import parse_task
from ltlpsi_model.trace import LabelRow, Trace
from ltlpsi_model.trace_file import load_trace

LANGUAGE = (ROOT / "docs" / "task-language.md").read_text(encoding="utf-8")
FORMATS = (ROOT / "docs" / "file-formats.md").read_text(encoding="utf-8")
TEAM = {"a": ("1",), "b": ("1",), "c": ("2",)}

# For each sentence of the cookbook, a run that does what it says and one that nearly does. An instant gives
# the labels of a, b and c, and `-` is nothing of interest.
RUNS = {
    "Go to the dock.": ("- - -, dock dock -, - - -", "dock - -, - dock -"),
    "Each of you visits the dock, not": ("dock - -, - dock -", "dock - dock"),
    "One of you visits": ("- - -, - dock -", "- - dock"),
    "Visit the dock and storage": ("storage storage -, dock dock -", "dock dock storage"),
    "Visit storage, and after": ("storage storage -, dock dock -", "dock dock -, storage storage -"),
    "End up in the dock.": ("- - -, dock dock -", "dock dock -, dock - -"),
    "Never enter room B.": ("- - roomB", "- - -, roomB - -, - - -"),
    "Pick something up": (
        "storage+pickup_c storage+pickup_c -",
        "hall+pickup_c hall+pickup_c -, storage storage -",
    ),
    "Pick up in storage, all": (
        "storage+pickup storage+pickup -",
        "storage+pickup storage -, storage storage+pickup -",
    ),
    "Keep out of the dock until": ("- - -, - - storage, dock - -", "- - -"),
    "Keep out of the dock unless": ("- - -", "dock - -, dock - storage"),
    "Meet in the hall.": ("- - -, hall hall hall", "hall hall -, - - hall"),
    "Never meet in the hall.": ("hall hall -, - - hall", "- - -, hall - hall"),
    "Film whenever": ("- - camera, dock - camera, - - -", "dock - -, dock dock camera"),
    "Film only in the hall.": ("hall+camera dock -, hall hall -", "hall+camera hall -, dock+camera hall -"),
    "After each visit": ("storage - -, dock - -", "storage - -, dock - -, storage dock -"),
    "Once in the dock": ("- - -, dock - -", "dock - -, - dock -"),
    "Never leave the hall": ("hall - -, hall - hall, - - hall", "hall - -, - - -, - - hall"),
    "Patrol the hall": ("hall+dock hall+dock -", "hall hall -, dock dock -, hall hall -"),
}


def rows(page, heading):
    section = page.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|") and "---" not in line][1:]
    return [
        [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines
    ]


def trace(run):
    def label(words):
        return frozenset(
            f"{w}_c" if w in ("dock", "hall", "storage", "roomB") else w for w in words.split("+")
        )

    instants = (zip(TEAM, instant.split(), strict=True) for instant in run.split(","))
    return Trace(TEAM, tuple(LabelRow(t, r, label(w)) for t, pairs in enumerate(instants) for r, w in pairs))


def block(kind):
    return FORMATS.partition(f"```{kind}\n")[2].partition("```")[0]


@pytest.mark.parametrize(("english", "formula"), rows(LANGUAGE, "Cookbook"))
def test_a_cookbook_task_tells_a_right_run_from_a_near_miss(english, formula):
    ((right, wrong),) = (runs for start, runs in RUNS.items() if english.startswith(start))
    task = parse_task(formula.strip("`"))
    assert judge.holds(task, trace(right))
    assert not judge.holds(task, trace(wrong))


def test_the_cookbook_has_all_its_entries():
    assert len(rows(LANGUAGE, "Cookbook")) == len(RUNS)


def test_the_other_spellings_and_the_readings_are_as_listed():
    table = rows(LANGUAGE, "Operators")
    for symbol, _, others in table[:4]:
        for other in others.replace("`", "").split():
            assert parse_task(f"a^1 {other} b^1").formula == parse_task(f"a^1 {symbol[1:-1]} b^1").formula
    readings = [row[:2] for row in table[8:] if row[1]]
    assert len(readings) == 4
    for text, reading in readings:
        assert parse_task(text[1:-1]).formula == parse_task(reading[1:-1]).formula


def test_the_sample_mission_plan_and_trace_belong_together(tmp_path):
    mission, plan = written(tmp_path, block("yaml")), written(tmp_path, block("json"), "plan.json")
    assert ltlpsi("verify", mission, plan).status == 0
    assert loaded(tmp_path, block("yaml")).map.doors[0].cost == 5
    assert judge.holds(parse_task("F dock_c^1"), load_trace(written(tmp_path, block("jsonl"), "run.jsonl")))
    assert all(f"`{objective}`" in FORMATS for objective in OBJECTIVES)


def test_the_stated_limits_are_the_real_ones():
    stated = [figure for _, cell in rows(FORMATS, "Limits")[:-1] for figure in re.findall(r"[\d,]+", cell)]
    assert [int(figure.replace(",", "")) for figure in stated] == [
        *(limits.FILE_BYTES // 2**20, limits.TRACE_BYTES // 2**20, limits.YAML_VALUES, limits.FILE_NESTING),
        *(limits.ROBOTS, limits.REGIONS, limits.DOORS, limits.CORNERS, limits.NAME_LENGTH),
        *(limits.TASK_LENGTH, limits.TASK_NODES, limits.TASK_NESTING),
    ]
