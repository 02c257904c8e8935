"""The generated institute of the scale benchmark, at a small size."""

import pytest

from solver.diagnosis.checks import diagnose
from solver.model import Plan
from solver.rules.check import check
from solver.rules.room_needs import is_complete
from solver.search.fill import fill
from solver.search.job import Request
from storage.formats.fet.reader import from_bytes
from storage.formats.fet.writer import to_bytes
from tests.benchmarks.institute import SHAPES, institute
from tests.benchmarks.scale import Row, growth


@pytest.mark.parametrize("shape", SHAPES)
def test_the_planted_timetable_breaks_nothing_and_fill_finds_one_from_the_fet_file(shape):
    plan = institute(0.03, 1, shape)
    school = plan.school
    assert (len(school.teachers), len(school.classes)) == (40, 16)
    assert 280 < len(school.lessons) <= 292
    assert is_complete(plan)
    assert check(plan) == []
    data, left_out = to_bytes(Plan(school))
    found = from_bytes(data)
    assert (left_out, found.left_out) == ((), ())
    assert diagnose(found.plan).findings == ()
    assert fill(found.plan, Request(seconds=None, steps=100_000, workers=0, first=True)).complete


def test_the_seed_decides_the_institute():
    assert institute(0.01, 1) == institute(0.01, 1) != institute(0.01, 2)


@pytest.mark.parametrize("power", [1, 1.5, 2])
def test_a_long_start_up_hides_no_growth(power):
    rows = [Row(size, 0, 0, 50 + (size / 1000) ** power, 0, True) for size in (100, 250, 500, 1000)]
    assert growth(rows, "seconds") == power
