"""Sets the timetables of `weekloom fill --workers 1` beside those of `fet-cl`, with FET scoring both.

It takes the schools that both completed in a race, and runs both programs on them again. A timetable of
ours that is unfinished, or that FET does not accept, counts as worse. Exits 1 where a target is missed.

    python -m tests.benchmarks.quality docs/race.csv [--quick] [--jobs 2] [--table FILE]

With `--baseline FILE`, a table that this wrote, FET's results are taken from there and only Fill is run.
"""

import csv
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tests.benchmarks import fet
from tests.benchmarks.race import conclude, contest_parser, run_contest, weekloom

HAIR = 0.005
"""FET prints its totals rounded."""


@dataclass(frozen=True)
class Row:
    school: str
    fet_soft: float
    fet_gaps: int
    our_soft: float | None
    our_gaps: int | None
    our_seconds: float


def read_baseline(path):
    """By school, FET's soft total and gaps."""
    with Path(path).open(encoding="utf-8") as file:
        return {row["school"]: (float(row["fet_soft"]), int(row["fet_gaps"])) for row in csv.DictReader(file)}


def fets_result(name, seconds):
    run = fet.run(fet.EXAMPLES / name, seconds)
    return run.solved and (run.soft, fet.gaps(run.solved))


def compare(name, seconds, baseline=None):
    """`None` where FET does not complete the school this time."""
    school = fet.EXAMPLES / name
    if not (theirs := fets_result(name, seconds) if baseline is None else baseline.get(name)):
        return None
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "ours.fet"
        run = weekloom("fill", school, "-o", result, "--seconds", seconds, "--workers", 1)
        verdict = fet.judge(school, result) if run.status == 0 else fet.Verdict(False)
    ours = (verdict.soft, verdict.gaps) if verdict.valid else (None, None)
    return Row(name, *theirs, *ours, round(run.seconds, 1))


def figures(rows):
    """Each figure as (whether it meets its target, the text)."""
    valid = [row for row in rows if row.our_soft is not None]
    worse = [row.school for row in rows if row.our_soft is None or row.our_soft > row.fet_soft + HAIR]
    open_to_gain = [row for row in rows if row.fet_soft > 0]
    better = sum(row.our_soft < row.fet_soft - HAIR for row in valid)
    ours, theirs = sum(row.our_gaps for row in valid), sum(row.fet_gaps for row in valid)
    yield len(valid) == len(rows), f"Completed by both, as FET confirms: {len(valid)} of {len(rows)}"
    yield not worse, f"Soft total no worse: {len(rows) - len(worse)}; worse: {worse}"
    yield 2 * better >= len(open_to_gain), f"Better: {better} of the {len(open_to_gain)} with FET above 0"
    soft = sum(row.our_soft for row in valid), sum(row.fet_soft for row in valid)
    yield True, "Soft totals summed: {:.0f}, FET {:.0f}".format(*soft)
    yield 4 * ours <= theirs, f"Teachers' gaps summed: {ours}, FET {theirs} ({ours / max(1, theirs):.0%})"


def main():
    parser = contest_parser(__doc__)
    parser.add_argument("race", type=Path, help="the table that the race wrote")
    parser.add_argument("--baseline", type=read_baseline, help="take FET's results from this table")
    arguments = parser.parse_args()
    with arguments.race.open(encoding="utf-8") as file:
        raced = list(csv.DictReader(file))
    names = [row["school"] for row in raced if row["fet"] == "complete" and row["left"] == "0"]
    conclude(figures(run_contest(partial(compare, baseline=arguments.baseline), names, arguments)))


if __name__ == "__main__":
    main()
