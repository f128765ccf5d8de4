import pytest
from support import judge
from support.plans import ROOT, do, mission, plan

from ltlpsi.cli import main
from ltlpsi_model.plan_file import save_plan
from ltlpsi_model.trace import TeamRow
from ltlpsi_model.trace_file import load_trace

TASK1, TASK2 = (str(ROOT / f"config/warehouse/task{n}.yaml") for n in (1, 2))


def test_a_lost_camera_is_replaced_and_the_trace_has_the_new_team(tmp_path, capsys):
    assert (
        main(["simulate", TASK1, "--runs", "3", "--fail", "pink:camera@2", "--trace", str(tmp_path / "t")])
        == 0
    )
    assert "in 3 of 3 runs" in capsys.readouterr().out
    trace = load_trace(tmp_path / "t")
    (handover,) = (row for row in trace.rows if isinstance(row, TeamRow))
    assert "pink" in trace.team and "pink" not in handover.team
    assert judge.holds(mission("task1").task, trace)


def test_task_2_without_pink_ends_with_the_reason(capsys):
    assert main(["simulate", TASK2, "--fail", "pink@1"]) == 1
    assert "no plan remains without pink" in capsys.readouterr().out


def test_a_wrong_plan_exits_1_and_its_trace_is_of_a_violating_run(tmp_path, capsys):
    hasty = plan(
        {"blue": ["1"], "pink": ["2", "3"]}, blue=[do("dock")], pink=[do("roomB"), {"on": ["camera"]}]
    )
    save_plan(hasty, tmp_path / "plan.json")
    flags = ["--plan", str(tmp_path / "plan.json"), "--runs", "20", "--trace", str(tmp_path / "t")]
    assert main(["simulate", TASK1, *flags]) == 1
    assert "when blue has dock_c" in capsys.readouterr().out
    assert judge.refuted(mission("task1").task, load_trace(tmp_path / "t"))


def test_a_tight_plan_says_that_it_holds_up_to_latency_and_gives_its_skew(capsys):
    assert main(["simulate", str(ROOT / "test/missions/cases/beep-exactly-when.yaml")]) == 0
    out = capsys.readouterr().out
    assert "up to latency" in out and "Skew" in out


def test_a_mission_without_a_plan_exits_1():
    assert main(["simulate", str(ROOT / "test/missions/cases/nobody-can.yaml")]) == 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--fail", "green"], "ROBOT[:CAPABILITY]@SECONDS"),
        (["--fail", "green@-1"], "ROBOT[:CAPABILITY]@SECONDS"),
        (["--fail", "gren@1"], "'green'"),
        (["--fail", "blue:arm@1"], "blue has no capability 'arm'"),
        (["--loss", "1"], "loss must be"),
        (["--delay", "nan"], "delay must be"),
        (["--runs", "0"], "from 1 up"),
        (["--trace", "no/such/folder/t"], "cannot be written"),
    ],
)
def test_a_bad_flag_exits_2_with_its_cause(flags, words, capsys):
    assert main(["simulate", TASK1, *flags]) == 2
    assert words in capsys.readouterr().err
