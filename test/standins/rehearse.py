"""`make rehearse`: the paper's tasks through config/lab.yaml and the real drivers, on stand-in hardware.

It goes as an operator would: the nodes of the launch files, `ltlpsi doctor`, a wait, `ltlpsi start`.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from standins import vendors
from support import judge
from support.fleet import Fleet, regions_visited, wait_for

from ltlpsi.nodes import NodeDescription, base_station_nodes, executor_node
from ltlpsi_model.alignment import align
from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.trace import EventRow
from ltlpsi_model.trace_file import load_trace
from ltlpsi_ros import messages
from ltlpsi_ros.domain import private_domain
from ltlpsi_ros.share import share_folder

HERE = Path(__file__).resolve().parent
CONFIG = share_folder() / "config"
LAB = str(CONFIG / "lab.yaml")
REACTION = 0.3
SKEW = 1.0


def hardware_node(path, folder, speed):
    files = {name: str(folder / name) for name in ("trace", "feed", "notes")}
    parameters = {
        "mission": path,
        "lab": LAB,
        "speed": speed,
        "cart": "push" in Path(path).read_text(),
        **files,
    }
    return NodeDescription("standins.node", "hardware", "/standins", parameters)


def equipped(environment, folder):
    """With the stand-ins on Python's path, their speaker on the shell's, and frames going to `folder`."""
    return environment | {
        "PYTHONPATH": os.pathsep.join([str(HERE.parent), environment.get("PYTHONPATH", "")]),
        "PATH": os.pathsep.join([str(HERE / "bin"), environment["PATH"]]),
        "ROS_HOME": str(folder),
        "ROS_PYTHON_CHECK_FIELDS": "1",  # As Humble always does.
    }


def rehearse(path, folder, speed):
    """Yields each check, and whether it has passed."""
    mission, timing = load_mission(path), {"use_sim_time": True, "speed": speed}
    nodes = [
        *(executor_node(path, name, lab=LAB, **timing) for name in mission.robots),
        *base_station_nodes(path, **timing),
        hardware_node(path, folder, speed),
    ]
    with private_domain(folder, len(nodes)) as plain, Fleet(nodes, equipped(plain, folder), folder) as fleet:

        def ltlpsi(*words):
            command = [sys.executable, "-m", "ltlpsi", *words, "--timeout", "60"]
            return subprocess.run(command, env=fleet.environment, capture_output=True, text=True)

        fleet.launch()
        fleet.row(stage="ready")
        doctor = ltlpsi("doctor", path, "--lab", LAB, "--use-sim-time")
        print(doctor.stdout + doctor.stderr, flush=True)
        yield "the doctor finds no fault", doctor.returncode == 0
        yield "nothing has moved before the start", not json.loads((folder / "notes").read_text())["moved"]
        yield "the operator starts it", ltlpsi("start").returncode == 0
        while "outcome" not in (rows := fleet.rows())[-1]:
            wait_for(lambda: len(fleet.rows()) > len(rows), "the robots to get on", lambda: time.sleep(0.5))
        ending = rows[-1]
    yield f"the mission is {ending['outcome']} {ending['reason']}".strip(), ending["outcome"] == "completed"
    yield "all robots stand at the end", not ending["moving"]
    yield from judged(mission, load_trace(folder / "trace"), json.loads((folder / "notes").read_text()))


def judged(mission, trace, notes):
    plan = plan_from_data(trace.header["plan"])
    aligned = align(plan, trace, SKEW)
    exact = judge.holds(mission.task, trace)
    how = "as it stands" if exact else "up to skew"
    held = exact or (plan.tight and judge.holds(mission.task, aligned.trace))
    yield f"the ground truth meets the task {how}: {trace.rows[-1].t:.0f} s, skew {aligned.skew:.2f} s", held
    events = [row.data for row in trace.rows if isinstance(row, EventRow)]
    yield "nothing collides", not any("collision" in data for data in events)
    yield "there is no new plan", all(plan_from_data(d["plan"]) == plan for d in events if "plan" in d)
    for name, behavior in plan.behaviors.items():
        moves = [to for step in behavior.prefix for to in step.start if to in mission.map.regions]
        visited = regions_visited(trace, mission, name)
        yield f"{name} goes through {', '.join(visited)}", visited == [mission.robots[name].start, *moves]
    yield "all three mishaps happen", len(notes["reactions"]) == 3
    for mishap, seconds in notes["reactions"].items():
        yield f"{mishap}: it is no longer driven after {seconds:.2f} s", seconds <= REACTION


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=["task1", "task2"])
    parser.add_argument("--speed", type=float, default=3.0)
    args = parser.parse_args()
    messages.load()
    vendors.load()
    failed = False
    for task in args.tasks:
        print(f"\n{task}", flush=True)
        with tempfile.TemporaryDirectory(prefix="ltlpsi-") as name:
            try:
                for words, passed in rehearse(
                    str(CONFIG / "warehouse" / f"{task}.yaml"), Path(name), args.speed
                ):
                    print(f"{'pass' if passed else 'FAIL'}  {words}", flush=True)
                    failed |= not passed
            finally:
                kept = Path("out", f"rehearse-{task}")
                shutil.rmtree(kept, ignore_errors=True)
                shutil.copytree(name, kept)
                print(f"The trace, the frames and the logs are in {kept}.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
