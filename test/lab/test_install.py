"""What a lab installs: a colcon workspace, and robots that have no Spot."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import replace

import pytest
from support.fleet import Fleet, two_rooms, written
from support.user_files import ROOT

from ltlpsi.nodes import simulation_nodes


def test_the_manual_s_colcon_command_installs_both_packages(tmp_path):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    if not shutil.which("colcon", path=path):
        pytest.skip("colcon is not installed")
    command = re.search(r"^colcon build .*", (ROOT / "docs" / "lab.md").read_text(), re.MULTILINE)[0]
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "out", "build", "install", "log")
    shutil.copytree(ROOT, tmp_path / "src" / "ltlpsi", ignore=unwanted)
    # Nothing uses the C++ interfaces, which are most of the build.
    defaults = {"build": {"cmake-args": ["-DPYTHON_ONLY=ON", "-DBUILD_TESTING=OFF"]}}
    environment = os.environ | {
        "PATH": path,
        "COLCON_DEFAULTS_FILE": written(tmp_path, defaults, "quick.yaml"),
    }
    if importlib.util.find_spec("ros_wheels_bootstrapper"):
        environment |= {"AMENT_PREFIX_PATH": sys.prefix, "CMAKE_PREFIX_PATH": sys.prefix}

    def shell(line):
        done = subprocess.run(
            ["bash", "-c", line], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    shell(command)
    shutil.rmtree(tmp_path / "src")
    shutil.rmtree(tmp_path / "build")
    prefix = tmp_path / "install" / "ltlpsi"
    programs = {path.name for path in (prefix / "lib" / "ltlpsi").iterdir()}
    assert programs >= {"ltlpsi", "ltlpsi_executor", "ltlpsi_planner", "ltlpsi_robots"}
    for name in ("launch/sim", "launch/planner", "launch/robot", "launch/stretch"):
        assert (prefix / "share" / "ltlpsi" / f"{name}.launch.py").is_file()
    (tmp_path / "where.py").write_text(
        "import json, shutil, ltlpsi_executor.node, ltlpsi_msgs.msg\n"
        "from ament_index_python import get_package_prefix as prefix\n"
        "from ltlpsi_executor.lab.lab_file import load_lab\n"
        "from ltlpsi_ros.share import share_folder\n"
        "print(json.dumps([prefix('ltlpsi'), prefix('ltlpsi_msgs'), shutil.which('ltlpsi'),\n"
        "    ltlpsi_msgs.msg.__file__,\n"
        "    ltlpsi_executor.node.__file__, load_lab(share_folder() / 'config' / 'lab.yaml').mission]))"
    )
    places = json.loads(shell(f". install/setup.bash && {sys.executable} where.py"))
    assert all(place.startswith(str(tmp_path / "install")) for place in places), places
    assert "4 robots" in shell(f". install/setup.bash && ltlpsi check {places[-1]}")


def test_an_executor_runs_a_mission_without_spot_the_planner_or_vendors_messages(domain, tmp_path):
    (bare := tmp_path / "bare").mkdir()
    for module in ("spot", "buddy", "ltlpsi_planner", "control_msgs", "nav2_msgs", "mocap4r2_msgs"):
        (bare / f"{module}.py").write_text("raise ImportError('not on this robot')")
    robot = {"PYTHONPATH": os.pathsep.join([str(bare), os.environ.get("PYTHONPATH", "")])}
    trial = subprocess.run([sys.executable, "-c", "import spot"], env=os.environ | robot, capture_output=True)
    assert b"not on this robot" in trial.stderr
    wired = {"pose": {"timeout": 0.5}, "actions": {"lift": "perform", "lamp": "switch"}}
    *others, executor = simulation_nodes(
        written(tmp_path, two_rooms("F(east_c & lift_c & lamp)^1")),
        ["ada"],
        speed=10,
        planner={"autostart": True},
        simulator={"feed": str(tmp_path / "feed")},
    )
    lab = written(tmp_path, {"robots": {"ada": wired}}, "lab.json")
    executor = replace(executor, parameters={**executor.parameters, "lab": lab})

    def wrap(node):
        # Without the folder of the checkout before it on the path, where the planner lies.
        return (["env", "-C", str(bare)], robot) if node is executor else ([], {})

    with Fleet([*others, executor], os.environ, tmp_path, wrap) as fleet:
        fleet.launch()
        assert fleet.row(outcome=...)["outcome"] == "completed"
        fleet.row(true=["east_c", "lamp", "lamp_c", "lift_c"])
