"""`ltlpsi run` on real DDS."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from geometry_msgs.msg import Twist
from support import judge, plans
from support.fleet import alive, check_floor, ear, regions_visited, two_rooms, written

import ltlpsi
from ltlpsi.cli import main
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.trace import TeamRow
from ltlpsi_ros import topics

LTLPSI = [sys.executable, "-m", "ltlpsi"]
PAIR = {
    "ada": {"start": "west", "capabilities": ["motion", "light"], "pose": [2.5, 1.5, 0]},
    "bob": {"start": "west", "capabilities": ["motion", "light"], "pose": [0.7, 0.7, 0]},
}


def test_both_tasks_of_the_paper_complete_side_by_side(tmp_path):
    """They share robots' names, so they would break each other if their domains met."""
    runs = {}
    for name in "task1", "task2":
        words = [
            "run",
            plans.ROOT / f"config/warehouse/{name}.yaml",
            "--speed",
            "5",
            "--trace",
            f"{name}.jsonl",
        ]
        runs[name] = subprocess.Popen([*LTLPSI, *words], cwd=tmp_path, stdout=subprocess.PIPE, text=True)
    try:
        outputs = {name: run.communicate(timeout=300)[0] for name, run in runs.items()}
    finally:
        for run in runs.values():
            run.kill()
    for name, output in outputs.items():
        assert runs[name].returncode == 0, output
        assert output.splitlines()[-1].startswith("Holds")
        mission, trace = plans.mission(name), ltlpsi.load_trace(tmp_path / f"{name}.jsonl")
        assert judge.holds(mission.task, trace)
        check_floor(trace, mission, plan_from_data(trace.header["plan"]))
        assert trace.rows[-1].data["moving"] == []
    assert "blue: waits for green and pink" in outputs["task1"]
    assert "Skew" in outputs["task2"] and "Skew" not in outputs["task1"]


@pytest.mark.parametrize(
    ("victim", "number", "status"),
    [
        ("run", signal.SIGINT, 130),
        ("run", signal.SIGTERM, 130),
        ("run", signal.SIGKILL, -9),
        ("planner", signal.SIGKILL, 3),
    ],
)
def test_a_run_that_is_cut_short_leaves_no_process_and_no_moving_robot(
    tmp_path, domain, victim, number, status
):
    far = {"ada": {"start": "west", "capabilities": ["motion"], "speed": 0.03}}
    command = [
        *LTLPSI,
        "run",
        written(tmp_path, two_rooms("F east_c^1", far)),
        "--speed",
        "3",
        "--trace",
        "t.jsonl",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path)}, **pipes) as run:
        try:
            found = next(filter(None, (re.search(r"ROS_DOMAIN_ID=(\d+)", line) for line in run.stdout)))
            nodes = [int(pid) for pid in Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()]
            assert len(nodes) == 3
            with ear(int(found[1])) as listener:
                twists = listener.listen(Twist, "/ada/cmd_vel", topics.reliable(1000))
                listener.wait_for(lambda: twists and twists[-1] != Twist(), "the robot to move")
                os.kill(run.pid if victim == "run" else nodes[1], number)
                listener.wait_for(lambda: run.poll() is not None, "the command to end")
                assert status == -9 or not any(map(alive, nodes))
                listener.wait_for(lambda: not any(map(alive, nodes)), "the nodes to end")
                listener.wait_for(lambda: twists[-1] == Twist(), "a zero Twist")
            output = run.stdout.read()
        finally:
            run.kill()
    assert run.returncode == status and "Traceback" not in output
    assert victim == "run" or "the node ltlpsi.planner was ended by signal 9" in output
    if status != -9:
        assert not list(tmp_path.glob("ltlpsi-*"))
        assert ltlpsi.load_trace(tmp_path / "t.jsonl").team == {"ada": ("1",)}


def test_another_robot_takes_over_from_one_that_has_lost_its_base():
    mission = ltlpsi.mission_from_data(two_rooms("F (east_c & lamp)^1", PAIR))
    first = plans.plan({"ada": ["1"]}, ada=[plans.do("east"), {"on": ["lamp"]}])
    result = ltlpsi.run(mission, first, speed=8, fail=["ada:motion@0.5"])
    assert result.succeeded, result.reason
    assert [set(row.team) for row in result.trace.rows if isinstance(row, TeamRow)] == [{"bob"}]
    assert judge.holds(mission.task, result.trace)
    assert regions_visited(result.trace, mission, "ada") == ["west"]


def test_a_run_ends_with_the_reason_when_its_only_robot_is_lost(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ltlpsi.running.LOST_AFTER", 2.0)
    assert main(["run", written(tmp_path, two_rooms("F east_c^1")), "--speed", "5", "--fail", "ada@1"]) == 1
    assert re.search("Infeasible .* without ada", capsys.readouterr().out)


def test_a_door_too_tight_to_drive_through_ends_the_run_with_the_reason(tmp_path, capsys):
    data = two_rooms("F east_c^1")
    data["map"]["doors"][0]["width"] = 0.51
    assert main(["run", written(tmp_path, data), "--speed", "10"]) == 1
    assert re.search("Infeasible .* without the door between east and west", capsys.readouterr().out)


def test_a_patrol_ends_after_its_laps():
    near = {"ada": {"start": "west", "capabilities": ["motion", "arm", "light"], "pose": [3, 1.5, 0]}}
    mission = ltlpsi.mission_from_data(two_rooms("G F east_c^1 & G F west_c^1", near))
    cycle = [plans.do("east"), plans.do("west")]
    result = ltlpsi.run(mission, plans.plan({"ada": ["1"]}, cycles={"ada": cycle}), speed=10, laps=2)
    assert result.succeeded, result.reason
    assert regions_visited(result.trace, mission, "ada")[:5] == ["west", "east", "west", "east", "west"]


def test_a_plan_that_only_claims_to_be_correct_is_refused(tmp_path, capsys):
    plan = ltlpsi.plan_to_data(plans.plan({"ada": ["1"]}, ada=[plans.do("east"), {"on": ["lamp"]}]))
    mission = written(tmp_path, two_rooms("F east_c^1 & G (east_c -> lamp)^1"))
    assert (
        main(["run", mission, "--plan", written(tmp_path, {**plan, "verdict": "correct"}, "plan.json")]) == 1
    )
    output = capsys.readouterr().out
    assert "Incorrect" in output and "nothing was started" in output and "ROS_DOMAIN_ID" not in output


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--speed", "1000"], "between 0.1 and 20"),
        (["--fail", "adda@3"], "Did you mean 'ada'?"),
        (["--trace", "/no/such/folder/t.jsonl"], "its folder does not exist"),
        (["--plan", "p.json", "--method", "paper"], "not both"),
    ],
)
def test_a_bad_flag_is_refused_before_anything_starts(tmp_path, capsys, flags, words):
    assert main(["run", written(tmp_path, two_rooms("F east_c^1")), *flags]) == 2
    assert words in capsys.readouterr().err


def test_a_mission_without_geometry_is_refused(tmp_path, capsys):
    data = two_rooms("F east_c^1") | {
        "map": {"regions": ["west", "east"], "doors": [{"between": ["west", "east"]}]}
    }
    assert main(["run", written(tmp_path, data)]) == 2
    assert "polygon" in capsys.readouterr().err
