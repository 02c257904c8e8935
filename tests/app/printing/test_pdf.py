import random
from contextlib import closing
from dataclasses import replace
from datetime import date, time
from io import BytesIO

import pypdfium2 as pdfium
import pytest
from PIL import Image

from app.printing.pdf import make_listings_pdf, make_pdf, write_pdf
from app.printing.plain_table import Listing
from app.printing.typesetting.page import Rect
from app.printing.typesetting.render import render
from solver.model import (
    Day,
    Group,
    Info,
    InputError,
    Level,
    Period,
    Plan,
    PrintSettings,
    Slot,
    Subject,
    Teacher,
    Week,
)
from solver.model.publishing import Direction, Paper, Printout
from tests.pdf_geometry import faults, page_texts, places
from tests.schools import Sketch

LONG = "Interdisciplinary Environmental Science and Field Techniques"
LAYOUTS = [printout for printout in Printout if printout is not Printout.SETS]
"""What can be printed without named students."""


def pdf(plan, by="class", **settings):
    printed = make_pdf(plan, PrintSettings(printout=Printout(by), **settings))
    assert not faults(printed)
    return printed


def texts(plan, by="class", **settings):
    return page_texts(pdf(plan, by, **settings).data)


def bookmarks(printed):
    with closing(pdfium.PdfDocument(printed.data)) as document:
        return [(mark.get_title(), mark.get_dest().get_index()) for mark in document.get_toc()]


def with_info(plan, **info):
    return replace(plan, school=replace(plan.school, info=Info(**info)))


def parts(sketch, names, division=""):
    for name in names.split():
        sketch.named(Group, name, level=Level.PART, parents=(sketch.named(Group, "7A"),), division=division)


@pytest.fixture
def sketch():
    sketch = Sketch()
    sketch.place(sketch.course("7A", "Ada", (2,))[0], 0, 0, "Lab")
    sketch.place(sketch.course("7B", "Bo", subject="Art")[0], 1, 2, "Studio")
    return sketch


def test_a_page_each_with_heading_number_and_bookmark(sketch):
    printed = pdf(with_info(sketch.plan, name="Hill School"), valid_from=date(2027, 1, 11))
    first, second = page_texts(printed.data)
    for words in "7A", "Hill School", "Valid from 2027-01-11", "Maths Ada Lab", "Page 1 of 2":
        assert words in first
    assert first.count("Maths") == 1
    assert "Art Bo Studio" in second
    assert "DRAFT" not in first
    assert bookmarks(printed) == [("7A", 0), ("7B", 1)]
    assert printed.data.count(b"/FontFile2") == 2
    assert b"Helvetica" not in printed.data


@pytest.mark.parametrize("days_across", [True, False])
def test_a_card_lies_at_its_day_and_period(sketch, days_across):
    sketch.school = replace(
        sketch.school, week=replace(sketch.school.week, periods=tuple(map(Period, "UVWXYZ")))
    )
    data = pdf(sketch.plan, days_across=days_across, show_teachers=False, show_rooms=False).data
    card, day = places(data, "Art", 1)[0], places(data, "Tuesday", 1)[0]
    periods = places(data, "V", 1)[0], places(data, "X", 1)[0]
    along_days, along_time = (0, 1) if days_across else (1, 0)
    assert card[along_days] == pytest.approx(day[along_days], abs=3)
    assert card[along_time] == pytest.approx(sum(period[along_time] for period in periods) / 2, abs=3)


def test_case_9_a_teacher_with_no_lessons_gets_no_page(sketch, tmp_path):
    sketch.named(Teacher, "Leaver")
    assert [title for title, _page in bookmarks(pdf(sketch.plan, "teacher"))] == ["Ada", "Bo"]
    printed = write_pdf(sketch.plan, tmp_path / "t.pdf", "teacher", ["Leaver", "bo"])
    assert printed.pages == 1
    assert "Leaver" in printed.warnings[0]


def test_case_14_a_long_subject_is_wrapped_or_shortened_with_a_key():
    sketch = Sketch()
    sketch.place(sketch.course("7A", "Featherstonehaugh Papadopoulos Wolfeschlegel", subject=LONG)[0], 0, 0)
    (roomy,) = texts(sketch.plan)
    assert LONG in roomy
    assert "IET" not in roomy
    (tight,) = texts(sketch.plan, "master")
    assert tight.count("IET") >= 1
    assert all(name in tight for name in (LONG, "Featherstonehaugh", "Papadopoulos", "Wolfeschlegel"))


def test_the_schools_own_short_names_are_used_and_explained(sketch):
    sketch.named(Subject, "Maths", short="Ma")
    first = texts(sketch.plan, short_names=True)[0]
    assert "Ma Ada Lab" in first
    assert "Ma Maths" in first


def test_case_15_ten_days_of_21_periods_fit_on_one_page():
    sketch = Sketch(10, 21)
    for slot, lesson in zip(sketch.school.week.slots(), sketch.course("7A", "Ada", [1] * 210), strict=True):
        sketch.place(lesson, *slot, "Lab")
    (page,) = texts(sketch.plan)
    assert page.count("Maths Ada · Lab") == 210


def test_case_16_a_class_of_32_subgroups_is_named_once():
    sketch, names = Sketch(), " ".join(f"sub{number}" for number in range(32))
    parts(sketch, names)
    sketch.place(sketch.course(names, "Ada")[0], 0, 0)
    for by in "teacher", "class":
        (page,) = texts(sketch.plan, by)
        assert page.count("7A") == 1
        assert "sub" not in page


def test_case_22_one_slot_of_weeks_a_and_b_is_two_lessons_and_no_clash():
    days = tuple(Day(name, label) for label in "AB" for name in ("Monday", "Tuesday"))
    sketch = Sketch(week=Week(days, (Period("1"), Period("2"))))
    sketch.place(sketch.course("7A", "Ada")[0], 0, 0)
    sketch.place(sketch.course("7B", "Ada")[0], 2, 0)
    printed = pdf(sketch.plan, "teacher")
    assert not printed.warnings
    lefts = [places(printed.data, words)[0][0] for words in ("7A", "Week A", "7B", "Week B")]
    assert lefts == sorted(lefts)


def test_more_lessons_at_once_than_a_cell_holds_are_all_in_the_key():
    sketch = Sketch(periods=12)
    parts(sketch, " ".join(f"g{number}" for number in range(30)))
    for number in range(30):
        sketch.place(sketch.course(f"g{number}", f"T{number}x", subject=f"Option{number}")[0], 0, 0)
    text = texts(sketch.plan, "master")[0]
    assert text.count("[1]") == 2
    assert all(f"T{number}x" in text for number in range(30))


def test_a_students_view_has_only_that_students_lessons():
    sketch = Sketch()
    parts(sketch, "fr de", "language")
    for group, subject, period in ("fr", "French", 0), ("de", "German", 0), ("7A", "Maths", 1):
        sketch.place(sketch.course(group, f"T{group}", subject=subject)[0], 0, period)
    seen = [
        [name in page for name in ("French", "German", "Maths")] for page in texts(sketch.plan, "student")
    ]
    assert seen == [[True, False, True], [False, True, True]]


def test_times_breaks_and_recesses(sketch):
    periods = (
        Period("1", time(8), time(8, 45)),
        Period("2", time(8, 45), time(9, 30), joins_next=False, pause="Recess"),
        Period("3", time(9, 50), time(10, 35)),
    )
    week = replace(sketch.school.week, periods=periods, breaks=frozenset({Slot(4, 1)}))
    page = texts(Plan(replace(sketch.school, week=week), sketch.plan.timetable))[0]
    assert all(words in page for words in ("08:00–08:45", "Recess 09:30–09:50", "Break"))


def test_a_draft_is_marked_and_lists_what_is_unplaced_and_clashes(sketch):
    sketch.course("7A", "Bo", (2, 1), "Music")
    sketch.place(sketch.course("7B", "Ada", subject="Latin")[0], 0, 1)
    printed = pdf(sketch.plan)
    pages = page_texts(printed.data)
    assert printed.warnings == (
        "The pages are marked as a draft: 2 lessons are not placed and there is 1 clash.",
    )
    assert all("DRAFT" in page for page in pages)
    assert "Music ×2" in pages[0]
    assert "Music 7A Bo 2+1" in pages[2]
    assert "Monday 2 Ada Maths (7A, Ada); Latin (7B, Ada)" in pages[3]


def test_what_an_import_left_out_is_a_warning(sketch):
    assert "three odd rules" in pdf(with_info(sketch.plan, left_out=("three odd rules",))).warnings[0]


def test_several_to_a_page_and_fewer_where_they_would_not_be_legible(sketch):
    assert pdf(sketch.plan, per_page=4).pages == 1
    long = Plan(replace(sketch.school, week=Week.plain(14, 16)), sketch.plan.timetable)
    assert "would not be legible" in pdf(long, per_page=2).warnings[0]


def test_a_master_sheet_shows_every_lesson_once_under_repeated_headings():
    sketch = Sketch(5, 9)
    for number in range(30):
        for day, lesson in enumerate(sketch.course(f"C{number}", f"T{number}", [1] * 5, "Art")):
            sketch.place(lesson, day, number % 9)
    pages = texts(sketch.plan, "master")
    assert len(pages) == 4
    assert sum(page.count("Art") for page in pages) == 150
    assert all("1 2 3 4 5 6 7 8 9" in page for page in pages)


def test_loads_and_free_teachers(sketch):
    sketch.named(Teacher, "Ada", contract=20, unavailable=frozenset({Slot(1, 2)}))
    teachers, classes, rooms = texts(sketch.plan, "loads")
    assert "Ada Maths 20 2 2 0 0 0 0 -18" in teachers
    assert "7B 1 0 1 0 0 0" in classes
    assert "Lab 2 2 0 0 0 0" in rooms
    free = " ".join(texts(sketch.plan, "free-teachers"))
    assert "Monday 2 1 Bo Monday 3 2 Ada, Bo" in free
    assert "Tuesday 3 0 Tuesday 4" in free


def test_any_table_prints_whole_however_wide_or_tall(sketch):
    wide = Listing("Matrix", ["Who", *(f"c{n}x" for n in range(60))], [["Ada", *range(60)]])
    tall = Listing("Essay", ["Who", "What"], [["Bo", "word " * 3000]])
    printed = make_listings_pdf(sketch.school, [wide, tall])
    assert not faults(printed)
    pages = page_texts(printed.data)
    assert all("Ada" in page for page in pages if "Matrix" in page)
    assert all(f"c{n}x" in " ".join(pages) for n in range(60))
    assert " ".join(pages).count("word") == 3000


@pytest.mark.parametrize("colour", [True, False])
def test_grey_has_no_colour_even_in_the_logo(sketch, colour):
    Image.new("RGB", (40, 20), "#ff0000").save(logo := BytesIO(), "JPEG")
    printed = pdf(
        with_info(sketch.plan, logo=logo.getvalue()), colour=colour, paper=Paper.LETTER, landscape=False
    )
    with closing(pdfium.PdfDocument(printed.data)) as document:
        assert document[0].get_size() == (612, 792)
        assert len(list(document[0].get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))) == 1
        red, green, _blue = document[0].render(scale=0.5).to_pil().convert("RGB").split()
    assert (red.tobytes() != green.tobytes()) == colour


def test_a_damaged_logo_is_left_out_with_a_warning(sketch):
    assert "logo" in pdf(with_info(sketch.plan, logo=b"\x89PNG\r\n\x1a\nbroken")).warnings[0]


@pytest.mark.parametrize(
    ("by", "only", "message"),
    [
        ("class", "Ada", "--by teacher"),
        ("teacher", "Adda", "Did you mean Ada"),
        ("room", "Gym", "no room called"),
    ],
)
def test_an_unknown_name_is_refused_and_the_file_kept(sketch, tmp_path, by, only, message):
    (path := tmp_path / "out.pdf").write_bytes(b"old")
    with pytest.raises(InputError, match=message):
        write_pdf(sketch.plan, path, by, [only])
    assert path.read_bytes() == b"old"


def test_an_empty_school_has_nothing_to_print():
    with pytest.raises(InputError, match="no class has a lesson"):
        make_pdf(Plan(), PrintSettings())


def awkward_plan(rng):
    """Any shape of week, names of any length and script, and lessons thrown in anywhere."""

    def name():
        words = ["A", "Geography", "Ễệ", "الرياضيات", "ที่ปู่", "हिंदी", "W" * 30, "10b", "Physical", "jfj"]
        return rng.choice("-_").join(rng.choices(words, k=rng.choice((1, 1, 2, 3, 9))))

    days = tuple(Day(name(), rng.choice(("", "A", name()))) for _ in range(rng.choice((1, 5, 12))))
    periods = tuple(
        Period(name(), time(8), time(9), rng.random() < 0.5, name() if rng.random() < 0.3 else "")
        for _ in range(rng.choice((3, 8, 22)))
    )
    sketch = Sketch(week=Week(days, periods, frozenset(Slot(day, 1) for day in range(len(days)))))
    groups, teachers = [name() for _ in range(2)], [name() for _ in range(3)]
    for _ in range(16):
        length, staff = rng.randint(1, 3), " ".join(dict.fromkeys(rng.choices(teachers, k=rng.randint(1, 3))))
        lesson, _unplaced = sketch.course(rng.choice(groups), staff, (length, 1), name(), tags=name())
        sketch.place(
            lesson, rng.randrange(min(2, len(days))), rng.randint(0, len(periods) - length), groups[0]
        )
    return with_info(sketch.plan, name=" ".join(name() for _ in range(rng.choice((1, 30)))))


@pytest.mark.parametrize("seed", range(9))
def test_no_text_leaves_its_cell_overlaps_or_is_under_6_pt(seed):
    rng = random.Random(seed)
    flags = ("landscape", "days_across", "colour", "show_tags", "short_names")
    settings = PrintSettings(
        printout=LAYOUTS[seed % len(LAYOUTS)],
        paper=rng.choice(list(Paper)),
        direction=rng.choice(list(Direction)),
        per_page=rng.choice((1, 2, 6)),
        **{flag: rng.random() < 0.5 for flag in flags},
    )
    assert faults(make_pdf(awkward_plan(rng), settings)) == []


def test_the_geometry_check_finds_each_kind_of_fault(sketch):
    printed = pdf(sketch.plan)
    page = printed.sheets[0]
    title = page.texts[0]
    page.texts += [title._replace(line=title.line._replace(size=5)), title._replace(cell=Rect(0, 0, 9, 9))]
    page.box(Rect(title.x, title.baseline - 4, 50, 1), "#000000")
    found = " ".join(faults(replace(printed, data=render(printed.sheets, "", "", lambda _done: None))))
    assert all(fault in found for fault in ("under 6 pt", "leaves its cell", "overlaps", "struck through"))
