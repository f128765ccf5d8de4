"""One line of the doctor's report."""

from __future__ import annotations

from typing import Literal, NamedTuple

Level = Literal["ok", "note", "fault"]


class Finding(NamedTuple):
    """Unless it is `ok`, `words` also say how to mend it."""

    level: Level
    subject: str
    words: str
