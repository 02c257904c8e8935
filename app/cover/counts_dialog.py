"""How much each teacher has covered between two dates."""

from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QWidget

from app import theme
from app.cover.diary import Diary
from app.diagnosis.table import Table, TableColumn
from app.printing.cover import counts_listing
from app.printing.listings_dialog import ListingsDialog
from app.widgets.dates import date_edit, date_of
from app.widgets.file_dialogs import ask_where, beside, file_name
from app.widgets.messages import Notice
from app.widgets.parts import column, push_button, row, run_dialog
from solver.cover.counts import COLUMNS, Count, counts
from solver.model import InputError
from solver.words import _


class CountsDialog(QDialog):
    """The table of counts, with its range of dates. It opens on all the dates that have cover."""

    def __init__(self, parent: QWidget | None, diary: Diary) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Cover counts"))
        self.resize(760, 560)
        self._document, self._school = diary.document, diary.document.original.school
        dates = self._school.cover.by_day or [diary.date]
        self.first, self.last = date_edit(min(dates), _("First day")), date_edit(max(dates), _("Last day"))
        self.table = Table[Count](_("Cover counts"))
        self.notice = Notice()
        self.notice.hint(_("All counts are in periods. Click a heading to sort."))
        self.export_button = push_button(_("&Export…"), self._export)
        buttons = (
            push_button(_("&Print…"), self._print),
            self.export_button,
            push_button(_("Close"), self.reject),
        )
        top = row(theme.label(_("From")), self.first, theme.label(_("to")), self.last, None)
        self.setLayout(column(top, self.table, row((self.notice, 1), *buttons), margins=(12, 12, 12, 10)))
        for edit in (self.first, self.last):
            edit.dateChanged.connect(self._refill)
        self._refill()
        self.table.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def _refill(self) -> None:
        self.last.setMinimumDate(self.first.date())
        columns = [
            TableColumn[Count](_(title), attrgetter(name), 135, centred=name != "name")
            for name, title in COLUMNS
        ]
        self.table.show_rows(counts(self._school, date_of(self.first), date_of(self.last)), columns)

    def _print(self) -> None:
        listing = counts_listing(self._school, date_of(self.first), date_of(self.last))
        run_dialog(ListingsDialog(self._document, [listing], self))

    def _export(self) -> None:
        from storage.formats.cover_counts import write_counts

        name = file_name(f"{self._school.info.name} {self.windowTitle()}")
        if path := ask_where(self, beside(self._document) / f"{name}.xlsx", _("Excel workbook")):
            try:
                write_counts(self._school, path, date_of(self.first), date_of(self.last))
                self.notice.tell(_("Saved as {path}.").format(path=path))
            except InputError as error:
                self.notice.warn(str(error))
