"""The window without its menus: it shows the welcome screen or one school."""

import gc

from PySide6.QtGui import QAction, QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from app import theme
from app.direction import readable
from app.document import Document
from app.jobs import after_cancelled_jobs
from app.preferences import Preferences
from app.quality.order import ImproveOptions
from app.session.session import Session
from app.widgets.messages import tell
from app.window.copies import offer_merging
from app.window.errors import ErrorHandler
from app.window.files import Files
from app.window.welcome import Welcome
from app.window.workspace import Workspace
from solver.words import _, ngettext

_REMARK_MILLISECONDS = 8000


class SchoolWindow(QMainWindow):
    """The window on which the table of actions acts. `MainWindow` adds the menus made from that table."""

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences.load()
        self._apply_theme()
        self.workspace: Workspace | None = None
        self.commands: dict[str, QAction] = {}
        self.improve_options: ImproveOptions | None = None
        """Those that were last chosen in the dialog."""
        self.error_handler = ErrorHandler(self)
        self.files = Files(self, self.preferences)
        self.welcome = Welcome(self.files, self.preferences)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(self._pages)
        self.files.state_changed.connect(self._follow_opening)
        self.files.opened.connect(self.show_document)
        self.files.closing.connect(self._take_down)
        self.files.closed.connect(self.show_welcome)
        self.files.failed.connect(self.error_handler.report)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    @property
    def searching(self) -> bool:
        return self.workspace is not None and self.session.search.running

    @property
    def space(self) -> Workspace:
        """`workspace`, for code that runs only while a school is open."""
        assert self.workspace is not None
        return self.workspace

    @property
    def session(self) -> Session:
        return self.space.session

    def show_welcome(self) -> None:
        self.welcome.refill()
        self.refresh()

    def show_document(self, document: Document) -> None:
        """Any school before it must have been closed."""
        self.workspace = space = Workspace(document, self.commands, self.preferences)
        self.files.session = session = space.session
        document.setParent(space)
        self._pages.addWidget(space)
        self._pages.setCurrentWidget(space)
        for signal in (session.reported, session.selection_changed, session.chosen_changed):
            signal.connect(self.refresh)
        for signal in (space.tab_changed, document.scenarios_changed, document.held_changed):
            signal.connect(self.refresh)
        document.undo_group.indexChanged.connect(self._edited)
        document.save_state_changed.connect(self._show_save_state)
        session.said.connect(self.remark)
        session.search.failed.connect(self.error_handler.report)
        self._warn_of_left_out()
        offer_merging(session)
        self._show_save_state()
        self.remark(document.backup_error)
        if grid := space.grid():
            grid.setFocus()

    def prefer(self, name: str, value: object) -> None:
        setattr(self.preferences, name, value)
        self.preferences.save()
        if name == "theme":
            self._apply_theme()
        if self.workspace:
            self.workspace.follow_preferences()

    def remark(self, text: str) -> None:
        self.statusBar().showMessage(readable(text), _REMARK_MILLISECONDS)

    def refresh(self) -> None:
        """Bring the menus, toolbar, status line and title up to date."""
        raise NotImplementedError

    def closeEvent(self, event: QCloseEvent) -> None:
        self.files.wait()
        self.preferences.geometry = bytes(self.saveGeometry().data()).hex()
        event.setAccepted(self.files.let_go())
        self.preferences.save()

    def _take_down(self) -> None:
        space, self.workspace, self.files.session = self.space, None, None
        space.session.document.undo_group.indexChanged.disconnect(self._edited)
        space.close_down()
        self._pages.removeWidget(space)
        # Views and signals refer to each other in circles, which only the garbage collector frees.
        # It can do so only when the jobs that were still running have let go of the school.
        space.destroyed.connect(lambda: after_cancelled_jobs(gc.collect))
        space.deleteLater()
        self.preferences.save()

    def _apply_theme(self) -> None:
        modes = {mode.value: mode for mode in theme.Mode}
        theme.apply(modes.get(self.preferences.theme, theme.Mode.SYSTEM))

    def _edited(self) -> None:
        self.session.banners.remove("search")
        self.refresh()

    def _follow_opening(self) -> None:
        self.remark(_("Opening…") if self.files.opening else "")
        self.refresh()

    def _show_save_state(self) -> None:
        document = self.session.document
        self.session.banners.remove("save")
        if document.save_error:
            text = _("Changes are not being saved. {why}").format(why=document.save_error)
            choices = (_("Save As…"), self.files.save_as), (_("Try again"), document.retry_save)
            self.session.banners.put("save", text, *choices, closable=False)
        self.refresh()

    def _warn_of_left_out(self) -> None:
        if left_out := self.session.school.info.left_out:
            text = ngettext(
                "The import left out {count} thing. A timetable that is complete here may not respect it.",
                "The import left out {count} things. A timetable that is complete here may not respect them.",
                len(left_out),
            ).format(count=len(left_out))
            listing = "\n".join(f"• {line}" for line in left_out[:12])
            details = "\n".join(left_out) if len(left_out) > 12 else ""
            self.session.banners.put(
                "left out", text, (_("Show what"), lambda: tell(self, listing, details=details))
            )
