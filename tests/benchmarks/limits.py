"""Gives `weekloom check` each file of `tests.storage.oversized`, with 1 GB of address space, and times it.

python -m tests.benchmarks.limits [PART OF A NAME]

The time is the processor's, start-up included. Each file must be refused, with its cause, within 2 s.
"""

import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.storage.oversized import CASES

MOST_SECONDS = 2
ADDRESS_SPACE = 10**9


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    resource.setrlimit(resource.RLIMIT_CPU, (3 * MOST_SECONDS, 3 * MOST_SECONDS))


def refusal(path):
    """The exit status, what was said, and the seconds that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "app", "check", path]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.returncode, done.stderr, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    cases = {name: case for name, case in CASES.items() if re.search("|".join(sys.argv[1:]), name)}
    failed, times = 0, {}
    with tempfile.TemporaryDirectory() as folder:
        for name, case in cases.items():
            case.make(path := Path(folder, name))
            status, said, times[name] = refusal(path)
            path.unlink()
            good = status == 2 and re.search(case.cause, said) and times[name] <= MOST_SECONDS
            failed += not good
            remark = "" if good else f"  FAILED with status {status}: {said.strip()[-200:]}"
            print(f"{times[name]:5.2f} s  {name}{remark}", flush=True)
    slowest = max(times, key=times.get)
    print(
        f"{len(cases) - failed} of {len(cases)} refused in time. Slowest: {slowest}, {times[slowest]:.2f} s."
    )
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
