import tomllib
from importlib import import_module
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


@pytest.fixture
def bootstrap(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return import_module("bootstrap")


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    wanted, pins = settings["project"]["dependencies"] + settings["build-system"]["requires"], {}
    for name in ("requirements.txt", "requirements-dev.txt"):
        lines = (ROOT / "packaging" / name).read_text(encoding="utf-8").splitlines()[1:]
        pins |= {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
        for requirement in map(Requirement, wanted):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier
        wanted = settings["project"]["optional-dependencies"]["dev"]


def test_only_a_change_to_a_compiled_module_asks_for_a_build(bootstrap, tmp_path):
    (tmp_path / "solver").mkdir()
    for name in ("fast.py", "fast.pxd", "fast.cpython-311.so", "plain.py", "plain.cpython-311.so"):
        (tmp_path / "solver" / name).write_text("first")
    before = bootstrap.digest(bootstrap.build_sources(tmp_path))
    (tmp_path / "solver" / "plain.py").write_text("second")
    assert bootstrap.digest(bootstrap.build_sources(tmp_path)) == before
    (tmp_path / "solver" / "fast.py").write_text("second")
    assert bootstrap.digest(bootstrap.build_sources(tmp_path)) != before
    assert [path.name for path in bootstrap.stale_modules(tmp_path)] == ["plain.cpython-311.so"]


def test_missing_libraries_are_named_by_their_packages(bootstrap, monkeypatch, capsys):
    system = bootstrap.system_packages
    names = ["libEGL.so.1", "libX11-xcb.so.1", "libdbus-1.so.3", "libglib-2.0.so.0", "libxkbcommon-x11.so.0"]
    output = "".join(f"\t{name} => not found\n" for name in names) + "\tlibc.so.6 => /lib/libc.so.6 (0x1)\n"
    packages = [system.debian_name(library) for library in system.missing_libraries(output)]
    monkeypatch.setattr(system.shutil, "which", lambda _name: None)
    assert not system.install("The window", packages, [])
    assert "libegl1 libx11-xcb1 libdbus-1-3 libglib2.0-0 libxkbcommon-x11-0" in capsys.readouterr().err
