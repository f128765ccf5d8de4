"""Names of robots, regions and actions: suggestions for misspelt ones, and their form in ROS."""

from __future__ import annotations

import re
import unicodedata
import zlib
from collections.abc import Iterable


def ros_name(name: str) -> str:
    """A valid ROS name token. A name that is not one already gets a checksum, to keep it apart."""
    if re.fullmatch(r"[A-Za-z](?:_?[A-Za-z0-9])*", name) and len(name) <= 60:
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = "_".join(re.findall(r"[A-Za-z0-9]+", letters))[:40].rstrip("_")
    if not stem[:1].isalpha():
        stem = f"r{stem}"
    return f"{stem}_{zlib.crc32(name.encode(errors='replace')):08x}"


def binding_name(text: str) -> str:
    """`01`, `1.0` and `1` are one binding."""
    number = re.fullmatch(r"([0-9]+)(?:\.0+)?", text)
    return (number[1].lstrip("0") or "0") if number else text


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that was probably meant."""
    import difflib

    folded = {other.casefold(): other for other in known}
    wanted = name.casefold()[:100]
    if wanted in folded:
        return folded[wanted]
    pool: Iterable[str] = folded
    if len(folded) > 300:
        # difflib is too slow to try thousands of names for each of a hundred mistakes.
        pool = _nearest(list(folded), wanted, from_end=False) + _nearest(list(folded), wanted, from_end=True)
    matches = difflib.get_close_matches(wanted, pool, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None


def _nearest(names: list[str], wanted: str, *, from_end: bool) -> list[str]:
    """Up to 100 of the names that share the most letters with the start or the end of `wanted`."""
    for count in range(1, len(wanted) + 1):
        piece, shares = (wanted[-count:], str.endswith) if from_end else (wanted[:count], str.startswith)
        fewer = [name for name in names if shares(name, piece)]
        if len(names) <= 100 or not fewer:
            break
        names = fewer
    return names[:100]


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to follow "unknown ... 'name'.": the likely name, or else some that are known."""
    names = list(known)
    match = closest(name, names)
    if match is not None:
        return f"Did you mean '{match}'?"
    return f"Known: {listed(names, most=12)}." if names else "None is declared."


def listed(words: Iterable[str], last: str = "and", *, most: int | None = None) -> str:
    """`a, b and c`; beyond `most` words, `a, b and 7 more`."""
    items = list(words)
    if most is not None and len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
