"""The Cover tab: who is away on one date, the lessons that this touches, and the choices for each."""

from collections.abc import Callable
from datetime import date, timedelta

from PySide6.QtCore import QDate, QSignalBlocker, Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QMenu, QPushButton, QStackedWidget

from app import icons, theme
from app.cover.absences_panel import AbsencesPanel
from app.cover.choices_panel import ChoicesPanel, on_enter
from app.cover.counts_dialog import CountsDialog
from app.cover.day_table import DayTable
from app.cover.diary import Diary
from app.exchange.term import TermDialog
from app.printing.cover import notices
from app.printing.listings_dialog import ListingsDialog
from app.session.session import Session
from app.widgets.dates import date_edit, date_of
from app.widgets.messages import Notice
from app.widgets.parts import Panel, column, icon_button, push_button, row, run_dialog, splitter
from solver.cover import wording
from solver.cover.day import CoverDay
from solver.model import InputError
from solver.words import _
from storage.cover_days import DatesNeeded
from storage.versions import position_on, versions


class CoverView(Panel):
    """The Cover tab. While cover cannot be worked on, a page says why in place of the day."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.diary = diary = Diary(session, self)
        diary.go_to_school_day(date.today())
        self.date = date_edit(diary.date, _("Date"))
        self.date.setKeyboardTracking(False)
        self.date.setMinimumWidth(self.date.sizeHint().width() + 12)
        self.heading = theme.label("", "heading")
        self.version = theme.label("", "muted")
        self.change_dates = push_button(_("Change the term dates…"), self._set_term)
        self.absences, self.table, self.choices = AbsencesPanel(diary), DayTable(), ChoicesPanel(diary)
        self.summary = theme.label("", "heading", wrap=True)
        self.everything = QCheckBox(_("All lessons"))
        self.notice = Notice()
        self.propose = theme.styled(push_button(_("Propose cover"), diary.propose), "primary")
        self.propose.setToolTip(
            _("Find a teacher or a room for all that is open. What you have chosen stays.")
        )
        self.clear = push_button(_("Clear"), self._clear)
        self.clear.setToolTip(_("Take back all that is arranged for this date. The absences stay."))
        self.print_button = QPushButton(icons.icon("print"), _("Print"))
        self.obstacle = theme.label("", wrap=True)
        self.remedy = theme.styled(push_button("", lambda: self._remedy()), "primary")
        self._remedy: Callable[[], object] = self._set_term
        self._pages = QStackedWidget()
        self._lay_out()
        self.setFocusProxy(self.absences.name)

        self.date.dateChanged.connect(lambda: diary.go_to(date_of(self.date)))
        self.everything.toggled.connect(self._refill)
        self.table.selectionModel().selectionChanged.connect(lambda: self.choices.show_row(self.table.chosen))
        on_enter(self.table, self.choices.list.setFocus)
        self.absences.entered.connect(self.table.go_to_first)
        self.choices.decided.connect(self.table.go_to_open)
        diary.changed.connect(self._refill)
        diary.told.connect(self.notice.tell)
        diary.refused.connect(self.notice.warn)
        session.document.undo_group.indexChanged.connect(self._forget_news)

    def _lay_out(self) -> None:
        diary = self.diary
        back, on = (
            icon_button("left", _("The school day before")),
            icon_button("right", _("The next school day")),
        )
        back.clicked.connect(lambda: diary.go_to_school_day(diary.date - timedelta(1), -1))
        on.clicked.connect(lambda: diary.go_to_school_day(diary.date + timedelta(1)))
        menu = QMenu(self)
        menu.addAction(_("For the staff room…"), lambda: self._print(students=False))
        menu.addAction(_("For students…"), lambda: self._print(staff=False))
        menu.addAction(_("Both…"), self._print)
        self.print_button.setMenu(menu)
        term = push_button(_("Term dates…"), self._set_term)
        top = row(
            *(
                back,
                self.date,
                on,
                push_button(_("Today"), lambda: diary.go_to(date.today())),
                self.heading,
                self.version,
                None,
            ),
            *(term, push_button(_("Counts…"), lambda: run_dialog(CountsDialog(self, diary)))),
            self.print_button,
            margins=(10, 8, 10, 8),
        )
        middle = Panel()
        head = row(
            (self.summary, 1),
            self.change_dates,
            self.everything,
            self.clear,
            self.propose,
            margins=(10, 6, 10, 0),
        )
        middle.setLayout(column(head, (self.table, 1), row(self.notice, margins=(10, 0, 10, 0))))
        self._pages.addWidget(splitter((self.absences, 250, 0), (middle, 800, 1), (self.choices, 316, 0)))
        instead = Panel()
        self.obstacle.setAlignment(Qt.AlignmentFlag.AlignCenter)
        instead.setLayout(column(None, self.obstacle, row(None, self.remedy, None), None, None, spacing=14))
        self._pages.addWidget(instead)
        line = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Plain)
        line.setForegroundRole(QPalette.ColorRole.Mid)
        line.setFixedHeight(1)
        self.setLayout(column(top, line, (self._pages, 1), spacing=0))

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
        self.absences.name.setFocus()

    def go_to(self, when: date) -> None:
        """Show a date, with the first row that needs a decision selected."""
        self.diary.go_to(when)
        self.table.go_to_first()

    def print_notices(self) -> bool:
        """Open the day's notices for printing. Says whether there is a day to print."""
        if possible := self.print_button.isEnabled():
            self._print()
        return possible

    def _forget_news(self) -> None:
        self.notice.tell("")

    def _refill(self) -> None:
        if not self.isVisible():
            return
        with QSignalBlocker(self.date):
            self.date.setDate(QDate(*self.diary.date.timetuple()[:3]))
        day = self._workable_day()
        self._pages.setCurrentIndex(int(day is None))
        self.print_button.setEnabled(day is not None and day.day is not None)
        self.heading.setText(wording.week_text(day) if day else "")
        self.version.setText(self._version_text())
        if day is None:
            return
        self.absences.show_day(day)
        with QSignalBlocker(self.table.selectionModel()):
            self.table.show_day(day, self.everything.isChecked())
        self.table.viewport().update()
        self.choices.show_row(self.table.chosen)
        closed = day.day is None
        self.summary.setText(self.diary.days.why_no_school(day.date) if closed else wording.summary([day]))
        self.change_dates.setVisible(closed)
        for widget in (self.everything, self.propose):
            widget.setVisible(not closed)
        self.notice.hint(
            wording.unplaced_text(day)
            or wording.teacherless_text(day)
            or _("Cover is for this date only. The weekly timetable stays as it is.")
        )
        self.propose.setEnabled(bool(day.stale) or any(one.open for one in day.meetings))
        self.clear.setEnabled(day.date in day.cover.by_day)

    def _version_text(self) -> str:
        """Which of several versions is in force on the date. The toolbar may name another."""
        plan = self.session.document.original
        dates = versions(plan)[position_on(plan, self.diary.date)].dates
        return _("Version in force: {dates}").format(dates=dates) if plan.school.info.changeovers else ""

    def _workable_day(self) -> CoverDay | None:
        """The day, unless something stands in the way. The other page then says what."""
        document = self.session.document
        if not (document.original.timetable.placements or document.original.school.cover):
            text = _(
                "Cover is for a timetable that is in use: who takes a lesson when its teacher is ill. "
                "Make the timetable first."
            )
            self._stand_in(text, _("Go to the timetable"), self.session.timetable_wanted.emit)
        elif document.scenario:
            text = _("Cover belongs to the timetable that is in force, and not to a scenario.")
            self._stand_in(text, _("Switch to the original"), lambda: document.switch(None))
        else:
            try:
                return self.diary.day
            except DatesNeeded as error:
                self._stand_in(str(error), _("Set the term dates…"), self._set_term)
            except InputError as error:
                self._stand_in(str(error), _("Go to the timetable"), self.session.timetable_wanted.emit)
        return None

    def _stand_in(self, text: str, verb: str, remedy: Callable[[], object]) -> None:
        self.obstacle.setText(text)
        self.remedy.setText(verb)
        self._remedy = remedy

    def _set_term(self) -> None:
        document = self.session.document
        if run_dialog(dialog := TermDialog(self, document.original.school)):
            try:
                if document.scenario:
                    document.switch(None)
                document.edit_settings(_("Set the term dates"), term=dialog.term())
            except InputError as error:
                self.notice.warn(str(error))
            self.diary.go_to_school_day(self.diary.date)

    def _clear(self) -> None:
        day = self.diary.day
        self.diary.take_back(_("Clear the day's cover"), day.cover.by_day.get(day.date, ()))

    def _print(self, staff: bool = True, students: bool = True) -> None:
        listings = notices(self.diary.day, staff=staff, students=students)
        run_dialog(ListingsDialog(self.session.document, listings, self))
