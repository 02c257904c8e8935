from PySide6.QtWidgets import QMenu

from solver.model import Slot
from solver.search.fill import METHODS
from tests.schools import Sketch


def test_the_menu_fills_by_the_chosen_method_in_one_undo_step(user):
    sketch = Sketch(days=2, periods=3)
    lessons = sketch.course("7A", "Ada", [1, 1, 1])
    window = user.start(sketch.plan).window
    window.preferences.improve_after_fill = False
    menu = next(menu for menu in window.findChildren(QMenu) if "another method" in menu.title())
    menu.aboutToShow.emit()
    entries = {action.text().split("\t")[0]: action for action in menu.actions() if "\t" in action.text()}
    assert len(entries) == len(METHODS) - 1
    entries["First fit"].trigger()
    assert not menu.isEnabled()
    user.settle()
    assert [user.where(lesson).start for lesson in lessons] == [Slot(0, period) for period in range(3)]
    window.commands["undo"].trigger()
    assert not user.desk.plan.placed()
