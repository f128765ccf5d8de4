"""Output files, written whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from types import TracebackType

from ltlpsi_model.errors import InputError


class Output:
    """A file that takes its name only once it is complete. Until then an older one stays as it was."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._name = os.fspath(path)
        self._draft: str | None = None
        try:
            mode = os.stat(self._name).st_mode if os.path.exists(self._name) else None
            if (mode is not None and not stat.S_ISREG(mode)) or self._name in ("", "/dev/stdout"):
                # A pipe or a device cannot be replaced. A folder fails here, with its own message.
                self._file = open(self._name, "ab")  # noqa: SIM115
                return
            if self._name.endswith(os.sep):
                raise FileNotFoundError
            if mode is not None and not os.access(self._name, os.W_OK):
                raise PermissionError(0, "it is read-only")
            self._target = os.path.realpath(self._name)
            folder, name = os.path.split(self._target)
            self._draft = os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}.tmp")
            self._file = open(self._draft, "xb")  # noqa: SIM115
            if mode is not None:
                os.chmod(self._draft, stat.S_IMODE(mode))
        except (OSError, ValueError) as error:
            raise self._refusal(error) from error

    def write(self, content: str | bytes) -> None:
        try:
            self._file.write(
                content.encode(errors="backslashreplace") if isinstance(content, str) else content
            )
        except OSError as error:
            self.discard()
            raise self._refusal(error) from error

    def close(self) -> None:
        """Puts the file in its place. Closing again does nothing."""
        if self._file.closed:
            return
        try:
            self._file.flush()
            if self._draft is not None:
                os.fsync(self._file.fileno())
                os.replace(self._draft, self._target)
                self._draft = None
        except OSError as error:
            raise self._refusal(error) from error
        finally:
            self.discard()

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
        if self._draft is not None:
            with contextlib.suppress(OSError):
                os.unlink(self._draft)

    def __enter__(self) -> Output:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is None:
            self.close()
        else:
            self.discard()

    def _refusal(self, error: Exception) -> InputError:
        missing = isinstance(error, FileNotFoundError)
        cause = "its folder does not exist" if missing else getattr(error, "strerror", None) or error
        return InputError(f"{self._name}: cannot be written: {cause}.")


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Text is written as UTF-8. Raises InputError, and leaves no trace, if the file cannot be written."""
    with Output(path) as output:
        output.write(content)


def check_writable(path: str | os.PathLike[str], *inputs: str | os.PathLike[str] | None) -> None:
    """Raises InputError now, not after long work, if `path` cannot be written or is one of the `inputs`."""
    if os.path.exists(path):
        if any(other and os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
            raise InputError(f"{os.fspath(path)} is an input, and would be overwritten. Choose another name.")
        if not os.path.isfile(path) and not os.path.isdir(path):
            return
    Output(path).discard()


def plain_number(number: float) -> float:
    """11 rather than 11.0, for JSON."""
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else number
