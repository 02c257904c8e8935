"""Reading Untis's text files: alone, as a set, and with faults."""

from itertools import combinations

import pytest

from solver.model import InputError, Plan
from solver.model.sections import section_rooms, sections_of
from solver.rules.basics import shared
from solver.search.fill import fill
from solver.search.job import Request
from storage.formats import FORMATS, read, write
from tests.benchmarks import untis_referee as referee
from tests.schools import broken, is_valid
from tests.storage.formats.exchange_samples import GPU001, clash_count, gpu002, held, lessons, load, needs
from tests.storage.formats.untis_samples import SET, line, save_set, unit

COUPLING = "".join(
    f'40;"{group}";"{teacher}";"{subject}";"{room}";1;2;;\n'
    for group in ("6a", "6b")
    for teacher, subject, room in (("ASH", "French", 212), ("BIR", "Spanish", 108), ("COL", "Latin", 214))
)


def filled(plan):
    outcome = fill(plan, Request(seconds=30, first=True, workers=0))
    assert outcome.complete
    return Plan(plan.school, outcome.timetable)


def by_short(records):
    return {record.short: record for record in records.values()}


def test_a_coupling_is_one_lesson_of_sections_and_comes_back_as_it_came(tmp_path):
    plan = load(tmp_path, COUPLING, "GPU001.txt").plan
    school, (where,) = plan.school, plan.placed().values()
    (course,) = school.courses.values()
    assert course.code == "40"
    assert [
        (school.subjects[one.subject].name, *school.names(one.teachers + section_rooms(course, one, where)))
        for one in sections_of(course)
    ] == [("French", "ASH", "212"), ("Spanish", "BIR", "108"), ("Latin", "COL", "214")]
    write(plan, tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text() == COUPLING


@pytest.mark.parametrize("opened", ["", "GPU001.TXT", "GPU002.TXT", "GPU005.TXT"])
def test_any_file_of_a_set_or_its_folder_gives_the_whole_school(tmp_path, opened):
    found = read(save_set(tmp_path / "set", encoding="cp1252") / opened)
    school = found.plan.school
    assert "GPU001.TXT, GPU002.TXT, GPU003.TXT, GPU004.TXT, GPU005.TXT and GPU006.TXT" in found.notes[0]
    assert lessons(found.plan) == {
        "M (Class 6a, Müller) x2 Tuesday A 1 & Tuesday B 1 Lab (108)": 1,
        "M (Class 6a, Müller) x1": 1,
        "French / Latin (Class 6a and 6b) x1 Monday A 2 & Monday B 2 Lab (212) Lab (108)": 1,
        "French (6b, Ann Ash) x1 Wednesday A 1": 1,
        "M (6b) x1 Wednesday B 1 Lab (212)": 1,
    }
    assert [course.code for course in school.courses.values()] == ["7", "40", "9", "12"]
    six, ash = by_short(school.groups)["6a"], by_short(school.teachers)["ASH"]
    assert (six.size, school.names(six.teachers), ash.contract) == (26, ["Müller"], 22.5)
    assert {room.short: room.capacity for room in school.rooms.values()} == {"212": 30, "108": 28}
    assert {one.short: one.colour for one in school.subjects.values()} == {
        "F": "#ff0080",
        "L  1": "",
        "M": "",
    }
    assert sum(rule.kind == "home_rooms" for rule in school.rules.values()) == 2
    assert found.left_out == ("The teachers' limits, such as periods a day and gaps.",)
    assert not broken(found.plan)


@pytest.mark.parametrize(("number", "table"), [(3, "groups"), (4, "teachers"), (5, "rooms"), (6, "subjects")])
def test_a_list_is_read_alone(tmp_path, number, table):
    school = load(tmp_path, SET[number], f"gpu00{number}-list.txt").plan.school
    assert list(by_short(getattr(school, table))) == [
        row[0] for row in referee.rows(next(tmp_path.iterdir()))
    ]


@pytest.mark.parametrize(("number", "table"), [(3, "groups"), (4, "teachers"), (5, "rooms"), (6, "subjects")])
def test_a_list_under_any_name_is_told_by_its_width(tmp_path, number, table):
    (path := tmp_path / "list.txt").write_bytes(SET[number].encode())
    school = read(path, format=next(one for one in FORMATS if one.name == "untis")).plan.school
    assert list(by_short(getattr(school, table))) == [row[0] for row in referee.rows(path)]


def test_a_set_has_one_code_page_though_one_of_its_files_alone_would_read_as_another(tmp_path):
    texts = {
        1: '1;"5a";"Kę";"M";;1;1;;\n',
        4: line(46, f1="Kę", f2="Łukasz Wałęsa"),
        5: line(18, f1="R"),
    }
    assert "Kę" not in by_short(load(tmp_path, texts[1].encode("cp1250"), "alone.txt").plan.school.teachers)
    plan = read(save_set(tmp_path, texts, encoding="cp1250") / "GPU001.TXT").plan
    assert lessons(plan) == {"M (5a, Łukasz Wałęsa) x1 Monday 1": 1}


def test_a_stray_byte_is_named_and_spoils_no_other_line(tmp_path):
    found = load(tmp_path, GPU001.encode().replace(b"Office", b"B\xfcro"), "GPU001.TXT")
    assert "MÜL" in by_short(found.plan.school.teachers)
    assert found.notes[0].endswith("these lines: 9.")


def test_a_title_and_headings_above_a_list_are_no_rooms(tmp_path):
    found = load(tmp_path, "Our rooms,,\n\nName,Long name,\n" + 2 * "\n" + SET[5], "GPU005.TXT")
    assert (list(by_short(found.plan.school.rooms)), len(found.left_out)) == (["212", "108"], 2)


def test_files_of_another_school_or_name_are_not_read(tmp_path):
    save_set(tmp_path, {1: GPU001, 2: SET[2], 4: SET[4].replace("MÜL", "X"), 6: "\0\1\2"})
    save_set(tmp_path, {5: SET[5]}, "GPU00{}-old.TXT")
    found = read(tmp_path)
    assert lessons(found.plan) == lessons(load(tmp_path, GPU001, "alone.txt").plan)
    said = " ".join(found.notes)
    assert all(f"GPU00{number}.TXT was not read" in said for number in (2, 4, 6))
    assert "also holds GPU005-old.TXT" in said


def test_another_of_the_untis_files_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="It reads GPU001 to GPU006"):
        load(tmp_path, GPU001, "GPU014.TXT")


def test_filling_keeps_every_lesson_number(tmp_path):
    plan = filled(load(tmp_path, SET[2], "GPU002.TXT").plan)
    write(plan, out := tmp_path / "GPU002-filled.txt")
    assert referee.placed_units(out) == referee.units(tmp_path / "GPU002.TXT")
    assert not referee.clashes(out, tmp_path / "GPU002.TXT")


@pytest.mark.parametrize(("flags", "count", "beside"), [("c", 3, True), ("n", 20, True), ("n", 6, False)])
def test_courses_with_their_own_groups_run_side_by_side_but_a_class_keeps_its_subjects_apart(
    tmp_path, flags, count, beside
):
    units = [unit(n, 4, "12", f"T{n}", f"S{n}", f24=flags, f42=f"S{n}_12") for n in range(1, count + 1)]
    found = load(tmp_path, "".join(units) + unit(30, 0, "12", "T1", "Zero"), "GPU002.TXT")
    school = found.plan.school
    firsts = [own[0].id for own in school.course_lessons.values() if own]
    assert {not shared(school, *pair) for pair in combinations(firsts, 2)} == {beside}
    assert len(school.week.periods) == 6
    assert found.left_out == ("1 lesson has no periods, and is only kept as an empty course: number 30.",)


def test_lessons_with_one_clash_code_may_overlap(tmp_path):
    units = (unit(n, 1, "5a", f"T{n}", f"S{n}", f27=code) for n, code in enumerate(["1", "1", "2", ""], 1))
    school = load(tmp_path, "".join(units), "GPU002.TXT").plan.school
    assert [not shared(school, *pair) for pair in combinations(school.lessons, 2)] == [True] + [False] * 5


def test_further_blocks_ignored_lessons_and_open_teachers(tmp_path):
    content = gpu002(
        {1: 1, 2: 5, 5: "5a", 6: "A", 7: "M", 30: 3, 37: 2},
        {1: 2, 2: 2, 5: "5a", 6: "B", 7: "Old", 24: "i"},
        {1: 3, 2: 1, 5: "5a", 6: "?", 7: "D", 24: "In"},
    )
    plan = load(tmp_path, content, "GPU002.TXT").plan
    assert lessons(plan) == {"M (5a, A) x3": 1, "M (5a, A) x2": 1, "D (5a) x1": 1}
    assert (len(held(plan)["Old"]), list(by_short(plan.school.teachers))) == (2, ["A", "B"])


def test_a_room_that_too_many_lessons_ask_for_gives_way_to_its_like_and_to_home_rooms(tmp_path):
    units = (
        unit(n, 4, f"C{n}", f"T{n}", "Ch", "Lab 1" if n > 1 else "Lab 2", f20=f"R{n}") for n in range(1, 11)
    )
    found = load(tmp_path, "".join(units), "GPU002.TXT")
    assert (needs(found.plan), len(found.plan.school.week.periods)) == (
        {"Ch": [["Lab 1", "Lab 2", "R10"]]},
        6,
    )
    assert is_valid(filled(found.plan))


def test_the_files_own_rooms_break_no_must(tmp_path):
    """A room is too small, another is not the one asked for, and a section has one only now and then."""
    times = (
        '7,"6a","MÜL","M","Cell",2,1,,\n'
        + SET[1]
        + '40,"6a","ASH","F",,4,2,,\n40,"6a","BIR","L  1","9",4,2,,\n'
    )
    times = times.replace('7,"6a","MÜL","M","108",2,1,,\r\n', "")
    units = SET[2].replace("7,3,3,3", "7,2,2,2")
    found = read(save_set(tmp_path, SET | {1: times, 2: units, 5: SET[5] + line(18, f1="Cell", f8=5)}))
    assert is_valid(found.plan)
    assert any("more students than their rooms seat" in note for note in found.notes)


def test_a_class_that_gpu002_gives_two_whole_lessons_at_once_has_a_clash(tmp_path):
    assert clash_count(read(save_set(tmp_path, SET | {2: SET[2].replace('"GW"', '"UW"')})).plan) == 1


def test_faults_cost_only_their_lines_and_come_back(tmp_path):
    good = "".join(f'{n};"5a";"T{n}";"M";;{n % 5 + 1};{n // 5 + 1};;\n' for n in range(1, 60))
    bad = 'Timetable\n60;"5a;"X";"M";;1;1;;\n61;"5b";"Y";"D";;x;1;;\n62;"5b";"Y";"E";;33;1;;\n'
    found = load(tmp_path, bad + good, "GPU001.TXT")
    assert [text[:7] for text in found.left_out] == ["Line 1:", "Line 2:", "Line 3:", "Line 4:"]
    assert (len(found.plan.placed()), len(found.plan.unplaced()), len(found.plan.school.week.days)) == (
        59,
        2,
        5,
    )
    write(found.plan, out := tmp_path / "out.txt")
    assert out.read_text() == bad + good
    write(found.plan.moved(dict.fromkeys(found.plan.unplaced()[:1], found.plan.placed().popitem()[1])), out)
    assert [row for row in out.read_text().splitlines() if row.startswith("61")] == [
        '61;"5b";"Y";"D";;5;12;;'
    ]


def test_a_file_of_mostly_bad_lines_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"GPU002\.TXT: Line 1: “many” is not a whole number"):
        load(
            tmp_path,
            2 * unit(1, 1, "5a", "A", "M").replace("1,1,", "1,many,", 1) + unit(2, 1, "5a", "A", "D"),
            "GPU002.TXT",
        )


def test_lines_without_numbers_are_not_coupled(tmp_path):
    plan = load(tmp_path, ';"5a";"A";"M";;1;1;;\n;"5b";"B";"D";;1;1;;\n', "GPU001.TXT").plan
    assert lessons(plan) == {"M (5a, A) x1 Monday 1": 1, "D (5b, B) x1 Monday 1": 1}
