import time
from dataclasses import replace
from unittest.mock import Mock

import pytest
from PySide6.QtWidgets import QFileDialog

from app.quality import bounds
from app.window import filling
from app.window.welcome import Tile
from solver.model import Info, Plan, Slot, Table, Teacher
from solver.rules.check import check
from solver.rules.room_needs import is_complete
from solver.rules.spread import SpreadCourses
from solver.search import fill, improve
from solver.search.job import Outcome, Progress
from tests.pdf_geometry import page_texts
from tests.schools import Sketch


def tile(user, title):
    return next(one for one in user.window.findChildren(Tile) if one.title == title and one.isVisible())


def notice(user, topic="search"):
    return user.session.banners.shown[topic].label.text()


def print_to(user, path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_arguments: (str(path), ""))
    user.in_next_dialog("Save PDF", until=path.exists)
    user.click_tool("print")


def test_case_17_from_an_example_by_drag_and_fill_to_the_pdf_after_reopening(user, tmp_path, monkeypatch):
    user.start().click(tile(user, "Riverside School"))
    lesson = user.tray.stacks[-1][0]
    user.tray.scroll_to(user.tray.place_of(lesson))
    user.drag(user.card(lesson), user.slot(2, 2))
    dropped = user.where(lesson)
    assert dropped.start == (2, 2)
    monkeypatch.setattr(filling, "POLISH_SECONDS", 0)
    monkeypatch.setattr(bounds, "SECONDS", 0)
    user.click_tool("fill")
    plan = user.session.plan
    assert is_complete(plan) and not any(problem.severity.breaks_must for problem in check(plan))
    assert (user.where(lesson), user.steps, user.tray.stacks) == (dropped, 2, [])
    assert "Every lesson has its place." in notice(user)
    assert user.window.close()

    monkeypatch.setattr(fill, "fill", Mock(side_effect=AssertionError("filled again")))
    user.start().click(user.window.findChildren(Tile)[-1])
    assert user.session.plan == plan
    print_to(user, tmp_path / "classes.pdf", monkeypatch)
    pages = page_texts((tmp_path / "classes.pdf").read_bytes())
    assert len(pages) == len(plan.school.classes)
    assert "7A" in pages[0] and plan.school.title(plan.school.course_of(lesson)) in pages[0]
    assert "draft" not in pages[0].lower()


@pytest.fixture
def by_steps(monkeypatch):
    """The real search, in this process and ended by a count of steps rather than by the clock."""

    def counted(real):
        return lambda plan, request, *hooks: real(
            plan, replace(request, workers=0, seconds=None, steps=3000), *hooks
        )

    monkeypatch.setattr(fill, "fill", counted(fill.fill))
    monkeypatch.setattr(improve, "improve", counted(improve.improve))


def two_classes():
    sketch = Sketch(days=3, periods=2)
    return sketch, sketch.course("7A", "Ada", [1, 1]), sketch.course("7B", "Bob", [1, 1])


def test_fill_can_keep_to_the_chosen_class(user, by_steps):
    sketch, _own, others = two_classes()
    user.start(sketch.plan).press("Shift+F5")
    assert user.session.plan.unplaced() == list(others)
    assert user.window.commands["undo"].text() == "Undo Fill 7A"


def test_improving_one_class_leaves_the_others_and_their_pins_as_they_are(user, by_steps):
    sketch, own, others = two_classes()
    sketch.add(SpreadCourses, weight=50.0)
    for lessons in (own, others):
        for period, lesson in enumerate(lessons):
            sketch.place(lesson, 0, period)
    user.start(sketch.plan)
    user.press("Shift+F6")
    assert user.start_of(own[0]).day != user.start_of(own[1]).day
    assert [user.where(lesson) for lesson in others] == [sketch.placements[lesson] for lesson in others]
    assert "Cost of wishes 1 to 0.5" in notice(user)


def test_what_stays_in_the_tray_has_its_reason(user, by_steps):
    sketch, own, _others = two_classes()
    sketch.named(Teacher, "Ada", unavailable=frozenset(sketch.school.week.slots()) - {Slot(0, 0)})
    user.start(sketch.plan)
    user.press("F5")
    (left,) = user.session.plan.unplaced()
    assert left in own and "It is proved" in notice(user)
    user.click(user.card(left))
    assert "Ada" in user.panel.trouble.text()
    assert any(left in problem.lessons for problem in user.session.left_over)


def test_stop_keeps_the_best_so_far_and_hands_are_kept_off_meanwhile(user, monkeypatch):
    sketch, own, _others = two_classes()
    plan = sketch.plan
    sketch.place(own[0], 1, 1)

    def endless(plan, request, progress, stop):
        progress(Progress(1, 4, None, 3.0))
        while not stop():
            time.sleep(0.005)
        return Outcome(timetable=sketch.plan.timetable, complete=False, problems=())

    monkeypatch.setattr(fill, "fill", endless)
    window = user.start(plan).window
    window.commands["fill"].trigger()
    user.qtbot.waitUntil(lambda: window.progress.label.text() == "1 of 4 placed (3 s)")
    user.space.drag.take(own[1])
    assert user.space.drag.lesson is None and not window.commands["fill"].isEnabled()
    user.press("Esc")
    assert (user.start_of(own[0]), user.steps) == ((1, 1), 1)
    assert notice(user).startswith("Stopped. Placed 1 lesson.")


def test_complete_is_never_said_without_what_the_import_left_out(user, by_steps):
    school = replace(two_classes()[0].school, info=Info(left_out=("3 × ConstraintOfTheFuture",)))
    user.start(Plan(school))
    assert "left out 1 thing" in notice(user, "left out")
    user.press("F5")
    assert "left out was not taken into account" in notice(user)
    assert "left something out" in user.window.status.text()


def test_fill_first_takes_what_is_being_typed_and_goes_to_the_week(user, by_steps):
    user.start(two_classes()[0].plan).press("Ctrl+3")
    user.space.pages["school-data"].show_table(Table.TEACHERS, user.named("Ada"))
    user.press("F2", *"EVE", "F5")
    assert "Ada" not in user.session.school.names(user.session.school.teachers)
    assert is_complete(user.session.plan) and user.space.tab.key == "week"


def test_undoing_an_unfinished_fill_takes_its_reasons_away(user, by_steps):
    sketch = two_classes()[0]
    sketch.named(Teacher, "Ada", unavailable=frozenset(sketch.school.week.slots()) - {Slot(0, 0)})
    user.start(sketch.plan).press("F5")
    assert "unplaced" in {problem.kind for problem in user.session.left_over}
    user.press("Ctrl+Z")
    assert "unplaced" not in {problem.kind for problem in user.session.left_over}
