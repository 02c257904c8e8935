"""Every command of the window, as one table. Menus, toolbar and the list of shortcuts are made from it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QKeySequence

from app import theme
from app.grid import commands, overlaps
from app.help import open_manual
from app.help.about import show_about
from app.quality.side_by_side import SideBySide
from app.session.session import Session
from app.staffing import scenarios
from app.widgets.parts import run_dialog
from app.window import shortcuts
from app.window.action import (
    Action,
    Keys,
    Menu,
    Test,
    always,
    at_rest,
    chosen_searchable,
    editable,
    grid_edit,
    has_school,
    in_grid,
    readable,
    searchable,
)
from app.window.arrangements import arrange
from app.window.school_window import SchoolWindow
from app.window.workspace import TABS
from solver.editing.held_in import Axis
from solver.editing.staff import without_teacher
from solver.model import Problem
from solver.words import N_, _

Standard = QKeySequence.StandardKey


def _setting(
    name: str, text: str, icon: str = "", keys: tuple[Keys, ...] = (), enabled: Test = always
) -> Action:
    """Switches a field of the preferences on and off."""

    def is_on(window: SchoolWindow) -> bool:
        return bool(getattr(window.preferences, name))

    return Action(
        name.replace("_", "-"), text, lambda w: w.prefer(name, not is_on(w)), icon, keys, enabled, is_on
    )


def _option(name: str, value: object, text: str) -> Action:
    """Sets a field of the preferences to one of its values."""
    action = Action(f"{name}-{value}", text, lambda w: w.prefer(name, value), enabled=at_rest)
    return replace(action, checked=lambda w: getattr(w.preferences, name) == value)


def _tab(number: int) -> Action:
    tab = TABS[number]
    return Action(
        tab.key, tab.title, lambda w: w.space.show_tab(tab.key), tab.icon, (f"Ctrl+{number + 1}",), has_school
    )


def _pins(window: SchoolWindow) -> set[bool]:
    return {where.pinned for where in commands.placed(window.session, window.session.selection).values()}


def _for_chosen(text: str, nobody: str) -> Callable[[SchoolWindow], str]:
    def wording(window: SchoolWindow) -> str:
        chosen = window.session.chosen
        return (
            _(nobody) if chosen is None else _(text).format(name=window.session.school.resources[chosen].name)
        )

    return wording


def _other_week(window: SchoolWindow) -> str:
    if (found := commands.next_week(window.session)) is None:
        return _("Move to the other week")
    return (_("Move to week {name}") if found[0] is Axis.WEEKS else _("Move to {name}")).format(name=found[1])


def _select_all(window: SchoolWindow) -> None:
    if surface := window.space.surface():
        window.session.select(surface.lessons())


def _select_day(window: SchoolWindow) -> None:
    day = next(iter(commands.placed(window.session, window.session.selection).values())).start.day
    if grid := window.space.grid():
        window.session.select(grid.lessons(column=window.session.shown.column_of[day]))


def _zoom(window: SchoolWindow, steps: int) -> None:
    """0 steps is back to the usual size."""
    for grid in window.space.grids():
        if steps:
            grid.zoom_by(steps)
        else:
            grid.set_zoom(1.0)


def _make_room(window: SchoolWindow) -> None:
    session = window.session
    if session.lesson is not None:
        session.make_room(session.lesson, session.plan.timetable.placements[session.lesson].start)


def _clashing(window: SchoolWindow) -> bool:
    session = window.session
    flag = None if session.lesson is None else session.report.flags.get(session.lesson)
    return flag is not None and flag.breaks_must and session.lesson in session.plan.timetable.placements


def _on_clashes(
    key: str,
    text: str,
    icon: str,
    selected: Callable[[Session], list[Problem]],
    run: Callable[[Session, list[Problem]], None],
    wording: Callable[[list[Problem]], str],
) -> Action:
    """A command for the clashes of the selection, which is out of sight while there are none."""

    def clashes(window: SchoolWindow) -> list[Problem]:
        return selected(window.session) if has_school(window) and window.session.selection else []

    return Action(
        key,
        text,
        lambda w: run(w.session, clashes(w)),
        icon,
        enabled=grid_edit(lambda w: bool(clashes(w))),
        wording=lambda w: wording(clashes(w)),
        visible=lambda w: bool(clashes(w)),
    )


def _swap_focus(window: SchoolWindow) -> None:
    tray = window.space.tray.tray
    if surface := window.space.grid() if tray.hasFocus() else tray:
        surface.shows_cursor = True
        surface.setFocus()


def _show_quality(window: SchoolWindow) -> None:
    """Show the Quality panel. If it has the keyboard already, go back to Problems and the grid."""
    space = window.space
    back = space.quality.isVisible() and space.quality.isAncestorOf(window.focusWidget() or window)
    space.show_timetable()
    window.prefer("show_panels", True)
    space.show_side("problems" if back else "quality")
    ((space.grid() or space) if back else space.quality.figures).setFocus()


def _in_scenario(window: SchoolWindow) -> bool:
    return editable(window) and window.session.document.scenario is not None


def _placed(window: SchoolWindow) -> bool:
    return editable(window) and bool(window.session.plan.timetable.placements)


def _has_rooms(window: SchoolWindow) -> bool:
    return _placed(window) and bool(window.session.school.rooms)


def _change(key: str, text: str, teachers: int = 1, rooms: int = 0) -> Action:
    """A one-step change, for a school with at least so many teachers and rooms."""

    def enabled(window: SchoolWindow) -> bool:
        school = window.session.school if editable(window) else None
        return school is not None and len(school.teachers) >= teachers and len(school.rooms) >= rooms

    return Action(key, text, lambda w: w.space.repairs.change(w, key), enabled=enabled)


def _improve_with_options(window: SchoolWindow) -> None:
    window.improve_options = window.space.improving.ask(window, window.improve_options)


def _option_blocks(window: SchoolWindow) -> None:
    from app.blocks.dialog import show_option_blocks

    show_option_blocks(window.space, window.session)


def _print(window: SchoolWindow) -> None:
    if not window.space.print_cover():
        window.files.print()


def _print_notice(window: SchoolWindow) -> None:
    dialog = window.files.print_dialog()
    dialog.show_notice(window.space.comparer.earlier_plan())
    run_dialog(dialog)


def _versions(window: SchoolWindow) -> None:
    from app.staffing.versions_dialog import VersionsDialog

    run_dialog(VersionsDialog(window, window.session))


# fmt: off
FILE = Menu(N_("&File"), (
    Action("new", N_("&New school…"), lambda w: w.files.new(), "new", (Standard.New,), at_rest),
    Action("open", N_("&Open or import…"), lambda w: w.files.choose(), "open", (Standard.Open,), at_rest),
    Menu(N_("Open &recent"), listing=lambda w: w.files.recent(), enabled=at_rest),
    None,
    Action("save", N_("&Save"), lambda w: w.files.save(), "", (Standard.Save,), has_school),
    Action("save-as", N_("Save &as…"), lambda w: w.files.save_as(), "save", ("Ctrl+Shift+S",), has_school),
    Menu(N_("Restore a &backup"), listing=lambda w: w.files.backups(), enabled=editable),
    None,
    Action("add", N_("A&dd a spreadsheet to this school…"), lambda w: w.files.add_spreadsheet(), "import"),
    Action("template", N_("Save a spreadsheet &template…"), lambda w: w.files.save_template(),
           enabled=always),
    Action("export", N_("&Export…"), lambda w: w.files.export(), "export", ("Ctrl+E",), readable),
    Action("print", N_("&Print…"), _print, "print", (Standard.Print,), readable),
    None,
    Action("close", N_("&Close school"), lambda w: w.files.close_school(), "", ("Ctrl+W",), has_school),
    Action("quit", N_("&Quit"), lambda w: w.close(), "", ("Ctrl+Q",), always),
))

EDIT = Menu(N_("&Edit"), (
    Action("undo", N_("&Undo"), lambda w: w.session.document.undo_stack.undo(), "undo", (Standard.Undo,),
           lambda w: editable(w) and w.session.document.undo_stack.canUndo(),
           wording=lambda w: _("Undo {edit}").format(edit=w.session.document.undo_stack.undoText())),
    Action("redo", N_("&Redo"), lambda w: w.session.document.undo_stack.redo(), "redo",
           (Standard.Redo, "Ctrl+Y"), lambda w: editable(w) and w.session.document.undo_stack.canRedo(),
           wording=lambda w: _("Redo {edit}").format(edit=w.session.document.undo_stack.redoText())),
    None,
    Action("select-all", N_("Select &all shown"), _select_all, "", (Standard.SelectAll,), in_grid),
    Action("select-day", N_("Select the &day"), _select_day, "", ("D",),
           lambda w: in_grid(w) and bool(_pins(w))),
    Action("search", N_("&Search any name"), lambda w: w.space.search(), "search", (Standard.Find,),
           has_school),
))

LESSON = Menu(N_("&Lesson"), (
    Action("pin", N_("&Pin"), lambda w: commands.set_pinned(w.session, True), "pin", ("P",),
           grid_edit(lambda w: False in _pins(w)), tip=N_("Pin, so that no automatic step moves it")),
    Action("unpin", N_("&Unpin"), lambda w: commands.set_pinned(w.session, False), "unpin", ("U",),
           grid_edit(lambda w: True in _pins(w))),
    Action("clear", N_("Back to the &tray"), lambda w: commands.clear(w.session, w.session.selection),
           "clear",
           ("Del", "Backspace"), grid_edit(lambda w: bool(_pins(w)))),
    None,
    Action("split", N_("&Split the double"), lambda w: commands.split(w.session), "split", ("S",),
           grid_edit(lambda w: commands.can_split(w.session))),
    Action("join", N_("&Join into a double"), lambda w: commands.join(w.session), "join", ("J",),
           grid_edit(lambda w: commands.to_join(w.session) is not None)),
    Action("room", N_("Change &room…"), lambda w: w.space.offer_rooms(), "room", ("R",),
           grid_edit(lambda w: commands.can_choose_room(w.session))),
    Action("other-week", N_("Move to the other &week"), lambda w: commands.move_to_next_week(w.session),
           "right", ("W",), grid_edit(lambda w: commands.next_week(w.session) is not None),
           wording=_other_week, visible=lambda w: has_school(w) and not w.session.school.cycle.single),
    Action("make-room", N_("&Make room where it is"), _make_room, "make-room", ("M",), grid_edit(_clashing)),
    _on_clashes("allow", N_("Allow this clash"), "allowed", overlaps.selected_clashes, overlaps.allow,
                overlaps.allow_text),
    _on_clashes("disallow", N_("Stop allowing this clash"), "clash", overlaps.selected_allowed,
                overlaps.withdraw, overlaps.withdraw_text),
))

TIMETABLE = Menu(N_("&Timetable"), (
    Action("fill", N_("&Fill"), lambda w: w.space.filling.start(), "fill", ("F5",), searchable,
           tip=N_("Place every lesson that is in the tray")),
    Action("fill-chosen", N_("Fill only the chosen class or teacher"),
           lambda w: w.space.filling.start(w.session.chosen), "", ("Shift+F5",),
           chosen_searchable,
           wording=_for_chosen(N_("Fill only {name}"), N_("Fill only the chosen class or teacher"))),
    Action("improve", N_("&Improve"), lambda w: w.space.improving.at_once(), "improve", ("F6",),
           searchable, tip=N_("Move unpinned lessons so that wishes and aims are better met")),
    Action("improve-chosen", N_("Improve only the chosen class or teacher"),
           lambda w: w.space.improving.at_once(w.session.chosen), "", ("Shift+F6",),
           chosen_searchable,
           wording=_for_chosen(N_("Improve only {name}"), N_("Improve only the chosen class or teacher"))),
    Action("improve-options", N_("Improve with &options…"), _improve_with_options, "", ("Ctrl+F6",), _placed),
    Menu(N_("A&dvanced: fill by another method"), listing=lambda w: w.space.filling.methods(),
         enabled=searchable),
    Action("arrange", N_("Step through &arrangements"), lambda w: arrange(w.session), "", ("F7",),
           searchable, tip=N_("Count the ways to arrange a class or a day, and choose one")),
    Action("stop", N_("&Stop"), lambda w: w.session.search.stop(), "stop", ("Esc",), lambda w: w.searching,
           tip=N_("Stop, and keep the best timetable so far")),
    _setting("improve_after_fill", N_("Improve &briefly after Fill")),
    Menu(N_("Search for at &most"), (
        _option("search_seconds", 10, N_("10 seconds")),
        _option("search_seconds", 60, N_("1 minute")),
        _option("search_seconds", 300, N_("5 minutes")),
        _option("search_seconds", 1800, N_("30 minutes")),
    )),
    None,
    Action("option-blocks", N_("Option bloc&ks…"), _option_blocks, "columns",
           tip=N_("Make blocks and sets from students' subject choices")),
    None,
    Action("clear-unpinned", N_("&Clear all but the pins"),
           lambda w: commands.clear(w.session, w.session.school.active_lessons, pinned_too=False),
           enabled=_placed),
    _setting("pin_on_drop", N_("&Pin lessons dropped by hand")),
))

WHAT_IF = Menu(N_("&What if"), (
    _change("leaves", N_("A teacher &leaves…")),
    _change("joins", N_("A teacher &joins…"), teachers=0),
    _change("replaced", N_("A teacher is r&eplaced…")),
    _change("away", N_("A teacher's availabilit&y changes…")),
    _change("hours", N_("A teacher's &hours change…")),
    _change("swap", N_("Two teachers s&wap courses…"), teachers=2),
    _change("share", N_("Two teachers share a co&urse…"), teachers=2),
    _change("room-closes", N_("A room &closes…"), teachers=0, rooms=1),
    None,
    Action("suggest", N_("Suggest &teachers…"), lambda w: w.space.repairs.change(w, "suggest"), "wish",
           enabled=lambda w: editable(w) and bool(without_teacher(w.session.school)),
           tip=N_("Suggest teachers for the courses that have none")),
    Action("assign-rooms", N_("Assign r&ooms"), lambda w: w.space.repairs.assign_rooms(False), "room",
           enabled=_has_rooms, tip=N_("Give a room to each placed lesson that lacks one")),
    Action("reassign-rooms", N_("Assign all rooms a&fresh"), lambda w: w.space.repairs.assign_rooms(True),
           enabled=_has_rooms),
    Action("repair", N_("&Repair"), lambda w: w.space.repairs.repair(), "repair", ("F8",), _placed,
           tip=N_("Mend every clash and broken must by moving as few lessons as can be")),
    None,
    Action("new-scenario", N_("&New scenario…"), lambda w: scenarios.new(w, w.session.document), "scenario",
           ("Ctrl+Shift+N",), readable),
    Menu(N_("&Switch to"), listing=lambda w: scenarios.choices(w, w.session.document), enabled=readable),
    Action("side-by-side", N_("Scenarios side &by side…"),
           lambda w: run_dialog(SideBySide(w, w.space.comparer)),
           enabled=lambda w: editable(w) and bool(w.session.document.scenarios)),
    Action("rename-scenario", N_("Rena&me…"), lambda w: scenarios.rename(w, w.session.document),
           enabled=_in_scenario),
    Action("adopt", N_("&Adopt…"), lambda w: scenarios.adopt(w, w.space.comparer), "check",
           enabled=_in_scenario, tip=N_("Make this scenario the original")),
    Action("discard", N_("&Discard…"), lambda w: scenarios.discard(w, w.session.document), "delete",
           enabled=_in_scenario, tip=N_("Delete this scenario, and go back to the original")),
    None,
    Action("mark-changes", N_("Mar&k a scenario's changes in the grid"),
           lambda w: w.space.comparer.toggle_marks(), enabled=has_school,
           checked=lambda w: has_school(w) and w.space.comparer.marks_scenarios),
    Action("change-list", N_("&Print the notice of changes…"), _print_notice, "print", enabled=readable),
    Action("versions", N_("&Versions…"), _versions, "history", enabled=readable,
           visible=lambda w: has_school(w) and bool(w.session.document.original.school.info.changeovers)),
))

VIEW = Menu(N_("&View"), (
    *(_tab(number) for number in range(len(TABS))),
    None,
    _setting("two_weeks", N_("&Two timetables"), "columns", ("Ctrl+T",),
             lambda w: in_grid(w) and w.space.tab.key == "week"),
    _setting("show_list", N_("&List of names"), enabled=in_grid),
    _setting("show_panels", N_("Side &panels"), enabled=in_grid),
    Action("quality", N_("&Quality"), _show_quality, "improve", ("F9",), has_school),
    Action("tray", N_("Go between tra&y and grid"), _swap_focus, "", ("T",), in_grid),
    None,
    Action("zoom-in", N_("Zoom &in"), lambda w: _zoom(w, 1), "zoom-in", (Standard.ZoomIn, "Ctrl+="), in_grid),
    Action("zoom-out", N_("Zoom &out"), lambda w: _zoom(w, -1), "zoom-out", (Standard.ZoomOut,), in_grid),
    Action("zoom-usual", N_("&Usual size"), lambda w: _zoom(w, 0), "", ("Ctrl+0",), in_grid),
    None,
    Menu(N_("T&heme"), (
        _option("theme", theme.Mode.SYSTEM.value, N_("As the &system")),
        _option("theme", theme.Mode.LIGHT.value, N_("&Light")),
        _option("theme", theme.Mode.DARK.value, N_("&Dark")),
    )),
))

HELP = Menu(N_("&Help"), (
    Action("manual", N_("&Manual"), open_manual, "manual", ("F1",), always),
    Action("shortcuts", N_("&Keyboard shortcuts"), lambda w: shortcuts.show_shortcuts(w, w.commands, MENUS),
           "keyboard", ("Ctrl+/",), always),
    Action("about", N_("&About Weekloom"), show_about, "info", enabled=always),
))
# fmt: on

MENUS: tuple[Menu, ...] = (FILE, EDIT, LESSON, TIMETABLE, WHAT_IF, VIEW, HELP)

TOOLBAR: tuple[tuple[str, ...] | None, ...] = (
    ("undo",),
    ("redo",),
    None,
    ("fill", "fill-chosen"),
    ("improve", "improve-chosen", "improve-options"),
    None,
    ("print",),
)
"""A button each, with any further actions under its arrow."""
