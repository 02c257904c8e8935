from PySide6.QtCore import Qt

from solver.model import Slot, Teacher
from tests.app.staffing.department import answer, banner, change, choose, teachers
from tests.schools import Sketch, is_valid
from tests.solver.staffing.test_reshuffling import employ, leaver
from tests.solver.staffing.test_trade_offs import dilemma


def paint(user, dialog, *cells):
    for cell in cells:
        user.qtbot.mouseClick(dialog.slots, Qt.MouseButton.LeftButton, pos=dialog.slots.area(cell).center())


def test_a_day_off_moves_in_one_dialog(user):
    sketch = Sketch(periods=2)
    sketch.place(lesson := sketch.course("7A", "Ada")[0], 4, 0)
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(2, 0), Slot(2, 1)}))
    user.start(sketch.plan)
    assert change(user, "away", lambda dialog: paint(user, dialog, Slot(2, -1), Slot(4, -1))) == ""
    assert user.session.school.teachers[ada].unavailable == {Slot(4, 0), Slot(4, 1)}
    assert user.session.document.scenario.name == "Ada loses Friday and gets Wednesday back"
    assert user.start_of(lesson)[0] != 4


def test_a_teacher_who_is_left_too_little_time_hands_lessons_over(user):
    sketch = Sketch(days=2, periods=1)
    for day, lesson in enumerate(sketch.course("7A", "Ada", (1, 1))):
        sketch.place(lesson, day, 0)
    employ(sketch, "Ben", 1)
    user.start(sketch.plan)
    change(user, "away", lambda dialog: (choose(dialog.teacher, "Ada"), paint(user, dialog, Slot(0, 0))))
    assert (sorted(teachers(user, "7A")), is_valid(user.session.plan)) == ([["Ada"], ["Ben"]], True)


def test_a_leavers_course_is_shared_and_dragged_together_again(user):
    user.start(leaver((2, 1, 1, 1), Ben=3, Cy=2).plan)
    change(user, "leaves", lambda dialog: choose(dialog.teacher, "Ada"))
    assert sorted(teachers(user, "7A")) == [["Ben"], ["Cy"]]
    user.space.show_tab("staffing")
    hand, school, cy = user.space.pages["staffing"].handover, user.session.school, user.named("Cy")
    hand.pick(school.course_of(school.lessons_of(cy)[0]).id, cy)
    hand.drop(user.named("Ben"))
    assert (teachers(user, "7A"), hand.giver) == ([["Ben"]], user.named("Ben"))


def test_chosen_lessons_go_to_a_colleague(user):
    sketch = leaver((2, 1, 1), Ben=9)
    sketch.place(*sketch.course("8A", "Ben"), 0, 1)
    (course, _other), (double, *_singles), seen = sketch.school.courses, sketch.school.lessons, []

    def tick(dialog):
        dialog.lessons.tick([double])
        seen.extend([dialog.lessons.item(0).text(), dialog.notice.text()])

    user.start(sketch.plan).space.show_tab("staffing")
    view = user.space.pages["staffing"]
    view.handover.pick(course, user.named("Ada"))
    assert "tick the lessons" in answer(user, view.share.click, "Make the change")
    answer(user, view.share.click, "Make the change", tick)
    assert seen == [
        "Monday 1 · 2 periods · would clash",
        "Ben: qualified, 6 periods to spare, 1 lesson would clash.",
    ]
    assert (teachers(user, "7A"), is_valid(user.session.plan)) == ([["Ada"], ["Ben"]], True)
    assert user.session.school.course_of(double).teachers == (user.named("Ben"),)


def test_the_price_is_said_and_a_better_timetable_is_one_click_away(user):
    shown = user.start(dilemma().plan).session.banners.shown
    change(user, "away", lambda dialog: (choose(dialog.teacher, "Ada"), paint(user, dialog, Slot(0, 0))))
    fewest = user.session.plan
    assert banner(user).label.text().endswith("Broken wishes go from 0 to 1.")
    (better,) = shown["search/trade-offs"].buttons
    assert better.text() == "3 moves, no worse than before"
    user.click(better)
    assert banner(user).label.text().startswith("Repaired by moving 3 lessons.")
    assert [one.text() for one in shown["search/trade-offs"].buttons] == ["2 moves, 1 more wish broken"]
    user.press("Ctrl+Z")
    assert (user.session.plan, "search/trade-offs" in shown) == (fewest, False)


def test_where_harm_is_left_one_can_look_further_once(user):
    sketch = dilemma()
    sketch.named(Teacher, "Cy", avoided=frozenset({Slot(0, 0)}))
    shown = user.start(sketch.plan).session.banners.shown
    change(user, "away", lambda dialog: (choose(dialog.teacher, "Ada"), paint(user, dialog, Slot(0, 0))))
    (further,) = shown["search/trade-offs"].buttons
    user.click(further)
    assert banner(user).label.text().endswith("Broken wishes go from 0 to 1.")
    assert "search/trade-offs" not in shown
