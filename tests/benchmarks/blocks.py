"""Option blocks for 300 students with four free choices out of 30 subjects, in groups of up to 28.

python -m tests.benchmarks.blocks
"""

from time import monotonic

from solver.blocks.search import find_blocks
from tests.solver.blocks.samples import assert_sound, year_group


def main():
    print(
        "| Periods a subject | Asked for | Blocks | Satisfied | Proved | Seconds |\n|---|---|---|---|---|---|"
    )
    for periods, blocks in (((3,), None), ((3,), 5), ((3,), 4), ((2, 3, 3, 5), None)):
        began = monotonic()
        result = find_blocks(year_group(300, 30, 4, periods=periods), blocks)
        seconds, found = monotonic() - began, result.blocking
        assert_sound(found)
        cells = (sorted(set(periods)), blocks or "fewest", len(found.blocks), found.satisfied, result.proved)
        print("|", " | ".join(map(str, cells)), f"| {seconds:.1f} |")


if __name__ == "__main__":
    main()
