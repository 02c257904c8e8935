import csv
import random

import pytest

from solver.model import Placement, Plan, Timetable
from storage.formats import read, write
from tests.schools import random_school
from tests.storage.formats.exchange_samples import (
    clash_count,
    lessons,
    needs,
    showcase,
)


@pytest.mark.parametrize("name", ["flat.csv", "flat.tsv", "book.xlsx"])
def test_it_imports_again(tmp_path, name):
    plan = showcase().plan
    write(plan, tmp_path / name)
    again = read(tmp_path / name).plan
    assert (lessons(again), needs(again), clash_count(again)) == (lessons(plan), needs(plan), 0)
    assert again.school.week.days == plan.school.week.days
    assert [(p.start, p.end) for p in again.school.week.periods] == [
        (p.start, p.end) for p in plan.school.week.periods
    ]
    assert [where.pinned for where in again.placed().values()] == [True, False, False, False]


def test_no_cell_is_a_formula(tmp_path):
    write(showcase().plan, path := tmp_path / "flat.csv")
    cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row]
    assert "'@Art; B,C" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("seed", range(15))
def test_random_schools_keep_their_lessons_and_their_clashes(tmp_path, seed):
    school, rng = random_school(seed), random.Random(seed)
    placements = {
        key: Placement(
            rng.choice([slot for slot in school.week.slots() if school.week.holds(slot, lesson.length)])
        )
        for key, lesson in school.lessons.items()
        if rng.random() < 0.8
    }
    plan = Plan(school, Timetable(placements))
    assert "6 rules." in write(plan, tmp_path / "flat.csv")
    again = read(tmp_path / "flat.csv").plan
    assert (lessons(again), clash_count(again)) == (lessons(plan), clash_count(plan))
