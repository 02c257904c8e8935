"""Calendars and web pages of a school with several versions."""

import re
from datetime import date, time, timedelta

import pytest
from dateutil.rrule import rrulestr
from icalendar import Calendar

from solver.editing.staff_changes import replace_teacher
from solver.model import Day, InputError, Period, Teacher, Term, Week
from solver.model.history import with_info
from storage import formats, versions
from storage.formats import pages
from tests.schools import Sketch
from tests.solver.cover.diary import MONDAY, Diary

TERM = Term(first_day=date(2026, 10, 5), last_day=date(2026, 11, 27))
TIMED = Period("1", time(8), time(9)), Period("2", time(9), time(10))
CHANGE = date(2026, 10, 28)
"""A Wednesday of week B."""


def two_plans(periods=TIMED):
    """Ada leaves, and Cy takes Maths. Its Friday lesson moves, and Art stays as it is."""
    days = tuple(Day(name, week) for week in "AB" for name in ("Monday", "Friday"))
    sketch = Sketch(week=Week(days, periods))
    (monday, friday), (art,) = sketch.course("7A", "Ada", (1, 1)), sketch.course("7A", "Ben", subject="Art")
    sketch.place(monday, 2, 0)
    sketch.place(friday, 3, 0)
    sketch.place(art, 0, 1)
    before = with_info(sketch.plan, term=TERM)
    sketch.place(friday, 3, 1)
    after = replace_teacher(sketch.plan, sketch.named(Teacher, "Ada"), "Cy").plan
    return before, with_info(after, term=TERM)


def events(plan, folder, name):
    formats.write(plan, folder / "term.ics")
    return Calendar.from_ical((folder / "term" / f"{name}.ics").read_bytes()).events


def meetings(found):
    return sorted(
        (f"{start:%d %b %H}", str(event["summary"]), str(event.get("description", "")))
        for event in found
        for start in rrulestr(event["rrule"].to_ical().decode(), dtstart=event.start)
    )


def test_a_calendar_takes_each_version_for_its_own_dates_and_the_rotation_runs_on(tmp_path):
    plan = versions.adopted(*two_plans(), CHANGE)
    found = events(plan, tmp_path, "class-7a")
    assert [(when, who) for when, what, who in meetings(found) if what == "Maths"] == [
        ("09 Nov 08", "Cy"),
        ("12 Oct 08", "Ada"),
        ("13 Nov 09", "Cy"),
        ("16 Oct 08", "Ada"),
        ("23 Nov 08", "Cy"),
        ("26 Oct 08", "Ada"),
        ("27 Nov 09", "Cy"),
        ("30 Oct 09", "Cy"),
    ]
    assert [event["rrule"]["count"] for event in found if event["summary"] == "Art"] == [[4]]
    assert len(meetings(events(plan, tmp_path, "teacher-ada"))) == 3
    assert len(meetings(events(plan, tmp_path, "teacher-cy"))) == 5


def test_events_that_were_handed_out_keep_their_ids_through_a_new_version_and_a_new_date(tmp_path):
    before, after = two_plans()
    plan = versions.adopted(before, after, CHANGE)
    first, second, third = (
        {event.uid: event.get("description") for event in events(one, tmp_path, "class-7a")}
        for one in (before, plan, versions.redated(plan, 1, CHANGE + timedelta(14)))
    )
    assert first.items() < second.items() == third.items() and len(second) == 5


def test_a_version_without_clock_times_is_named_unless_it_is_before_the_term(tmp_path):
    untimed, after = two_plans((Period("1"), Period("2")))[0], two_plans()[1]
    with pytest.raises(InputError, match="In the version until 2026-10-27: A calendar needs clock times"):
        formats.write(versions.adopted(untimed, after, CHANGE), tmp_path / "term.ics")
    notes = formats.write(versions.adopted(untimed, after, TERM.first_day), tmp_path / "term.ics")
    assert notes == ("1 version is left out, because it is not in force in this term.",)


def test_web_pages_show_the_present_version_and_the_next(tmp_path):
    plan = versions.adopted(*two_plans(), CHANGE)
    assert pages.write(plan, tmp_path / "eve", CHANGE - timedelta(1)) == []
    page = {path.stem: path.read_text(encoding="utf-8") for path in (tmp_path / "eve").iterdir()}
    present, coming = page["class-7a"].split('id="next"')
    assert "Valid until 2026-10-27" in present and "Ada" in present and "Cy" not in present
    assert "Valid from 2026-10-28" in coming and "Ada" not in coming
    assert (present.count("<mark>"), coming.count("<mark>")) == (0, 2)
    anchors = re.findall(r'id="(\w+)"', page["class-7a"])
    assert len(anchors) == len(set(anchors))
    assert "Maths" not in page["teacher-ada"].split('id="next"')[1]
    assert "No changes from 2026-10-28" in page["teacher-ben"]

    (note,) = pages.write(plan, tmp_path / "day", CHANGE)
    assert note.startswith("1 version is left out") and not (tmp_path / "day/teacher-ada.html").exists()
    assert "Valid from 2026-10-28" in (tmp_path / "day/class-7a.html").read_text(encoding="utf-8")


def test_a_page_promises_nothing_beyond_the_versions_that_it_shows(tmp_path):
    before, after = two_plans()
    plan = versions.adopted(versions.adopted(before, before, CHANGE), after, date(2026, 11, 16))
    pages.write(plan, tmp_path / "site", CHANGE - timedelta(1))
    page = (tmp_path / "site/class-7a.html").read_text(encoding="utf-8")
    assert "No changes from 2026-10-28 to 2026-11-15" in page
    assert "Another timetable starts on 2026-11-16" in page


def test_teachers_and_rooms_are_told_which_lessons_a_trip_takes_away(tmp_path):
    sketch = Sketch()
    sketch.place(*sketch.course("9A", "Ada", rooms=["R1"]), 0, 2, "R1")
    sketch.place(*sketch.course("7A", "Ben"), 0, 2)
    pages.write(Diary(sketch.plan).absent("9A", reason="Zoo").plan, tmp_path / "site", MONDAY)
    found = {path.stem: path.read_text(encoding="utf-8") for path in tmp_path.glob("site/*.html")}
    told = {name for name, page in found.items() if re.search(r"Maths \(9A\).*The class is away", page)}
    assert told == {"teacher-ada", "room-r1"} and "Zoo" not in "".join(found.values())
