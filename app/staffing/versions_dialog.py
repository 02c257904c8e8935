"""The list of the school's versions, in which one can be opened, given another date or removed."""

from collections.abc import Callable
from datetime import date

from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from app import icons, theme
from app.document import Document
from app.session.session import Session
from app.widgets.dates import date_edit, date_of
from app.widgets.form_dialog import FormDialog
from app.widgets.messages import Notice
from app.widgets.parts import column, push_button, row, run_dialog
from solver.model import InputError
from solver.words import _
from storage import versions


class VersionsDialog(QDialog):
    """A dialog with a row for each version. What it changes is an undo step of the original."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Versions"))
        self._session, self._document = session, session.document
        self.list = QListWidget()
        self.list.setAccessibleName(_("Versions"))
        self.notice = Notice()
        self.notice.hint(_("To add a version, adopt a scenario from a date."))
        self.look = push_button(_("&Look at it"), self._look)
        self.look.setDefault(True)
        self.compare = push_button(_("&Compare with the one before"), lambda: self._look("compare"))
        self.print = push_button(_("&Print its notice…"), lambda: self._look("change-list"))
        self.redate = push_button(_("Change its first &day…"), self._redate)
        self.remove = push_button(_("&Remove"), self._remove)
        buttons = column(self.look, self.compare, self.print, self.redate, self.remove, None)
        foot = row((self.notice, 1), push_button(_("Close"), self.reject), spacing=10)
        body = row((self.list, 1), buttons, spacing=10)
        self.setLayout(column((body, 1), foot, margins=(16, 16, 16, 12), spacing=10))
        self.resize(760, 380)
        self.list.currentRowChanged.connect(self._follow)
        self.list.doubleClicked.connect(lambda: self._look())
        self._refill(self._document.position)

    def _refill(self, position: int) -> None:
        self.list.clear()
        for number, one in enumerate(versions.versions(self._document.original)):
            title = one.title or _("The only version")
            self.list.addItem(
                _("{title} (in force today)").format(title=title) if one.holds(date.today()) else title
            )
            self.list.item(number).setIcon(icons.icon("history" if one.last_day else "school", "muted"))
        self.list.setCurrentRow(min(position, self.list.count() - 1))

    def _follow(self, position: int) -> None:
        for button in self.compare, self.print:
            button.setEnabled(position > 0)
        self.remove.setEnabled(self.list.count() > 1)

    def _tried(self, work: Callable[[], None]) -> bool:
        try:
            work()
        except InputError as error:
            self.notice.warn(str(error))
            return False
        return True

    def _look(self, command: str = "") -> None:
        if self._tried(lambda: self._document.look_at(self.list.currentRow())):
            self.accept()
            if command:
                self._session.commands[command].trigger()

    def _redate(self) -> None:
        if run_dialog(_DateDialog(self, self._document, position := self.list.currentRow())):
            self._refill(position)
            self.notice.tell(_("The date is changed. Undo takes it back."))

    def _remove(self) -> None:
        document, position = self._document, self.list.currentRow()
        gone = versions.versions(document.original)[position]

        def remove() -> None:
            plan = versions.removed(document.original, position)
            document.back_up()
            document.switch(None)
            document.edit(_("Remove the version “{title}”").format(title=gone.title), plan)

        if self._tried(remove):
            self._refill(max(0, position - 1))
            text = _("Removed “{title}”. The version before it now has its days. Undo brings it back.")
            if position == 0:
                text = _("Removed “{title}”. Undo brings it back.")
            self.notice.tell(text.format(title=gone.title))


class _DateDialog(FormDialog):
    """The dialog that corrects a version's first day."""

    def __init__(self, parent: QWidget, document: Document, position: int) -> None:
        super().__init__(parent, _("Change the first day"), _("Change"))
        self._document, self._position = document, position
        version = versions.versions(document.original)[position]
        self.date = date_edit(version.shown_first_day or version.last_day or date.today(), _("First day"))
        self.lay_out(row(theme.label(_("In force from")), self.date, None))
        self.setMinimumWidth(480)

    def submit(self) -> bool:
        plan = versions.redated(self._document.original, self._position, date_of(self.date))
        self._document.switch(None)
        self._document.edit(_("Change a version's first day"), plan)
        return True
