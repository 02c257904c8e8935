import threading
from unittest.mock import Mock

import pytest
from PySide6.QtCore import Qt

from app.printing.pdf import make_notice_pdf
from solver.model import InputError, Placement, Plan, Slot
from solver.rules.check import check
from solver.search import repair as repairing
from solver.staffing.notice import Notice
from storage import formats, user_data
from tests.app.staffing.department import answer, banner, change, choose, department, teachers
from tests.pdf_geometry import page_texts


def sound(plan):
    return not plan.unplaced() and not any(problem.severity.breaks_must for problem in check(plan))


def leaves(name):
    return lambda dialog: choose(dialog.teacher, name)


def test_a_teacher_leaves_from_the_menu_to_the_printed_list_and_adoption(user, tmp_path, qtmodeltester):
    start, path = department().plan, tmp_path / "school.weekloom"
    formats.write(start, path)
    user.start().window.files.open(path)
    user.settle()
    change(user, "leaves", leaves("Ada"))
    document = user.session.document
    assert "Scenario “Ada leaves”" in user.window.windowTitle()
    assert banner(user).label.text().startswith("Repaired by moving 1 lesson")
    assert sorted(teachers(user, "7A")[0] + teachers(user, "7B")[0]) == ["Bo", "Cy"]
    assert sound(tried := document.plan)
    saved = formats.read(path)
    assert (saved.plan, saved.scenarios[0].plan) == (start, tried)

    user.click(banner(user).buttons[0])
    view = user.space.pages["compare"]
    qtmodeltester.check(view.affected)
    assert [view.totals[key].figure.text() for key in ("moved", "restaffed", "unstaffed")] == ["1", "2", "0"]
    assert [view.affected.index(0, column).data() for column in range(3)] == ["Ada (leaves)", "2", "2 → 0"]
    user.click(user.row(view.table, 0))
    assert [entry.text.count("Ada → ") for entry in view.changes.rows.rows] == [1, 1]

    answer(user, lambda: user.click_tool("adopt"), "Adopt", lambda dialog: dialog.instead.click())
    assert (document.scenario, formats.read(path).plan, user.steps) == (None, tried, 1)

    def save(dialog):
        user.qtbot.waitUntil(dialog.save_button.isEnabled, timeout=30_000)
        dialog.save(tmp_path / "changes.pdf")

    answer(user, banner(user).buttons[0].click, "Close", save)
    pages = page_texts((tmp_path / "changes.pdf").read_bytes())
    assert len(pages) == len(view.affected.rows)  # The notice stands in for the leaver's page.
    assert any("with Bo instead of Ada" in page and "Timetable changes" in page for page in pages)
    assert not any("DRAFT" in page for page in pages)
    user.press("Ctrl+Z")
    assert (formats.read(path).plan, [one.name for one in document.scenarios]) == (start, ["Ada leaves"])


def test_what_nobody_can_take_is_hired_and_then_suggested_to_the_newcomer(user):
    user.start(department().plan)
    change(user, "leaves", leaves("Di"))
    assert "Hire 1 period of Art" in banner(user).label.text()
    answer(
        user, banner(user).buttons[0].click, "Make the change", lambda dialog: dialog.newcomer.setText("Eve")
    )
    answer(user, banner(user).buttons[0].click, "Make the change")
    assert teachers(user, "7B")[1] == ["Eve"]
    assert [one.name for one in user.session.document.scenarios] == ["Di leaves"]


def test_a_course_left_without_a_teacher_is_not_forgotten(user):
    user.start(department().plan)
    problems = user.space.panels["problems"].list
    change(user, "leaves", leaves("Di"))
    user.press("F8")
    user.settle()
    assert banner(user).label.text() == "No lesson had to move. 1 course has no teacher."
    (entry,) = problems.rows.rows
    assert entry.heading == "No teacher" and "Nobody teaches Art (7B)." in entry.text
    user.click(banner(user).buttons[1])
    assert user.space.tab.key == "staffing"
    user.session.document.switch(None)
    user.settle()
    assert not problems.rows.rows


def lose_monday(dialog):
    choose(dialog.teacher, "Di")
    dialog.slots.painted.emit(frozenset(Slot(0, period) for period in range(3)), 1)


def test_repair_names_the_pin_in_the_way_and_moves_it_only_when_told(user):
    user.start(start := department(pinned=True).plan)
    change(user, "away", lambda dialog: (lose_monday(dialog), dialog.moves_pins.click()))
    assert "A pin is in the way: Art (7B, Di) on Monday 3." in banner(user).label.text()
    assert user.session.plan.timetable == start.timetable
    notice = Notice(start.moved(dict.fromkeys(start.placed())), user.session.plan)
    assert "DRAFT" in page_texts(make_notice_pdf(notice, start.school.info.printing, []).data)[0]
    user.click(banner(user).buttons[0])
    assert sound(user.session.plan)
    assert all(where.pinned for where in user.session.plan.placed().values())
    assert user.session.document.scenario.name == "Di loses Monday"


def test_repair_shows_progress_locks_the_school_and_can_be_stopped(user, monkeypatch):
    real, asked = repairing.repair, threading.Event()

    def slow(plan, request, progress, stop):
        progress(repairing.Progress(0, 3, None, 0.0))
        while not stop():
            asked.wait(0.01)
        return real(plan, request, progress, stop)

    monkeypatch.setattr(repairing, "repair", slow)
    window = user.start(department().plan).window
    window.commands["repair"].trigger()
    user.qtbot.waitUntil(lambda: "3 without a place" in window.progress.label.text())
    assert not window.commands["leaves"].isEnabled()
    assert not window.chooser.list.isVisible()
    user.click_tool("stop")
    assert banner(user).label.text().startswith("Stopped.")


def replace(dialog):
    choose(dialog.teacher, "Ada")
    dialog.newcomer.setText("<b>A&B</b>")


def cut_hours(dialog):
    choose(dialog.teacher, "Ada")
    dialog.contract.setValue(1)


def swap(dialog):
    choose(dialog.one, "Ada")
    choose(dialog.other, "Cy")
    for ticks in dialog.lists:
        ticks.tick([ticks.item(0).data(Qt.ItemDataRole.UserRole)])


@pytest.mark.parametrize(
    ("key", "fill", "name", "result"),
    [
        ("replaced", replace, "<b>A&B</b> replaces Ada", {"7A": [["<b>A&B</b>"]]}),
        ("hours", cut_hours, "Ada has 1 period", {"7A": [["Ada"]], "7B": [["Bo"], ["Di"]]}),
        ("swap", swap, "Ada swaps with Cy", {"7A": [["Cy"]], "8B": [["Ada"]]}),
    ],
)
def test_a_change_is_tried_in_a_scenario_of_its_own(user, key, fill, name, result):
    document = user.start(start := department().plan).session.document
    assert change(user, key, fill) == ""
    assert (document.scenario.name, document.original) == (name, start)
    assert {group: teachers(user, group) for group in result} == result
    assert sound(document.plan)


def test_a_room_closes_in_the_original_and_rooms_are_assigned(user):
    def close(dialog):
        choose(dialog.room, "Studio")
        dialog.in_scenario.click()

    document = user.start(department().plan).session.document
    change(user, "room-closes", close)
    (art,) = document.plan.lessons_of(user.named("Hall"))
    assert (document.scenarios, user.start_of(art)) == ((), (0, 2))
    document.edit("No room", document.plan.moved({art: Placement(Slot(0, 2))}))
    user.window.commands["assign-rooms"].trigger()
    user.settle()
    assert user.where(art).rooms == (user.named("Hall"),)


@pytest.mark.parametrize(
    ("key", "refusal"), [("joins", "needs a name"), ("away", "Paint"), ("swap", "Tick"), ("hours", "nothing")]
)
def test_an_empty_form_is_refused_and_leaves_no_scenario(user, key, refusal):
    user.start(department().plan)
    assert refusal in change(user, key)
    assert (user.session.document.scenarios, user.steps) == ((), 0)


def test_the_chooser_makes_and_switches_and_the_grid_marks_what_differs(user):
    window = user.start(department().plan).window
    chooser, document = window.chooser.list, user.session.document
    answer(user, lambda: choose(chooser, "New scenario…"), "OK", lambda dialog: dialog.name.setText("Plan B"))
    assert (chooser.currentText(), window.menus.toolbar.property("scenario")) == ("Plan B", True)
    (lesson,) = user.session.lessons_of(user.session.chosen)
    user.drag(user.card(lesson), user.slot(1, 2))
    marked = user.grid.grab().toImage()
    window.commands["mark-changes"].trigger()
    assert user.grid.grab().toImage() != marked
    choose(chooser, "Original")
    assert (user.start_of(lesson), window.commands["undo"].isEnabled()) == ((0, 0), False)
    assert not window.menus.toolbar.property("scenario")
    choose(chooser, "Plan B")
    answer(user, window.commands["rename-scenario"].trigger, "OK", lambda dialog: dialog.name.setText("C"))
    assert (chooser.currentText(), user.start_of(lesson), document.undo_stack.count()) == ("C", (1, 2), 1)


def test_discarding_asks_and_so_does_adopting_over_later_edits(user):
    commands, document = user.start(department().plan).window.commands, user.session.document
    document.branch("Plan B")
    document.switch(None)
    document.edit("Clear", later := document.plan.moved(dict.fromkeys(document.plan.placed())))
    document.switch(document.scenarios[0].id)
    warnings = []
    answer(user, commands["adopt"].trigger, "Cancel", lambda dialog: warnings.append(dialog.notice.text()))
    assert "takes those changes back" in warnings[0]
    answer(user, commands["discard"].trigger, "Cancel")
    assert document.scenario.name == "Plan B"
    answer(user, commands["discard"].trigger, "Discard")
    assert (document.scenarios, document.plan) == ((), later)


def test_discarding_says_when_there_is_no_backup(user, tmp_path, monkeypatch):
    discard, asked = user.start(department().plan).window.commands["discard"].trigger, []
    user.session.document.save_as(tmp_path / "school.weekloom")
    user.session.document.branch("Plan B")
    answer(user, discard, "Cancel", lambda question: asked.append(question.text()))
    monkeypatch.setattr(user_data, "back_up", Mock(side_effect=InputError("The disk is full.")))
    answer(user, discard, "Cancel", lambda question: asked.append(question.text()))
    assert ["No backup" in text for text in asked] == [False, True]


def test_every_tab_follows_a_switch_to_another_school(user):
    document = user.start(department().plan).session.document
    document.branch("Empty")
    document.edit("Replace", Plan())
    for key in ("master", "school-data", "rules", "staffing", "compare", "week"):
        user.space.show_tab(key)
        for scenario, teachers_there in ((None, 4), (document.scenarios[0].id, 0)):
            document.switch(scenario)
            user.settle()
            user.window.grab()
            assert len(user.session.school.teachers) == teachers_there
