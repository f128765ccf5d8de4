"""One measurement: the whole `ltlpsi plan` process on a mission file."""

from __future__ import annotations

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import yaml

from benchmarks.families import Case

GRACE = 120.0
"""A process is killed this many seconds after its own time limit, or after its start if it was given none."""


class Measurement(NamedTuple):
    """`status` is the plan's, or how the process failed. `bound` is the case's, not the planner's."""

    seconds: float
    megabytes: float
    status: str
    verdict: str | None = None
    cost: float | None = None
    optimal: bool = False
    lower_bound: float | None = None
    plan_bytes: int = 0
    bound: float | None = None


def measure(
    case: Case, path: Path, *, method: str | None = None, time_limit: float | None = None
) -> Measurement:
    """Leaves the mission at `path`, and its plan beside it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(case.data, sort_keys=False, default_flow_style=None))
    output = path.with_suffix(f".{method or 'ours'}.json")
    output.unlink(missing_ok=True)
    command = [str(Path(sys.executable).with_name("ltlpsi")), "plan", str(path), "-o", str(output)]
    command += ["--method", method] if method else []
    command += ["--time-limit", str(time_limit)] if time_limit else []
    stopwatch = [
        sys.executable,
        str(Path(__file__).with_name("stopwatch.py")),
        str((time_limit or 0) + GRACE),
    ]
    run = subprocess.run(stopwatch + command, capture_output=True, text=True, check=False)
    if run.returncode:
        raise SystemExit(f"cannot run {command[0]}:\n{run.stderr}")
    seconds, megabytes, exit_status = json.loads(run.stdout)
    if not output.exists():
        sys.stderr.write(run.stderr)
        status = "unknown" if exit_status == 3 else "killed" if exit_status < 0 else f"exit {exit_status}"
        return Measurement(seconds, megabytes, status, bound=case.bound)
    plan = json.loads(output.read_text())
    figures = {key: plan[key] for key in ("verdict", "cost", "optimal", "lower_bound") if key in plan}
    return Measurement(
        seconds, megabytes, plan["status"], plan_bytes=output.stat().st_size, bound=case.bound, **figures
    )
