from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.quality.curve import lanes_of
from app.quality.summary import WISHES, summarise
from app.quality.violation_marks import OVERLAY
from app.session.search import MOST_POINTS, Trace
from solver.model import Placement, Slot, Teacher
from solver.quality.strength import aim_of
from solver.rules.aim import Strength
from solver.rules.aims import CourseSpread, TeacherGaps
from solver.rules.scope import People
from solver.rules.spread import SpreadCourses
from solver.search.job import Progress
from tests.app.quality.staffroom import ADA
from tests.schools import Sketch


def measured(user):
    panel = user.space.quality
    user.qtbot.waitUntil(lambda: panel.tracker.current)
    return panel


def opened(user, plan):
    user.start(plan).press("F9")
    return measured(user)


def gaps_row(user):
    return str(measured(user).figures.rows.rows[1])


def test_the_panel_says_how_low_a_figure_can_be_until_the_pins_change(user, gappy):
    first, second = sorted(gappy.placements)[:2]
    gappy.placements = gappy.plan.timetable.with_pins([first, second]).placements
    panel = opened(user, gappy.plan)
    user.settle()
    assert gaps_row(user) == "Teachers' gaps, 4, After my wishes, at least 3"
    assert panel.at_best.text().startswith("No timetable gives the teachers fewer than 3 gaps. That holds")
    user.session.edit("Unpin", lambda plan: plan.unpinned([first]))
    measured(user)
    user.settle()
    assert "at least" not in gaps_row(user) and not panel.at_best.isVisible()


def test_a_click_on_the_worst_served_shows_their_week_with_its_gaps_marked(user, gappy, qtmodeltester):
    panel = opened(user, gappy.plan)
    assert list(map(str, panel.ranked.rows.rows)) == [f"{ADA}: 3 gaps", "Bob: 1 gap"]
    user.session.choose(user.named("Bob"))
    plain = user.grid.grab().toImage()
    user.click(user.row(panel.ranked, 1))
    marked = user.grid.grab().toImage()
    spots = [user.grid.cell(user.named("Bob"), Slot(0, period)).center() for period in range(5)]
    assert [plain.pixel(spot) != marked.pixel(spot) for spot in spots] == [False, False, True, False, False]
    user.press("Up")
    assert user.session.chosen == user.named(ADA) and panel.ranked.hasFocus()
    qtmodeltester.check(panel.ranked.rows)
    qtmodeltester.check(panel.figures.rows)
    user.press("F9")
    assert OVERLAY not in user.session.overlays and user.grid.hasFocus()


def test_the_figures_say_what_the_last_edit_changed(user, gappy):
    opened(user, gappy.plan)
    assert gaps_row(user) == "Teachers' gaps, 4, After my wishes"
    last = gappy.school.lessons_of(user.named(ADA))[1]
    user.session.edit("Move", lambda plan: plan.moved({last: Placement(Slot(0, 1))}))
    assert gaps_row(user) == "Teachers' gaps, 1, was 4, After my wishes"
    user.press("Ctrl+Z")
    assert gaps_row(user) == "Teachers' gaps, 4, was 1, After my wishes"
    user.session.edit("Clear", lambda plan: plan.moved(dict.fromkeys(plan.placed())))
    assert gaps_row(user) == "Teachers' gaps, 0, After my wishes"
    assert user.space.quality.note.text() == "5 lessons in the tray are not counted."


def test_a_clash_is_flagged_on_the_tab_behind(user, gappy):
    tabs = opened(user, gappy.plan).parent().parent()
    assert tabs.tabIcon(0).isNull()
    user.session.edit("Move", lambda plan: plan.moved({min(plan.placed()): Placement(Slot(0, 4))}))
    user.settle()
    assert not tabs.tabIcon(0).isNull()


def test_a_strength_is_set_by_keyboard_or_mouse_as_one_undo_step(user, gappy):
    panel = opened(user, gappy.plan)
    user.press("Down", "Down", "Space")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.activePopupWidget(), key)
    assert (aim_of(user.session.school, TeacherGaps).strength, user.steps) == (Strength.FAIRLY, 1)
    assert str(measured(user).figures.rows.rows[0]).startswith("Cost of wishes, 2, was 0")
    place = panel.figures.strength_place(panel.figures.rows.index(1))
    user.click(user.on(panel.figures.viewport(), place.center()))
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    assert (gaps_row(user), user.steps) == ("Teachers' gaps, 4, Off", 2)


def test_figures_are_counted_in_a_worker_and_only_while_they_show(user, gappy, monkeypatch):
    monkeypatch.setattr("app.quality.summary.summarise", None)  # It would fail in this process.
    user.start(gappy.plan)
    user.session.edit("Clear", lambda plan: plan.moved({min(plan.placed()): None}))
    user.settle()
    assert user.space.quality.tracker.summary is None
    user.press("F9")
    assert gaps_row(user) == "Teachers' gaps, 1, was 4, After my wishes"


def test_wishes_fall_on_the_teacher_they_name_or_else_on_the_class():
    sketch = Sketch(days=2, periods=3)
    maths, (art,) = sketch.course("7A", "Ada", [1, 1]), sketch.course("7B", "Bob")
    for period, lesson in enumerate((*maths, art)):
        sketch.place(lesson, 0, period)
    seven_a = sketch.school.classes[0].id
    assert summarise(sketch.plan).violations(CourseSpread, seven_a).lessons == set(maths)
    sketch.add(SpreadCourses, weight=80.0)
    bob = sketch.named(Teacher, "Bob", avoided=frozenset({Slot(0, 2)}))
    summary = summarise(sketch.plan)
    assert [one.resource for one in summary.rankings[WISHES]] == [seven_a, bob]
    assert [one.text for one in summary.rankings[People.GROUPS]] == ["1 wish not met"]
    assert summary.violations(People.TEACHERS, bob).lessons == {art}


def test_a_long_search_keeps_a_short_trace_with_both_its_ends(qapp):
    trace = Trace()
    trace.add(Progress(6, 10, None, 0.0))
    assert [(lane.title, lane.step) for lane in lanes_of(trace)] == [("Lessons still to place", "4")]
    trace.begin()
    for step in range(5000):
        trace.add(Progress(10, 10, 5000.0 - step, step / 4, 7.0))
    assert [lane.step for lane in lanes_of(trace)] == ["5000 → 1", "7"]
    assert MOST_POINTS // 2 <= len(trace.points) <= MOST_POINTS
