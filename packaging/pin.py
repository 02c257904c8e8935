"""Rewrites the requirements files from the environment that runs it.

Run it after changing the dependencies in `pyproject.toml` and installing them.
"""

import tomllib
from collections.abc import Iterable
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement

HERE = Path(__file__).resolve().parent


def pins(wanted: Iterable[str]) -> set[str]:
    """`name==version` for these requirements and all that they need."""
    found: set[str] = set()
    waiting = [Requirement(text) for text in wanted]
    while waiting:
        requirement = waiting.pop()
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue
        package = distribution(requirement.name)
        if package.version not in requirement.specifier:
            raise SystemExit(f"{package.name} {package.version} is installed. Install '{requirement}' first.")
        if (pin := f"{package.name}=={package.version}") not in found:
            found.add(pin)
            waiting += map(Requirement, package.requires or ())
    return found


def main() -> None:
    settings = tomllib.loads((HERE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    run = pins(settings["project"]["dependencies"] + settings["build-system"]["requires"])
    dev = pins(settings["project"]["optional-dependencies"]["dev"]) - run
    bundle = pins(settings["dependency-groups"]["bundle"]) - run
    for name, purpose, lines in (
        ("requirements.txt", "What building and running Weekloom needs", run),
        ("requirements-dev.txt", "What the tests and checks need besides", dev),
        ("requirements-bundle.txt", "What making a bundle needs besides", bundle),
    ):
        text = "\n".join([f"# {purpose}. Written by pin.py.", *sorted(lines, key=str.lower), ""])
        (HERE / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
