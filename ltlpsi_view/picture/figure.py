"""The whole picture, laid out in inches."""

from __future__ import annotations

import io
import warnings
from typing import Any, Literal

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from ltlpsi_view import palette
from ltlpsi_view.picture.map_panel import draw_map
from ltlpsi_view.picture.text import fitted, width
from ltlpsi_view.picture.timeline_panel import WAIT_STYLE, draw_timeline, lanes_of
from ltlpsi_view.recording import Recording

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "ltlpsi",
    "font.family": "sans-serif",
    "font.size": 9,
    "text.color": palette.INK,
    "axes.edgecolor": palette.DOOR,
    "axes.labelcolor": palette.FAINT,
    "xtick.color": palette.FAINT,
    "hatch.linewidth": 0.6,
}
_EDGE, _HEAD, _FOOT = 0.2, 0.5, 0.95
_LONG_MAP = 3.5
_WIDEST_TIMELINE = 14.0
_MOST_PIXELS = 16_000


def picture(recording: Recording, kind: Literal["svg", "png"], *, title: str, time_axis: str) -> bytes:
    """The same recording always gives the same bytes. It must have a mission."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # In SVG the viewer's fonts draw the text. In PNG the gap is plain to see.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, data = figure_of(recording, title=title, time_axis=time_axis), io.BytesIO()
        for text in figure.findobj(Text):
            text.set_parse_math(False)  # A name may hold dollar signs.
        dpi = min(130, _MOST_PIXELS / figure.get_figheight())
        figure.savefig(data, format=kind, dpi=dpi, metadata={"Date": None} if kind == "svg" else {})
    return data.getvalue()


def figure_of(recording: Recording, *, title: str, time_axis: str) -> Figure:
    chart, progress = recording.chart, recording.progress
    assert chart is not None and progress is not None
    lanes = lanes_of(recording, progress)
    left, bottom, right, top = chart.bounds
    pad = chart.side / 80
    wide, high = right - left + 2 * pad, top - bottom + 2 * pad
    inches = _timeline_width(recording, lanes.size)
    if wide > _LONG_MAP * high:
        # Beside the timeline it would be a sliver, so it goes above.
        inches = max(inches, 10.0)
        scale = (lanes.margin + inches) / wide
        x, y = _EDGE + lanes.margin, _HEAD + high * scale + 0.25
    else:
        # The map grows with the timeline beside it, and with its own regions so that their names fit.
        side = min(16.0, max(5.2, lanes.height, 0.62 * len(chart.shapes) ** 0.5))
        scale = min(side / high, min(1.5 * side, max(side, lanes.height * wide / high)) / wide)
        x, y = _EDGE + wide * scale + 0.25 + lanes.margin, _HEAD
    size = x + inches + _EDGE, max(_HEAD + high * scale - 0.45, y + lanes.height) + _FOOT
    figure = Figure(size)

    def panel(x: float, y: float, across: float, down: float) -> Axes:
        return figure.add_axes((x / size[0], 1 - (y + down) / size[1], across / size[0], down / size[1]))

    axes = panel(_EDGE, _HEAD, wide * scale, high * scale)
    axes.set(xlim=(left - pad, right + pad), ylim=(bottom - pad, top + pad))
    axes.set_axis_off()
    draw_map(axes, recording, chart, scale)
    axes = panel(x, y, inches, lanes.height)
    axes.set_xlabel(time_axis)
    draw_timeline(axes, recording, progress, chart.colours, lanes, inches)
    colour = palette.INK if progress.violation is None else palette.ALARM
    heading = fitted(title, 12, size[0] - 2 * _EDGE, bold=True)
    figure.text(
        _EDGE / size[0], 1 - 0.27 / size[1], heading, size=12, weight="bold", color=colour, va="center"
    )
    key = _key(recording)
    style = {
        "frameon": False,
        "fontsize": 8.5,
        "columnspacing": 1.2,
        "handlelength": 1.4,
        "handletextpad": 0.5,
    }
    figure.legend(key.values(), key.keys(), loc="lower center", ncol=len(key), **style)
    return figure


def _timeline_width(recording: Recording, size: float) -> float:
    """Wide enough, within reason, that the names of most steps fit their bars."""
    needs = sorted(
        (width(span.text, size) + 0.14) * recording.end / (span.end - span.begin)
        for span in recording.timeline.spans
        if span.kind in ("move", "action") and span.end > span.begin
    )
    usual = needs[len(needs) * 4 // 5] if needs else 0.0
    if usual > _WIDEST_TIMELINE:
        # Steps that are short beside the rest are named outside their bars, whatever the width.
        usual = needs[len(needs) // 2]
    return min(_WIDEST_TIMELINE, max(6.0, usual))


def _key(recording: Recording) -> dict[str, Artist]:
    """Only what the picture has."""
    grey = palette.FAINT
    kinds = {item.kind for items in (recording.timeline.spans, recording.timeline.links) for item in items}
    entries: dict[str, tuple[bool, Artist]] = {
        "start": (True, Line2D([], [], color=grey, marker="o", ms=8, ls="")),
        "end": (True, Line2D([], [], color=grey, marker="o", ms=8, ls="", mfc="white", mew=1.5)),
        "move": ("move" in kinds, Patch(facecolor=to_rgba(grey, 0.25))),
        "action": ("action" in kinds, Patch(facecolor=grey)),
        "switch flips": ("flip" in kinds, Line2D([], [], color=grey, marker="D", ms=5, ls="")),
        "switch is on": ("on" in kinds, Line2D([], [], color=grey, lw=3)),
        "waits": ("wait" in kinds, Patch(**WAIT_STYLE)),
        "only after": ("after" in kinds, Line2D([], [], color=palette.INK, lw=1.1)),
        "same instant": (
            bool(kinds & {"upon", "together"}),
            Line2D([], [], color=palette.INK, lw=1.1, ls="--"),
        ),
        "fault": (
            any(notice.robot for notice in recording.timeline.notices),
            Line2D([], [], color=palette.ALARM, marker="X", ms=7, ls=""),
        ),
    }
    for state, colour in palette.PART_STATES.items():
        parts = recording.progress.parts if recording.progress else ()
        entries[state] = (
            any(now == state for part in parts for _, now in part.changes),
            Patch(facecolor=colour),
        )
    return {name: artist for name, (shown, artist) in entries.items() if shown}
