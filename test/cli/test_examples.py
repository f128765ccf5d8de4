"""The missions that `ltlpsi init` hands out."""

import json
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from support import judge
from support.driving import Drive, faults, unfinished
from support.user_files import EXAMPLES, ltlpsi

import ltlpsi as api

each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


def test_init_writes_a_mission_that_plans_and_a_schema_line_that_leads_somewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ltlpsi("init").status == 0
    assert ltlpsi("plan", "mission.yaml")[::2] == (0, "")
    address = Path("mission.yaml").read_text().splitlines()[0].partition("$schema=")[2]
    assert "task" in json.loads(Path(unquote(urlparse(address).path)).read_text())["properties"]


def test_init_overwrites_only_when_forced(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("mine")
    assert (ltlpsi("init", path).status, path.read_text()) == (2, "mine")
    assert ltlpsi("init", path, "--force", "--example", "patrol").status == 0
    assert "owl" in api.load_mission(path).robots


@each_example
def test_init_offers_each_example(path):
    assert path.stem in "".join(ltlpsi("init", "--help").out.split())


@each_example
def test_an_example_is_planned_and_holds_in_simulation(path):
    mission = api.load_mission(path)
    plan = api.plan(mission)
    assert (plan.verdict, plan.tight, plan.cyclic) == (
        "correct",
        path.stem == "joint-lift",
        path.stem == "patrol",
    )
    for seed in range(5):
        run = api.simulate_run(mission, plan, seed)
        assert run.holds, run.reason
        if not plan.tight:
            assert not judge.refuted(mission.task, run.trace)
            assert plan.cyclic or judge.holds(mission.task, run.trace)


@each_example
def test_an_example_has_room_to_drive_its_plan(path):
    mission = api.load_mission(path)
    plan, finished = api.plan(mission), Counter()

    def script(robot):
        for step in plan.behaviors[robot].steps:
            yield lambda _, after=step.after: all(finished[peer] >= count for peer, count in after.items())
            yield from (name if name in mission.map.regions else 1.0 for name in step.start)
            yield lambda _: finished.update([robot]) or True

    scripts = {robot: list(script(robot)) for robot in plan.behaviors}
    drive = Drive(mission.map, mission.robots.values(), scripts).run(400)
    assert not unfinished(drive)
    assert not faults(drive)
