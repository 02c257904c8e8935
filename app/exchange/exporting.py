"""Exporting the open school: choose a format and a place, then see what the format could not hold."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QProgressBar,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from app import theme
from app.document import Document
from app.exchange.term import TermDialog
from app.jobs import JobSlot, in_percent
from app.widgets.file_dialogs import ask_where, beside, file_name
from app.widgets.messages import ReportView
from app.widgets.parts import run_dialog
from solver.model import InputError, Plan
from solver.words import N_, _
from storage import formats
from storage.formats import FORMATS, Format

_PURPOSES = {
    "xlsx": N_("A formatted sheet for each class, teacher and room."),
    "html": N_("A page for each class, teacher and room, for the school's site. They work on a phone."),
    "ical": N_("A calendar for each teacher and class, for phones, Outlook and Google Calendar."),
    "csv": N_("A row for each lesson, for other programs. It can be imported again."),
    "fet": N_("The school with its rules and timetable."),
    "asc": N_("Classes, courses and the timetable, without rules."),
    "untis": N_("The timetable as GPU001, which many school systems read."),
    "untis-set": N_("A new folder with the timetable, lessons, classes, teachers, rooms and subjects."),
    "xhstt": N_("The school with its rules and timetable, for researchers' solvers."),
}
"""The formats on offer, in order, and what each is for."""


def export_file(parent: QWidget | None, document: Document) -> None:
    run_dialog(ExportDialog(parent, document))


class ExportDialog(QDialog):
    """The export dialog. It stays open after an export, to report on it and to allow another."""

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Export"))
        self.setMinimumWidth(600)
        self._document = document
        self._job = JobSlot(self)
        self._target = beside(document) / "-"
        self._formats = {format.name: format for format in FORMATS}
        self._group = QButtonGroup(self)
        self.choices: dict[str, QRadioButton] = {}
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        for name, purpose in _PURPOSES.items():
            self.choices[name] = choice = QRadioButton(_(self._formats[name].title))
            choice.setAccessibleDescription(_(purpose))
            self._group.addButton(choice)
            detail = theme.label(_(purpose), "muted")
            detail.setContentsMargins(24, 0, 0, 6)
            layout.addWidget(choice)
            layout.addWidget(detail)
        self.choices["xlsx"].setChecked(True)
        self.report = ReportView()
        self.report.tell(_("Choose a format. What it cannot hold is listed here afterwards."))
        self.report.setMinimumHeight(130)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.leave = buttons.button(QDialogButtonBox.StandardButton.Close)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(_("Progress"))
        self.progress.hide()
        self.confirm = buttons.addButton(_("Export…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setDefault(True)
        self._show_folder = buttons.addButton(_("Show the folder"), QDialogButtonBox.ButtonRole.HelpRole)
        self._show_folder.setEnabled(False)
        self._show_folder.clicked.connect(self._open_folder)
        buttons.accepted.connect(self._export)
        buttons.rejected.connect(self.reject)
        layout.addWidget(self.report, 1)
        layout.addWidget(self.progress)
        layout.addSpacing(8)
        layout.addWidget(buttons)

    @property
    def busy(self) -> bool:
        return self._job.running

    def reject(self) -> None:
        """Close the dialog. While an export runs, cancel that instead and stay open to report."""
        if self.busy:
            self._job.stop()
        else:
            super().reject()

    def _export(self) -> None:
        format = next(self._formats[name] for name, choice in self.choices.items() if choice.isChecked())
        try:
            if format.name == "ical" and not self._ask_term():
                return
        except InputError as error:
            self.report.refuse(str(error))
            return
        path = ask_where(self, self._target.with_name(self._suggested(format)), _(format.title))
        if path is None:
            return
        plan, self._target = self._plan(format), path
        self.confirm.setEnabled(False)
        self.report.tell(_("Writing {name}…").format(name=path.name))
        self.leave.setText(_("Cancel"))
        self.progress.setValue(0)
        self.progress.show()
        work = in_percent(lambda progress: formats.write(plan, path, format, progress=progress))
        self._job.start(work, self._written, self.progress.setValue, self._failed)

    def _plan(self, format: Format) -> Plan:
        """What is being looked at. A format with dates has all versions, whichever of them that is."""
        document = self._document
        return document.original if format.dated and not document.scenario else document.plan

    def _suggested(self, format: Format) -> str:
        if format.name == "untis":
            return "GPU001.TXT"
        name = file_name(self._document.school.info.name) or _("Timetable")
        return name + format.endings[0] if format.endings else f"{name.replace('.', '')} Untis"

    def _ask_term(self) -> bool:
        """Ask for the term's dates, which are kept with the school as one undo step."""
        from storage.formats.calendars import check_clock_times

        plan = self._plan(self._formats["ical"])
        check_clock_times(plan)
        if accepted := run_dialog(dialog := TermDialog(self, plan.school)):
            self._document.edit_settings(_("Set the term dates"), term=dialog.term())
        return accepted

    def _written(self, left_out: tuple[str, ...] | None) -> None:
        self._done()
        if left_out is None:
            self.report.tell(_("Cancelled. Nothing was written."))
            return
        self._show_folder.setEnabled(True)
        path, text = self._target, _("Saved {name}.")
        if path.suffix.lower() in (".html", ".ics"):
            text = _("Saved {name}, and the folder {folder} beside it.")
        self.report.tell(text.format(name=path.name, folder=path.stem), (_("Not carried over:"), left_out))

    def _failed(self, error: Exception) -> None:
        self._done()
        self.report.refuse(str(error))
        if not isinstance(error, InputError):
            raise error

    def _done(self) -> None:
        self.confirm.setEnabled(True)
        self.leave.setText(_("Close"))
        self.progress.hide()

    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._target.parent))
