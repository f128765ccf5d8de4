"""Plan, prove and run LTL^psi tasks for a team of robots.

    mission = ltlpsi.load_mission("mission.yaml")
    plan = ltlpsi.plan(mission)

Each name is imported when it is first used, so that a command loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_NAMES = {
    "ltlpsi.planning": ("plan", "verify"),
    "ltlpsi.running": ("PlanRefused", "RunResult", "run"),
    "ltlpsi.showing": ("draw", "draw_automaton", "replay"),
    "ltlpsi_model.errors": ("InputError", "LtlpsiError"),
    "ltlpsi_model.mission": ("Mission",),
    "ltlpsi_model.mission_file": ("load_mission", "mission_from_data", "mission_to_data"),
    "ltlpsi_model.plan": ("Behavior", "Plan", "Step"),
    "ltlpsi_model.plan_file": ("load_plan", "plan_from_data", "plan_to_data", "save_plan"),
    "ltlpsi_model.task_parser": ("parse_task",),
    "ltlpsi_model.trace": ("Trace",),
    "ltlpsi_model.trace_file": ("load_trace", "save_trace"),
    "ltlpsi_sim.gazebo.world": ("save_world",),
    "ltlpsi_planner.verifier": ("Verdict",),
    "ltlpsi_sim.virtual.conditions": ("Conditions", "Failure"),
    "ltlpsi_sim.virtual.run": ("Run", "Summary", "simulate", "simulate_run"),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

if TYPE_CHECKING:
    from ltlpsi.planning import plan as plan
    from ltlpsi.planning import verify as verify
    from ltlpsi.running import PlanRefused as PlanRefused
    from ltlpsi.running import RunResult as RunResult
    from ltlpsi.running import run as run
    from ltlpsi.showing import draw as draw
    from ltlpsi.showing import draw_automaton as draw_automaton
    from ltlpsi.showing import replay as replay
    from ltlpsi_model.errors import InputError as InputError
    from ltlpsi_model.errors import LtlpsiError as LtlpsiError
    from ltlpsi_model.mission import Mission as Mission
    from ltlpsi_model.mission_file import load_mission as load_mission
    from ltlpsi_model.mission_file import mission_from_data as mission_from_data
    from ltlpsi_model.mission_file import mission_to_data as mission_to_data
    from ltlpsi_model.plan import Behavior as Behavior
    from ltlpsi_model.plan import Plan as Plan
    from ltlpsi_model.plan import Step as Step
    from ltlpsi_model.plan_file import load_plan as load_plan
    from ltlpsi_model.plan_file import plan_from_data as plan_from_data
    from ltlpsi_model.plan_file import plan_to_data as plan_to_data
    from ltlpsi_model.plan_file import save_plan as save_plan
    from ltlpsi_model.task_parser import parse_task as parse_task
    from ltlpsi_model.trace import Trace as Trace
    from ltlpsi_model.trace_file import load_trace as load_trace
    from ltlpsi_model.trace_file import save_trace as save_trace
    from ltlpsi_planner.verifier import Verdict as Verdict
    from ltlpsi_sim.gazebo.world import save_world as save_world
    from ltlpsi_sim.virtual.conditions import Conditions as Conditions
    from ltlpsi_sim.virtual.conditions import Failure as Failure
    from ltlpsi_sim.virtual.run import Run as Run
    from ltlpsi_sim.virtual.run import Summary as Summary
    from ltlpsi_sim.virtual.run import simulate as simulate
    from ltlpsi_sim.virtual.run import simulate_run as simulate_run
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'ltlpsi' has no attribute '{name}'")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
