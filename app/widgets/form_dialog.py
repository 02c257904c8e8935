"""The frame of the dialogs that hold a form."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QWidget

from app.widgets.dates import take_dates
from app.widgets.messages import Notice
from app.widgets.parts import column, row
from solver.model import InputError
from solver.words import _


class FormDialog(QDialog):
    """A dialog around a form. It stays open, and says why, while `submit` refuses what was entered."""

    def __init__(self, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.notice = Notice()
        self._buttons = QDialogButtonBox()
        self._cancel = self._buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        self._go = self._buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def lay_out(self, body: QLayout) -> None:
        foot = row((self.notice, 1), self._buttons, spacing=10)
        self.setLayout(column((body, 1), foot, margins=(16, 16, 16, 12), spacing=10))
        self._go.setDefault(True)

    def end_tabs_at(self, last: QWidget) -> None:
        """Have Tab reach the buttons after a field that was added late."""
        self.setTabOrder(last, self._go)
        self.setTabOrder(self._go, self._cancel)

    def submit(self) -> bool:
        """Act on what was entered, and say whether that worked. May raise `InputError`."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            take_dates(self)
            if self.submit():
                super().accept()
        except InputError as error:
            self.notice.warn(str(error))
