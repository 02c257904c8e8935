import os
import re
import shutil
import subprocess
from importlib import import_module
from pathlib import Path

import pytest
from PIL import Image

from solver.model import Plan
from storage.school_file import SchoolFile

ROOT = Path(__file__).parents[2]
BUNDLE = ROOT / "packaging" / "bundle"
TOOLS = ("desktop-file-validate", "update-desktop-database", "update-mime-database")
freedesktop = pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason="needs the freedesktop tools")


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(BUNDLE)
    return import_module


@pytest.fixture
def unpacked(tmp_path):
    """A bundle with the real files for the desktop, around a program that does nothing."""
    folder = tmp_path / "unpacked"
    for part in ("_internal", "desktop", "licences"):
        (folder / part).mkdir(parents=True)
    for name in ("weekloom.desktop", "weekloom.xml"):
        shutil.copy(BUNDLE / name, folder / "desktop")
    for name in ("desktop/weekloom.svg", "desktop/weekloom.png", "_internal/old.so"):
        (folder / name).touch()
    (folder / "weekloom").touch(0o755)
    shutil.copy(BUNDLE / "install.sh", folder)
    return folder


def run(home, *command):
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    return done.returncode, done.stderr or done.stdout


@freedesktop
@pytest.mark.parametrize("name", ["ada", 'A "b" $c & 5% \\é'])
def test_a_bundle_is_installed_updated_and_removed(unpacked, tmp_path, name):
    home = tmp_path / name
    program, data = home / ".local/lib/weekloom", home / ".local/share"
    assert run(home, unpacked / "install.sh")[0] == 0
    assert run(home, "desktop-file-validate", data / "applications/weekloom.desktop") == (0, "")
    assert "application/x-weekloom=weekloom.desktop" in (data / "applications/mimeinfo.cache").read_text()
    assert "application/x-weekloom:*.weekloom" in (data / "mime/globs2").read_text()
    assert (home / ".local/bin/weekloom").samefile(program / "weekloom")

    (program / "mine.weekloom").touch()
    (unpacked / "_internal/old.so").rename(unpacked / "_internal/new.so")
    assert run(home, unpacked / "install.sh")[0] == run(home, program / "install.sh")[0] == 0
    assert [path.name for path in (program / "_internal").iterdir()] == ["new.so"]

    assert run(home, program / "install.sh", "--remove")[0] == 0
    assert [path.name for path in home.rglob("*weekloom*")] == ["weekloom", "mine.weekloom"]


@freedesktop
def test_another_command_of_the_same_name_is_left(unpacked, tmp_path):
    (other := tmp_path / ".local/bin/weekloom").parent.mkdir(parents=True)
    other.write_text("from pip")
    assert "was left" in run(tmp_path, unpacked / "install.sh")[1]
    run(tmp_path, unpacked / "install.sh", "--remove")
    assert other.read_text() == "from pip"


def test_the_file_type_matches_a_real_file():
    file = SchoolFile.create(Plan())
    file.close()
    marks = re.findall(r'offset="(\d+)" value="([^"]+)"', (BUNDLE / "weekloom.xml").read_text())
    content = file.path.read_bytes()
    assert [content.startswith(value.encode(), int(offset)) for offset, value in marks] == [True, True]


@pytest.mark.parametrize("ending", ["png", "ico"])
def test_the_icon_is_drawn(module, tmp_path, ending):
    with Image.open(module("app_icon").write(tmp_path / f"icon.{ending}", 64)) as icon:
        assert [icon.getpixel(point) for point in ((0, 0), (32, 6))] == [(0, 0, 0, 0), (47, 95, 196, 255)]


def test_only_what_is_in_a_bundle_has_its_licence_there(module, tmp_path):
    entries = [(name, import_module(name).__file__, "PYMODULE") for name in ("PySide6", "openpyxl")]
    module("notices").write(tmp_path, entries)
    assert "LESSER GENERAL" in (tmp_path / "PySide6_Essentials/LGPL-3.0.txt").read_text()
    assert "MIT" in (tmp_path / "openpyxl/LICENCE.rst").read_text()
    assert not (tmp_path / "pandas").exists()


def test_every_pinned_package_has_its_licence_listed():
    pinned = re.findall(r"^(\S+)==", (ROOT / "packaging/requirements.txt").read_text(), re.MULTILINE)
    cells = re.findall(r"^\| (.+?) \|", (ROOT / "docs/licences.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(pinned) == sorted(name for cell in cells[1:] for name in cell.split(", "))
