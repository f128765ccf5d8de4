"""The `ltlpsi` command. Each module of `ltlpsi.commands` is one of its subcommands."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from ltlpsi import __version__, commands
from ltlpsi.dependencies import require_spot
from ltlpsi_model.errors import InputError, LtlpsiError
from ltlpsi_model.names import suggestion

YES, NO, BAD_INPUT, UNKNOWN = 0, 1, 2, 3

_FIRST = ("init", "check", "plan", "verify", "simulate", "run")
_EPILOG = "Exit status: 0 yes, 1 no (infeasible, incorrect, violated), 2 bad input, 3 unknown."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}\nSee '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command line and returns its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except LtlpsiError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else UNKNOWN
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        _drop_output()
        return 128 + signal.SIGPIPE
    except (OSError, MemoryError) as error:
        print(f"ltlpsi: {str(error) or 'out of memory'}", file=sys.stderr)
        _drop_output()
        return UNKNOWN
    except Exception:
        # Python's own status for a crash is 1, which here would claim "infeasible" or "incorrect".
        import traceback

        traceback.print_exc()
        print("This is a fault in ltlpsi itself. Please report it, with the mission file.", file=sys.stderr)
        return UNKNOWN


def _run(argv: list[str]) -> int:
    names = [module.name for module in pkgutil.iter_modules(commands.__path__) if module.name[0] != "_"]
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    if argv[:1] == ["help"]:
        argv = [*argv[1:2], "--help"]
    if argv and not argv[0].startswith("-") and argv[0] not in names:
        raise InputError(f"ltlpsi: unknown command '{argv[0]}'. {suggestion(argv[0], names)}")
    parser = _Parser(
        prog="ltlpsi", description="Plans, proves and runs one task for a team of robots.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"ltlpsi {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in argv[:1] if argv and argv[0] in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(name, help=module.HELP, description=module.HELP, epilog=_EPILOG)
        module.add_arguments(subparser)
        subparser.set_defaults(_run=module.run, _parser=subparser)
    try:
        args, extra = parser.parse_known_args(argv)
    except SystemExit:
        return YES  # --help or --version
    if extra:
        _refuse(getattr(args, "_parser", parser), extra[0])
    if not hasattr(args, "_run"):
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        return int(args._run(args))
    except (ImportError, AttributeError) as error:
        if "spot" in str(error):
            require_spot()
        raise


def _refuse(parser: argparse.ArgumentParser, word: str) -> NoReturn:
    if not word.startswith("-"):
        parser.error(f"one argument too many: '{word}'.")
    flag = word.partition("=")[0]
    parser.error(f"unknown option '{flag}'. {suggestion(flag, parser._option_string_actions)}")


def _drop_output() -> None:
    """Keeps Python from failing once more when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
