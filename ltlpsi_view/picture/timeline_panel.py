"""The right of the picture: a lane for each robot, arrows for waits, and below them the state of the task.

Time runs along x. y is in inches, downwards.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch

from ltlpsi_model.names import listed
from ltlpsi_view import palette
from ltlpsi_view.chart import FEW_ROBOTS
from ltlpsi_view.picture.text import Style, fitted, width
from ltlpsi_view.progress import Progress
from ltlpsi_view.recording import Recording
from ltlpsi_view.timeline import NEW_PLAN, Link, Span

_LISTED_PARTS = 6
_PART_HEIGHT = 0.36
_SMALL = 6.0
WAIT_STYLE: Style = {"facecolor": "#f1f2f4", "edgecolor": "#c9cdd4", "hatch": "////", "linewidth": 0}


@dataclass(frozen=True)
class Lanes:
    """`tops` has the top of each robot's bars, and `rows` the row of each of its switches below them."""

    tops: Mapping[str, float]
    rows: Mapping[tuple[str, str], int]
    names: Mapping[str, str]
    bar: float
    strip: float
    size: float
    bottom: float
    height: float

    @property
    def margin(self) -> float:
        """The room that the names need."""
        return max([0.4, *(width(name, self.size + 1, bold=True) for name in self.names.values())]) + 0.12


def lanes_of(recording: Recording, progress: Progress) -> Lanes:
    robots = recording.timeline.robots
    roomy = len(robots) <= FEW_ROBOTS
    bar, strip, gap, size = (0.3, 0.16, 0.2, 9.0) if roomy else (0.15, 0.045, 0.06, 6.5)
    switches: dict[str, dict[str, int]] = {robot: {} for robot in robots}
    for span in recording.timeline.spans:
        if span.kind == "on":
            switches[span.robot].setdefault(span.text, len(switches[span.robot]))
    tops, y = {}, 0.08
    for robot in robots:
        tops[robot] = y
        y += bar + strip * len(switches[robot]) + gap
    names = {}
    for robot in robots:
        held = fitted(", ".join(recording.trace.team.get(robot, ())), size + 1, 0.7, bold=True)
        names[robot] = fitted(robot, size + 1, 1.2, bold=True) + (f" {{{held}}}" if held else "")
    rows = {(robot, name): row for robot in robots for name, row in switches[robot].items()}
    parts = len(progress.parts) if len(progress.parts) <= _LISTED_PARTS else 2.5
    return Lanes(tops, rows, names, bar, strip, size, y, y + 0.1 + parts * _PART_HEIGHT)


def draw_timeline(
    axes: Axes,
    recording: Recording,
    progress: Progress,
    colours: Mapping[str, str],
    lanes: Lanes,
    inches: float,
) -> None:
    axes.set(xlim=(0, recording.end), ylim=(lanes.height, 0), yticks=[])
    axes.spines[["left", "right", "top"]].set_visible(False)
    axes.grid(axis="x", color="#e6e8ec", linewidth=0.6)
    axes.set_axisbelow(True)
    second = inches / recording.end
    for robot, top in lanes.tops.items():
        _name_lane(
            axes, lanes.names[robot], top + lanes.bar / 2, -0.08 / second, lanes.size + 1, colours[robot]
        )
        spans = [span for span in recording.timeline.spans if span.robot == robot]
        _draw_lane(axes, spans, top, colours[robot], lanes, second)
    for link in recording.timeline.links:
        _draw_link(axes, link, lanes, second)
    for notice in recording.timeline.notices:
        if notice.text == NEW_PLAN:
            axes.axvline(notice.t, color=palette.INK, linewidth=1, linestyle=":")
            axes.text(notice.t, 0, NEW_PLAN, size=8, ha="center", va="bottom")
        elif notice.robot is not None:
            axes.plot(
                notice.t, lanes.tops[notice.robot], "X", color=palette.ALARM, mec="white", ms=9, zorder=8
            )
    axes.axhline(lanes.bottom, color=palette.DOOR, linewidth=0.6)
    _name_lane(axes, "task", lanes.bottom + 0.17, -0.08 / second, 10, palette.INK)
    draw = _draw_parts if len(progress.parts) <= _LISTED_PARTS else _draw_part_counts
    draw(axes, progress, lanes.bottom + 0.08, recording.end, inches)
    if progress.violation is not None:
        axes.axvline(progress.violation, color=palette.ALARM, linewidth=1.6, zorder=9)


def _name_lane(axes: Axes, name: str, y: float, x: float, size: float, colour: str) -> None:
    axes.text(x, y, name, size=size, color=colour, weight="bold", ha="right", va="center")


def _draw_lane(
    axes: Axes, spans: Sequence[Span], top: float, colour: str, lanes: Lanes, second: float
) -> None:
    pale = {"facecolor": to_rgba(colour, 0.25), "edgecolor": "white", "linewidth": 1}
    styles: dict[str, Style] = {
        "move": pale,
        "label": pale,
        "action": {**pale, "facecolor": colour},
        "wait": WAIT_STYLE,
    }
    for kind, style in styles.items():
        bars = [(span.begin, span.end - span.begin) for span in spans if span.kind == kind]
        if bars:
            axes.broken_barh(bars, (top, lanes.bar), **style)
    waits = [span.begin for span in spans if span.kind == "wait"]
    axes.vlines(waits, top, top + lanes.bar, color="white", linewidth=1.5)
    flips = [span.begin for span in spans if span.kind == "flip"]
    style = {
        "color": colour,
        "mec": "white",
        "mew": 0.6,
        "ms": 20 * lanes.bar + 1,
        "clip_on": False,
        "zorder": 8,
    }
    axes.plot(flips, [top + lanes.bar / 2] * len(flips), "D", **style)
    unnamed = []
    for span in spans:
        y, height, size = top, lanes.bar, lanes.size
        if span.kind == "on":
            y += lanes.bar + 0.015 + lanes.strip * lanes.rows[span.robot, span.text]
            height, size = lanes.strip - 0.015, size - 1.5
            axes.broken_barh([(span.begin, span.end - span.begin)], (y, height), facecolor=colour)
        room = (span.end - span.begin) * second - 0.1
        choices = [span.words, span.text]
        words = next(
            (words for words in choices if width(words, size) <= room), fitted(choices[1], size, room)
        )
        if span.kind in ("move", "action") and words not in choices and _fits_upright(span, lanes, second):
            ink = "white" if span.kind == "action" else palette.INK
            middle = (span.begin + span.end) / 2, y + height / 2
            axes.text(
                *middle, span.text, size=_SMALL, c=ink, rotation=90, ha="center", va="center", zorder=7.5
            )
        elif not words and span.kind in ("action", "on"):
            unnamed.append(span)
        elif words and height * 72 > size:
            ink = "white" if span.kind in ("action", "on") else palette.INK
            backing = {"facecolor": WAIT_STYLE["facecolor"], "linewidth": 0, "pad": 0.5}
            style = {
                "ha": "center",
                "va": "center_baseline",
                "bbox": backing if span.kind == "wait" else None,
            }
            axes.text(
                (span.begin + span.end) / 2, y + height / 2, words, size=size, color=ink, zorder=7.5, **style
            )
    if lanes.strip * 72 >= lanes.size:
        _name_brief_spans(axes, unnamed, top, colour, second)
    # Where the strips are too thin for text, the switches that stay on are named in the rest of the lane.
    last = max((span.end for span in spans if span.kind != "on"), default=0.0)
    if lanes.strip * 72 < lanes.size and (
        on := [span for span in spans if span.kind == "on" and span.end > last]
    ):
        words = fitted(
            f"{listed(span.text for span in on)} on", lanes.size, (on[0].end - last) * second - 0.1
        )
        axes.text(last + 0.07 / second, top + lanes.bar / 2, words, size=lanes.size, c=colour, va="center")


def _fits_upright(span: Span, lanes: Lanes, second: float) -> bool:
    return width(span.text, _SMALL) <= lanes.bar and (span.end - span.begin) * second * 72 >= _SMALL + 2


def _name_brief_spans(axes: Axes, spans: Sequence[Span], top: float, colour: str, second: float) -> None:
    """A beep or a short action has no room for its name, which goes above the lane if that is free."""
    free, end = 0.0, axes.get_xlim()[1]
    for span in spans:
        length = (width(span.text, 7.5) + 0.05) / second
        begin = min(span.begin + 0.04 / second, end - length)
        if begin >= free:
            axes.text(begin, top - 0.07, span.text, size=7.5, c=colour, va="center_baseline", zorder=7.5)
            free = begin + length


def _draw_link(axes: Axes, link: Link, lanes: Lanes, second: float) -> None:
    """An arrow ends on the near edge of its step. One from long before is faint, and runs along that edge."""
    start, end = lanes.tops[link.source] + lanes.bar / 2, lanes.tops[link.target]
    edge, outwards = (end, -1) if start < end else (end + lanes.bar, 1)
    early = (link.begin - link.cause) * second > 0.15
    colour = "#98a0ac" if early else palette.INK
    style: Style = {"color": colour, "lw": lanes.size / 8, "zorder": 5 if early else 7, "clip_on": False}
    if link.kind == "together":
        xs = [t + 0.06 / second for t in (link.cause, link.begin)]
        axes.plot(xs, [start, end + lanes.bar / 2], "o", ls=(0, (2, 1)), ms=lanes.size / 3, **style)
        return
    points = [(link.cause, start), (link.begin, edge)]
    if early:
        y = edge + outwards * lanes.bar / 6
        points[1:] = [(link.cause, y), (link.begin, y)]
    dashes = "-" if link.kind == "after" else (0, (2, 1))
    axes.plot(*zip(*points, strict=True), "o", markevery=[0], ms=lanes.size / 3, ls=dashes, **style)
    head: Style = {"arrowstyle": "-|>", "mutation_scale": lanes.size + 3, "shrinkA": 0, "shrinkB": 0}
    axes.add_patch(FancyArrowPatch(points[-2], points[-1], **head, **{**style, "lw": 0}))


def _draw_parts(axes: Axes, progress: Progress, top: float, end: float, inches: float) -> None:
    for n, part in enumerate(progress.parts):
        y = top + n * _PART_HEIGHT
        axes.text(0, y + 0.08, " " + fitted(part.text, 8.5, inches - 0.1), size=8.5, va="center")
        for (begin, state), (until, _) in zip(part.changes, [*part.changes[1:], (end, "")], strict=True):
            axes.broken_barh([(begin, until - begin)], (y + 0.17, 0.13), facecolor=palette.PART_STATES[state])
            if width(state, 7) < (until - begin) / end * inches - 0.04:
                axes.text(
                    (begin + until) / 2,
                    y + 0.235,
                    state,
                    size=7,
                    c="white",
                    ha="center",
                    va="center_baseline",
                )


def _draw_part_counts(axes: Axes, progress: Progress, top: float, end: float, inches: float) -> None:
    """Too many parts for a line each: the share of them that is in each state."""
    times = sorted({t for part in progress.parts for t, _ in part.changes} | {end})
    states = [[part.state(t) for part in progress.parts] for t in times]
    each = (2.5 * _PART_HEIGHT - 0.22) / len(progress.parts)
    floor = [top + 2.5 * _PART_HEIGHT - 0.04] * len(times)
    for state in ("violated", "met", "holding", "pending"):
        roof = [y - each * now.count(state) for y, now in zip(floor, states, strict=True)]
        axes.fill_between(times, floor, roof, step="post", color=palette.PART_STATES[state], linewidth=0)
        floor = roof
    axes.text(
        0, top + 0.07, f" the share of its {len(progress.parts)} parts in each state", size=8.5, va="center"
    )
