"""Classes against subjects, and the teachers' totals beside them."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from app import theme
from app.editors.cells import TYPED, Cell, CellModel, Completions
from app.editors.columns import all_names
from app.editors.page import Editor
from app.icons import icon
from app.widgets.models import FlatModel, Index, Role
from solver.editing import Draft, hours
from solver.editing.edited import course_name
from solver.editing.held_in import Axis
from solver.editing.names import AND
from solver.editing.teacher_choices import teachers_text
from solver.model import Course, Group, InputError, School, Subject, Teacher
from solver.model.balance import balance_of
from solver.model.colours import subject_shades
from solver.model.sections import sections_of
from solver.words import _, amount

_HEADING_ROLES = frozenset((Role.DisplayRole, Role.DecorationRole, Role.ToolTipRole))


class HoursModel(CellModel):
    """The periods and the teacher for each class (row) and subject (column)."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.school = School()
        self.classes: list[int] = []
        self.subjects: list[int] = []
        self._headings: dict[int, tuple[str, str]] = {}

    def refresh(self) -> None:
        school = self._editor.document.school
        subjects = [
            key for key, one in school.subjects.items() if not one.planning or _is_taught(school, key)
        ]
        shape = [group.id for group in school.classes], subjects
        if shape == (self.classes, self.subjects):
            self.school, self._headings = school, {}
            self.announce_all()
        else:
            self.beginResetModel()
            self.school, self._headings, (self.classes, self.subjects) = school, {}, shape
            self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.classes), len(self.subjects)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return TYPED if index.isValid() else Qt.ItemFlag.NoItemFlags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        school = self.school
        if orientation is Qt.Orientation.Horizontal:
            if role not in (Role.DisplayRole, Role.ToolTipRole) or section >= len(self.subjects):
                return None
            name = school.subjects[self.subjects[section]].name
            return name if role == Role.DisplayRole else theme.tooltip(name)
        if section >= len(self.classes):
            return None
        if role not in _HEADING_ROLES:
            return None
        title, alarm = self._heading(section)
        if role == Role.DecorationRole:
            return icon("warning", "danger") if alarm else None
        return title if role == Role.DisplayRole else theme.tooltip(alarm)

    def _heading(self, row: int) -> tuple[str, str]:
        """A class with its total, and what is wrong with that. Qt asks for these many times over."""
        if row not in self._headings:
            school = self.school
            group = school.groups[self.classes[row]]
            total = _out_of(hours.load(school, group.id), hours.open_periods(school, group))
            self._headings[row] = f"{group.name}\n{total}", hours.overload(school, group)
        return self._headings[row]

    def text(self, row: int, column: int) -> str:
        return hours.cell_text(self.school, self.classes[row], self.subjects[column])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        school, subject = self.school, self.subjects[index.column()]
        if role == Role.EditRole:
            return self.text(index.row(), index.column())
        if not (courses := hours.cells(school).get((self.classes[index.row()], subject))):
            return None
        match role:
            case Role.DisplayRole:
                teachers = dict.fromkeys(
                    school.teachers[key].brief for one in courses for key in one.teachers
                )
                is_open = any(section.posts for one in courses for section in sections_of(one))
                nobody = _("Fill chooses") if is_open else _("no teacher")
                return f"{_periods_text(school, courses)}\n{', '.join(teachers) or nobody}"
            case Role.TextAlignmentRole:
                return Qt.AlignmentFlag.AlignCenter
            case Role.BackgroundRole:
                return theme.mixed(
                    theme.colours().surface, QColor(subject_shades(school, subject).accent), 0.16
                )
            case Role.ToolTipRole:
                lines = (
                    f"{course_name(school, one)}: {_periods_text(school, [one])} "
                    + teachers_text(school, one)
                    for one in courses[:12]
                )
                return theme.tooltip("\n".join(lines))
        return None

    def offer(self, column: int) -> Completions:
        """The teachers to suggest in a subject's column, its own teachers first."""
        able = [one.name for one in self.school.teachers.values() if self.subjects[column] in one.subjects]
        return Completions(list(dict.fromkeys([*able, *all_names(self.school, Teacher)])), AND, hours.HOURS)

    def write(self, cells: Mapping[Cell, str]) -> bool:
        def work(draft: Draft) -> None:
            for (row, column), text in cells.items():
                if row >= len(self.classes) or column >= len(self.subjects):
                    if text.strip():
                        raise InputError(
                            _("What you pasted is larger than the table. Copy it with its headings.")
                        )
                elif text != self.text(row, column):
                    _set(draft, self.classes[row], self.subjects[column], text)

        return self._editor.attempt(_("Edit hours"), work)

    def paste(self, top: int, left: int, rows: Sequence[Sequence[str]]) -> bool:
        """A block with headings goes where they say, and adds the classes and subjects that are new."""
        heads = [text for text in rows[0][1:] if text.strip()]
        if len(rows) < 2 or not heads or any(map(hours.HOURS.match, heads)):
            return super().paste(top, left, rows)
        return self._editor.attempt(_("Paste"), lambda draft: _paste_headed(draft, rows))


def _paste_headed(draft: Draft, rows: Sequence[Sequence[str]]) -> None:
    heads = [text for text in rows[0][1:] if text.strip()]
    classes_across = all(text.strip()[0].isdigit() or draft.find(Group, text) for text in heads)
    totals = (_("Total").casefold(), "total", "sum")
    for line, row in enumerate(rows[1:], 2):
        for place, text in enumerate(row[1:], 1):
            names = (row[0], rows[0][place] if place < len(rows[0]) else "")
            if not text.strip() or any(name.strip().casefold() in totals for name in names):
                continue
            if not all(name.strip() for name in names):
                raise InputError(_("Line {line} has periods without a class or a subject.").format(line=line))
            whole, subject = reversed(names) if classes_across else names
            _set(draft, draft.obtain(Group, whole).id, draft.obtain(Subject, subject).id, text)


def _is_taught(school: School, subject: int) -> bool:
    return any(subject == taught for _whole, taught in hours.cells(school))


def _set(draft: Draft, whole: int, subject: int, text: str) -> None:
    try:
        hours.set_cell(draft, whole, subject, text)
    except InputError as error:
        where = f"{draft.records(Group)[whole].name}, {draft.records(Subject)[subject].name}"
        raise InputError(f"{where}: {error}") from error


def _periods_text(school: School, courses: list[Course]) -> str:
    """`0.5 (A, Autumn)`: the periods, with the weeks and terms that are named for all of them."""
    lessons = [lesson for course in courses for lesson in school.course_lessons[course.id]]
    shared = ({axis.of(lesson) for lesson in lessons} for axis in Axis)
    names = ["+".join(held) for values in shared if len(values) == 1 and (held := values.pop())]
    return hours.patterns_text(school, courses) + (f" ({', '.join(names)})" if names else "")


def _out_of(count: float, most: float | None) -> str:
    if most is None:
        return amount(count)
    return _("{count} of {most}").format(count=amount(count), most=amount(most))


class TotalsModel(FlatModel):
    """Each teacher's periods, out of their contract."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor = editor
        self._school = School()
        self._teachers: list[Teacher] = []

    def refresh(self) -> None:
        school = self._editor.document.school
        if len(school.teachers) != len(self._teachers):
            self.beginResetModel()
            self._school, self._teachers = school, list(school.teachers.values())
            self.endResetModel()
        elif self._teachers:
            self._school, self._teachers = school, list(school.teachers.values())
            self.dataChanged.emit(self.index(0, 0), self.index(len(self._teachers) - 1, 1))

    def shape(self) -> tuple[int, int]:
        return len(self._teachers), 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return _("Periods") if section else _("Teacher")
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        school, teacher = self._school, self._teachers[index.row()]
        match role, index.column():
            case Role.DisplayRole, 0:
                return teacher.name
            case Role.DisplayRole, 1:
                balance = balance_of(school, teacher.id)
                return _out_of(balance.teaching, balance.due)
            case Role.DecorationRole, 1 if hours.overload(school, teacher):
                return icon("warning", "danger")
            case Role.TextAlignmentRole, 1:
                return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            case Role.ToolTipRole, 0 | 1:
                return theme.tooltip(hours.overload(school, teacher))
        return None
