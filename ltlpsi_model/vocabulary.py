"""The propositions that a mission declares. Each has one meaning."""

from __future__ import annotations

from typing import Literal

from ltlpsi_model.reader import Node

Kind = Literal["region", "timed action", "switch", "state"]


class Vocabulary:
    """`meanings` gives each proposition's kind, and the name that it comes from."""

    def __init__(self) -> None:
        self.meanings: dict[str, tuple[Kind, str]] = {}

    def declare(self, name: str, kind: Kind, place: Node) -> None:
        """Two capabilities may declare the same thing: two makes of arm can both `pickup`."""
        for proposition in (name,) if kind == "state" else (name, f"{name}_c"):
            other_kind, other = self.meanings.setdefault(proposition, (kind, name))
            if (other_kind, other) == (kind, name):
                continue
            if other == name:
                message = f"'{name}' names both a {other_kind} and a {kind}. Rename one."
            else:
                both = f"the {other_kind} '{other}' and the {kind} '{name}'"
                message = f"'{proposition}' would speak of both {both}. Rename one."
            place.fail(message, key=True)
            return
