"""Imports point one way, as docs/contributing.md says."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import networkx
import pytest

ROOT = Path(__file__).resolve().parent.parent
BELOW = {"ltlpsi_model": set(), "ltlpsi_ros": {"ltlpsi_model"}}
BELOW |= dict.fromkeys(("ltlpsi_planner", "ltlpsi_executor"), set(BELOW))
BELOW |= dict.fromkeys(("ltlpsi_sim", "ltlpsi_view"), set(BELOW))
BELOW["ltlpsi"] = set(BELOW)
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in BELOW
    for path in (ROOT / package).rglob("*.py")
}


def imports(module, top_level=False):
    path = FILES[module]
    tree = ast.parse(path.read_text(encoding="utf-8"))
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for node in tree.body if top_level else ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{source}.{alias.name}" if f"{source}.{alias.name}" in FILES else source


def importers(package, *libraries):
    inside = (module for module in FILES if module.split(".")[0] == package)
    return [module for module in inside if any(name.split(".")[0] in libraries for name in imports(module))]


def test_every_package_has_its_place():
    assert {path.parent.name for path in ROOT.glob("ltlpsi*/__init__.py")} == set(BELOW)


@pytest.mark.parametrize("package", BELOW)
def test_a_package_imports_only_those_below_it(package):
    assert importers(package, *(set(BELOW) - BELOW[package] - {package})) == []


@pytest.mark.parametrize("package", ["ltlpsi_model", "ltlpsi_ros", "ltlpsi_executor", "ltlpsi_sim"])
def test_spot_is_not_imported_by(package):
    assert importers(package, "spot") == []


def test_the_model_knows_no_ros():
    assert importers("ltlpsi_model", "rclpy", "ltlpsi_msgs", "geometry_msgs", "std_msgs") == []


def test_no_modules_import_each_other_in_a_circle():
    graph = networkx.DiGraph(
        (module, name) for module in FILES for name in imports(module, top_level=True) if name in FILES
    )
    assert graph.number_of_edges() > len(FILES)
    assert [circle for circle in networkx.strongly_connected_components(graph) if len(circle) > 1] == []


def test_planning_and_the_executors_logic_run_without_rclpy():
    code = (
        "import sys; sys.modules['rclpy'] = None\n"
        "import ltlpsi, ltlpsi_executor.navigation.pilot, ltlpsi_view.live.scene, ltlpsi_sim.world\n"
        "mission = ltlpsi.load_mission('config/warehouse/task2.yaml')\n"
        "print(ltlpsi.simulate(mission, ltlpsi.plan(mission)).holds)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "True\n"
