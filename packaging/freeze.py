#!/usr/bin/env python3
"""Builds a self-contained Weekloom for this kind of system, in `dist`.

It is made from an installed wheel in a fresh environment, so it holds nothing that a wheel lacks.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path

import system_packages
from bootstrap import PYTHON_IN_ENVIRONMENT, ROOT, run

WORK = ROOT / "build" / "bundle"
DIST = ROOT / "dist"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", nargs="?", type=Path, help="a wheel of this checkout (default: compile one)")
    wheel = parser.parse_args().wheel
    if wheel and not wheel.is_file():
        parser.error(f"there is no file {wheel}")
    python = str(make_environment(wheel))
    spec = ROOT / "packaging" / "bundle" / "weekloom.spec"
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    # With -P, the checkout's sources are not taken for the installed ones.
    run("Freezing", [python, "-P", "-m", "PyInstaller", *options, str(spec)])
    print(archive())


def make_environment(wheel: Path | None) -> Path:
    """Returns its Python."""
    if not wheel and not system_packages.provide_for_build():
        sys.exit(1)
    environment = WORK / "environment"
    python = environment / PYTHON_IN_ENVIRONMENT
    run("Making an environment", [sys.executable, "-m", "venv", "--clear", str(environment)])
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    pins = [f"--requirement={ROOT}/packaging/requirements{kind}.txt" for kind in ("", "-bundle")]
    run("Installing the pinned packages", [*pip, *pins])
    if not wheel:
        # A module that was deleted since the last build would still lie there, and get into the wheel.
        for earlier in ROOT.glob("build/fast/lib.*"):
            shutil.rmtree(earlier)
    source = (wheel or ROOT).resolve()
    run("Installing Weekloom", [*pip, "--no-deps", "--no-build-isolation", str(source)])
    # PyInstaller passes over a library that this system lacks, and the window would then not open.
    if not system_packages.provide_for_qt(environment):
        sys.exit(1)
    return python


def archive() -> Path:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    name = DIST / f"weekloom-{version}-{system}-{platform.machine().lower()}"
    if system == "windows":
        return Path(shutil.make_archive(str(name), "zip", DIST, "weekloom"))
    if system == "macos":  # An app is full of links, which `zipfile` would turn into copies.
        subprocess.run(
            ["ditto", "-c", "-k", "--keepParent", DIST / "Weekloom.app", f"{name}.zip"], check=True
        )
        return Path(f"{name}.zip")
    with tarfile.open(f"{name}.tar.gz", "w:gz", compresslevel=6) as packed:
        packed.add(DIST / "weekloom", "weekloom", filter=_without_owner)
    return Path(f"{name}.tar.gz")


def _without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


if __name__ == "__main__":
    os.environ.pop("WEEKLOOM_CHECKED", None)
    main()
