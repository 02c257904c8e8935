"""A one-step change, Repair and Assign rooms from the window. Each ends with a banner on how it went."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from app.session.session import Session
from app.widgets.messages import Choice
from solver import words
from solver.budget import Budget
from solver.editing import Edited
from solver.editing.doubles import new_doubles
from solver.editing.edited import some
from solver.editing.posts import new_teachers
from solver.editing.staff import without_teacher
from solver.model import Plan, Timetable
from solver.model.when import start_label
from solver.rules.check import check
from solver.search.job import Outcome, Progress
from solver.words import _, ngettext

if TYPE_CHECKING:
    from solver.search.repair import RepairRequest
    from solver.staffing.trade_offs import TradeOff

FIRST_TRY_SECONDS = 10.0
SHORTENING_SECONDS = 2.0
"""How long Repair looks for fewer moves once it has a valid timetable."""
TRADING_SECONDS = 5.0
"""How long it then looks for timetables that are worth a few more moves."""
FURTHER_EFFORT = 6
"""How many times as long it looks for those when it is asked to look further."""


class Repairs:
    """The one-step changes, Repair and Assign rooms of one session."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._left_over: frozenset[int] = frozenset()
        """What the last repair sent to the tray. The next one in the same history tries these again."""
        self._history: object = None
        self._just_hired = False

    def change(self, parent: QWidget, key: str) -> None:
        """Ask for the change whose action has this key, make it, and repair after it."""
        from app.staffing.changes import DIALOGS

        dialog = DIALOGS[key](parent, self._session)
        if dialog.exec():
            self._just_hired = key == "joins"
            if dialog.repairs.isChecked():
                self.repair(
                    pins_too=dialog.moves_pins.isChecked(),
                    notes=dialog.notes,
                    before=dialog.plan,
                    known=dialog.repaired,
                )
            else:
                self._tell(dialog.notes or [f"{dialog.label()}."], good=True)
        dialog.deleteLater()

    def repair(
        self,
        *,
        pins_too: bool = False,
        notes: Sequence[str] = (),
        seconds: float = FIRST_TRY_SECONDS,
        start: Plan | None = None,
        before: Plan | None = None,
        known: Outcome | None = None,
        effort: int = 1,
    ) -> None:
        """`notes` are told with the result. A second try has the `start` of the first.

        Its price is set against the plan `before` the change. One that is `known` needs no search.
        """
        from solver.search.repair import RepairRequest

        session = self._session
        plan, history = start or session.plan, session.document.undo_stack
        before = before or plan
        if history is not self._history:
            self._history, self._left_over = history, frozenset()
        movable = frozenset(plan.placed() if pins_too else ())
        also = self._left_over.intersection(plan.unplaced())
        again = partial(self.repair, pins_too=pins_too, notes=notes, start=plan, before=before)

        def progress(best: Progress) -> None:
            text = _("Repaired by moving {moved}. Looking for fewer…")
            if best.cost is not None:
                text = _("Repaired by moving {moved}. Looking for a better timetable…")
            elif best.waiting:
                text = _("Repairing: {waiting} without a place")
            session.search.progressed.emit(
                text.format(waiting=best.waiting, moved=best.moved), min(1.0, best.seconds / seconds)
            )

        def finish(offered: Sequence["TradeOff"], stopped: bool, taken: int = 0) -> None:
            found = offered[taken].outcome
            self._adopt(found, found.timetable)
            self._left_over = also.union(plan.placed()).difference(found.timetable.placements)
            session.keep_reasons(found.problems)
            sentences = [*([_("Stopped.")] if stopped else []), *_account(plan, found)]
            choices: list[Choice] = []
            if found.pins_in_the_way:
                choices.append((_("Let pins move"), lambda: self._move_pins(before, plan, found, notes)))
            elif not found.complete:
                longer = max(3 * seconds, session.preferences.search_seconds)
                choices.append((_("Search for longer"), partial(again, seconds=longer)))
            else:
                sentences += offered[taken].price()
            changes = [*new_doubles(plan, after := found.applied(plan)), *new_teachers(plan, after)]
            self._tell([*sentences, *changes, *notes], *choices, good=found.complete)
            offers = [(one.label(), partial(finish, offered, False, at)) for at, one in enumerate(offered)]
            others: list[Choice] = [*offers[:taken], *offers[taken + 1 :]]
            text = _("This repair: {price}. You could also have:") if others else _("This repair: {price}.")
            if found.complete and offered[-1].harm[0] and effort == 1:
                further = partial(again, known=offered[0].outcome, effort=FURTHER_EFFORT)
                others.append((_("Look further"), further))
            if others:
                text = text.format(price=offered[taken].label())
                session.banners.put("search/trade-offs", text, *others, icon="improve")

        request = RepairRequest(
            seconds=seconds, shortening=SHORTENING_SECONDS, movable_pins=movable, also=also
        )
        session.search.run(
            partial(_repair, before, plan, request, None if also else known, effort), finish, progress
        )

    def assign_rooms(self, afresh: bool) -> None:
        session, plan = self._session, self._session.plan

        def work(*_hooks: object) -> Edited:
            from solver.staffing.rooms import assign_rooms

            return assign_rooms(plan, keep=not afresh)

        def finish(edited: Edited, stopped: bool) -> None:
            from solver.rules.room_needs import lacks_rooms

            if not stopped:
                session.edit(_("Assign rooms"), lambda _plan: edited.plan)
                lacking = any(lacks_rooms(plan.school, *one) for one in edited.plan.placed().items())
                self._tell(edited.notes or [_("No lesson needed another room.")], good=not lacking)

        session.search.run(work, finish)

    def _adopt(self, found: Outcome, timetable: Timetable) -> None:
        self._session.edit(_("Repair"), lambda plan: Plan(found.school or plan.school, timetable))

    def _move_pins(self, before: Plan, plan: Plan, found: Outcome, notes: Sequence[str]) -> None:
        known = None
        if (timetable := found.with_pins_moved) is not None:
            after, placed = timetable.placements, plan.placed().items()
            moved = tuple(key for key, where in placed if after.get(key, where).start != where.start)
            problems = tuple(check(Plan(found.school or plan.school, timetable)))
            known = Outcome(
                timetable=timetable, complete=True, problems=problems, moved=moved, school=found.school
            )
            self._left_over = frozenset()
        self.repair(pins_too=known is None, notes=notes, start=plan, before=before, known=known)

    def _tell(self, sentences: Sequence[str], *choices: Choice, good: bool) -> None:
        session = self._session
        offers, vacant = list(choices), len(without_teacher(session.school))
        if vacant:
            text = ngettext("{count} course has no teacher.", "{count} courses have no teacher.", vacant)
            sentences = [*sentences, text.format(count=vacant)]
        if vacant and not choices:
            step = session.commands["suggest" if self._just_hired else "joins"]
            offers.append((step.text().replace("&", ""), step.trigger))
            if session.tab != "staffing":
                offers.append((_("Share out by hand"), session.commands["staffing"].trigger))
        if session.tab != "compare" and not offers:
            offers.append((_("Compare"), session.commands["compare"].trigger))
        icon = "done" if good and not vacant else "warning"
        session.banners.put("search", " ".join(sentences), *offers, icon=icon)
        # The keyboard would be left on a button of the toolbar, where Space undoes the work.
        session.focus_wanted.emit()


def _repair(
    before: Plan,
    plan: Plan,
    request: "RepairRequest",
    known: Outcome | None,
    effort: int,
    report: Callable[[Progress], None],
    cancelled: Callable[[], bool],
) -> list["TradeOff"]:
    from solver.search.repair import repair
    from solver.staffing.trade_offs import trade_offs

    found = known or repair(plan, request, report, cancelled)
    if found.complete:
        report(Progress(0, 0, 0.0, request.seconds or 0.0, moved=len(found.moved)))
    budget = Budget.lasting(effort * TRADING_SECONDS, stop=cancelled)
    return trade_offs(before, plan, found, budget, request.movable_pins, effort=effort)


def _repaired(moved: int, least: bool = False) -> str:
    if not moved:
        return _("No lesson had to move.")
    text = (
        _("Repaired by moving {lessons}, the fewest possible.")
        if least
        else _("Repaired by moving {lessons}.")
    )
    return text.format(lessons=words.lessons(moved))


def _account(plan: Plan, found: Outcome) -> list[str]:
    if found.complete:
        return [_repaired(len(found.moved), found.least)]
    school, placed, sentences = plan.school, plan.placed(), []
    if pins := found.pins_in_the_way:
        names = (
            _("{lesson} on {slot}").format(
                lesson=school.describe(key), slot=start_label(school, key, placed[key].start)
            )
            for key in pins
        )
        text = ngettext("A pin is in the way: {names}.", "{count} pins are in the way: {names}.", len(pins))
        sentences.append(text.format(count=len(pins), names=some(names, len(pins))))
    if count := len(placed.keys() - found.timetable.placements.keys()):
        text = ngettext(
            "{count} lesson found no place and is in the tray.",
            "{count} lessons found no place and are in the tray.",
            count,
        )
        sentences.append(text.format(count=count))
    return sentences if pins else [*sentences, _("The repair is not complete. Problems says why.")]
