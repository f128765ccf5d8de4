"""A log that does not repeat itself."""

from __future__ import annotations

from collections.abc import Callable

REMEMBERED = 200


class Once:
    """Passes each text on once: a stray sender repeats its message many times a second."""

    def __init__(self, log: Callable[[str], None]) -> None:
        self._log = log
        self._said: dict[str, None] = {}

    def __call__(self, text: str) -> None:
        if text not in self._said:
            if len(self._said) >= REMEMBERED:
                del self._said[next(iter(self._said))]
            self._said[text] = None
            self._log(text)
