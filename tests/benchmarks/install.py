"""Times the source build, and `weekloom --help` once installed: `python -m tests.benchmarks.install`.

It builds a fresh copy of the tracked files with the tools at hand, so no download is timed.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

ROOT = Path(__file__).parents[2]
STARTS = 20


def timed(*command, **options):
    """Seconds on the clock, and of all processors."""
    before, started = os.times(), time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **options)
    seconds, after = time.perf_counter() - started, os.times()
    return seconds, sum(after[2:4]) - sum(before[2:4])


def copy_of_sources(folder):
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True, text=True)
    for name in listing.stdout.split("\0")[:-1]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


def main():
    os.environ.pop("WEEKLOOM_CHECKED", None)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        source = copy_of_sources(work / "source")
        pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
        options = ("--no-deps", "--no-index")
        seconds, used = timed(*pip, "wheel", *options, "--no-build-isolation", "--wheel-dir", work, source)
        print(f"Source build: {seconds:.0f} s on {os.cpu_count()} cores, {used:.0f} s of CPU (target 120 s)")
        # `--help` imports none of the dependencies, and would fail here if it came to.
        venv.create(work / "clean", symlinks=os.name != "nt")
        timed(*pip, "--python", work / "clean", "install", *options, next(work.glob("*.whl")))
        program = next(work.glob("clean/*/weekloom*"))
        starts = [timed(program, "--help", cwd=work)[0] for _ in range(STARTS)]
        print(
            f"weekloom --help: {statistics.median(starts):.3f} s in the median of {STARTS}, "
            f"{max(starts):.3f} s at most (target 0.3 s)"
        )


if __name__ == "__main__":
    main()
