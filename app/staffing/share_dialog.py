"""The dialog in which chosen lessons of a course go to a colleague."""

from PySide6.QtWidgets import QComboBox, QWidget

from app.session.session import Session
from app.staffing.change_dialog import ChangeDialog, TickList
from solver.editing import Edited
from solver.editing.staff import courses_of
from solver.editing.staff_changes import give_lessons
from solver.model import InputError
from solver.model.when import start_label
from solver.staffing.offers import offers
from solver.staffing.vacancies import Vacancy, unstaffed
from solver.words import _, listed, periods


class ShareDialog(ChangeDialog):
    """The dialog that shares a course. It starts at the course of the selected lesson."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("Two teachers share a course"))
        self._courses: list[Vacancy] = []
        self._pieces: dict[int, tuple[int, ...]] = {}
        """The lessons that go together, by the first of them."""
        self.teacher = self.chooser(_("&Teacher"), self.school.teachers.values())
        if unstaffed(self.plan):
            self.teacher.insertItem(0, _("No teacher"))
        self.course, self.colleague = QComboBox(maxVisibleItems=18), QComboBox(maxVisibleItems=18)
        self.lessons = TickList(_("The lessons that the colleague takes"))
        self.form.addRow(_("C&ourse"), self.course)
        self.form.addRow(_("&Colleague"), self.colleague)
        self.form.addRow(_("Takes these &lessons"), self.lessons)
        selected = self.school.course_of(session.selection[0]) if session.selection else None
        if selected and self.teacher.currentData() not in selected.teachers:
            self.teacher.setCurrentIndex(max(0, self.teacher.findData(next(iter(selected.teachers), None))))
        self._list_courses(selected.id if selected else None)
        self.finish(440)
        self.teacher.activated.connect(lambda _position: self._list_courses())
        self.course.activated.connect(lambda _position: self._list_colleagues())
        self.colleague.activated.connect(lambda _position: self._list_lessons())
        for box in (self.teacher, self.course, self.colleague):
            box.activated.connect(lambda _position: self.refresh())
        self.lessons.itemChanged.connect(lambda _item: self.refresh())

    @property
    def _vacancy(self) -> Vacancy | None:
        return self._courses[self.course.currentIndex()] if self._courses else None

    @property
    def _ticked(self) -> tuple[int, ...]:
        return tuple(key for first in self.lessons.ticked() for key in self._pieces[first])

    def _list_courses(self, wanted: int | None = None) -> None:
        school, teacher = self.school, self.teacher.currentData()
        self._courses = unstaffed(self.plan)
        if teacher is not None:
            own = (
                Vacancy(one.id, teacher) for one in courses_of(school, teacher) if not school.is_planning(one)
            )
            self._courses = [one for one in own if one.lessons(school)]
        self.course.clear()
        for one in self._courses:
            self.course.addItem(f"{one.name(school)}, {periods(one.periods(school))}", one.course)
        self.course.setCurrentIndex(max(0, self.course.findData(wanted)))
        self._list_colleagues()

    def _list_colleagues(self) -> None:
        """The qualified come first, and of them those with the most periods to spare."""
        vacancy = self._vacancy
        found = offers(self.plan, *vacancy) if vacancy else []
        self.colleague.clear()
        for offer in sorted(found, key=lambda one: (not one.qualified, -one.spare)):
            self.colleague.addItem(self.school.teachers[offer.teacher].name, offer.teacher)
        self._list_lessons()

    def _list_lessons(self) -> None:
        vacancy, placed, ticked = self._vacancy, self.plan.placed(), self.lessons.ticked()
        found = offers(self.plan, *vacancy) if vacancy else []
        clashing = {
            key for one in found if one.teacher == self.colleague.currentData() for key in one.clashing
        }
        pieces = vacancy.pieces(self.school) if vacancy else []
        pieces.sort(key=lambda piece: [(0, *placed[key].start) if key in placed else (1,) for key in piece])
        self._pieces = {piece[0]: piece for piece in pieces}

        def text(piece: tuple[int, ...]) -> str:
            starts = (start_label(self.school, key, placed[key].start) for key in piece if key in placed)
            length = periods(sum(self.school.lessons[key].length for key in piece))
            clash = [] if clashing.isdisjoint(piece) else [_("would clash")]
            return " · ".join([listed(starts) or _("In the tray"), length, *clash])

        self.lessons.show_entries((first, text(piece)) for first, piece in self._pieces.items())
        self.lessons.tick(ticked)

    def label(self) -> str:
        vacancy = self._vacancy
        return _("{name} shares {course}").format(
            name=self.colleague.currentText(), course=vacancy.name(self.school) if vacancy else ""
        )

    def refresh(self) -> None:
        super().refresh()
        if (vacancy := self._vacancy) is None:
            self.notice.tell(_("{name} has no course to share.").format(name=self.teacher.currentText()))
        elif ticked := self._ticked:
            found = offers(self.plan, *vacancy._replace(only=ticked))
            chosen = (one for one in found if one.teacher == self.colleague.currentData())
            self.notice.tell(" ".join(one.sentence(self.school) for one in chosen))

    def change(self) -> Edited:
        vacancy, colleague = self._vacancy, self.colleague.currentData()
        if vacancy is None or colleague is None or not self._ticked:
            raise InputError(_("Choose a course and a colleague, and tick the lessons that change hands."))
        return give_lessons(self.plan, self._ticked, colleague, vacancy.instead_of, vacancy.section)
