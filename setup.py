"""Compiles every module that has a `.pxd` beside it. All other settings are in `pyproject.toml`.

With WEEKLOOM_CHECKED=1 in the environment, every array access is checked against its bounds.
"""

import os
import platform
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("WEEKLOOM_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/fast"
SHARED = "solver.engine._cython"
INLINE = {"bits"}  # All of its C side is in the .pxd.
FLAGS = [] if sys.platform == "win32" else ["-O1" if CHECKED else "-O2", "-g0"]
if sys.platform != "win32" and platform.machine() == "x86_64":
    FLAGS.append("-mpopcnt")  # Without it GCC calls a library routine. Processors have had it since 2008.


def extensions() -> list[Extension]:
    sources = [path.with_suffix(".py") for path in sorted(Path("solver").rglob("*.pxd"))]
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()], extra_compile_args=FLAGS)
        for path in sources
        if path.stem not in INLINE
    ]


setup(
    ext_modules=cythonize(
        [*extensions(), Extension(SHARED, ["solver/engine/_cython.c"], extra_compile_args=FLAGS)],
        build_dir=BUILD,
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
    options={"build": {"build_base": BUILD}, "build_ext": {"parallel": os.cpu_count()}},
)
