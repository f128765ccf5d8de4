"""What all commands share."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from support.user_files import CLEAN, ROOT, WAREHOUSE, edited, ltlpsi, python, written

import ltlpsi as api
from ltlpsi.commands import check

TASK1 = WAREHOUSE / "task1.yaml"
HEAVY = {"spot", "numpy", "shapely", "scipy", "rclpy", "matplotlib", "yaml", "rich", "networkx"}


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ([], "usage: ltlpsi"),
        (["pln"], "Did you mean 'plan'?"),
        (["--verbose"], "unknown option '--verbose'"),
        (["plan"], "MISSION"),
        (["plan", TASK1, "--jsno"], "Did you mean '--json'?"),
        (["plan", TASK1, "extra"], "one argument too many"),
        (["plan", TASK1, "--objective", "speed"], "invalid choice"),
        (["plan", TASK1, "--time-limit", "0"], "above 0"),
        (["plan", TASK1, "--time-limit", "nan"], "above 0"),
        (["plan", TASK1, "--choose", "blue"], "only with the method"),
        (["plan", TASK1, "--method", "paper", "--choose", "blu"], "Did you mean 'blue'?"),
        (["plan", TASK1, "-o", "/no/such/plan.json"], "folder does not exist"),
        (["check", "/no/such.yaml"], "no such file"),
        (["verify", TASK1, TASK1], "this is a mission"),
        (["init", "--example", "petrol"], "Did you mean 'patrol'?"),
    ],
)
def test_a_bad_command_line_exits_2_with_its_cause(args, words):
    answer = ltlpsi(*args)
    assert (answer.status, answer.out) == (2, "")
    assert words in answer.err


def test_a_bad_file_exits_2_without_a_traceback(tmp_path):
    path = written(tmp_path, edited("F dock_c", "F dok_c"))
    answer = python("-m", "ltlpsi", "plan", path)
    assert (answer.status, answer.out, len(answer.err.splitlines())) == (2, "", 3)
    assert answer.err.startswith(f"{path}:1:10: unknown proposition")


def test_the_version_is_the_packages():
    version = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert ltlpsi("--version") == (0, f"ltlpsi {version}\n", "")


def test_help_loads_no_heavy_library():
    answer = python("-c", "import sys, ltlpsi.cli; ltlpsi.cli.main(['--help']); print(*sys.modules)")
    assert "verify" in answer.out
    assert not HEAVY.intersection(answer.out.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("error", "status", "words"), [(KeyboardInterrupt, 130, "Interrupted"), (KeyError, 3, "fault in ltlpsi")]
)
def test_neither_ctrl_c_nor_a_crash_passes_for_an_answer(error, status, words, monkeypatch):
    def run(args):
        raise error

    monkeypatch.setattr(check, "run", run)
    answer = ltlpsi("check", TASK1)
    assert (answer.status, words in answer.err) == (status, True)


def test_a_reader_that_has_gone_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "ltlpsi", "check", TASK1]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT, timeout=120)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_names_survive_a_terminal_without_unicode(tmp_path):
    path = written(tmp_path, edited("green", "Zoë"))
    answer = python("-m", "ltlpsi", "plan", path, "--json", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "Zoë" in api.load_plan(written(tmp_path, answer.out, "plan.json")).team


def test_without_spot_check_works_and_plan_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "spot", None)
    assert ltlpsi("check", written(tmp_path, CLEAN)).status == 0
    answer = ltlpsi("plan", TASK1)
    assert (answer.status, "pip install spottl" in answer.err) == (2, True)
