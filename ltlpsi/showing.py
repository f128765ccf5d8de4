"""`draw`, `draw_automaton` and `replay` of the Python API."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ltlpsi import planning
from ltlpsi.dependencies import require_spot
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission import Mission
from ltlpsi_model.names import counted, listed
from ltlpsi_model.output import check_writable, write_whole
from ltlpsi_model.plan import Plan
from ltlpsi_model.trace import Trace

if TYPE_CHECKING:
    from ltlpsi_view.recording import Recording

PICTURES = ("svg", "png")
GRAPHS = (*PICTURES, "dot")


def draw(
    mission: Mission, path: str | os.PathLike[str], plan: Plan | Trace | None = None, *, laps: int = 2
) -> None:
    """Writes the map with routes and the timeline, as SVG or PNG by the name's ending.

    A plan, which may be a wrong one, is shown as it runs with nominal durations; of a cycle, `laps` rounds.
    A trace is shown as it was recorded. With neither, it plans first.
    """
    kind = check_picture(path, PICTURES)
    from ltlpsi_view.picture.figure import picture

    if isinstance(plan, Trace):
        recording, time_axis = _recording(plan, mission), "seconds"
        title = recording.progress.verdict.capitalize() if recording.progress else ""
    else:
        from ltlpsi_sim.virtual.conditions import IDEAL
        from ltlpsi_sim.virtual.run import simulate_run

        plan = planning.plan(mission) if plan is None else plan
        if plan.status != "planned":
            raise InputError(f"there is no plan to draw: its status is '{plan.status}'.")
        run = simulate_run(mission, plan, conditions=IDEAL, laps=laps)
        recording, time_axis = _recording(run.trace, mission), "seconds, with nominal durations"
        trouble = run.reason if run.status == "violated" else f"{run.status.capitalize()}: {run.reason}"
        title = _headline(plan, laps) if run.holds else trouble
    write_whole(path, picture(recording, kind, title=title, time_axis=time_axis))


def draw_automaton(
    mission: Mission, path: str | os.PathLike[str], *, time_limit: float | None = None
) -> None:
    """Writes the task's Büchi automaton with the paper's intermediate states, as SVG, PNG or DOT."""
    kind = check_picture(path, GRAPHS)
    require_spot()
    from ltlpsi_planner.paper.method import paper_automaton
    from ltlpsi_view.automaton import automaton_picture

    write_whole(path, automaton_picture(paper_automaton(mission, time_limit=time_limit), kind))


def replay(
    trace: Trace, path: str | os.PathLike[str], *, mission: Mission | None = None, title: str = "ltlpsi"
) -> None:
    """Writes one HTML file that plays the trace. `mission` is needed only if the trace does not hold it."""
    from ltlpsi_view.replay import replay_page

    write_whole(path, replay_page(_recording(trace, mission), title=title))


def check_picture(path: str | os.PathLike[str], kinds: tuple[str, ...], *inputs: str | None) -> Any:
    """The kind that the name asks for. Raises InputError now, and not after planning."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        endings = listed([f".{each}" for each in kinds], "or")
        raise InputError(f"{os.fspath(path)}: the name must end in {endings}, which says what to write.")
    check_writable(path, *inputs)
    return kind


def _recording(trace: Trace, mission: Mission | None) -> Recording:
    from ltlpsi_view.recording import recording_of

    if mission is not None or "mission" in trace.header:
        require_spot()
    return recording_of(trace, mission)


def _headline(plan: Plan, laps: int) -> str:
    facts = [f"A team of {len(plan.team)}"]
    if plan.cost is not None:
        facts.append(f"cost {plan.cost:.6g}" + " up to its cycle" * plan.cyclic + " (optimal)" * plan.optimal)
    if plan.verdict == "incorrect":
        facts.append("wrong under other durations")
    elif plan.tight:
        facts.append("tight: exact only up to latency")
    elif plan.verdict == "correct":
        facts.append("safe under any delay")
    if plan.cyclic:
        facts.append(f"{counted(laps, 'round')} shown")
    return ", ".join(facts)
