"""The frame of the editors' dialogs."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from app.editors.page import Notice
from solver.model import InputError
from solver.words import _


class FormDialog(QDialog):
    """It stays open, and says why, for as long as `submit` refuses what was entered."""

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
        foot = QHBoxLayout()
        foot.addWidget(self.notice, 1)
        foot.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.setSpacing(10)
        layout.addLayout(body, 1)
        layout.addLayout(foot)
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
            if self.submit():
                super().accept()
        except InputError as error:
            self.notice.warn(str(error))
