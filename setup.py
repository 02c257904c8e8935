"""Compiles every module that has a `.pxd` beside it, and puts the manual into the wheel.

All other settings are in `pyproject.toml`.
With WEEKLOOM_CHECKED=1 in the environment, every array access is checked against its bounds.
"""

import os
import platform
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("WEEKLOOM_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/fast"
CORES = os.cpu_count() or 1
SHARED = "solver.engine._cython"
INLINE = {"bits"}  # All of its C side is in the .pxd.
FLAGS = [] if sys.platform == "win32" else ["-O1" if CHECKED else "-O2", "-g0"]
# Not on macOS, where one machine builds for both kinds of processor.
if sys.platform == "linux" and platform.machine() == "x86_64":
    FLAGS.append("-mpopcnt")  # Without it GCC calls a library routine. Processors have had it since 2008.


def extensions() -> list[Extension]:
    sources = [path.with_suffix(".py") for path in sorted(Path("solver").rglob("*.pxd"))]
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()], extra_compile_args=FLAGS)
        for path in sources
        if path.stem not in INLINE
    ]


class BuildWithManual(build_py):
    """Help reads `resources/manual` where there is one, and in a checkout `docs` itself."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            copy = Path(self.build_lib, "resources", "manual")
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree("docs", copy)


if __name__ == "__main__":  # Cython's workers may import this file again.
    setup(
        ext_modules=cythonize(
            [*extensions(), Extension(SHARED, ["solver/engine/_cython.c"], extra_compile_args=FLAGS)],
            build_dir=BUILD,
            nthreads=CORES,
            shared_utility_qualified_name=SHARED,
            compiler_directives={
                "language_level": 3,
                "annotation_typing": False,
                "infer_types": True,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
                "binding": False,
            },
        ),
        cmdclass={"build_py": BuildWithManual},
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": CORES}},
    )
