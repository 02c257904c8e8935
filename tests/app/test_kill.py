import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

PROGRAM = """
import os
from solver.processes import started

def deaf(line):
    print(os.getpid(), flush=True)
    while True:
        os.getpid()

if __name__ == "__main__":
    started(deaf)[0].join()
"""


def test_a_killed_program_loses_no_saved_edit():
    done = subprocess.run(
        [sys.executable, "-m", "tests.benchmarks.kill", "6"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("6 kills: 2 during edits, 2 during fills, 2 during imports.")


@pytest.mark.skipif(sys.platform == "win32", reason="Pipes cannot be waited for there.")
def test_a_worker_that_listens_to_nothing_ends_with_a_killed_program(tmp_path):
    (script := tmp_path / "program.py").write_text(PROGRAM)
    found = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, env=found) as program:
        worker = int(program.stdout.readline())
        program.kill()
        # The worker holds the other end of the pipe for as long as it lives.
        ended = select.select([program.stdout], [], [], 60)[0] and program.stdout.read() == b""
        if not ended:
            with suppress(ProcessLookupError):
                os.kill(worker, signal.SIGKILL)
    assert ended
