"""The main window. It only assembles: see `actions` for the commands and `workspace` for the views."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from app import icons, theme
from app.document import Document
from app.staffing import scenarios
from app.window.action import at_rest
from app.window.menus import Menus
from app.window.school_window import SchoolWindow
from app.window.status import SearchProgress, status_line
from solver.words import _


class MainWindow(SchoolWindow):
    """The window with its menus, toolbar and status line. It starts blank: call `show_welcome`."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(icons.icon("weekloom"))
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 540)
        self.menus = Menus(self)
        self.commands = self.menus.commands
        self.chooser = scenarios.ScenarioChooser(self.commands)
        self.menus.toolbar.addSeparator()
        self.menus.toolbar.addWidget(self.chooser)
        self.progress = SearchProgress(self.commands["stop"])
        self._progress_in_toolbar = self.menus.toolbar.addWidget(self.progress)
        self.status = theme.label("", "muted")
        self.statusBar().addPermanentWidget(self.status)
        self.statusBar().setSizeGripEnabled(False)
        self.status.setContentsMargins(0, 0, 10, 0)

        if not self.restoreGeometry(QByteArray.fromHex(self.preferences.geometry.encode())):
            frame = QSize(16, 48)  # Without room for the title bar, the status line falls off a small screen.
            self.resize((self.screen().availableSize() - frame).boundedTo(QSize(1440, 900)))
        self.refresh()

    def show_document(self, document: Document) -> None:
        super().show_document(document)
        self.session.search.progressed.connect(self.progress.show_progress)
        document.scenarios_changed.connect(lambda: scenarios.explain_version(self.session))
        self.space.menu_wanted.connect(self.menus.pop_up)

    def refresh(self) -> None:
        self.menus.refresh()
        self.menus.toolbar.setVisible(self.workspace is not None)
        self._progress_in_toolbar.setVisible(self.searching)
        self.status.setText(status_line(self.session) if self.workspace else "")
        names = []
        if self.workspace:
            document = self.session.document
            earlier = document.earlier_version
            self.chooser.show_state(document, at_rest(self))
            self._tint_toolbar(bool(document.scenario or earlier))
            names = [
                _("Scenario “{name}”").format(name=document.scenario.name) if document.scenario else "",
                earlier.dates if earlier else "",
                document.school.info.name,
                document.path.name if document.named and document.path else "",
            ]
        self.setWindowTitle(" – ".join([*filter(None, names), "Weekloom"]).replace("[*]", "[*][*]"))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile() and at_rest(self))

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(event.mimeData().urls()[0].toLocalFile())
        # An import opens a dialog, for which the program that the file came from should not have to wait.
        QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _tint_toolbar(self, in_scenario: bool) -> None:
        toolbar = self.menus.toolbar
        if toolbar.property("scenario") != in_scenario:
            toolbar.setProperty("scenario", in_scenario)
            toolbar.style().polish(toolbar)
            toolbar.update()
