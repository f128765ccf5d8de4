"""From the bytes of a file to its text, however an editor saved it."""

from __future__ import annotations

import codecs
import os

from ltlpsi_model.mistakes import Mistake, Mistakes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
LEGACY = "cp1252"


def read_text(path: str | os.PathLike[str], most_bytes: int) -> tuple[str, str]:
    """The file's text with `\\n` line ends, and the encoding that it was read in."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            # A pipe has no size, so the read is bounded too.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most_bytes else file.read((size or most_bytes) + 1)
    except (OSError, ValueError) as error:
        raise Mistakes([Mistake(name, f"cannot be read: {_cause(name, error)}")]) from error
    if max(size, len(data)) > most_bytes:
        raise Mistakes([Mistake(name, f"the file is larger than the limit of {most_bytes // 2**20} MB.")])
    return decode(data, name)


def decode(data: bytes, name: str) -> tuple[str, str]:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            good = data[: error.start].decode(encoding, errors="replace")
            continue
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text.lstrip("\ufeff").rstrip("\x1a\0"), encoding
    message = "this is not text in UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
    raise Mistakes([Mistake.at(name, good, len(good), len(good), message)])


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if abs(even - odd) > len(data[:200]) // 8:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", LEGACY)


def _cause(name: str, error: Exception) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder. Name a file in it."
    if not isinstance(error, FileNotFoundError):
        return f"{getattr(error, 'strerror', None) or error}."
    from ltlpsi_model.names import closest

    folder, file = os.path.split(name)
    try:
        match = closest(file, os.listdir(folder or "."))
    except OSError:
        match = None
    return "no such file." + (f" Did you mean '{os.path.join(folder, match)}'?" if match else "")
