"""What all views of one school share: the selection, the findings, the running search and the banners."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QPainter

from app.document import Document
from app.preferences import Preferences
from app.session.check_result import CheckResult, check_steps, diagnosis_steps
from app.session.scheduler import AnalysisScheduler, Urgency
from app.session.search import SearchRunner
from app.session.shown_days import ShownDays, WeekFilter
from app.session.slot_hints import SlotHints, slot_hint_steps
from app.widgets.messages import Banners
from solver.diagnosis.findings import Finding
from solver.model import Change, InputError, Plan, Problem, School, Severity, Slot
from solver.model.layout import named_groups
from solver.words import _, listed

Overlay = Callable[[QPainter, Any], None]
"""Paints over the cards of a `GridView`, in the coordinates of its `grid_geometry`."""


class Session(QObject):
    """One open school with the state that its views share. A view needs nothing else of the window."""

    changed = Signal()
    """The plan changed. Emitted once the session has let go of whatever no longer exists."""
    reported = Signal()
    chosen_changed = Signal()
    shown_changed = Signal()
    """The user chose another week or term to look at."""
    selection_changed = Signal()
    slot_hints_changed = Signal()
    overlays_changed = Signal()
    revealed = Signal()
    """The grid should come to the front and scroll to the selection."""
    room_wanted = Signal(int, int, int)
    """Make room for this lesson on this day and period."""
    said = Signal(str)
    """A passing remark for the status bar."""
    panel_wanted = Signal(str)
    """The side panel `problems` or `quality` should come to the front."""
    timetable_wanted = Signal()
    """A tab that shows the timetable should come to the front."""
    focus_wanted = Signal()
    """The keyboard should go back to the tab in front."""

    def __init__(
        self,
        document: Document,
        parent: QObject | None = None,
        commands: Mapping[str, QAction] | None = None,
        preferences: Preferences | None = None,
    ) -> None:
        super().__init__(parent)
        self.document = document
        self.commands = commands or {}
        """The actions of the menus by their keys, for buttons and banners."""
        self.preferences = preferences or Preferences()
        self.banners = Banners()
        self.search = SearchRunner(document, self.banners, self)
        self.tab = ""
        """The key of the tab in front."""
        self._preview: Plan | None = None
        self.scheduler = self.live = AnalysisScheduler(document.plan, self)
        self.report = CheckResult()
        self._shown = ShownDays(document.school, WeekFilter())
        self.chosen: int | None = self._first_resource()
        """The class, teacher or room whose week is shown."""
        self.selection: tuple[int, ...] = ()
        self.slot_hints: SlotHints | None = None
        """Of the selected lesson, while exactly one is selected."""
        self.overlays: dict[str, Overlay] = {}
        self.left_over: tuple[Problem, ...] = ()
        """Why the last Fill left lessons in the tray."""
        self._in_rooms: Mapping[int, list[int]] | None = None
        self._unplaced: tuple[Plan, tuple[int, ...]] | None = None
        document.changed.connect(self._follow)
        document.held_changed.connect(lambda: self.banners.remove("search"))
        self._ask_for_checks()

    @property
    def plan(self) -> Plan:
        return self._preview or self.document.plan

    @property
    def school(self) -> School:
        return self.document.school

    @property
    def shown(self) -> ShownDays:
        """The days that the grids show."""
        if self._shown.school is not self.school:
            self._shown = ShownDays(self.school, self._shown.only)
        return self._shown

    @property
    def lesson(self) -> int | None:
        """The selected lesson, where exactly one is."""
        return self.selection[0] if len(self.selection) == 1 else None

    @property
    def unplaced(self) -> tuple[int, ...]:
        """As `Plan.unplaced`, worked out once for each plan, since menus and painting keep asking."""
        if self._unplaced is None or self._unplaced[0] is not self.plan:
            self._unplaced = self.plan, tuple(self.plan.unplaced())
        return self._unplaced[1]

    def problems(self) -> list[Problem]:
        """The report's problems and the reasons of the last Fill, gravest first."""
        if not self.left_over:
            return list(self.report.problems)
        proved = [one for one in self.report.problems if isinstance(one, Finding) and not one.loose]
        new = (
            one
            for one in self.left_over
            if not (isinstance(one, Finding) and any(map(one.shares_cause, proved)))
        )
        return sorted(dict.fromkeys((*new, *self.report.problems)), key=lambda one: one.severity)

    def lessons_of(self, resource: int) -> Iterable[int]:
        """As `Plan.lessons_of`, and quick for many rooms in a row."""
        if resource not in self.school.rooms:
            return self.school.lessons_of(resource)
        if self._in_rooms is None:
            self._in_rooms = found = defaultdict(list)
            for lesson, where in self.plan.placed().items():
                for room in where.rooms:
                    found[room].append(lesson)
        return self._in_rooms.get(resource, ())

    def resources_of(self, lesson: int) -> list[int]:
        """The resources in whose weeks a lesson shows: its classes first, then teachers and rooms."""
        school, where = self.school, self.plan.timetable.placements.get(lesson)
        course = school.course_of(lesson)
        students = school.students
        near = {group for key in students.cohorts_of(course.groups) for group in students.cohorts[key].groups}
        classes = [group.id for group in school.classes if group.id in near]
        groups = classes or list(named_groups(school, course.groups))
        return [*groups, *course.teachers, *(where.rooms if where else ()), *course.equipment]

    def may_edit(self) -> bool:
        """Whether the document can be edited now. If not, the user is told why."""
        try:
            self.document.refuse_edits()
        except InputError as error:
            self.said.emit(str(error))
            return False
        return True

    def edit(self, label: str, make: Callable[[Plan], Plan]) -> bool:
        """Make one undoable edit. A refusal is said, and changes nothing."""
        allowed = self.document.plan.in_allowed_clashes()
        try:
            self.document.edit(label, make(self.plan))
        except InputError as error:
            self.said.emit(str(error))
            return False
        ended = allowed.keys() - self.document.plan.in_allowed_clashes().keys()
        if names := listed(
            (self.school.describe(key) for key in sorted(ended) if key in self.school.lessons), 3
        ):
            self.said.emit(_("No longer in an allowed clash: {lessons}.").format(lessons=names))
        return True

    def preview(self, plan: Plan | None) -> None:
        """Have every view show another timetable of this school, until `None`. The document is untouched."""
        before, self._preview = self.plan, plan
        self._follow(Change.between(before, self.plan))

    def choose(self, resource: int | None) -> None:
        if resource != self.chosen:
            self.chosen = resource
            self.chosen_changed.emit()

    def show_only(self, only: WeekFilter) -> None:
        if only != self.shown.only:
            self._shown = ShownDays(self.school, only)
            self.shown_changed.emit()

    def is_at(self, lesson: int, slot: Slot) -> bool:
        """Whether a lesson starts in a slot, in any of its weeks."""
        where = self.plan.timetable.placements.get(lesson)
        return where is not None and slot in self.school.meetings(lesson, where.start)

    def select(self, lessons: Iterable[int]) -> None:
        active = self.school.active_lessons
        selection = tuple(lesson for lesson in dict.fromkeys(lessons) if lesson in active)
        if selection != self.selection:
            self.selection = selection
            self._ask_for_hints()
            self.selection_changed.emit()

    def toggle(self, lesson: int) -> None:
        others = [one for one in self.selection if one != lesson]
        self.select(others if lesson in self.selection else [*others, lesson])

    def reveal(self, lessons: Iterable[int], resources: Iterable[int] = ()) -> None:
        """Select lessons and go to a week that shows them, that of one of `resources` where given."""
        self.select(lessons)
        placements = self.plan.timetable.placements
        if not all(
            self.shown.meetings(key, placements[key].start) for key in self.selection if key in placements
        ):
            self.show_only(WeekFilter())
        owners = [key for key in resources if key in self.school.resources]
        owners = owners or (self.resources_of(self.selection[0]) if self.selection else [])
        if owners and self.chosen not in owners:
            self.choose(owners[0])
        self.revealed.emit()

    def make_room(self, lesson: int, slot: Slot) -> None:
        self.select([lesson])
        self.room_wanted.emit(lesson, *self.school.first_meeting(lesson, slot) or slot)

    def set_overlay(self, name: str, overlay: Overlay | None) -> None:
        """Have every grid paint this over its cards, until it is set to `None`."""
        if overlay:
            self.overlays[name] = overlay
        else:
            self.overlays.pop(name, None)
        self.overlays_changed.emit()

    def keep_reasons(self, problems: Iterable[Problem]) -> None:
        """Remember what a search said about the lessons that it left in the tray, and where it got stuck."""
        waiting = set(self.unplaced)
        kept = (one for one in problems if one.severity in (Severity.OPEN, Severity.IMPOSSIBLE))
        self.left_over = tuple(
            one
            for one in kept
            if one.kind == "stuck" or isinstance(one, Finding) or waiting & set(one.lessons)
        )
        self.reported.emit()

    def close(self) -> None:
        self.document.changed.disconnect(self._follow)
        self.scheduler.close()

    def _first_resource(self) -> int | None:
        school = self.school
        keys = [*(group.id for group in school.classes), *school.resources]
        return next((key for key in keys if school.lessons_of(key)), keys[0] if keys else None)

    def _follow(self, change: Change) -> None:
        self._in_rooms = None
        self.scheduler.follow(self.plan)
        chosen, selection = self.chosen, self.selection
        if chosen not in self.school.resources:
            self.chosen = self._first_resource()
        self.selection = tuple(lesson for lesson in selection if lesson in self.school.active_lessons)
        # What was proved of the school alone still holds, and should not blink while it is looked at again.
        proved = (
            one for one in self.report.diagnosed if isinstance(one, Finding) and not (one.pins or one.loose)
        )
        self.report = replace(self.report, diagnosed=tuple(proved), settled=False, examined=False)
        if change.reshapes:
            self.report, self.left_over = CheckResult(places=self.report.places), ()
        self.left_over = tuple(
            one
            for one in self.left_over
            if change.placements.keys().isdisjoint(one.pins if isinstance(one, Finding) else one.lessons)
        )
        if any(move.new is None for move in change.placements.values()):
            # What was in the way may have gone, as when Fill is undone. Only a proof still holds.
            self.left_over = tuple(one for one in self.left_over if isinstance(one, Finding))
        if any(move.new and move.new.allowed for move in change.placements.values()):
            self.left_over = ()  # What was proved without that clash need not hold with it.
        self.slot_hints = None
        self.changed.emit()
        if chosen != self.chosen:
            self.chosen_changed.emit()
        if selection != self.selection:
            self.selection_changed.emit()
        self._ask_for_checks()
        self._ask_for_hints()

    def _ask_for_checks(self) -> None:
        self.scheduler.stream("report", check_steps, self._take_report, Urgency.SOON)
        self.scheduler.stream("diagnosis", diagnosis_steps, self._take_report, Urgency.BACKGROUND)

    def _take_report(self, fields: dict[str, Any]) -> None:
        self.report = replace(self.report, **fields)
        self.reported.emit()

    def _ask_for_hints(self) -> None:
        self._take_slot_hints(None)
        if self.lesson is None:
            self.scheduler.forget("hints")
        else:
            self.scheduler.stream("hints", partial(slot_hint_steps, self.lesson), self._take_slot_hints)

    def _take_slot_hints(self, slot_hints: SlotHints | None) -> None:
        self.slot_hints = slot_hints
        self.slot_hints_changed.emit()
