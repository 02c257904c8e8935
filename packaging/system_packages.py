"""What pip cannot supply on Linux: found missing, then installed where that is possible, or else named."""

from __future__ import annotations

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

QT_PARTS = (
    "lib/libQt6Widgets.so.6",
    "lib/libQt6Svg.so.6",
    "plugins/platforms/libqxcb.so",
    "plugins/platforms/libqoffscreen.so",
)
IRREGULAR_DEBIAN_NAMES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libgobject-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts")


def provide_for_build() -> bool:
    """Whether an environment can be made and C compiled, after installing what was missing."""
    if sys.platform != "linux":
        return True
    python = f"python{sys.version_info.major}.{sys.version_info.minor}"
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    needs = [
        (importlib.util.find_spec("ensurepip"), [f"{python}-venv"], ["python3-pip"]),
        (Path(sysconfig.get_path("include"), "Python.h").exists(), [f"{python}-dev"], ["python3-devel"]),
        (shutil.which(compiler), ["gcc", "libc6-dev"], ["gcc"]),
    ]
    debian = [name for present, names, _rpm in needs if not present for name in names]
    rpm = [name for present, _debian, names in needs if not present for name in names]
    return not debian or install("Building Weekloom", debian, rpm)


def provide_for_qt(environment: Path) -> bool:
    """Whether Qt finds its libraries and a font, after installing what was missing."""
    if sys.platform != "linux" or not shutil.which("ldd"):
        return True
    parts = [
        str(path) for part in QT_PARTS for path in environment.glob(f"lib/*/site-packages/PySide6/Qt/{part}")
    ]
    missing = missing_libraries(subprocess.run(["ldd", *parts], capture_output=True, text=True).stdout)
    debian = sorted({debian_name(library) for library in missing})
    rpm = [f"{library}()(64bit)" for library in missing]
    if not any(any(Path(folder).rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS):
        debian.append("fonts-dejavu-core")
        rpm.append("dejavu-sans-fonts")
    return not debian or install("The window", debian, rpm)


def missing_libraries(ldd_output: str) -> list[str]:
    return sorted(set(re.findall(r"^\s*(\S+) => not found", ldd_output, re.MULTILINE)))


def debian_name(library: str) -> str:
    """The package of a shared library, by Debian's rule: `libxcb-cursor.so.0` is in `libxcb-cursor0`."""
    name, _so, version = library.lower().replace("_", "-").partition(".so.")
    return IRREGULAR_DEBIAN_NAMES.get(library, f"{name}-{version}" if name[-1].isdigit() else name + version)


def install(who: str, debian: list[str], rpm: list[str]) -> bool:
    """Try the system's package manager. If that fails, say what to install."""
    if shutil.which("apt-get"):
        commands = [
            ["apt-get", "update", "-qq"],
            ["apt-get", "install", "-y", "--no-install-recommends", *debian],
        ]
    elif manager := next(filter(shutil.which, ("dnf", "zypper")), None):
        commands = [[manager, "install", "-y", *rpm]]
    else:
        _tell(f"{who} needs your system's equivalents of these Debian packages: {' '.join(debian)}")
        return False
    _tell(f"{who} needs system packages: {shlex.join(commands[-1])}")
    is_root = sys.platform != "win32" and os.geteuid() == 0
    if is_root or shutil.which("sudo"):
        prefix = [] if is_root else ["sudo"] if sys.stdin.isatty() else ["sudo", "--non-interactive"]
        if [subprocess.call([*prefix, *command], stdout=sys.stderr) for command in commands][-1] == 0:
            return True
    _tell(f"They could not be installed. Ask an administrator to run:\n  {shlex.join(commands[-1])}")
    return False


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
