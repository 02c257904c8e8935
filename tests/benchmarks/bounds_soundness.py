"""Holds the lower bounds against brute force on many more tiny schools than the tests do.

python -m tests.benchmarks.bounds_soundness [--schools N] [--first SEED]
"""

import argparse

from tests.solver.bounds.brute_force import CHOICES, tally


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--schools", type=int, default=250)
    parser.add_argument("--first", type=int, default=0)
    asked = parser.parse_args()
    for choice in CHOICES:
        met = tally(choice, asked.schools, asked.first)
        print(
            f"Fill chooses {choice}: no bound is too high in {met['schools']} schools.",
            f"Of {met['costly']} whose wishes cannot all be met, it is the least cost in {met['reached']}.",
            flush=True,
        )


if __name__ == "__main__":
    main()
