"""The paper's Büchi automaton as a Graphviz drawing."""

from __future__ import annotations

import shutil
import subprocess
import textwrap
from typing import TYPE_CHECKING

from ltlpsi_model.errors import LtlpsiError
from ltlpsi_model.names import counted
from ltlpsi_view import palette

if TYPE_CHECKING:
    from ltlpsi_planner.paper.buchi import Buchi, Label

_ADDED, _ADDED_FILL = "#c2337f", "#fbe3f0"
_MOST_EDGES = 500
_MOST_LINES = 5
_LAYOUT_SECONDS = 60


def automaton_dot(buchi: Buchi) -> str:
    """What Algorithm 1 added is pink and dashed, and a caption says so."""
    caption = "T, F: true, false for all holders.  exT, exF: for some.  Double ring: accepting."
    if buchi.intermediate:
        caption += "\nPink and dashed: intermediate states, which order the ends of actions."
    labels, key = _edge_labels(buchi)
    font = 'fontname="Helvetica"'
    lines = [
        "digraph buchi {",
        f"  graph [rankdir=LR, pad=0.2, nodesep=0.45, ranksep={1.4 if key else 0.5},",
        f'    {font}, fontsize=11, fontcolor="{palette.INK}",',
        f"    label={_flush_left(['', *key, *caption.splitlines()])}]",
        f'  node [shape=circle, width=0.55, {font}, color="{palette.INK}"]',
        f'  edge [{font}, fontsize=11, color="{palette.INK}"]',
        '  start [shape=point, style=invis, width=0, label=""]',
        f"  start -> {_quoted(buchi.initial)}",
    ]
    for state in buchi.states:
        looks = ["shape=doublecircle"] * (state in buchi.accepting)
        if state in buchi.intermediate:
            looks.append(
                f'class=intermediate, style="filled,dashed", color="{_ADDED}", fillcolor="{_ADDED_FILL}"'
            )
        lines.append(f"  {_quoted(state)} [{', '.join(looks)}]")
    for (source, target), text in labels.items():
        added = not buchi.intermediate.isdisjoint((source, target))
        look = f', style=dashed, color="{_ADDED}", fontcolor="{_ADDED}"' if added else ""
        label = _quoted(text + "\n ")
        lines.append(f"  {_quoted(source)} -> {_quoted(target)} [label={label}{look}]")
    return "\n".join([*lines, "}", ""])


def automaton_picture(buchi: Buchi, kind: str) -> bytes:
    """`kind` is `dot`, `svg` or `png`. The last two need Graphviz."""
    source = automaton_dot(buchi).encode()
    if kind == "dot":
        return source
    instead = "or write the graph itself with '-o F.dot'."
    if len(buchi.edges) > _MOST_EDGES:
        size = f"{counted(len(buchi.states), 'state')} and {counted(len(buchi.edges), 'edge')}"
        raise LtlpsiError(f"the automaton has {size}, too many to read. Draw a part of the task, {instead}")
    if shutil.which("dot") is None:
        raise LtlpsiError(
            f"drawing an automaton needs Graphviz. Install it (apt install graphviz), {instead}"
        )
    try:
        done = subprocess.run(
            ["dot", f"-T{kind}", *["-Gdpi=120"] * (kind == "png")],
            input=source,
            capture_output=True,
            timeout=_LAYOUT_SECONDS,
        )
    except subprocess.TimeoutExpired as error:
        raise LtlpsiError(f"Graphviz found no layout in time. Draw a part of the task, {instead}") from error
    if done.returncode:
        raise LtlpsiError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def _edge_labels(buchi: Buchi) -> tuple[dict[tuple[str, str], str], list[str]]:
    """A text for each pair of states, and the lines of a key. If one text is too long, all are numbers."""
    # Graphviz stacks several loops of one state over each other's text, so parallel edges become one.
    choices: dict[tuple[str, str], list[Label]] = {}
    for edge in buchi.edges:
        choices.setdefault((edge.source, edge.target), []).append(edge.label)
    texts = {pair: "\nor\n".join(map(_wrapped, labels)) for pair, labels in choices.items()}
    key: list[str] = []
    if any(text.count("\n") >= _MOST_LINES for text in texts.values()):
        for n, (pair, (first, *others)) in enumerate(choices.items(), 1):
            texts[pair] = f"[{n}]"
            key += [f"[{n}]  {first}", *(f"      or  {label}" for label in others)]
        key.append("")
    return texts, key


def _flush_left(lines: list[str]) -> str:
    return '"' + "".join(_quoted(line or " ")[1:-1] + "\\l" for line in lines) + '"'


def _wrapped(label: Label) -> str:
    sets = str(label).replace("}, ", "}\n").split("\n")
    return "\n".join(
        f"  {line}  " for text in sets for line in textwrap.wrap(text, 34, break_long_words=False)
    )


def _quoted(text: str) -> str:
    """Graphviz reads escapes and HTML entities even in a quoted string."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n")
    return f'"{escaped}"'
