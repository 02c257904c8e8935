"""A plan as the rows of an aSc file: in the form that it came in, or else in that of 2012."""

from collections.abc import Iterator
from datetime import time

from solver.model import ANY_ONE, Plan
from solver.words import _, ngettext
from storage.formats.asc.export_classes import ClassRows, first_and_last
from storage.formats.asc.export_lessons import LessonRows
from storage.formats.asc.ids import Ids
from storage.formats.asc.origin import CARD_COLUMNS, Origin, Row, Rows
from storage.formats.asc.source import KINDS, OTHER_NAMES
from storage.formats.outgoing import (
    bells_left_out,
    beyond_tables,
    contract_details_left_out,
    dates_left_out,
    overlaps_left_out,
    required_rooms,
)
from storage.formats.sheets.cells import whole_number

TABLES = {
    f"{tag}{'es' if tag == 'class' else 's'}": tag
    for tag in (
        *("day", "period", "break", "daysdef", "weeksdef", "termsdef", "subject", "teacher", "building"),
        *("classroom", "grade", "class", "group", "student", "studentsubject", "lesson", "card"),
        "classroomsupervision",
    )
}
"""aSc's lists in their usual order, each with the tag of its rows."""


def _clock(value: time | None) -> str:
    return f"{value.hour}:{value.minute:02}" if value else ""


class Export:
    """The builder of an aSc file's rows from a plan."""

    def __init__(self, plan: Plan, origin: Origin) -> None:
        self._plan, self._school, self._origin = plan, plan.school, origin
        self._ids = Ids(plan.school, origin)
        self._periods = self._period_numbers()
        self._classes = ClassRows(plan.school, origin, self._ids)
        self._is_2008 = origin.values("form") == ("2008",) and self._fits_2008()
        whole_blocks = self._is_2008 and origin.values("cards") != ("periods",)
        self._lessons = LessonRows(plan, origin, self._ids, self._classes, self._periods, whole_blocks)
        self.same_form = self._is_2008 or origin.values("form") == ("2012",)
        """Whether the school came from an aSc file, and is written in that file's form."""

    def rows(self) -> Rows:
        """The rows by their tags, with nothing of the file given back but its form, ids and numbers."""
        school, ids, origin = self._school, self._ids, self._origin
        rows: Rows = {tag: [] for tag in TABLES.values()}
        rows["period"], rows["break"] = list(self._period_rows()), list(self._breaks())
        rows["subject"] = [ids.named("subject", one) for one in school.subjects.values()]
        rows["teacher"] = [
            ids.named("teacher", one) | first_and_last(one.name) for one in school.teachers.values()
        ]
        rows["building"] = [ids.named("building", one) for one in school.buildings.values()]
        rows["classroom"] = [
            ids.named("classroom", room)
            | {"capacity": str(room.capacity or "*"), "buildingid": ids.of("building", room.building)}
            for room in school.rooms.values()
        ]
        rows |= self._lessons.rows()
        rows |= self._classes.rows()
        if self._is_2008:
            self._to_2008(rows)
        if not self.same_form:
            return rows | {"lesson": _without(rows["lesson"], "studentids")}
        self._describe_cards(rows)
        if not self._is_2008 and "studentids" not in origin.columns("lesson"):
            rows["lesson"] = _without(rows["lesson"], "studentids")
        for tag in "teacher", "student":
            if "lastname" not in origin.columns(tag):
                rows[tag] = _without(rows[tag], "firstname", "lastname")
        return {tag: [origin.renamed(tag, row) for row in own] for tag, own in rows.items()}

    def left_out(self) -> Iterator[str]:
        """Call it after `rows`."""
        school = self._school
        kept = sum(len(members) > 1 for members in self._lessons.series)
        yield from beyond_tables(school, rules_kept=kept, people_kept=True)
        yield from overlaps_left_out(self._plan)
        yield from bells_left_out(school)
        yield from dates_left_out(school)
        if any(where.pinned for where in self._plan.placed().values()):
            yield _("Which lessons are pinned.")
        if school.equipment or school.tags:
            yield _("Equipment and tags.")
        if any(teacher.contract is not None or teacher.subjects for teacher in school.teachers.values()):
            yield _("Teachers' contracts, and the subjects that they may teach.")
        yield from contract_details_left_out(school)
        if any(
            len(required_rooms(school, lesson)) > max(1, len(school.course_of(lesson).sections))
            for lesson in self._plan.unplaced()
        ):
            yield _("The further rooms of lessons that are not placed yet.")
        if count := sum(len(course.sections) > 1 for course in school.courses.values()):
            text = ngettext(
                "That the sections of {count} set move as one. Each is written as a lesson of its own.",
                "That the sections of {count} sets move as one. Each is written as a lesson of its own.",
                count,
            )
            yield text.format(count=count)
        yield from self._classes.left_out()
        if self._origin.values("form") and not self.same_form:
            yield _("The 2008 form, which has no terms and no choice of week. The file is in the 2012 form.")

    def _period_numbers(self) -> list[int]:
        """The file's numbers. If periods were added or removed, they count on from one that keeps its own."""
        names = [period.name for period in self._school.week.periods]
        kept = {
            name: n
            for name, text in self._origin.pairs("periods").items()
            if (n := whole_number(text)) is not None
        }
        numbers = [kept[name] for name in names if name in kept]
        if len(numbers) == len(names) and numbers == sorted(set(numbers)):
            return numbers
        firsts = (kept[name] - at for at, name in enumerate(names) if name in kept)
        first = max(0, next(firsts, min(kept.values(), default=int(names[0] != "0"))))
        return list(range(first, first + len(names)))

    def _period_rows(self) -> Iterator[Row]:
        for number, period in zip(self._periods, self._school.week.periods, strict=True):
            times = {"starttime": _clock(period.start), "endtime": _clock(period.end)}
            yield {"period": str(number), "name": period.name, "short": period.name, **times}

    def _breaks(self) -> Iterator[Row]:
        periods = self._school.week.periods
        for number, before, after in zip(self._periods[1:], periods, periods[1:], strict=False):
            if before.pause:
                times = {"starttime": _clock(before.end), "endtime": _clock(after.start)}
                yield {"break": str(number), "name": before.pause, "short": before.pause, **times}

    def _fits_2008(self) -> bool:
        cycle = self._school.cycle
        open_weeks = any(lesson.weeks is ANY_ONE for lesson in self._school.active_lessons.values())
        return len(cycle.terms) == 1 and not (open_weeks and len(cycle.rotation) > 1)

    def _to_2008(self, rows: Rows) -> None:
        """Put the days' numbers and the lessons' weeks in place of the definitions."""
        origin, names = self._origin, self._lessons.names["days"]
        numbers = origin.values("days")
        if len(numbers) != len(names):
            numbers = tuple(str(at + (numbers[:1] == ("1",))) for at in range(len(names)))
        rows["day"] = [
            {"day": key, "name": name, "short": name} for key, name in zip(numbers, names, strict=True)
        ]
        weeks = {row["id"]: row["weeks"] for row in rows["weeksdef"]}
        for row in rows["lesson"]:
            row["weeks"] = mask if "0" in (mask := weeks[row["weeksdefid"]]) else "1"
        unwanted = [f"{kind}defid" for kind in KINDS]
        if "seminargroup" not in origin.columns("lesson"):
            unwanted.append("seminargroup")
            rows["studentsubject"] = []
        rows["lesson"] = _without(rows["lesson"], *unwanted)
        for card in rows["card"]:
            card["day"] = numbers[card["days"].index("1")]
        rows["card"] = _without(rows["card"], "days", *{"weeks", "terms"}.difference(origin.columns("card")))
        rows |= {f"{kind}def": [] for kind in KINDS}

    def _describe_cards(self, rows: Rows) -> None:
        """Have the cards repeat what their lessons say, where the file's cards did."""
        usual = {
            other: name for name, others in OTHER_NAMES.items() for other in others if name.endswith("s")
        }
        columns = [name for name in self._origin.columns("card") if name in CARD_COLUMNS[8:]]
        lessons = {row["id"]: row for row in rows["lesson"]}
        for card in rows["card"] if columns else ():
            card |= {name: lessons[card["lessonid"]][usual.get(name, name)] for name in columns}


def _without(rows: list[Row], *columns: str) -> list[Row]:
    return [{name: value for name, value in row.items() if name not in columns} for row in rows]
