"""Everything around one open school: the list, the tabs, the tray and the side panels.

A new tab is a row of `TABS`, and a new side panel a row of `PANELS`.
"""

from collections.abc import Callable, Mapping
from datetime import date
from typing import TYPE_CHECKING, NamedTuple, cast

from PySide6.QtCore import QByteArray, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QBoxLayout, QLabel, QSizePolicy, QSplitter, QTabWidget, QWidget

from app import icons
from app.cover.stale_watch import StaleWatch
from app.document import Document
from app.grid.card_view import CardView
from app.grid.drag import Drag
from app.grid.grid_view import GridView
from app.panels.master_tab import MasterTab
from app.panels.problems import ProblemsPanel
from app.panels.resources import ResourcesPanel
from app.panels.room_list import RoomMenu
from app.panels.selection import SelectionPanel
from app.panels.tray_panel import TrayPanel
from app.panels.week_tab import WeekTab
from app.preferences import Preferences
from app.quality.improving import Improving
from app.quality.panel import QualityPanel
from app.session.session import Session
from app.staffing.comparer import OVERLAY, Comparer
from app.staffing.repairs import Repairs
from app.staffing.scenarios import FutureVersionLine
from app.widgets.parts import column, splitter
from app.window.filling import Filling
from solver.words import N_, _

if TYPE_CHECKING:
    from app.cover.view import CoverView


class Tab(NamedTuple):
    """The declaration of one tab of the window."""

    key: str
    title: str
    icon: str
    build: Callable[["Workspace"], QWidget]
    """Called when the tab is first shown."""
    timetable: bool = False
    """Whether it shows the timetable, and so has the list, the tray and the side panels around it."""
    edits: bool = True
    """Whether it changes the version that is shown."""


def _school_data(space: "Workspace") -> QWidget:
    from app.editors.school_data import SchoolDataView

    return SchoolDataView(space.session.document)


def _rules(space: "Workspace") -> QWidget:
    from app.editors.rules_view import RulesView

    view = RulesView(space.session.document)
    view.lessons_wanted.connect(space.session.reveal)
    return view


def _diagnosis(space: "Workspace") -> QWidget:
    from app.diagnosis.view import DiagnosisView

    return DiagnosisView(space.session)


def _staffing(space: "Workspace") -> QWidget:
    from app.staffing.staffing_view import StaffingView

    return StaffingView(space.session)


def _compare(space: "Workspace") -> QWidget:
    from app.staffing.compare_view import CompareView

    return CompareView(space.comparer, space.drag)


def _cover(space: "Workspace") -> QWidget:
    from app.cover.view import CoverView

    view = CoverView(space.session)
    space.cover_wanted.connect(view.go_to)
    return view


TABS = (
    Tab("week", N_("Week"), "week", lambda space: WeekTab(space.drag), timetable=True),
    Tab("master", N_("Master"), "master", lambda space: MasterTab(space.drag), timetable=True),
    Tab("school-data", N_("School data"), "school", _school_data),
    Tab("rules", N_("Rules"), "rules", _rules),
    Tab("diagnosis", N_("Loads and clashes"), "loads", _diagnosis),
    Tab("staffing", N_("Staffing"), "teacher", _staffing),
    Tab("compare", N_("Compare"), "compare", _compare, edits=False),
    Tab("cover", N_("Cover"), "cover", _cover, edits=False),
)


class SidePanel(NamedTuple):
    """The declaration of one side panel."""

    key: str
    height: int
    """At first, in pixels."""
    build: Callable[["Workspace"], QWidget]


PANELS = (
    SidePanel("problems", 200, lambda space: ProblemsPanel(space.session)),
    SidePanel("lesson", 440, lambda space: SelectionPanel(space.session)),
)


class Workspace(QWidget):
    """The views of one open school, laid out around its session."""

    session: Session
    drag: Drag
    tab_changed = Signal()
    menu_wanted = Signal(QPoint, object)
    cover_wanted = Signal(object)
    """The Cover tab should go to this date."""

    def __init__(self, document: Document, commands: Mapping[str, QAction], preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.session = Session(document, self, commands, preferences)
        self.drag = Drag(self.session, self)
        self.comparer = Comparer(self.drag, self)
        self.pages: dict[str, QWidget] = {}
        self.list = ResourcesPanel(self.session)
        self.tray = TrayPanel(self.drag)
        self.tray.tray.menu_wanted.connect(self.menu_wanted)
        self.filling = Filling(self.session, self.tray)
        self.improving, self.repairs = Improving(self.session), Repairs(self.session)
        self.stale_watch = StaleWatch(self.session, self.show_cover, self)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setAccessibleName(_("Views"))
        self._indent = QLabel()
        self.tabs.setCornerWidget(self._indent, Qt.Corner.TopLeftCorner)
        for tab in TABS:
            holder = QWidget()
            holder.setLayout(column())
            if not tab.timetable:
                # Or a wide page, once built, would squeeze the side panels of the other tabs for good.
                holder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self.tabs.addTab(holder, icons.icon(tab.icon, "muted"), _(tab.title))
        self.panels = {panel.key: panel.build(self) for panel in PANELS}

        self._splitters: dict[str, QSplitter] = {}
        self.quality = QualityPanel(self.session)
        details = self._split(
            "side", *((self.panels[one.key], one.height, 1) for one in PANELS), vertical=True
        )
        self._side = QTabWidget(documentMode=True, usesScrollButtons=False)
        self._side.tabBar().setAccessibleName(_("Side panels"))
        self._side.addTab(details, _("Problems and lesson"))
        self._side.addTab(self.quality, icons.icon("improve", "muted"), _("Quality"))
        self.show_side(preferences.side)
        top = self._split("top", (self.list, 206, 0), (self.tabs, 860, 1))
        left = self._split("left", (top, 505, 1), (self.tray, 154, 0), vertical=True)
        whole = self._split("all", (left, 1070, 1), (self._side, 296, 0))
        self.setLayout(column(self.session.banners, (whole, 1), spacing=0))

        self.tabs.currentChanged.connect(self._open_tab)
        self.session.room_wanted.connect(self._side.show)
        self.session.room_wanted.connect(lambda: self.show_side("problems"))
        self.session.reported.connect(self._flag_problems)
        self.tray.resized.connect(self._fit_tray)
        self.session.revealed.connect(self._reveal)
        self.session.panel_wanted.connect(self.show_side)
        self.session.timetable_wanted.connect(self.show_timetable)
        self.session.focus_wanted.connect(self._focus_tab)
        document.held_changed.connect(self._follow_hold)
        self.session.overlays_changed.connect(self._keep_keyboard)
        wanted = preferences.tab if document.school.lessons else "school-data"
        self.show_tab(wanted if wanted in ("master", "school-data") else "week")
        self._open_tab()
        if not document.plan.unplaced():
            self._fit_tray()

    @property
    def tab(self) -> Tab:
        return TABS[self.tabs.currentIndex()]

    def show_tab(self, key: str) -> None:
        self.tabs.setCurrentIndex([tab.key for tab in TABS].index(key))

    def show_cover(self, when: date) -> None:
        self.show_tab("cover")
        self.cover_wanted.emit(when)

    def print_cover(self) -> bool:
        """If the Cover tab shows a school day, open its notices for printing. Says whether it does."""
        if self.tab.key != "cover":
            return False
        return cast("CoverView", self.pages["cover"]).print_notices()

    def show_timetable(self) -> None:
        if not self.tab.timetable:
            self.show_tab("week")

    def show_side(self, key: str) -> None:
        """Bring `quality` or `problems` to the front of the side panels."""
        self._side.setCurrentIndex(int(key == "quality"))

    def grids(self) -> list[GridView]:
        """The grids of the present tab."""
        page = self.tabs.currentWidget()
        showing = (grid for grid in page.findChildren(GridView) if grid.isVisibleTo(page))
        return sorted(showing, key=lambda grid: grid.mapTo(page, QPoint()).x())

    def grid(self) -> GridView | None:
        """The grid that has the keyboard, or else the first."""
        return min(self.grids(), key=lambda grid: not grid.hasFocus(), default=None)

    def surface(self) -> CardView | None:
        return self.tray.tray if self.tray.tray.hasFocus() else self.grid()

    def search(self) -> None:
        self.show_timetable()
        self.list.show()
        self.list.search.setFocus()
        self.list.search.selectAll()

    def offer_rooms(self) -> None:
        """Open the list of rooms at the selected card."""
        if (grid := self.grid()) and (lesson := self.session.lesson) is not None:
            place = grid.place_of(lesson)
            menu = RoomMenu(self.session, self)
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(grid.viewport().mapToGlobal(place.bottomLeft() if place else QPoint()))

    def follow_preferences(self) -> None:
        week = self.pages.get("week")
        if isinstance(week, WeekTab) and week.second.isHidden() == self.preferences.two_weeks:
            week.show_two(self.preferences.two_weeks)
        around = self.tab.timetable
        # The tabs stay under the pointer when the list beside them goes.
        if self.list.isVisible() or around:
            self._indent.setContentsMargins(0 if around else self.list.width() + 1, 0, 0, 0)
            self._indent.setVisible(not around)
        self.list.setVisible(around and self.preferences.show_list)
        self.tray.setVisible(around)
        self._side.setVisible(around and self.preferences.show_panels)

    def close_down(self) -> None:
        """Note the layout, and stop all work on the school."""
        self.drag.cancel()
        self.stale_watch.timer.stop()
        self.filling.proof_search.cancel()
        self.session.close()
        self.preferences.tab = self.tab.key if self.tab.timetable else "week"
        self.preferences.side = "quality" if self._side.currentIndex() else "problems"
        for name, one in self._splitters.items():
            # An empty tray is only a strip, which is not a height that the user chose.
            if name != "left" or self.session.unplaced:
                self.preferences.splitters[name] = bytes(one.saveState().data()).hex()
        if isinstance(master := self.pages.get("master"), MasterTab):
            self.preferences.master_zoom = master.grid.grid_geometry.zoom

    def _split(self, name: str, *parts: tuple[QWidget, int, int], vertical: bool = False) -> QSplitter:
        """A splitter whose sizes are kept in the preferences."""
        self._splitters[name] = made = splitter(*parts, vertical=vertical)
        made.restoreState(QByteArray.fromHex(self.preferences.splitters.get(name, "").encode()))
        return made

    def _open_tab(self) -> None:
        tab = self.tab
        self.session.tab = tab.key
        self.drag.cancel()
        if tab.key not in self.pages and isinstance(layout := self.tabs.currentWidget().layout(), QBoxLayout):
            self.pages[tab.key] = page = tab.build(self)
            if tab.edits:
                layout.addWidget(FutureVersionLine(self.session.document, self.tabs.currentWidget()))
            layout.addWidget(page, 1)
            for grid in page.findChildren(GridView):
                grid.menu_wanted.connect(self.menu_wanted)
            if isinstance(page, MasterTab):
                page.grid.set_zoom(self.preferences.master_zoom)
        if tab.timetable:
            self.tray.show_all(tab.key != "week")
        self.follow_preferences()
        self.tab_changed.emit()

    def _follow_hold(self) -> None:
        for position, tab in enumerate(TABS):
            if holder := self.tabs.widget(position):
                holder.setEnabled(tab.timetable or not self.session.document.held)

    def _focus_tab(self) -> None:
        (self.grid() or self.pages[self.tab.key]).setFocus()

    def _flag_problems(self) -> None:
        """Mark the Problems tab while a must is broken, since the Quality panel may cover its list."""
        grave = any(problem.severity.breaks_must for problem in self.session.report.problems)
        self._side.setTabIcon(0, icons.icon("warning", "danger") if grave else QIcon())

    def _fit_tray(self) -> None:
        """Resize the tray, since a splitter ignores changes in how high its parts may be."""
        left = self._splitters["left"]
        height = min(self.tray.maximumHeight(), self.tray.sizeHint().height())
        left.setSizes([max(sum(left.sizes()) - height, height), height])

    def _keep_keyboard(self) -> None:
        """When an overlay ends, the work goes on in the grid."""
        if self.session.overlays.keys() <= {OVERLAY} and (grid := self.grid()):
            grid.setFocus()

    def _reveal(self) -> None:
        self.show_timetable()
        for surface in (*self.grids(), self.tray.tray):
            places = (surface.place_of(lesson) for lesson in self.session.selection[:20])
            if place := next(filter(None, places), None):
                surface.scroll_to(place)
