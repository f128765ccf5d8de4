import os
import stat

import pytest
from support.user_files import python

from ltlpsi_model.errors import InputError
from ltlpsi_model.output import check_writable, write_whole


def test_a_write_that_runs_out_of_room_leaves_the_old_file(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    program = f"""
import resource
from ltlpsi_model.output import write_whole
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
write_whole({str(path)!r}, "new" * 1000)
"""
    assert "plan.json: cannot be written: File too large" in python("-c", program).err
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.json", "old")]


def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    path, link = tmp_path / "plan.json", tmp_path / "latest.json"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_whole(link, "é")
    assert link.is_symlink()
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"\xc3\xa9", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_whole(tmp_path / "pipe", b"plan")
    assert os.read(reader, 10) == b"plan"
    os.close(reader)


@pytest.mark.parametrize(("name", "words"), [("no/plan.json", "folder does not exist"), (".", "directory")])
def test_a_path_that_cannot_be_written_is_refused_beforehand(name, words, tmp_path):
    with pytest.raises(InputError, match=words):
        check_writable(tmp_path / name)
    check_writable(tmp_path / "fine.json")
    assert not list(tmp_path.iterdir())
