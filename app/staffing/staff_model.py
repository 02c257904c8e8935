"""Teachers with their loads and courses, as a table."""

from collections import defaultdict
from typing import Any, NamedTuple

from PySide6.QtCore import Qt

from app.panels.names import found
from app.staffing.handover import NOBODY
from app.widgets.models import FlatModel, Index
from solver.editing.edited import course_name
from solver.editing.sections import open_sections, share_of
from solver.editing.staff import Load, load_of, periods_of, qualifications
from solver.model import School, Subject, Teacher
from solver.model.balance import balance_of
from solver.words import N_, _, amount, periods, signed

NAME, LOAD, COURSES = range(3)
_HEADINGS = (N_("Teacher"), N_("Load against contract"), N_("Courses, with their periods"))


class Staff(NamedTuple):
    """One teacher's row."""

    teacher: int
    """Or `NOBODY`."""
    name: str
    subjects: str
    load: Load
    courses: tuple[int, ...]


def load_text(load: Load, more: float = 0) -> str:
    """`18 of 23`, or with `more` periods `18 → 22 of 23`."""
    taught = f"{amount(load.periods)} → {amount(load.periods + more)}" if more else amount(load.periods)
    if load.contract is not None:
        return _("{load} of {contract}").format(load=taught, contract=amount(load.contract))
    return _("{load}, no contract").format(load=taught)


def balance_lines(school: School, teacher: int) -> list[str]:
    """How a teacher's figures come about, where the contract has reductions or there is planning time."""
    balance, lines = balance_of(school, teacher), []
    if balance.contract is not None and balance.reductions:
        lines.append(_("Contract: {periods}").format(periods=periods(balance.contract)))
        lines += [f"{one.name}: {signed(-one.periods)}" for one in school.teachers[teacher].reductions]
    if balance.planning:
        lines.append(_("Planning time, not counted: {periods}").format(periods=periods(balance.planning)))
    return lines


def balance_text(school: School, staff: Staff) -> str:
    """`1.5 to spare · 2 off · 3 planning`."""
    load, balance = staff.load, balance_of(school, staff.teacher)
    text = _("{count} to spare") if load.contract is not None else _("{count} still free")
    parts = [(_("{count} too many") if load.spare < 0 else text).format(count=amount(abs(load.spare)))]
    if load.contract is not None and balance.reductions:
        parts.append(_("{count} off").format(count=amount(balance.reductions)))
    if balance.planning:
        parts.append(_("{count} planning").format(count=amount(balance.planning)))
    return " · ".join(parts)


def staff_rows(school: School, query: str = "") -> list[Staff]:
    """The courses without a teacher, then the teachers whose name or subject matches `query`."""
    held = defaultdict(list)
    for course in school.courses.values():
        if periods_of(school, course.id) and not school.is_planning(course):
            for teacher in (*course.teachers, *([NOBODY] if open_sections(course) else [])):
                held[teacher].append(course.id)
    waiting = sum(periods_of(school, key) * len(open_sections(school.courses[key])) for key in held[NOBODY])
    rows = [Staff(NOBODY, _("No teacher"), "", Load(waiting, None, 0), tuple(held[NOBODY]))]
    hits = found(school, query)
    teachers, subjects = ({hit.id for hit in hits if isinstance(hit, kind)} for kind in (Teacher, Subject))
    for key, record in school.teachers.items():
        own = qualifications(school)[key]
        if key in teachers or own & subjects:
            names = ", ".join(school.subjects[subject].name for subject in sorted(own))
            rows.append(Staff(key, record.name, names, load_of(school, key), tuple(held[key])))
    return rows


class StaffModel(FlatModel):
    """The model of the staffing table, with a `Staff` for each row."""

    def __init__(self) -> None:
        super().__init__()
        self.school = School()
        self.rows: list[Staff] = []

    def show(self, school: School, query: str) -> None:
        rows = staff_rows(school, query)
        if [row.teacher for row in rows] == [row.teacher for row in self.rows]:
            self.school, self.rows = school, rows
            self.dataChanged.emit(self.index(0, NAME), self.index(len(rows) - 1, COURSES))
        else:
            self.beginResetModel()
            self.school, self.rows = school, rows
            self.endResetModel()

    def row_of(self, teacher: int | None) -> int | None:
        return next((number for number, row in enumerate(self.rows) if row.teacher == teacher), None)

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(_HEADINGS)

    def headerData(self, section: int, way: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        shown = way is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return _(_HEADINGS[section]) if shown else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid() or role != Qt.ItemDataRole.DisplayRole:
            return None
        row, school = self.rows[index.row()], self.school
        if index.column() == LOAD:
            return periods(row.load.periods) if row.teacher == NOBODY else load_text(row.load)
        if index.column() == COURSES:
            teacher = None if row.teacher == NOBODY else row.teacher
            return ", ".join(
                course_name(school, share_of(school.courses[key], teacher)) for key in row.courses
            )
        return row.name
