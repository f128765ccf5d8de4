"""Files and command lines as a user gives them."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from ltlpsi.cli import main
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import load_mission

ROOT = Path(__file__).resolve().parents[2]
WAREHOUSE = ROOT / "config" / "warehouse"
CASES = ROOT / "test" / "missions" / "cases"
EXAMPLES = sorted((ROOT / "config" / "examples").glob("*.yaml"))
MISSIONS = [
    *EXAMPLES,
    *sorted(WAREHOUSE.glob("task*.yaml")),
    *sorted(path for path in CASES.glob("*.yaml") if path.name != "expected.yaml"),
]

CLEAN = """\
task: "F dock_c^1 & G(dock_c^1 -> (hall_c & camera)^2)"
objective: cost
bindings:
  2: {min: 1, max: 2}
distinct: [[1, 2]]
map:
  regions:
    hall: {polygon: [[0, 0], [4, 0], [4, 4], [0, 4]]}
    dock: {polygon: [[4, 0], [10, 0], [10, 4], [4, 4]]}
  doors:
    - {between: [hall, dock], at: [4, 2], width: 1.2, one_way: false}
capabilities:
  gripper:
    states: [empty, holding]
    actions:
      pickup: {duration: 8, cost: 2, where: [dock], from: empty, to: holding}
  camera: {actions: {camera: {instant: true}}}
robots:
  green: {start: hall, capabilities: [motion, camera], pose: [1, 1, 0]}
  blue: {start: hall, capabilities: [motion, gripper], radius: 0.3}
"""


class Answer(NamedTuple):
    status: int
    out: str
    err: str


def edited(*changes, text=CLEAN):
    """The text with each `old, new` pair replaced."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def with_task(task):
    return f"task: {task}\n" + CLEAN.partition("\n")[2]


def written(folder, content, name="mission.yaml"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def loaded(folder, content):
    return load_mission(written(folder, content))


def refusal(load, *args):
    """The mistakes for which `load` refuses its input."""
    with pytest.raises(InputError) as caught:
        load(*args)
    return caught.value.mistakes


def ltlpsi(*args):
    """Runs a command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(arg) for arg in args])
    return Answer(status, out.getvalue(), err.getvalue())


def python(*args, **options):
    """Runs Python in a new process."""
    command = [sys.executable, *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=ROOT, **options)
    return Answer(done.returncode, done.stdout, done.stderr)
