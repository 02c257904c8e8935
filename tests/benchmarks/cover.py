"""Times the proposal of a day's cover, and holds it against trying every way on small days.

python -m tests.benchmarks.cover [--days N]
"""

from argparse import ArgumentParser
from statistics import median
from time import process_time

from solver.cover.proposal import propose
from tests.solver.cover.days import RandomDay

BELLS = {"one bell": (0,), "three overlapping bells": (0, 20, 35)}
SEEDS = 5


def main():
    parser = ArgumentParser()
    parser.add_argument("--days", type=int, default=500, help="how many small days for each kind of bells")
    days = parser.parse_args().days
    for name, shifts in BELLS.items():
        wrong = 0
        for seed in range(days):
            case = RandomDay(seed, teachers=7, away=3, shifts=shifts, trips=seed % 2)
            case.diary.propose()
            wrong += case.score(case.proposed()) != case.optimum()
        print(f"{name}: {days - wrong} of {days} small days at the optimum")
        for classes in (100, 125):
            seconds, needs, left, proved = [], [], [], 0
            for seed in range(SEEDS):
                case = RandomDay(seed, 150, classes, periods=8, away=15, shifts=shifts, trips=4)
                began = process_time()
                proposal = propose(case.diary.day)
                seconds.append(process_time() - began)
                case.diary.take(proposal)
                needs.append(len(case.needs()))
                left.append(case.score(case.proposed())[0])
                proved += proposal.best
            print(
                f"  150 teachers, 15 away, {classes} classes: {median(needs)} periods, "
                f"{median(left)} uncovered, {median(seconds):.2f} s (at most {max(seconds):.2f} s), "
                f"{proved} of {SEEDS} proved best"
            )


if __name__ == "__main__":
    main()
