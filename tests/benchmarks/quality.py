"""Sets the timetables of `weekloom fill --workers 1` beside those of `fet-cl`, with FET scoring both.

It takes the schools that both completed in a race, and runs both programs on them again. A timetable of
ours that is unfinished, or that FET does not accept, counts as worse. Exits 1 where a target is missed.

    python -m tests.benchmarks.quality docs/race.csv [--quick] [--jobs 2] [--table FILE]
"""

import csv
import tempfile
from dataclasses import dataclass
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


def compare(name, seconds):
    """`None` where FET does not complete the school this time."""
    school = fet.EXAMPLES / name
    theirs = fet.run(school, seconds)
    if theirs.solved is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "ours.fet"
        run = weekloom("fill", school, "-o", result, "--seconds", seconds, "--workers", 1)
        verdict = fet.judge(school, result) if run.status == 0 else fet.Verdict(False)
    ours = (verdict.soft, verdict.gaps) if verdict.valid else (None, None)
    return Row(name, theirs.soft, fet.gaps(theirs.solved), *ours, round(run.seconds, 1))


def figures(rows):
    """Each figure as (whether it meets its target, the text)."""
    valid = [row for row in rows if row.our_soft is not None]
    worse = [row.school for row in rows if row.our_soft is None or row.our_soft > row.fet_soft + HAIR]
    open_to_gain = [row for row in rows if row.fet_soft > 0]
    better = sum(row.our_soft < row.fet_soft - HAIR for row in valid)
    ours, theirs = sum(row.our_gaps for row in valid), sum(row.fet_gaps for row in valid)
    yield len(valid) == len(rows), f"Completed by both, as FET confirms: {len(valid)} of {len(rows)}"
    yield len(worse) <= 0.1 * len(rows), f"Soft total no worse: {len(rows) - len(worse)}; worse: {worse}"
    yield 2 * better >= len(open_to_gain), f"Better: {better} of the {len(open_to_gain)} with FET above 0"
    soft = sum(row.our_soft for row in valid), sum(row.fet_soft for row in valid)
    yield True, "Soft totals summed: {:.0f}, FET {:.0f}".format(*soft)
    yield 2 * ours <= theirs, f"Teachers' gaps summed: {ours}, FET {theirs} ({ours / max(1, theirs):.0%})"


def main():
    parser = contest_parser(__doc__)
    parser.add_argument("race", type=Path, help="the table that the race wrote")
    arguments = parser.parse_args()
    with arguments.race.open(encoding="utf-8") as file:
        raced = list(csv.DictReader(file))
    names = [row["school"] for row in raced if row["fet"] == "complete" and row["left"] == "0"]
    conclude(figures(run_contest(compare, names, arguments)))


if __name__ == "__main__":
    main()
