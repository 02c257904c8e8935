"""The dialog that makes a set, or changes one: a row for each section."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QScrollArea, QWidget

from app import theme
from app.editors.columns import all_names
from app.editors.names_edit import NamesEdit
from app.editors.page import Editor
from app.widgets.form_dialog import FormDialog
from app.widgets.parts import column, icon_button, push_button, row
from solver.editing import Draft
from solver.editing.courses import add_course, set_periods
from solver.editing.names import AND, OR
from solver.editing.sets import SectionRow, set_rows, typed_set
from solver.editing.weekly_hours import hours_of, hours_text, required_hours
from solver.model import Course, Group, InputError, Room, School, Subject, Teacher
from solver.words import N_, _

_TITLES = (N_("Subject"), N_("Teachers"), N_("Rooms"), N_("Name"), N_("Students"))
_STRETCHES = (5, 6, 5, 3, 5)
_FIRST_ROWS = 4


class _Row:
    """The fields of one section."""

    def __init__(self, school: School, given: SectionRow | None) -> None:
        self.needs_subject = given is None or bool(given.subject)
        """An import may bring sections without a subject, and those may stay so."""
        self.fields = (
            NamesEdit(all_names(school, Subject)),
            NamesEdit(all_names(school, Teacher), AND),
            NamesEdit(all_names(school, Room), OR),
            QLineEdit(),
            NamesEdit(all_names(school, Group), AND),
        )
        for field, title, text in zip(self.fields, _TITLES, given or SectionRow(), strict=True):
            field.setAccessibleName(_(title))
            field.setText(text)
            field.setCursorPosition(0)
        text = _(
            "Ash + Birch is both. Ash / Birch is one of them, and any is any qualified teacher: Fill chooses."
        )
        self.fields[1].setToolTip(theme.tooltip(text))
        self.remove = icon_button("close", _("Remove this section"))

    def typed(self) -> SectionRow:
        return SectionRow(*(field.text().strip() for field in self.fields))


class SetDialog(FormDialog):
    """The dialog for a new set, or for the sections of `course`."""

    def __init__(self, parent: QWidget | None, editor: Editor, course: Course | None = None) -> None:
        super().__init__(parent, _("Set"), _("Change") if course else _("Add"))
        self._editor, self._course, school = editor, course, editor.document.school
        editor.refused.connect(self.notice.warn)
        self.notice.hint(_("Names that are new are added to the school."))
        classes, given = set_rows(school, course) if course else ("", [])
        self.classes = NamesEdit(all_names(school, Group), AND)
        self.classes.setPlaceholderText(_("7A + 7B, or a year"))
        self.classes.setText(classes)
        self._periods_given = hours_text(hours_of(school, course.id)) if course else ""
        self.periods = QLineEdit(self._periods_given)
        self.periods.setPlaceholderText(_("4, or 2+1+1 for a double and two singles"))
        self.own_parts = QCheckBox(_("Give each section its own &part of the classes"))
        self.own_parts.setToolTip(theme.tooltip(_("A student's week can then show just their own section.")))
        self._more = push_button(_("Another &section"), lambda: self.add_row().fields[0].setFocus())
        self.rows: list[_Row] = []
        self._grid, self._area = QGridLayout(), theme.styled(QScrollArea(widgetResizable=True), "flat")
        self._lay_out()
        for one in given:
            self.add_row(one)
        while len(self.rows) < (2 if course else _FIRST_ROWS):
            self.add_row()
        self.own_parts.toggled.connect(self._hint)
        self.resize(880, min(640, 290 + 36 * max(len(self.rows), _FIRST_ROWS)))

    def _lay_out(self) -> None:
        form, page = QFormLayout(), QWidget()
        form.addRow(_("Classes"), self.classes)
        form.addRow(_("Periods"), self.periods)
        for place, (title, stretch) in enumerate(zip(_TITLES, _STRETCHES, strict=True)):
            self._grid.addWidget(theme.label(_(title), "muted"), 0, place)
            self._grid.setColumnStretch(place, stretch)
        page.setLayout(column(self._grid, None))
        self._area.setWidget(page)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        page.setAutoFillBackground(False)
        text = _(
            "The students of these classes are regrouped into sections, which are taught at the same time "
            "and move as one card. Type a row for each section."
        )
        foot = row(self.own_parts, None, self._more)
        self.lay_out(column(theme.label(text, wrap=True), form, (self._area, 1), foot, spacing=10))

    def add_row(self, given: SectionRow | None = None) -> _Row:
        before: QWidget = self.rows[-1].fields[-1] if self.rows else self.periods
        new, line = _Row(self._editor.document.school, given), self._grid.rowCount()
        self.rows.append(new)
        for place, field in enumerate(new.fields):
            self._grid.addWidget(field, line, place)
            field.textChanged.connect(self._hint)
            self.setTabOrder(before, field)
            before = field
        # By keyboard a section is removed by emptying its row, so Tab need not stop here.
        new.remove.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        new.remove.clicked.connect(lambda: self._remove(new))
        self._grid.addWidget(new.remove, line, len(new.fields))
        self.setTabOrder(before, self.own_parts)
        self.setTabOrder(self.own_parts, self._more)
        self.end_tabs_at(self._more)
        self._hint()
        if self.isVisible():
            QTimer.singleShot(50, new.remove, lambda: self._area.ensureWidgetVisible(new.remove))
        return new

    def _remove(self, gone: _Row) -> None:
        self.rows.remove(gone)
        for widget in (*gone.fields, gone.remove):
            widget.hide()
            widget.deleteLater()
        self._hint()

    def _hint(self) -> None:
        """Show in each empty field what it stands for. An empty row is no section, and so stays blank."""
        above, students = "", _("its own part") if self.own_parts.isChecked() else _("from all classes")
        for one in self.rows:
            hints = (
                above if one.needs_subject else "",
                _("none yet"),
                _("optional"),
                _("optional"),
                students,
            )
            for field, hint in zip(one.fields, hints, strict=True):
                field.setPlaceholderText(hint if any(one.typed()) or one is self.rows[0] else "")
            above = one.typed().subject or above

    def submit(self) -> bool:
        return self._editor.attempt(_("Change a set") if self._course else _("Add a set"), self._make)

    def _typed_rows(self) -> list[SectionRow]:
        """The rows that are not empty. One without a subject has that of the row above."""
        rows: list[SectionRow] = []
        for one in self.rows:
            if any(typed := one.typed()):
                if one.needs_subject and not typed.subject:
                    if not rows:
                        raise InputError(_("Type the subject of the first section."))
                    typed = typed._replace(subject=rows[-1].subject)
                rows.append(typed)
        if len(rows) < (1 if self._course else 2):
            raise InputError(_("A set needs two sections or more. Type a row for each."))
        return rows

    def _make(self, draft: Draft) -> None:
        rows, like = self._typed_rows(), self._course or Course(id=0)
        course = typed_set(draft, like, self.classes.text(), rows, self.own_parts.isChecked())
        if self._course is None:
            add_course(draft, course, required_hours(self.periods.text()))
            return
        draft.put(course)
        if self.periods.text() != self._periods_given:
            set_periods(draft, course.id, required_hours(self.periods.text()))
