"""Minimal control_msgs, nav2_msgs and mocap4r2_msgs, for where the real ones are not installed.

They have the vendors' names and types for the fields that are used. NavigateToPose is Humble's, which has no
error code. Each is built once, into the cache that holds ltlpsi_msgs.
"""

import ctypes
import importlib.util
import os
import re
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path

from ltlpsi_ros import messages
from ltlpsi_ros.share import share_folder

INTERFACES = Path(__file__).with_name("interfaces")


@cache
def load():
    """Makes them importable, here and in child processes."""
    for folder in sorted(INTERFACES.iterdir()):
        if importlib.util.find_spec(folder.name) is None:
            with tempfile.TemporaryDirectory() as scratch:
                prefix = messages.built(_package(folder, Path(scratch, folder.name)))
            for library in sorted((prefix / "lib").glob("*.so")):
                ctypes.CDLL(str(library))
            sys.path.append(str(prefix / "python"))
            for name, place in (("PYTHONPATH", "python"), ("LD_LIBRARY_PATH", "lib")):
                os.environ[name] = os.pathsep.join(filter(None, [os.environ.get(name), str(prefix / place)]))


def _package(folder, target):
    """The interfaces, with the build files of ltlpsi_msgs made to fit them."""
    shutil.copytree(folder, target)
    text = "".join(path.read_text() for path in sorted(folder.rglob("*.*")))
    needed = sorted(set(re.findall(r"(\w+)/", text)))
    below = " ".join(["std_msgs", "geometry_msgs", *needed])
    model = share_folder() / "ltlpsi_msgs"
    (target / "package.xml").write_text(
        (model / "package.xml").read_text().replace("ltlpsi_msgs", folder.name)
    )
    (target / "CMakeLists.txt").write_text(
        (model / "CMakeLists.txt")
        .read_text()
        .replace("ltlpsi_msgs", folder.name)
        .replace(
            "foreach(dependency ",
            "".join(f"find_package({n})\n" for n in needed) + f"foreach(dependency {below} ",
        )
        .replace("${interfaces})", f"${{interfaces}} DEPENDENCIES {' '.join(needed)})")
    )
    return target
