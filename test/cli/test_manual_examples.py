"""What the manual shows is what happens."""

import os
import re
import shlex
import subprocess
import sys

import pytest
from support.user_files import ROOT

from ltlpsi import commands

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


def replay(transcript, folder):
    """Runs a transcript, in which `...` stands for any text. Returns the exit statuses."""
    statuses = []
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", transcript, re.M):
        done = subprocess.run(
            [sys.executable, "-m", *shlex.split(command)],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])},
            capture_output=True,
            text=True,
            timeout=300,
        )
        pattern = ".*".join(map(re.escape, shown.split("...")))
        assert re.fullmatch(pattern, done.stdout, re.S), f"{command}\n{done.stdout}{done.stderr}"
        statuses.append(done.returncode)
    return statuses


def test_the_tutorial_runs_as_printed(tmp_path):
    statuses = []
    for kind, text in blocks("docs/tutorial.md"):
        if kind == "yaml":
            (tmp_path / text.splitlines()[0].removeprefix("# ")).write_text(text)
        else:
            statuses += replay(text, tmp_path)
    assert statuses == [0, 0, 0, 0, 1, 1, 0, 1, 0, 0]
    assert (tmp_path / "run.html").read_text().lower().startswith("<!doctype html>")


def test_the_readmes_plan_is_the_one_that_is_printed():
    (transcript,) = (text for kind, text in blocks("README.md") if kind == "console")
    assert replay(transcript, ROOT) == [0]


@pytest.mark.parametrize("number", [0, 1])
def test_an_api_example_runs(number, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = [text for kind, text in blocks("docs/command-line.md") if kind == "python"]
    assert len(examples) == 2 and "assert" in examples[number]
    exec(examples[number], {})


def test_every_command_and_api_function_is_listed():
    import ltlpsi

    page = (ROOT / "docs/command-line.md").read_text()
    names = [path.stem for path in (ROOT / commands.__path__[0]).glob("[a-z]*.py")]
    names += [name for name in ltlpsi.__all__ if name.islower()]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        if not target.exists():
            broken.append(path)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            if anchor not in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings):
                broken.append(f"{path}#{anchor}")
    assert broken == []
