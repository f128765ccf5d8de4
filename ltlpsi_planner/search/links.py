"""Things that hang together through what they share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

K = TypeVar("K", bound=Hashable)


def linked(uses: Mapping[K, Iterable[Hashable]]) -> list[list[K]]:
    """The keys in connected sets, each listed outwards from its first key."""
    users: dict[Hashable, list[K]] = {}
    for key, items in uses.items():
        for item in items:
            users.setdefault(item, []).append(key)
    found, seen = [], set()
    for first in uses:
        if first not in seen:
            seen.add(first)
            found.append([first])
            for key in found[-1]:
                for other in (other for item in uses[key] for other in users.pop(item, ())):
                    found[-1] += [] if other in seen else [other]
                    seen.add(other)
    return found
