"""Finding or building ltlpsi_msgs."""

import shutil
import subprocess
import sys

import pytest

from ltlpsi_ros import messages
from ltlpsi_ros.share import share_folder


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


def test_the_folder_of_sources_is_not_taken_for_the_package():
    code = "import ltlpsi_msgs.msg\nfrom ltlpsi_ros.interfaces import msg\nprint(msg.Count(count=3).count)"
    assert python(code, cwd=share_folder()).stdout == "3\n"


def test_a_sourced_package_is_used_as_it_is(tmp_path, monkeypatch):
    (tmp_path / "ltlpsi_msgs").mkdir()
    (tmp_path / "ltlpsi_msgs" / "__init__.py").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    code = "from ltlpsi_ros import messages\nmessages.load()\nimport ltlpsi_msgs\nprint(ltlpsi_msgs.__file__)"
    assert python(code, cwd=tmp_path).stdout.startswith(str(tmp_path))
    assert not (tmp_path / "cache").exists()


def test_a_changed_message_gets_a_build_of_its_own(tmp_path):
    sources = share_folder() / "ltlpsi_msgs"
    copy = shutil.copytree(sources, tmp_path / "copy")
    assert messages.fingerprint(copy) == messages.fingerprint(sources)
    (copy / "msg" / "Count.msg").write_text("int32 count\n")
    assert messages.fingerprint(copy) != messages.fingerprint(sources)


def test_a_missing_compiler_is_named_with_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(
        messages.SetupError, match=r"needs a C and C\+\+ compiler.*apt install build-essential"
    ):
        messages.built()


def test_a_failed_build_points_to_its_log_and_leaves_no_prefix(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("CC", "false")
    with pytest.raises(messages.SetupError, match=r"\.log says why"):
        messages.built()
    assert sorted(path.suffix for path in (tmp_path / "ltlpsi").iterdir()) == [".lock", ".log"]


def test_a_second_process_waits_for_the_build_of_the_first(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    seconds = []

    def build(sources, prefix):
        command = [sys.executable, "-c", "from ltlpsi_ros import messages; print(messages.built())"]
        seconds.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        assert "Waiting for another process" in seconds[0].stderr.readline()
        prefix.mkdir()

    monkeypatch.setattr(messages, "_build", build)
    prefix = messages.built()
    assert seconds[0].communicate() == (f"{prefix}\n", "")
