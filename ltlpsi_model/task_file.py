"""The `task` section of a mission file: one formula, or a list of parts that must all hold."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ltlpsi_model import limits
from ltlpsi_model.names import suggestion
from ltlpsi_model.reader import Node
from ltlpsi_model.task import Formula, Part, Task
from ltlpsi_model.task_parser import parse
from ltlpsi_model.task_text import formula_text
from ltlpsi_model.task_tokens import Token
from ltlpsi_model.vocabulary import Vocabulary

PART_KEYS = ("text", "formula")


def read_task(node: Node, words: Vocabulary | None) -> Task | None:
    """None if it could not be parsed. `words` is None where the declarations could not be read."""
    items = node.items(single=True)
    if not items:
        if node.given:
            node.fail("the task is empty. Write one such as 'F dock_c^1'.")
        return None
    parts: list[Part] = []
    sound, length = True, 0
    for item in items:
        label = None
        if isinstance(item.value, Mapping):
            fields = item.fields(*PART_KEYS, required=["formula"])
            label, item = fields["text"].text(None), fields["formula"]
        elif not item.given:
            item.expected("a formula")
        text = str(item.value) if isinstance(item.value, bool) else item.text(None)
        length += len(text or "")
        if length > limits.TASK_LENGTH:
            item.fail(f"the task is longer than the limit of {limits.TASK_LENGTH:,} characters.")
            return None
        found = () if text is None else _parts(item, text, words)
        sound = sound and bool(found)
        if found and label is not None:
            whole = found[0].formula if len(found) == 1 else Formula("and", tuple(p.formula for p in found))
            found = (Part(label, whole),)
        parts += found
    return Task(tuple(parts)) if sound else None


def task_to_data(task: Task) -> list[Any]:
    """A part whose words do not spell its formula keeps both."""
    return [
        part.text
        if parse(part.text).parts == (part,)
        else {"text": part.text, "formula": formula_text(part.formula)}
        for part in task.parts
    ] or ["true"]


def _parts(node: Node, text: str, words: Vocabulary | None) -> tuple[Part, ...]:
    parsed = parse(text)
    for remark in parsed.mistakes:
        node.fail(remark.message, part=(remark.start, remark.end))
    for remark in parsed.warnings:
        node.warn(remark.message, part=(remark.start, remark.end))
    if words is not None:
        seen = {(remark.start, remark.end) for remark in parsed.mistakes}
        first = {token.text: token for token in reversed(parsed.propositions)}
        for token in reversed(first.values()):
            if not (token.text.isdecimal() and (token.start, token.end) in seen):
                _check_proposition(node, token, words)
    return parsed.parts


def _check_proposition(node: Node, token: Token, words: Vocabulary) -> None:
    name, place = token.text, (token.start, token.end)
    if name not in words.meanings:
        if name[:1] in "FG" and (rest := name.lstrip("FG")) in words.meanings:
            advice = f"Did you mean '{name.removesuffix(rest)} {rest}'?"
        else:
            advice = suggestion(name, words.meanings)
        node.fail(f"unknown proposition '{name}'. {advice}", part=place)
    elif words.meanings[name] == ("region", name):
        node.warn(
            f"'{name}' means \"moving towards {name}\". For \"in {name}\", write '{name}_c'.", part=place
        )
