import subprocess
import sys


def test_a_killed_program_loses_no_saved_edit():
    done = subprocess.run(
        [sys.executable, "-m", "tests.benchmarks.kill", "5"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("5 kills")
