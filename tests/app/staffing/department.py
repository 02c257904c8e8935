"""A small school for the what-if tests, and answering its dialogs."""

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from solver.model import Subject, Teacher
from tests.app.user import LEFT
from tests.schools import Sketch


def department(pinned=False):
    """Ada's two courses fit Bo and Cy, one each. Her lesson with 7A lies where both of them teach."""
    sketch = Sketch(days=2, periods=3)
    for group, teacher, subject, slots in (
        ("7A", "Ada", "Maths", [(0, 0)]),
        ("7B", "Ada", "Maths", [(1, 1)]),
        ("8A", "Bo", "Maths", [(0, 0), (0, 1)]),
        ("8B", "Cy", "Maths", [(0, 0)]),
        ("7B", "Di", "Art", [(0, 2)]),
    ):
        rooms = ["Studio Hall"] if subject == "Art" else []
        lessons = sketch.course(group, teacher, [1] * len(slots), subject, rooms)
        for lesson, slot in zip(lessons, slots, strict=True):
            sketch.place(lesson, *slot, rooms="Studio" if rooms else "", pinned=pinned)
    for name, contract in {"Ada": 2, "Bo": 3, "Cy": 2}.items():
        sketch.named(Teacher, name, contract=contract, subjects=sketch.ids(Subject, "Maths"))
    return sketch


def answer(user, start, button, fill=lambda dialog: None):
    """Call `start`, fill in the dialog that it opens and click its button. Gives the notice if it stayed."""
    refusals = []

    def work():
        if (dialog := QApplication.activeModalWidget()) is None:
            QTimer.singleShot(10, user.window, work)
            return
        try:
            fill(dialog)
            QTest.mouseClick(
                next(one for one in dialog.findChildren(QPushButton) if button in one.text()), LEFT
            )
        finally:
            if dialog.isVisible():
                refusals.append(dialog.notice.text())
                dialog.reject()

    QTimer.singleShot(0, work)
    start()
    user.window.activateWindow()
    user.settle()
    return "".join(refusals)


def change(user, key, fill=lambda dialog: None):
    return answer(user, user.window.commands[key].trigger, "Make the change", fill)


def choose(box, name):
    box.setCurrentIndex(box.findText(name))
    box.activated.emit(box.currentIndex())


def banner(user):
    return user.session.banners.shown["search"]


def teachers(user, group):
    """Who teaches each course of a class."""
    school, key = user.session.school, user.named(group)
    return [school.names(course.teachers) for course in school.courses.values() if key in course.groups]
