"""Cover as it is handed out: the notices, the web pages, the calendars and the counts."""

import csv
import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import pytest
from dateutil.rrule import rrulestr
from icalendar import Calendar
from openpyxl import load_workbook

from app.cli import main
from app.printing.cover import notices
from solver.cover import choices
from solver.cover.meetings import State
from solver.editing.staff_changes import replace_teacher
from solver.model import Period, Plan, Teacher, Term, Timetable, Week
from solver.model.history import with_info
from storage import formats, versions
from storage.cover_days import CoverDays, between
from storage.formats import pages
from storage.formats.outgoing import file_names
from tests import year
from tests.pdf_geometry import page_texts
from tests.schools import Sketch, random_placements, random_school
from tests.solver.cover.diary import MONDAY, Diary

TERM = Term(first_day=MONDAY, last_day=MONDAY + timedelta(18))
PERIODS = tuple(Period(str(at + 1), time(8 + at), time(8 + at, 50)) for at in range(6))
SUPPLY = "=<Sue>"


@pytest.fixture
def diary():
    """Ada is ill and 8A is on a trip. A supply teacher takes Ada's double, and her single is cancelled."""
    sketch = Sketch(week=Week(Week.plain().days, PERIODS))
    double, single = sketch.course("7A", "Ada", (2, 1), rooms=["R1"])
    (art,), (music,) = sketch.course("8A", "Ben", subject="Art"), sketch.course("9A", "Cy", subject="Music")
    sketch.named(Teacher, SUPPLY)
    for lesson, period, room in ((double, 0, "R1"), (single, 3, "R1"), (art, 4, ""), (music, 0, "")):
        sketch.place(lesson, 0, period, room)
    diary = (
        Diary(with_info(sketch.plan, term=TERM)).absent("Ada", reason="Migraine").absent("8A", reason="Zoo")
    )
    for period in (0, 1):
        diary.choose(choices.substitutes, "Ada", period, SUPPLY)
    return diary.cancel("Ada", 3)


@pytest.fixture
def run(tmp_path, capsys):
    def command(plan, name, *words):
        formats.write(plan, source := tmp_path / "school.weekloom")
        return main([name, str(source), *map(str, words)]), capsys.readouterr().err

    return command


def test_the_notices_say_what_happens_and_never_why(diary, run, tmp_path):
    later = replace_teacher(diary.plan, diary.id("Ada"), "Dee").plan
    plan, out = versions.adopted(diary.plan, later, MONDAY + timedelta(7)), tmp_path / "day.pdf"
    assert run(plan, "print", "-o", out, "--by", "cover", "--on", MONDAY) == (0, "")
    staff, students = page_texts(out.read_bytes())
    assert "Teachers away: Ada. Students away: 8A." in staff
    assert f"1–2 {SUPPLY} 7A Maths R1 Ada 4 7A Maths Ada Cancelled." in staff
    assert f"7A 1–2 Maths R1 {SUPPLY} covers. 7A 4 Maths Cancelled." in students
    assert "Ada" not in students
    assert not re.search("Migraine|Zoo|Music|Dee|Valid", staff + students)


def test_where_several_teach_a_lesson_the_notices_say_who_is_replaced():
    sketch = Sketch()
    sketch.named(Teacher, "Sue")
    sketch.place(*sketch.course("7A 7B", "Ada Ben"), 0, 0)
    staff, students = notices(Diary(sketch.plan).absent("Ben").propose().day)
    assert staff.rows == [("1", "Sue", "7A and 7B", "Maths", "", "Ben", "")]
    assert students.rows == [(name, "1", "Maths", "", "Sue covers for Ben.") for name in ("7A", "7B")]


def test_printing_warns_of_what_is_still_open_or_no_longer_fits(diary, run, tmp_path):
    plan = diary.absent("Cy").plan
    plan = plan.moved({diary.meeting("Ada", 3)[1].lesson: None})
    status, said = run(plan, "print", "-o", tmp_path / "day.pdf", "--by", "cover-staff", "--on", MONDAY)
    assert (status, len(page_texts((tmp_path / "day.pdf").read_bytes()))) == (0, 1)
    assert "1 period still needs a teacher or a room" in said
    assert "no longer fits, and is not shown: Maths (7A), period 4" in said


@pytest.mark.parametrize(
    ("words", "said"),
    [((), "--on"), (("--on", "2026-11-07"), "no school"), (("--on", MONDAY, "--only", "7A"), "for everyone")],
)
def test_a_notice_that_cannot_be_printed_is_refused(diary, run, tmp_path, words, said):
    status, complaint = run(diary.plan, "print", "-o", tmp_path / "day.pdf", "--by", "cover", *words)
    assert (status, said in complaint, (tmp_path / "day.pdf").exists()) == (2, True, False)


def test_counts_are_exported_for_a_range_and_names_stay_text(diary, run, tmp_path):
    for name in ("c.csv", "c.xlsx", "c.pdf"):
        assert run(diary.plan, "counts", "-o", tmp_path / name, "--last-day", MONDAY) == (0, "")
    rows = list(csv.reader((tmp_path / "c.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[1:3] == [
        [f"'{SUPPLY}", "2", "0", "0", "0", str(MONDAY)],
        ["Ada", "0", "0", "0", "2", str(MONDAY)],
    ]
    name, covered = load_workbook(tmp_path / "c.xlsx").active[2][:2]
    assert (name.value, name.data_type, covered.value) == (SUPPLY, "s", 2)
    assert f"{SUPPLY} 2 0 0 0" in page_texts((tmp_path / "c.pdf").read_bytes())[0]
    run(diary.plan, "counts", "-o", tmp_path / "c.csv", "--first-day", MONDAY + timedelta(1))
    assert f"{SUPPLY},0,0,0,0" in (tmp_path / "c.csv").read_text(encoding="utf-8")
    words = "--first-day", "2026-11-03", "--last-day", "2026-11-02"
    assert "is before the first" in run(diary.plan, "counts", "-o", tmp_path / "c.csv", *words)[1]


def site(plan, folder, today):
    assert pages.write(plan, folder, today) == []
    return {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("*.html")}


def test_web_pages_show_coming_cover_to_those_it_concerns(diary, tmp_path):
    found = site(diary.plan, tmp_path / "now", MONDAY)
    told = {name for name, text in found.items() if "=&lt;Sue&gt; covers." in text}
    assert told == {"cover", "class-7a", "teacher-ada", "teacher-sue", "room-r1"}
    assert "Students away: 8A." in found["class-8a"]
    assert 'class="cover"' not in found["class-9a"]
    assert 'href="cover.html"' in found["index"]
    assert "Ada" not in found["cover"]
    assert not re.search("Migraine|Zoo|<Sue>", "".join(found.values()))
    found = site(diary.plan, tmp_path / "later", MONDAY + timedelta(1))
    assert [name for name, text in found.items() if "covers." in text] == ["cover"]
    assert "covers." not in found["cover"].partition("<details>")[0]


def test_a_long_absence_is_folded_away_above_the_week(diary, tmp_path):
    last = MONDAY + timedelta(32)
    diary.plan = with_info(diary.plan, term=replace(TERM, last_day=last))
    page = site(diary.absent("Cy", last=last).plan, tmp_path / "site", MONDAY)["class-9a"]
    assert [part.count("<time") for part in page.split("<details>")] == [3, 2]


def occurrences(path):
    """Each time that an event is held, as a calendar program works it out."""
    for event in Calendar.from_ical(path.read_bytes()).events:
        starts = [event.start]
        if "rrule" in event:
            starts = list(rrulestr(event["rrule"].to_ical().decode(), dtstart=event.start))
        off = [one.dt for one in event["exdate"].dts] if "exdate" in event else []
        yield from ((start, start + (event.end - event.start), event) for start in starts if start not in off)


def test_calendars_put_cover_in_place_of_the_usual_lesson(diary, tmp_path):
    assert formats.write(diary.plan, tmp_path / "term.ics") == ()

    def on(name, day):
        own = occurrences(tmp_path / "term" / f"{name}.ics")
        return sorted(
            f"{start:%H}-{end:%H} {one['summary']}" for start, end, one in own if start.date() == day
        )

    assert on("class-7a", MONDAY) == ["08-09 Changed: Maths", "11-11 Cancelled: Maths"]
    assert on("class-7a", MONDAY + timedelta(7)) == ["08-09 Maths", "11-11 Maths"]
    assert on("teacher-sue", MONDAY) == ["08-09 Cover: Maths · 7A"]
    assert on("teacher-ben", MONDAY) == ["12-12 Cancelled: Art · 8A"]
    assert on("teacher-ada", MONDAY) == []
    assert not any(re.search(b"Migraine|Zoo", path.read_bytes()) for path in tmp_path.rglob("*.ics"))


def test_one_version_is_published_with_the_cover_of_its_own_dates(diary, run, tmp_path):
    later = replace_teacher(diary.plan, diary.id("Ada"), "Dee").plan
    plan = versions.adopted(diary.plan, later, MONDAY + timedelta(7))
    for day, covered in ((MONDAY, True), (date(2026, 11, 9), False)):
        assert run(plan, "convert", out := tmp_path / f"{day}.ics", "--on", day) == (0, "")
        assert (b"covers." in out.read_bytes(), b"Cancelled" in out.read_bytes()) == (covered, covered)


@pytest.mark.parametrize("seed", range(4))
def test_a_teachers_calendar_has_just_the_periods_that_they_really_teach(seed, tmp_path):
    school = random_school(seed, rules=0)
    school = replace(school, week=replace(school.week, periods=PERIODS[: len(school.week.periods)]))
    plan = with_info(Plan(school, Timetable(random_placements(seed, school))), term=year.TERM)
    steps = iter(range(100 * seed, 100 * seed + 100))
    while len(plan.school.cover.arrangements) < 7:
        plan = plan.with_cover(year.other_cover(plan, next(steps)))
    formats.write(plan, tmp_path / "term.ics")
    days = [CoverDays(plan).on(day) for day in between(year.FIRST, year.LAST)]
    for key, name in file_names(school.teachers.values(), "teacher").items():
        path = tmp_path / "term" / f"{name}.ics"
        held = [one for one in occurrences(path) if "status" not in one[2]] if path.exists() else []
        assert Counter(
            start.replace(hour=at) for start, end, _event in held for at in range(start.hour, end.hour + 1)
        ) == Counter(
            datetime.combine(day.date, time(8 + one.period))
            for day in days
            for one in day.meetings
            if one.state is State.HELD and key in one.teachers
        )
