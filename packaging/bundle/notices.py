"""Gathers the licence of everything that a bundle holds."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from importlib.metadata import Distribution, distributions
from pathlib import Path

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its name in the bundle, its source and its kind."""

TEXTS = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_LGPL = ("LGPL-3.0.txt", "GPL-3.0.txt")
_LACKING = {
    "pyside6_essentials": (*_LGPL, "Unicode-DFS-2016.txt", "inside-Qt.txt"),
    "shiboken6": _LGPL,
    "ortools": ("EPL-2.0.txt", "MPL-2.0.txt", "Zlib.txt", "bzip2-1.0.6.txt", "inside-OR-Tools.txt"),
}
"""The texts that a package's own wheel does not carry."""


def is_from_system(entry: Entry) -> bool:
    """Whether it is a library of neither Python nor a package."""
    name, source, kind = entry
    in_environment = Path(source).is_relative_to(sys.prefix)
    return kind == "BINARY" and not in_environment and not name.startswith("libpython")


def write(folder: Path, entries: Sequence[Entry]) -> None:
    """A folder for each part, and a `README.txt`. A package without a licence stops the build."""
    shutil.rmtree(folder, ignore_errors=True)
    tops = {_top_name(source) for _name, source, _kind in entries if source}
    lines = [f"Python {platform.python_version()}: https://www.python.org"]
    # Windows keeps it one folder higher.
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    _copy(next(filter(Path.is_file, places)), folder / "Python" / "LICENSE.txt")
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        if (
            tops & set(re.findall(r"^[^/,]+", package.read_text("RECORD") or "", re.MULTILINE))
            or package.name == "pyinstaller"
        ):
            _copy_texts(package, folder / package.name)
            lines.append(f"{package.name} {package.version}: {_home(package)}".removesuffix(": "))
    if sys.platform == "linux":
        lines += ["", "Libraries of the system that built this bundle, with their source packages:", ""]
        lines += sorted({_copy_debian(Path(entry[1]), folder) for entry in entries if is_from_system(entry)})
    text = (TEXTS / "README.txt").read_text(encoding="utf-8") + "\n".join(["", *lines, ""])
    (folder / "README.txt").write_text(text, encoding="utf-8")


def _top_name(source: str) -> str:
    """The folder or file directly in `site-packages` that holds it, if any."""
    return Path(source).as_posix().partition("/site-packages/")[2].partition("/")[0]


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _copy_texts(package: Distribution, folder: Path) -> None:
    for file in package.files or ():
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file)):
            _copy(Path(str(file.locate())), folder.joinpath(*(p for p in file.parts[1:] if p != "licenses")))
        elif file.name == "LICENSE.unicode":
            _copy(Path(str(file.locate())), folder / file.name)
    for name in _LACKING.get(package.name.lower(), ()):
        _copy(TEXTS / name, folder / name)
    if not folder.exists():
        raise SystemExit(f"{package.name} carries no licence. Put it in {TEXTS}, and name it in notices.py.")


def _home(package: Distribution) -> str:
    links = [link.partition(", ") for link in package.metadata.get_all("Project-URL") or ()]
    sources = [url for label, _comma, url in links if re.match("source|repo|code|github", label.lower())]
    return str([*sources, *(package.metadata.get_all("Home-page") or ()), *(url for *_, url in links), ""][0])


def _copy_debian(library: Path, folder: Path) -> str:
    """Copy the copyright file of the package that a library came from, and give its line of the list."""
    real = library.resolve()
    # With a merged /usr, the package may know the file by either path.
    owner = _dpkg("--search", str(real), str(real).removeprefix("/usr")).partition(": ")[0]
    copyright_file = Path("/usr/share/doc", owner.partition(":")[0], "copyright")
    if not owner or not copyright_file.is_file():
        print(f"Add the licence of {real} to the bundle by hand before passing it on.", file=sys.stderr)
        return f"{real.name}: licence not found"
    source = _dpkg("--show", "--showformat=${source:Package} ${source:Version}", owner)
    _copy(copyright_file, folder / "system" / f"{source.split()[0]}.txt")
    cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", copyright_file.read_text("utf-8", "replace"))
    for text in filter(Path.is_file, map(Path, cited)):
        _copy(text, folder / "system" / "common-licenses" / text.name)
    return source


def _dpkg(*words: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *words], capture_output=True, encoding="utf-8").stdout
