"""From a formula to text that parses back to it."""

from __future__ import annotations

import zlib

from ltlpsi_model.task import Formula, Task
from ltlpsi_model.task_tokens import written

_SYMBOL = {"iff": "<->", "implies": "->", "or": "|", "and": "&", "U": "U", "R": "R", "W": "W"}
_STRENGTH = {"iff": 1, "implies": 2, "or": 3, "and": 4, "U": 5, "R": 5, "W": 5, "F": 6, "G": 6, "not": 6}
_UNARY, _ATOM = 6, 7


def formula_text(formula: Formula) -> str:
    return _text(formula, 0)


def task_checksum(task: Task) -> str:
    """The same for the same parts, however they are spelt and ordered."""
    texts = sorted(formula_text(part.formula) for part in task.parts)
    return f"{zlib.crc32(' & '.join(texts).encode(errors='replace')):08x}"


def _text(formula: Formula, needed: int) -> str:
    """The text, in brackets if it binds less strongly than `needed`."""
    op, args = formula.op, formula.args
    strength = _STRENGTH.get(op, _ATOM)
    if op == "prop":
        return written(formula.name)
    if not args:
        return {"and": "true", "or": "false"}.get(op, op)
    if op == "all":
        return _bound(args[0], written(formula.name))
    if who := _shared_binding(formula):
        return _bound(args[0].args[0], who)
    if op == "not" and args[0].op == "all" and args[0].args[0].op == "not":
        return f"some({_text(args[0].args[0].args[0], 0)})^{written(args[0].name)}"
    if op == "not":
        # Without brackets, the ! would go inside a binding.
        bare = args[0].op in ("prop", "true", "false", "F", "G")
        text = f"!{_text(args[0], 0)}" if bare else f"!({_text(args[0], 0)})"
    elif op in ("F", "G"):
        text = f"{op} {_text(args[0], _UNARY)}"
    else:
        # Few readers know that U binds more strongly than &, so it gets brackets there.
        inner = _UNARY if op in ("and", "or") else strength + 1
        texts = [_text(arg, strength + 1 if arg.op == "and" else inner) for arg in args]
        text = f" {_SYMBOL[op]} ".join(texts)
    return f"({text})" if strength < needed else text


def _bound(body: Formula, who: str) -> str:
    if body.op == "not" and body.args[0].op != "not":
        return f"!{_text(body.args[0], _ATOM)}^{who}"
    return f"{_text(body, _ATOM)}^{who}"


def _shared_binding(formula: Formula) -> str | None:
    """`(1 & 2)` if the formula is `p^1 & p^2`."""
    first = formula.args[0]
    if formula.op in ("and", "or") and all(
        arg.op == "all" and arg.args == first.args for arg in formula.args
    ):
        return "(" + f" {_SYMBOL[formula.op]} ".join(written(arg.name) for arg in formula.args) + ")"
    return None
