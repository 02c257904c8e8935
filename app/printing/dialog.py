"""The print dialog: settings beside a live preview of the very PDF that is saved or printed."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QCoreApplication, Qt, QTimer
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QFileDialog,
    QProgressBar,
    QProgressDialog,
    QSpinBox,
    QWidget,
)

from app import theme
from app.document import Document
from app.icons import icon
from app.jobs import JobSlot, in_percent
from app.printing.audience import Chosen, affected, candidates
from app.printing.options import Chooser, SettingsForm
from app.printing.page_template import printable_logo
from app.printing.pdf import LISTS, TITLES, Printed, Progress, make_notice_pdf, make_pdf
from app.printing.preview import PdfPreview, ask_for_printer, send
from app.widgets.file_dialogs import ask_where_pdf, beside
from app.widgets.parts import column, icon_button, push_button, row
from solver.model import InputError, Plan
from solver.model.history import with_info
from solver.model.publishing import Printout
from solver.staffing.notice import Notice
from solver.words import _, ngettext
from storage.versions import Version, versions

_SETTLE_MS = 150
"""A run of quick changes makes one preview."""
_LARGEST_LOGO = 20_000_000


class PrintDialog(QDialog):
    """The print dialog. When it closes, its settings and logo are kept with the school as one undo step."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print"))
        self._document = document
        self._logo = document.school.info.logo
        own = document.plan if document.scenario else document.original
        self._versions = versions(own) if own.school.info.changeovers else []
        self._baseline: Plan | None = None
        """What the plan that is being worked in is compared with, where that is not the usual."""
        self._notices: dict[int, Notice] = {}
        self._marked: Notice | None = None
        """The changes that the printout is about, if any."""
        self._job = JobSlot(self)
        self.printed: Printed | None = None
        """The PDF for the present settings, once it is made."""
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._start)
        self.form, self.chooser, self.preview = (
            SettingsForm(own.school, self._versions),
            Chooser(),
            PdfPreview(),
        )
        self.notice = theme.label(wrap=True)
        self.notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._notice_icon = theme.label()
        self.setLayout(
            row(self._settings_side(), (self._preview_side(), 1), margins=(11, 11, 11, 11), spacing=16)
        )
        self.setMinimumSize(max(900, self.minimumSizeHint().width()), self.minimumSizeHint().height())
        self.resize(1180, 680)
        if self._versions:
            self.form.version.setCurrentIndex(document.position)
        if self._versions or document.scenario:
            self.form.offer_notice()
        self.form.changed.connect(self.refresh)
        self.chooser.changed.connect(self.refresh)
        self.preview.turned.connect(self.page.stepBy)
        self.refresh()

    def refresh(self) -> None:
        """Make the PDF anew. The old page stays in view meanwhile."""
        self._drop_job()
        self.remove_logo.setEnabled(bool(self._logo))
        self.progress.setValue(0)
        self._show_state(None, busy=True)
        try:
            self._offer_names()
        except InputError as error:
            self._failed(error)
        else:
            self._timer.start()

    def show_notice(self, before: Plan | None) -> None:
        """Turn to the notice of what has changed since `before`. With `None` it is the next version's."""
        self._baseline = before
        self._notices.clear()
        if before is None:
            self.form.version.setCurrentIndex(self._document.position + 1)
        self.form.choose_notice()

    def save(self, path: Path) -> None:
        if self.printed:
            try:
                self.printed.save(path)
            except InputError as error:
                self._tell(str(error), "clash", "danger")
            else:
                self._tell_done(_("Saved as {path}.").format(path=path))

    def set_logo(self, path: Path | None) -> None:
        try:
            if path and path.stat().st_size > _LARGEST_LOGO:
                raise InputError(_("It is larger than 20 MB. Choose a smaller image."))
            self._logo = printable_logo(path.read_bytes()) if path else b""
        except (InputError, OSError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            text = _("{path} cannot be the logo. {reason}").format(path=path, reason=reason)
            self._tell(text, "clash", "danger")
        else:
            self.refresh()

    def done(self, result: int) -> None:
        self._drop_job()
        self._document.edit_settings(
            _("Change the print settings"), printing=self.form.settings(), logo=self._logo
        )
        super().done(result)

    def _settings_side(self) -> QWidget:
        self.choose_logo = push_button(_("Choose…"), self._ask_for_logo)
        self.remove_logo = push_button(_("Remove"), lambda: self.set_logo(None))
        self.form.rows.addRow(_("Logo"), row(self.choose_logo, self.remove_logo))
        self.form.rows.insertRow(2, self.chooser)
        self.setTabOrder(self.form.choices["printout"], self.form.version)
        self.setTabOrder(self.form.version, self.form.choices["printout"])
        self.setTabOrder(self.form.choices["printout"], self.chooser.search)
        self.form.setFixedWidth(max(330, self.form.minimumSizeHint().width()))
        return self.form

    def _preview_side(self) -> QBoxLayout:
        self.page = QSpinBox(minimum=1, maximum=1)
        self.page.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.page.setAccessibleName(_("Page"))
        self.page.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.page.setFixedWidth(56)
        self.page.valueChanged.connect(self._show_page)
        self._count = theme.label(role="muted")
        back, on = icon_button("left", _("Previous page")), icon_button("right", _("Next page"))
        back.clicked.connect(self.page.stepDown)
        on.clicked.connect(self.page.stepUp)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(140)
        self.cancel_button = push_button(_("Cancel"), self._cancel)
        self.again_button = push_button(_("Make the pages"), self.refresh)
        self.print_button = push_button(_("&Print…"), self._print)
        self.print_button.setIcon(icon("print"))
        self.save_button = theme.styled(push_button(_("&Save PDF…"), self._ask_where), "primary")
        making = self.progress, self.cancel_button, self.again_button
        leaving = push_button(_("Close"), self.reject), self.print_button, self.save_button
        bar = row(back, self.page, on, self._count, *making, None, *leaving, spacing=8)
        notice = row(self._notice_icon, (self.notice, 1), spacing=8)
        notice.setAlignment(self._notice_icon, Qt.AlignmentFlag.AlignTop)
        return column((self.preview, 1), notice, bar, spacing=8)

    def _plan(self) -> Plan:
        """The version or scenario to print, as the document has it."""
        return (
            self._versions[self.form.version.currentIndex()].plan if self._versions else self._document.plan
        )

    def _position(self) -> int:
        return self.form.version.currentIndex() if self._versions else self._document.position

    def _before(self) -> Plan | Version | None:
        """What came before that plan, if anything did."""
        document, position = self._document, self._position()
        if self._baseline and position == document.position:
            return self._baseline
        if document.scenario:
            return versions(document.original)[position]
        return self._versions[position - 1] if position else None

    def _offer_names(self) -> None:
        plan, printout, before = self._plan(), self.form.settings().printout, self._before()
        can_narrow = bool(before) and not self.form.wants_notice and printout not in LISTS
        self.chooser.affected.setVisible(can_narrow)
        self._marked = None
        if before and (self.form.wants_notice or (can_narrow and self.chooser.affected.isChecked())):
            notice = Notice(before if isinstance(before, Plan) else before.plan, plan)
            self._marked = self._notices.setdefault(self._position(), notice)
        elif self.form.wants_notice:
            self.chooser.offer({})
            raise InputError(_("This is the first version, so it changes nothing. Choose a later one."))
        names: dict[Chosen, str] = {}
        for kind in (Printout.CLASSES, Printout.TEACHERS) if self.form.wants_notice else (printout,):
            everyone = candidates(plan, kind)
            names |= (
                {one: everyone[one] for one in affected(self._marked, kind)} if self._marked else everyone
            )
        self.chooser.offer(names)

    def _start(self) -> None:
        plan, changes, settings = self._plan(), self._marked, self.form.settings()
        if self._versions:
            dates = plan.school.info.printing
            settings = replace(settings, valid_from=dates.valid_from, valid_until=dates.valid_until)
        plan, chosen = with_info(plan, printing=settings, logo=self._logo), self.chooser.chosen()
        scenario, wants_notice = self._document.scenario_name, self.form.wants_notice

        def make(progress: Progress) -> Printed:
            if changes and wants_notice:
                return make_notice_pdf(Notice(changes.before, plan), settings, chosen, progress, scenario)
            if changes and not affected(changes, settings.printout):
                raise InputError(_("There is nothing to print: none of these timetables changes."))
            wanted = affected(changes, settings.printout) if changes and chosen is None else chosen
            return make_pdf(plan, settings, wanted, progress, scenario, changes)

        work = in_percent(lambda show: make(lambda done, count: show(done / count)))
        self._job.start(work, self._made, self.progress.setValue, self._failed)

    def _title(self) -> str:
        return _("Timetable changes") if self.form.wants_notice else _(TITLES[self.form.settings().printout])

    def _drop_job(self) -> None:
        self._timer.stop()
        self._job.abandon()

    def _cancel(self) -> None:
        self._drop_job()
        self._show_state(None)
        self.preview.show_message(_("Cancelled."))
        self.again_button.show()

    def _made(self, printed: Printed) -> None:
        self._show_state(printed)
        self.page.setMaximum(printed.pages)
        self._show_page()
        self._tell("\n".join(printed.notices), "warning", "warning")

    def _failed(self, error: Exception) -> None:
        self._show_state(None)
        self.preview.show_message(str(error))
        self._tell("")
        if not isinstance(error, InputError):
            raise error

    def _show_state(self, printed: Printed | None, busy: bool = False) -> None:
        self.printed = printed
        for control in self.save_button, self.print_button, self.page:
            control.setEnabled(printed is not None)
        self.progress.setVisible(busy)
        self.cancel_button.setVisible(busy)
        self.again_button.hide()
        count = printed.pages if printed else 0
        self._count.setText(
            ngettext("{count} page", "{count} pages", count).format(count=count) if count else ""
        )

    def _show_page(self) -> None:
        if self.printed:
            self.preview.show_page(self.printed, self.page.value() - 1)

    def _tell(self, text: str, sign: str = "info", colour: str = "text") -> None:
        self.notice.setText(text)
        self._notice_icon.setPixmap(icon(sign, colour).pixmap(18))
        self.notice.setVisible(bool(text))
        self._notice_icon.setVisible(bool(text))

    def _tell_done(self, text: str) -> None:
        self._tell("\n".join((text, *(self.printed.warnings if self.printed else ()))), "done", "good")

    def _ask_where(self) -> None:
        if path := ask_where_pdf(self, self._document, self._title()):
            self.save(path)

    def _ask_for_logo(self) -> None:
        name, _filter = QFileDialog.getOpenFileName(
            self, _("Choose a logo"), str(beside(self._document)), _("Images (*.png *.jpg *.jpeg)")
        )
        if name:
            self.set_logo(Path(name))

    def _print(self) -> None:
        if (printed := self.printed) is None:
            return
        if not (printer := ask_for_printer(self, printed, self._title())):
            return
        waiting = QProgressDialog(_("Sending the pages to the printer"), _("Cancel"), 0, printed.pages, self)
        waiting.setWindowTitle(_("Print"))
        waiting.setWindowModality(Qt.WindowModality.WindowModal)
        waiting.show()

        def go_on(done: int, count: int) -> bool:
            waiting.setMaximum(count)
            waiting.setValue(done)
            QCoreApplication.processEvents()
            return not waiting.wasCanceled()

        try:
            send(printed, printer, go_on)
            self._tell_done(
                _("Printing was cancelled.") if waiting.wasCanceled() else _("Sent to the printer.")
            )
        except InputError as error:
            self._tell(str(error), "clash", "danger")
        finally:
            waiting.reset()
            waiting.deleteLater()
