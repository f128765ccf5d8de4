"""`ltlpsi init`."""

from __future__ import annotations

import argparse
import os
import shlex

from ltlpsi_model.errors import InputError
from ltlpsi_model.names import suggestion

HELP = "write a commented mission to start from"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", default="mission.yaml", help="where (default: mission.yaml)"
    )
    parser.add_argument(
        "--example",
        metavar="NAME",
        default="starter",
        help="starter (default), delivery, patrol, escort, inspection or joint-lift",
    )
    parser.add_argument("--force", action="store_true", help="overwrite the file if it exists")


def run(args: argparse.Namespace) -> int:
    from ltlpsi_model.output import write_whole
    from ltlpsi_ros.share import share_folder

    examples = {path.stem: path for path in sorted((share_folder() / "config" / "examples").glob("*.yaml"))}
    if args.example not in examples:
        raise InputError(f"unknown example '{args.example}'. {suggestion(args.example, examples)}")
    file = os.path.join(args.file, "mission.yaml") if os.path.isdir(args.file) else args.file
    if os.path.isfile(file) and not args.force:
        raise InputError(f"{file} exists already. Name another file, or add --force to overwrite it.")
    schema = (share_folder() / "schemas" / "mission.schema.json").as_uri()
    lines = examples[args.example].read_text(encoding="utf-8").splitlines(keepends=True)
    hint = "# yaml-language-server: $schema="
    write_whole(file, f"{hint}{schema}\n" + "".join(line for line in lines if not line.startswith(hint)))
    print(f"Wrote {file}. Next: ltlpsi check {shlex.quote(file)}, then plan, simulate and run.")
    return 0
