"""`--valid-from`, `--on` and the printed notice."""

import json
from datetime import date

import pytest

from app.cli import main
from app.printing.pdf import make_notice_pdf
from solver.model import PrintSettings
from solver.staffing.notice import Notice
from storage import formats, versions
from tests.pdf_geometry import page_texts
from tests.schools import Sketch
from tests.solver.cover.diary import Diary


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """In `year.weekloom`, Cy takes over from Ada on 2 November. Gives a command's status and all it said."""
    monkeypatch.chdir(tmp_path)
    sketch = Sketch(2, 2)
    for group, teacher, subject in (("7A", "Ada", "Maths"), ("7B", "Ben", "Art")):
        for day, lesson in enumerate(sketch.course(group, teacher, (1, 1), subject=subject)):
            sketch.place(lesson, day, 0)
    sketch.place(*sketch.course("7A", "Di", subject="Music"), 0, 1)
    formats.write(sketch.plan, tmp_path / "start.weekloom")

    def command(line):
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    assert command("what-if start.weekloom -o year.weekloom --replace Ada=Cy --valid-from 2026-11-02")[0] == 0
    return command


def printed(run, tmp_path, flags):
    assert run(f"print year.weekloom -o out.pdf {flags}")[0] == 0
    return [" ".join(text.split()) for text in page_texts((tmp_path / "out.pdf").read_bytes())]


def test_one_leaver_makes_one_notice_and_the_weeks_of_those_affected(run, tmp_path):
    notice, *weeks = printed(run, tmp_path, "--by changes --on 2026-11-02")
    for words in ("Changes from 2026-11-02", "Maths: with Cy instead of Ada", "Ada No more lessons"):
        assert words in notice
    assert not any(word in notice.lower() for word in ("wish", "cost", "ben", "music"))
    assert [week.split()[0] for week in weeks] == ["7A", "Cy"]
    assert all("Valid from 2026-11-02" in week and "Changed" in week for week in weeks)
    assert len(printed(run, tmp_path, "--by changes --only Cy")) == 2


def test_each_version_prints_with_its_dates(run, tmp_path):
    (before,) = printed(run, tmp_path, "--on 2026-11-01 --only 7A")
    assert "Ada" in before and "Valid until 2026-11-01" in before
    (after,) = printed(run, tmp_path, "--affected")
    assert "Cy" in after and "Valid from 2026-11-02" in after


def test_commands_take_the_version_of_a_date(run, tmp_path):
    for flags, teacher in (("--on 2026-11-01", "Ada"), ("--on 2026-11-02", "Cy"), ("", "Cy")):
        found = json.loads(run(f"quality year.weekloom --json {flags}")[1])
        assert {one["name"] for one in found["teachers"]} == {teacher, "Ben", "Di"}
    assert "without the other versions" in run("convert year.weekloom old.weekloom --on 2026-10-01")[1]
    old = formats.read(tmp_path / "old.weekloom").plan
    assert old.school.teachers == formats.read(tmp_path / "start.weekloom").plan.school.teachers
    assert len(versions.versions(old)) == 1

    clashing = old.moved({max(old.placed()): old.placed()[min(old.placed())]})
    formats.write(versions.adopted(clashing, old, date(2026, 11, 2)), tmp_path / "mended.weekloom")
    assert [run(f"check mended.weekloom {flags}")[0] for flags in ("--on 2026-11-01", "")] == [1, 0]


@pytest.mark.parametrize(
    "line",
    [
        "fill year.weekloom -o out.weekloom --first --workers 1",
        "improve year.weekloom -o out.weekloom --seconds 0.2 --workers 1",
        "what-if year.weekloom -o out.weekloom --replace Ben=Flo",
        "what-if year.weekloom -o out.weekloom --replace Ben=Flo --valid-from 2026-11-02",
        "convert year.weekloom out.weekloom",
    ],
)
def test_commands_carry_the_versions_and_the_cover_through(run, tmp_path, line):
    plan = formats.read(tmp_path / "year.weekloom").plan
    formats.write(Diary(plan).absent("Di").cancel("Di", 1).plan, tmp_path / "year.weekloom")
    assert run(line)[0] == 0
    before, after = (formats.read(tmp_path / name).plan for name in ("year.weekloom", "out.weekloom"))
    assert after.school.info.changeovers == before.school.info.changeovers != ()
    assert after.school.cover == before.school.cover and after.school.cover.arrangements


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("print year.weekloom -o o.pdf --by changes --on 2026-11-03", "The timetable changes on 2026-11-02"),
        ("print year.weekloom -o o.pdf --affected --on 2026-10-01", "No new version starts on 2026-10-01"),
        ("print start.weekloom -o o.pdf --by changes", "This school has one version"),
        ("print year.weekloom -o o.pdf --by changes --only Zed", "no class or teacher called “Zed”"),
        ("print year.weekloom -o o.pdf --by room --affected", "none of these timetables changes"),
        ("what-if year.weekloom -o o.weekloom --valid-from 2026-11-01", "which starts on 2026-11-02"),
        ("what-if start.weekloom -o o.weekloom --valid-from 0026-11-01", "Check the year"),
    ],
)
def test_a_date_that_does_not_fit_is_refused(run, tmp_path, line, words):
    status, said = run(line)
    assert status == 2 and words in said and not list(tmp_path.glob("o.*"))


@pytest.mark.parametrize(("classes", "words"), [(16, "more courses"), (60, "These have new timetables")])
def test_a_notice_of_any_size_takes_two_pages_and_names_everyone(classes, words):
    sketch, lessons = Sketch(5, 8), []
    for number in range(classes):
        for period in range(8 if classes < 20 else 3):
            lessons += sketch.course(f"C{number}x", f"T{number}x{period % 3}", subject=f"Subject{period}")
            sketch.place(lessons[-1], 0, period)
    before = sketch.plan
    for lesson in lessons:
        sketch.place(lesson, 1, sketch.placements[lesson].start.period)
    pages = page_texts(make_notice_pdf(Notice(before, sketch.plan), PrintSettings(), []).data)
    text = " ".join(" ".join(pages).split())
    assert len(pages) <= 2 and words in text
    assert all(one.name in text for one in sketch.school.resources.values())
