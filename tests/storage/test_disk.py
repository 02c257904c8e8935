import errno
import os

import pytest

from solver.model import InputError, Plan
from storage import formats
from storage.disk import replacing


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    return path


def test_a_full_disk_leaves_the_old_file_and_no_litter(old):
    with pytest.raises(InputError, match=r"out\.txt.*disk is full"), replacing(old) as draft:
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_what_a_killed_write_left_goes_once_it_is_old(old):
    abandoned, in_use, foreign = (old.with_name(f".weekloom-{end}") for end in ("0a" * 6, "1b" * 6, "mine"))
    for folder in (abandoned, in_use, foreign):
        folder.mkdir()
        (folder / "out.txt").write_text("half")
    for folder in (abandoned, foreign):
        os.utime(folder, (1e9, 1e9))
    with replacing(old) as draft:
        draft.write_text("new")
    assert set(old.parent.iterdir()) == {old, in_use, foreign}


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    with pytest.raises(InputError, match="read-only"), replacing(old) as draft:
        draft.write_text("new")
    assert old.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_and_the_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.txt")
    link.symlink_to(old)
    with replacing(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_folder_is_merged_into_what_is_there(old):
    with replacing(old.parent) as draft:
        (draft / "classes").mkdir(parents=True)
        (draft / "classes" / "7A.html").write_text("page")
    assert (old.read_text(), (old.parent / "classes" / "7A.html").read_text()) == ("old", "page")


def test_a_file_and_a_folder_do_not_replace_each_other(old):
    with pytest.raises(InputError, match="is a folder"), replacing(old.parent) as draft:
        draft.write_text("new")
    with pytest.raises(InputError, match="is a file"), replacing(old) as draft:
        draft.mkdir()
        (draft / "index.html").write_text("new")
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.weekloom", b"Dear parents,", "is not a Weekloom school"),
        ("a.weekloom", b"", "is empty"),
        ("a.png", b"\x89PNG\r\n", r"is not a file that Weekloom reads\. It reads \.weekloom"),
    ],
)
def test_a_file_of_the_wrong_kind_is_told_what_it_is_not(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        formats.read(tmp_path / name)


def test_content_decides_before_the_ending(tmp_path):
    formats.write(Plan(), tmp_path / "a.weekloom")
    assert formats.read((tmp_path / "a.weekloom").rename(tmp_path / "a.fet")).plan == Plan()


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "a.fet").open("wb") as stream:
        stream.truncate(formats.MOST_BYTES + 1)
    with pytest.raises(InputError, match=r"101 MB.*up to 100 MB"):
        formats.read(tmp_path / "a.fet")
