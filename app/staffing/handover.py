"""A course on its way from one teacher to another, by mouse or by keyboard."""

from PySide6.QtCore import QObject, Signal

from app.session.session import Session
from solver.editing.edited import course_name
from solver.editing.sections import open_sections, share_of
from solver.editing.staff_changes import give_lessons
from solver.staffing.offers import TakeoverEffect, offers
from solver.staffing.vacancies import Vacancy
from solver.words import _, ngettext

NOBODY = -1
"""Stands for a teacher in the row of the courses that have none."""


class Handover(QObject):
    """The state of giving a course to another teacher: the picked course, the offers and the target."""

    changed = Signal()
    told = Signal(str)
    """What a drop would do, or did."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.picked: Vacancy | None = None
        """The selected course, and the teacher in whose row it was selected."""
        self.offers: dict[int, TakeoverEffect] = {}
        """For `picked`, by teacher, the best first."""
        self.held = False
        self.target: int | None = None

    @property
    def giver(self) -> int:
        return NOBODY if self.picked is None or self.picked.instead_of is None else self.picked.instead_of

    @property
    def name(self) -> str:
        school = self.session.school
        return course_name(school, self.picked.share(school)) if self.picked else ""

    def pick(self, course: int | None, teacher: int = NOBODY) -> None:
        """Pick a teacher's course. If they do not have it, as after an undo, nothing is picked."""
        self.picked, self.offers, self.held, self.target = None, {}, False, None
        record = None if course is None else self.session.school.courses.get(course)
        if (
            record
            and Vacancy(record.id).lessons(self.session.school)
            and (open_sections(record) if teacher == NOBODY else teacher in record.teachers)
        ):
            self.picked = Vacancy(record.id, None if teacher == NOBODY else teacher)
            found = offers(self.session.plan, record.id, self.picked.instead_of)
            self.offers = {offer.teacher: offer for offer in found}
        self.changed.emit()

    def hold(self) -> None:
        self.held = self.picked is not None
        self.changed.emit()

    def aim(self, teacher: int | None) -> None:
        if teacher != self.target:
            self.target = teacher
            self.changed.emit()
            self.told.emit(self._effect())

    def cancel(self) -> None:
        self.pick(self.picked.course if self.picked else None, self.giver)
        self.told.emit("")

    def drop(self, teacher: int | None) -> None:
        picked, school, course = self.picked, self.session.school, self.name
        if picked is None or teacher is None or teacher not in {*self.offers, NOBODY} - {self.giver}:
            self.cancel()
            return
        taker = None if teacher == NOBODY else teacher
        name = school.teachers[self.giver if taker is None else taker].name
        label = _("Take {course} from {name}") if taker is None else _("Give {course} to {name}")
        done = _("{name} no longer has {course}.") if taker is None else _("{name} now has {course}.")
        count = len(self.offers[teacher].clashing) if teacher in self.offers else 0
        clash = ngettext(
            "{count} lesson clashes: Repair mends that.", "{count} lessons clash: Repair mends that.", count
        )
        advice = [clash.format(count=count)] if count else []
        lessons = picked.lessons(school)
        edited = give_lessons(self.session.plan, lessons, taker, picked.instead_of)
        given = edited.plan.school.course_of(lessons[0])
        if taker is not None:
            course = course_name(school, share_of(given, taker))
        if self.session.edit(label.format(course=course, name=name), lambda _plan: edited.plan):
            self.pick(given.id, teacher)
            self.told.emit(" ".join([done.format(course=course, name=name), *edited.notes, *advice]))
        else:
            self.cancel()

    def _effect(self) -> str:
        school = self.session.school
        if self.target is None or self.target == self.giver:
            return ""
        if self.target in self.offers:
            return self.offers[self.target].sentence(school)
        if self.target == NOBODY:
            text = _("{name} gives up {course}, and nobody takes it.")
            return text.format(name=school.teachers[self.giver].name, course=self.name)
        return _("{name} teaches {course} already.").format(
            name=school.teachers[self.target].name, course=self.name
        )
