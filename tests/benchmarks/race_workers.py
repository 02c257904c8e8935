"""What a second worker gains, on the schools of a race's table that one worker needs some seconds for.

python -m tests.benchmarks.race_workers docs/race.csv
"""

import argparse
import csv
import tempfile
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks import fet
from tests.benchmarks.race import fill, prepare

SEED = 1
"""Not the race's seed: the schools are chosen by their time under that one."""


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", type=Path)
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument(
        "--between", type=float, nargs=2, default=(2.5, 30), help="one worker's seconds in the table"
    )
    arguments = parser.parse_args()
    least, most = arguments.between
    with arguments.table.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["ours"] == "complete"]
    prepare()
    times = {1: [], 2: []}
    for name in (row["school"] for row in rows if least <= float(row["our_seconds"]) <= most):
        for workers, found in times.items():
            with tempfile.TemporaryDirectory() as folder:
                run, verdict = fill(fet.EXAMPLES / name, folder, arguments.seconds, workers, SEED)
            found.append(run.seconds if verdict == "complete" else arguments.seconds)
            print(name, workers, verdict, f"{run.seconds:.2f}", sep="\t", flush=True)
    for workers, found in times.items():
        done = sum(seconds < arguments.seconds for seconds in found)
        print(
            f"{workers} workers: {done} of {len(found)} completed,",
            f"{geometric_mean(found):.2f} s in geometric mean, {sum(found):.0f} s in all",
        )


if __name__ == "__main__":
    main()
