"""The button with which to pick or pin the teacher of a lesson whose course leaves that to Fill."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from app.session.session import Session
from solver.editing import Draft
from solver.editing.posts import candidates_of
from solver.editing.teacher_choices import choice_title, pick, pin_teachers
from solver.model import Course, Plan, TeacherChoice
from solver.model.choices import choices_of
from solver.words import _


class TeacherButton(QPushButton):
    """A button with a menu of the candidates. It shows only for a lesson that has some."""

    def __init__(self, session: Session) -> None:
        super().__init__(_("Teacher"))
        self._session = session
        self.choices = QMenu(self)
        self.choices.aboutToShow.connect(self._list)
        self.setMenu(self.choices)

    def _course(self) -> Course | None:
        lesson = self._session.lesson
        return None if lesson is None else self._session.school.course_of(lesson)

    def refill(self) -> None:
        self.setVisible(bool((course := self._course()) and choices_of(course)))

    def _list(self) -> None:
        self.choices.clear()
        if (course := self._course()) is None:
            return
        choices = choices_of(course)
        for position, choice in enumerate(choices):
            title = choice_title(self._session.school, course, position).replace("&", "&&")
            self._offer(
                self.choices.addMenu(title) if len(choices) > 1 or course.sections else self.choices,
                course,
                position,
                choice,
            )

    def _offer(self, menu: QMenu, course: Course, position: int, choice: TeacherChoice) -> None:
        school = self._session.school

        def add(title: str, checked: bool, label: str, work: Callable[[Draft], None]) -> None:
            action = menu.addAction(title.replace("&", "&&"), partial(self._change, label, work))
            action.setCheckable(True)
            action.setChecked(checked)

        unpin = partial(pin_teachers, course=course, pinned=False, only=[position])
        add(_("Leave it to Fill"), not choice.pinned, _("Unpin the teacher"), unpin)
        menu.addSeparator()
        for key in dict.fromkeys([*candidates_of(school, course, position), choice.teacher]):
            if key is None:
                continue
            name = school.teachers[key].name
            title = _("Pin {name}").format(name=name)
            work = partial(pick, course=course, position=position, teacher=key)
            add(title, choice.pinned and key == choice.teacher, title, work)

    def _change(self, label: str, work: Callable[[Draft], None]) -> None:
        def make(plan: Plan) -> Plan:
            work(draft := Draft(plan))
            return draft.finish().plan

        self._session.edit(label, make)
