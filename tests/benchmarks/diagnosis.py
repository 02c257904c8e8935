"""How soon each known cause is explained, alone and buried in a school of 600 lessons.

python -m tests.benchmarks.diagnosis

Each school is built afresh, so that nothing is cached. Times are by the clock and leave out Python's start.
It fails if a case takes a second, or is not explained by its true cause.
"""

import sys
from time import perf_counter

from solver.diagnosis.checks import diagnose
from solver.diagnosis.remedies import remedies
from tests.solver.diagnosis.cases import CASES

LIMIT = 1.0


def main():
    failed = False
    print(f"{'case':<16}{'lessons':>8}{'explained, s':>14}{'first remedy, s':>17}  cause")
    for name, case in CASES.items():
        for plan in (case.alone(), case.buried()):
            began = perf_counter()
            findings = diagnose(plan).findings
            explained = perf_counter()
            true = len(findings) == 1 and all(words in findings[0].message for words in case.words)
            remedy = true and next(filter(None, remedies(plan, findings[0])), None)
            remedied = f"{perf_counter() - explained:.2f}" if remedy else "none"
            cause = "true" if true else "WRONG"
            print(f"{name:<16}{len(plan.school.lessons):>8}{explained - began:>14.3f}{remedied:>17}  {cause}")
            failed |= not true or explained - began >= LIMIT
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
