"""What each robot of a trace did when, whom it waited for, and which step set off which."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from ltlpsi_model.mission import Mission
from ltlpsi_model.names import listed
from ltlpsi_model.plan import Plan, Step
from ltlpsi_model.plan_file import plan_from_data
from ltlpsi_model.trace import EventRow, LabelRow, Trace
from ltlpsi_view.chart import FEW_ROBOTS

Kind = Literal["move", "action", "flip", "on", "wait", "label"]
NEW_PLAN = "new plan"
_MOST_CAUSES = 3


@dataclass(frozen=True)
class Span:
    """A stretch of one robot's time. `text` is as short as can be, and `words` a whole phrase.

    A `flip` is a step that only turns switches, `on` is how long a switch is on, and `label` stands in for
    steps in a trace that has none.
    """

    robot: str
    kind: Kind
    begin: float
    end: float
    text: str
    words: str
    peers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Link:
    """The step that `target` began at `begin` had to wait for what `source` did at `cause`."""

    kind: Literal["after", "upon", "together"]
    source: str
    cause: float
    target: str
    begin: float


@dataclass(frozen=True)
class Notice:
    """A fault or a new plan."""

    t: float
    robot: str | None
    text: str


@dataclass(frozen=True)
class Timeline:
    """`robots` are those that were ever in the team, or did anything."""

    robots: tuple[str, ...]
    spans: tuple[Span, ...]
    links: tuple[Link, ...]
    notices: tuple[Notice, ...]


def timeline(trace: Trace, mission: Mission | None, plan: Plan | None, end: float) -> Timeline:
    """What is still under way when the trace stops lasts until `end`."""
    spans = list(_label_spans(trace, mission, end))
    links: list[Link] = []
    notices = []
    for plan_in_force, rows, until in _epochs(trace, plan, end):
        begins, ends = _step_times(rows, "begin"), _step_times(rows, "end")
        steps = _steps(plan_in_force, begins)
        for (robot, n), row in begins.items():
            finished = ends[robot, n].t if (robot, n) in ends else until
            spans.append(_step_span(mission, row, steps.get((robot, n)), finished))
        new_links = list(_links(plan_in_force, steps, begins, ends))
        spans += _waits(rows, new_links, until)
        links += _telling(new_links)
        for row in rows:
            if "fault" in row.data or ("plan" in row.data and not row.data.get("first")):
                notices.append(Notice(row.t, row.data.get("robot"), str(row.data.get("fault", NEW_PLAN))))
    if any(span.kind in ("move", "action", "flip") for span in spans):
        spans = [span for span in spans if span.kind != "label"]
    seen = [*trace.team, *(robot for instant in trace.instants() for robot in instant.team or ())]
    seen += [span.robot for span in spans if span.begin > 0] + [n.robot for n in notices if n.robot]
    robots = _ordered(list(dict.fromkeys(seen)), links)
    known = set(robots)
    spans = sorted((span for span in spans if span.robot in known), key=lambda span: span.begin)
    return Timeline(robots, tuple(spans), tuple(links), tuple(notices))


def _ordered(robots: list[str], links: list[Link]) -> tuple[str, ...]:
    """In a large team, robots that wait for each other get lanes near each other: arrows are then short."""
    if len(robots) <= FEW_ROBOTS:
        return tuple(robots)
    import networkx as nx

    index = {robot: n for n, robot in enumerate(robots)}
    graph = nx.empty_graph(len(robots))
    graph.add_edges_from((index[link.source], index[link.target]) for link in links)
    return tuple(robots[n] for n in nx.utils.cuthill_mckee_ordering(graph))


def _short_text(step: Step) -> str:
    return ", ".join([*step.start, *(f"{s} on" for s in step.on), *(f"{s} off" for s in step.off)])


def _epochs(
    trace: Trace, plan: Plan | None, end: float
) -> Iterator[tuple[Plan | None, list[EventRow], float]]:
    """Each plan, its rows, and when it gave way to the next. Steps are counted anew in each."""
    rows: list[EventRow] = []
    for row in trace.rows:
        if isinstance(row, EventRow):
            if "plan" in row.data:
                yield plan, rows, row.t
                plan, rows = plan_from_data(row.data["plan"]), []
            rows.append(row)
    yield plan, rows, end


_Key = tuple[str, int]


def _step_times(rows: list[EventRow], phase: str) -> dict[_Key, EventRow]:
    """A step that was begun again after a restart keeps its first beginning."""
    chosen = [row for row in rows if "step" in row.data and row.data.get("phase") == phase]
    return {(row.data["robot"], row.data["step"]): row for row in reversed(chosen)}


def _steps(plan: Plan | None, begins: Mapping[_Key, EventRow]) -> dict[_Key, Step]:
    if plan is None:
        return {}
    lengths = plan.cycle_lengths
    steps = {(r, n): plan.behaviors[r].step(n - 1, lengths) for r, n in begins if r in plan.behaviors}
    return {key: step for key, step in steps.items() if step is not None}


def _step_span(mission: Mission | None, row: EventRow, step: Step | None, end: float) -> Span:
    words = str(row.data.get("does", f"step {row.data['step']}"))
    kind: Kind = "action" if end > row.t else "flip"
    if step is not None:
        moves = mission is not None and all(name in mission.map.regions for name in step.start)
        kind = "flip" if not step.start else "move" if moves else "action"
    return Span(row.data["robot"], kind, row.t, end, _short_text(step) if step else words, words)


def _waits(rows: list[EventRow], links: list[Link], until: float) -> Iterator[Span]:
    changes: dict[str, list[tuple[float, tuple[str, ...]]]] = {}
    for row in rows:
        if "waits_for" in row.data:
            changes.setdefault(row.data["robot"], []).append((row.t, tuple(row.data["waits_for"])))
    causes: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for link in sorted(links, key=lambda link: link.begin):
        if link.kind == "after":
            causes.setdefault((link.target, link.source), []).append((link.begin, link.cause))
    for robot, told in changes.items():
        exact = []
        for (begin, peers), (end, _) in zip(told, [*told[1:], (until, ())], strict=True):
            done = {}
            for peer in peers:
                pairs = causes.get((robot, peer), [])
                index = bisect_left(pairs, (end, 0.0))
                done[peer] = pairs[index][1] if index < len(pairs) else until
            # A robot that waits for several says only with its next heartbeat that one of them is done.
            for t in sorted({begin, *(t for t in done.values() if begin < t < end)}):
                left = tuple(peer for peer in peers if done[peer] > t)
                if left or t == begin:
                    exact.append((t, left or peers))
        firsts = [next(same) for _, same in groupby(exact, key=lambda change: change[1])]
        for (begin, peers), (end, _) in zip(firsts, [*firsts[1:], (until, ())], strict=True):
            if peers and end > begin:
                names = listed(peers, most=4)
                yield Span(robot, "wait", begin, end, names, f"waits for {names}", peers)


def _links(
    plan: Plan | None,
    steps: Mapping[_Key, Step],
    begins: Mapping[_Key, EventRow],
    ends: Mapping[_Key, EventRow],
) -> Iterator[Link]:
    barriers: dict[tuple[str, int | None], _Key] = {}
    for (robot, n), step in steps.items():
        t = begins[robot, n].t
        for peer, count in step.after.items():
            if (peer, count) in ends and peer != robot:
                yield Link("after", peer, ends[peer, count].t, robot, t)
        for peer, count in step.upon.items():
            if (peer, count) in ends and peer != robot:
                yield Link("upon", peer, ends[peer, count].t, robot, t)
        if plan is not None and step.together is not None:
            first = barriers.setdefault((step.together, plan.behaviors[robot].round(n - 1)), (robot, n))
            if first[0] != robot:
                yield Link("together", first[0], begins[first].t, robot, t)


def _telling(links: list[Link]) -> Iterator[Link]:
    """Of the many steps that one step waits for, only the last: all their arrows would hide the lanes."""
    for _, group in groupby(links, key=lambda link: (link.kind, link.target, link.begin)):
        causes = list(group)
        yield from causes if len(causes) <= _MOST_CAUSES else [max(causes, key=lambda link: link.cause)]


def _label_spans(trace: Trace, mission: Mission | None, end: float) -> Iterator[Span]:
    """How long each label lasted, and each switch was on."""
    rows: dict[str, list[LabelRow]] = {}
    for row in trace.rows:
        if isinstance(row, LabelRow):
            rows.setdefault(row.robot, []).append(row)
    for robot, labels in rows.items():
        actions = mission.robots[robot].actions if mission and robot in mission.robots else {}
        on: dict[str, float] = {}
        for row, following in zip(labels, [*labels[1:], LabelRow(end, robot, frozenset())], strict=True):
            text = ", ".join(sorted(row.true))
            yield Span(robot, "label", row.t, following.t, text, text)
            for name in sorted(row.true):
                if name in actions and actions[name].instant:
                    on.setdefault(name, row.t)
            for name in [name for name in on if name not in following.true]:
                yield Span(robot, "on", on.pop(name), following.t, name, f"{name} is on")
