import time
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from app.document import Document
from app.exchange.importing import ImportDialog
from app.jobs import patiently
from app.quality.order import as_scenarios, differing
from app.quality.side_by_side import SideBySide
from app.quality.wording import gains
from solver.model import Placement, Plan, Slot
from solver.quality.figures import figures
from solver.search import improve
from solver.search.job import Outcome, Progress
from storage import formats
from tests.app.quality.staffroom import ADA


def banner(user):
    return user.session.banners.shown["search"]


def with_options(user, fill_in):
    def answer():
        fill_in(dialog := QApplication.activeModalWidget())
        dialog.accept()

    QTimer.singleShot(0, answer)
    user.window.commands["improve-options"].trigger()
    user.settle()


def test_improve_says_what_got_better_and_leaves_its_curve(user, gappy, by_steps):
    user.start(gappy.plan).click_tool("improve")
    assert "Better: Teachers' gaps 4 to 0." in banner(user).label.text() and user.steps == 1
    curve = user.space.quality.curve
    assert curve.isVisible() and "Cost of minor aims: 2 → 0" in curve.accessibleDescription()
    user.click_tool("improve")
    assert (banner(user).label.text(), user.steps) == (
        "Nothing better was found. No better timetable exists.",
        1,
    )


def test_the_options_reach_the_search(user, gappy, by_steps):
    def fill_in(dialog):
        dialog.whose.setCurrentText(ADA)
        dialog.seconds.setCurrentText("5 minutes")
        dialog.limited.click()
        dialog.most_moves.setValue(1)

    with_options(user.start(gappy.plan), fill_in)
    own, (request,) = set(gappy.school.lessons_of(user.named(ADA))), by_steps
    assert (request.only, round(request.seconds, -1), request.most_moves) == (own, 300, 1)
    assert "Moved 1 lesson. Better: Teachers' gaps 4 to 1." in banner(user).label.text()
    assert own.issuperset(differing(gappy.plan, user.session.plan))


def test_a_timetable_that_is_all_pins_moves_only_when_asked_and_stays_pinned(user, gappy, by_steps):
    plan = gappy.plan.moved({key: replace(where, pinned=True) for key, where in gappy.placements.items()})
    user.start(plan).press("F6")
    assert "is pinned" in banner(user).label.text() and not by_steps
    user.click(banner(user).buttons[0])
    assert "gaps 4 to 0" in banner(user).label.text() and len(user.session.plan.pins()) == 5


def test_the_import_of_a_solved_fet_file_can_keep_only_its_permanent_locks(qtbot, gappy, tmp_path):
    gappy.place(fixed := min(gappy.placements), 0, 0, pinned=True)
    formats.write(gappy.plan, path := tmp_path / "solved.fet")
    qtbot.addWidget(dialog := ImportDialog(None, path, formats.format_of(path)))
    qtbot.waitUntil(lambda: not dialog.busy)
    assert len(dialog.plan().pins()) == 5 and "4 lessons" in dialog.unpin.text()
    dialog.unpin.click()
    assert list(dialog.plan().pins()) == [fixed]


def test_runners_up_are_in_the_file_until_they_are_undone(qapp, gappy, tmp_path):
    formats.write(gappy.plan, path := tmp_path / "school.weekloom")
    best, other = (gappy.plan.moved({max(gappy.placements): Placement(Slot(0, period))}) for period in (0, 1))
    outcome = Outcome(timetable=best.timetable, complete=True, problems=(), others=(other.timetable,))
    document = Document.open(path)
    document.edit_and_branch("Improve", best, as_scenarios(gappy.school, outcome, ()), patiently)
    saved = formats.read(path)
    document.undo_stack.undo()
    document.close()
    assert (saved.plan, [one.plan for one in saved.scenarios]) == (best, [other])
    assert not formats.read(path).scenarios


def test_with_only_pins_placed_improve_points_to_fill(user, gappy):
    user.start(Plan(gappy.school).moved({min(gappy.placements): Placement(Slot(0, 0), (), True)})).press("F6")
    assert [button.text() for button in banner(user).buttons] == ["Fill"] and user.steps == 0


def test_stop_keeps_the_best_and_its_runners_up_which_can_be_told_apart(user, gappy, monkeypatch):
    last = sorted(gappy.placements)[1]
    best, second = (gappy.plan.moved({last: Placement(Slot(0, period))}) for period in (1, 2))

    def endless(plan, request, progress, stop):
        progress(Progress(5, 5, 0.0, 1.0, 2.0))
        while not stop():
            time.sleep(0.005)
        return Outcome(timetable=best.timetable, complete=True, problems=(), others=(second.timetable,))

    monkeypatch.setattr(improve, "improve", endless)
    user.start(gappy.plan).session.search.trace.changed.connect(user.session.search.stop)
    with_options(user, lambda dialog: dialog.keep.setValue(3))
    document, text = user.session.document, banner(user).label.text()
    assert text.startswith("Stopped. Moved 1 lesson.") and "Kept 1 other timetable" in text
    (kept,) = document.scenarios
    assert (document.plan, kept.plan, document.is_overtaken(kept.id)) == (best, second, False)
    document.undo_stack.undo()
    assert (document.plan, document.scenarios) == (gappy.plan, ())
    document.undo_stack.redo()

    dialog = SideBySide(user.window, user.space.comparer)
    user.qtbot.waitUntil(lambda: dialog.table.item(3, 1) is not None)
    cells = [dialog.table.item(3, column) for column in (0, 1)]
    assert [(cell.text(), cell.font().bold()) for cell in cells] == [("1", True), ("2", False)]
    dialog.table.setCurrentCell(0, 1)
    dialog.compare.click()
    user.settle()
    assert (document.plan, user.space.tab.key) == (second, "compare")
    assert list(user.space.comparer.comparison.differences) == [last]


def test_what_was_traded_away_is_said_too(gappy):
    good = figures(gappy.plan)
    before = replace(good, cost=3.0, aims=(replace(good.aims[0], amount=1), *good.aims[1:]))
    assert gains(before, good, 2) == [
        "Moved 2 lessons.",
        "Better: Cost of wishes 3 to 0.",
        "In exchange: Teachers' gaps 1 to 4.",
    ]
