import pytest

from solver.model import InputError
from tests.storage.formats.exchange_samples import (
    ROWS,
    archive,
    delimited,
    lessons,
    load,
    members_of,
    needs,
    ods,
    xlsx,
)


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods", "misnamed.csv"])
def test_a_workbook_gives_the_same_school_as_its_rows_in_text(tmp_path, name):
    content = ods(ROWS) if name == "a.ods" else xlsx(Courses=ROWS)
    assert lessons(load(tmp_path, content, name).plan) == lessons(load(tmp_path, delimited(ROWS)).plan)


def test_the_sheet_with_courses_is_found_and_another_can_be_asked_for(tmp_path):
    content = xlsx(Cover=[["Timetable"]], First=ROWS[:2], Second=[ROWS[0], ROWS[2]])
    found = load(tmp_path, content, "a.xlsx")
    assert list(needs(found.plan)) == ["Maths"]
    assert "The sheet “First” was read, and not “Cover” and “Second”." in found.notes
    assert list(needs(load(tmp_path, content, "a.xlsx", sheet="Second").plan)) == ["Science"]
    with pytest.raises(InputError, match="The sheets are: Cover, First and Second"):
        load(tmp_path, content, "a.xlsx", sheet="Third")


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    rows = [["Class", "Subject", "Periods"], ["7A", "Art", 1.0], ["", "Maths", 1]]
    members = members_of(ods(rows))
    cell = b"><text:p>7A"
    members["content.xml"] = members["content.xml"].replace(cell, b' table:number-rows-spanned="2"' + cell)
    for content, name in ((xlsx("A2:A3", Sheet=rows), "a.xlsx"), (archive(members), "a.ods")):
        assert set(lessons(load(tmp_path, content, name).plan)) == {"Art (7A) x1", "Maths (7A) x1"}


def test_an_archive_that_unpacks_beyond_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="unpacks to more than 100 MB"):
        load(tmp_path, archive({"xl/workbook.xml": bytes(100_000_001)}), "a.xlsx")


@pytest.mark.parametrize(("rows", "columns"), [(10**9, 1), (1, 10**9), (100_000, 900)])
def test_a_cell_repeated_without_end_is_refused(tmp_path, rows, columns):
    more = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell></table:table-row>'
    )
    with pytest.raises(InputError, match="too large"):
        load(tmp_path, ods(ROWS, more), "a.ods")


def test_a_row_far_beyond_the_sheet_is_refused(tmp_path):
    members, part = members_of(xlsx(Sheet=ROWS)), "xl/worksheets/sheet1.xml"
    members[part] = members[part].replace(b'<row r="4"', b'<row r="4000000000"')
    with pytest.raises(InputError, match="too large"):
        load(tmp_path, archive(members), "a.xlsx")


def test_entities_are_refused(tmp_path):
    prolog = '<!DOCTYPE x [<!ENTITY a "aaaa">]>'
    members, part = members_of(xlsx(Sheet=ROWS)), "xl/worksheets/sheet1.xml"
    members[part] = prolog.encode() + members[part]
    for content, name in ((archive(members), "a.xlsx"), (ods(ROWS, prolog=prolog), "a.ods")):
        with pytest.raises(InputError, match=r"(?i)entities"):
            load(tmp_path, content, name)
