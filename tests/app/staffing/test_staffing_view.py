import pytest
from PySide6.QtTest import QTest

from app.staffing.staff_model import LOAD
from tests.app.staffing.department import department, teachers


@pytest.fixture
def view(user):
    user.start(department().plan).space.show_tab("staffing")
    user.settle()
    return user.space.pages["staffing"]


def card(user, view, name, number=0):
    places = view.table.cards_in(view.table.staff.row_of(user.named(name)))
    return user.on(view.table.viewport(), list(places.values())[number].center())


def row(user, view, name):
    return user.row(view.table, view.table.staff.row_of(user.named(name)))


def loads(view):
    model = view.table.staff
    return {one.name: model.index(number, LOAD).data() for number, one in enumerate(model.rows)}


def test_a_held_course_says_what_a_drop_would_mean_and_the_drop_is_one_step(user, view):
    user.hold(card(user, view, "Ada"), row(user, view, "Di"))
    assert "Di: not qualified" in view.notice.text()
    user.move(row(user, view, "Bo"))
    assert view.notice.text() == "Bo: qualified, 0 periods to spare, 1 lesson would clash."
    assert user.steps == 0
    user.release()
    assert (teachers(user, "7A"), user.steps) == ([["Bo"]], 1)
    assert (loads(view)["Ada"], loads(view)["Bo"]) == ("1 of 2", "3 of 3")
    user.press("Ctrl+Z")
    assert (loads(view)["Bo"], view.handover.picked) == ("2 of 3", None)


def test_the_keyboard_carries_a_course_and_escape_puts_it_back(user, view):
    user.click(row(user, view, "Ada"))
    user.press("Right", "Right", "Space", "Down", "Esc")
    assert (user.steps, view.handover.held) == (0, False)
    user.press("Space", "Down", "Down")
    assert view.notice.text() == "Cy: qualified, 0 periods to spare, no clash."
    user.press("Return")
    assert teachers(user, "7B") == [["Cy"], ["Di"]]


def test_a_course_goes_to_nobody_and_then_to_the_best_of_the_list(user, view):
    user.drag(card(user, view, "Di"), user.row(view.table, 0))
    assert (teachers(user, "7B")[1], loads(view)["No teacher"]) == ([], "1 period")
    user.click(card(user, view, "Ada", 1))
    assert [entry.heading for entry in view.takers.rows.rows] == ["Bo", "Cy", "Di"]
    user.drag(card(user, view, "Ada", 1), user.row(view.takers, 1))
    assert teachers(user, "7B")[0] == ["Cy"]
    user.click(user.row(view.takers, 0))
    user.click(view.give)
    assert (teachers(user, "7B")[0], user.steps) == (["Ada"], 3)


def test_a_drop_on_its_own_row_or_outside_changes_nothing(user, view):
    user.drag(card(user, view, "Ada"), row(user, view, "Ada"))
    user.drag(card(user, view, "Ada"), user.on(view.notice))
    assert (user.steps, view.handover.held) == (0, False)


def test_the_filter_finds_subjects_and_the_models_are_sound(user, view, qtmodeltester):
    qtmodeltester.check(view.table.staff)
    QTest.keyClicks(view.filter, "art")
    assert list(loads(view)) == ["No teacher", "Di"]
    user.click(card(user, view, "Di"))
    qtmodeltester.check(view.takers.rows)
