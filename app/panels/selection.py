"""The panel about the selection: the lesson, or while they are wanted, the ways to make room for it."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget

from app.grid.desk import Desk
from app.panels.lesson import LessonPanel
from app.panels.make_room import MakeRoomPanel


class SelectionPanel(QStackedWidget):
    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.lesson = LessonPanel(desk, actions)
        self.offers = MakeRoomPanel(desk)
        self.addWidget(self.lesson)
        self.addWidget(self.offers)
        desk.room_wanted.connect(self._offer)
        self.offers.closed.connect(self._explain)

    def _offer(self, lesson: int, day: int, period: int) -> None:
        self.setCurrentWidget(self.offers)
        self.offers.open(lesson, day, period)

    def _explain(self) -> None:
        self.setCurrentWidget(self.lesson)
