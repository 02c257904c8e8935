from dataclasses import replace
from datetime import UTC, date

import pytest
from dateutil.rrule import rrulestr
from icalendar import Calendar

from solver.model import Day, InputError, Period, Term
from storage.formats import write
from tests.storage.formats.exchange_samples import showcase

TERM = Term(
    first_day=date(2026, 9, 29),
    last_day=date(2026, 11, 23),
    time_zone="Europe/London",
    holidays=((date(2026, 10, 24), date(2026, 11, 1)),),
)


def events(folder, sketch, name, term=TERM):
    sketch.school = replace(sketch.school, info=replace(sketch.school.info, term=term))
    write(sketch.plan, folder / "term.ics")
    calendar = Calendar.from_ical((folder / "term" / f"{name}.ics").read_bytes())
    assert not calendar.get_missing_tzids()
    return {str(event["summary"]): event for event in calendar.events}


def held(event):
    """When it takes place, in UTC."""
    off = {one.dt for one in event["exdate"].dts} if "exdate" in event else set()
    starts = rrulestr(event["rrule"].to_ical().decode(), dtstart=event.start)
    return [f"{start.astimezone(UTC):%d %b %H}" for start in starts if start not in off]


def test_weeks_alternate_holidays_are_free_and_the_clock_changes(tmp_path):
    found = events(tmp_path, showcase(), "teacher-1-1")
    assert held(found["<b>A&B</b> · 7A"]) == ["12 Oct 07", "09 Nov 08", "23 Nov 08"]
    assert held(found["@Art; B,C · 7B/../x"]) == ["05 Oct 07", "19 Oct 07", "02 Nov 08", "16 Nov 08"]
    assert f"{found['<b>A&B</b> · 7A'].end:%H:%M}" == "09:45"
    assert found["<b>A&B</b> · 7A"]["location"] == "R1"


def test_a_moved_lesson_keeps_its_id(tmp_path):
    sketch = showcase()
    before = events(tmp_path, sketch, "class-7a")
    sketch.place(min(sketch.placements), 3, 2)
    after = events(tmp_path, sketch, "class-7a")
    assert [event.uid for event in before.values()] == [event.uid for event in after.values()]
    assert len({event.uid for event in after.values()}) == 3
    assert held(after["<b>A&B</b>"])[0] == "06 Oct 09"


@pytest.mark.parametrize(
    ("days", "first_day", "expected"),
    [
        ("Sunday Monday Tuesday", date(2026, 10, 2), ["05 Oct 09", "12 Oct 09"]),
        ("Mon1 Tue1 Mon2 Tue2", date(2026, 9, 28), ["29 Sep 09", "13 Oct 09"]),
        ("I II III", date(2026, 9, 28), ["29 Sep 09", "06 Oct 09"]),
    ],
)
def test_days_find_their_weekdays(tmp_path, days, first_day, expected):
    sketch = showcase()
    sketch.school = replace(
        sketch.school, week=replace(sketch.school.week, days=tuple(map(Day, days.split())))
    )
    (event,) = events(tmp_path, sketch, "teacher-hugo", replace(TERM, first_day=first_day)).values()
    assert held(event)[:2] == expected


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (Term(), "first and last day"),
        (replace(TERM, last_day=date(2026, 1, 1)), "must come after"),
        (replace(TERM, time_zone="../Mars"), "not a time zone"),
    ],
)
def test_a_bad_term_writes_nothing(tmp_path, term, message):
    with pytest.raises(InputError, match=message):
        events(tmp_path, showcase(), "", term)
    assert not list(tmp_path.iterdir())


def test_periods_without_clock_times_are_named(tmp_path):
    sketch = showcase()
    sketch.school = replace(
        sketch.school, week=replace(sketch.school.week, periods=tuple(map(Period, "wxyz")))
    )
    with pytest.raises(InputError, match=r"clock times.*: w and y\."):
        events(tmp_path, sketch, "")
