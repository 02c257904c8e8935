"""Improve from the window: what to ask for, and what is said and kept at the end."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from app.jobs import patiently
from app.quality import wording
from app.quality.bound_notice import add_bound_to_notice
from app.quality.order import Improved, ImproveOptions, as_scenarios, carry_out
from app.session.session import Session
from app.widgets.messages import Choice
from app.widgets.parts import run_dialog
from solver import words
from solver.editing.doubles import new_doubles
from solver.editing.posts import new_teachers
from solver.search.job import Progress
from solver.words import _
from storage.scenario import Scenario

Result = tuple[Improved, list[Scenario]]


class Improving:
    """The Improve commands of one session."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def at_once(self, resource: int | None = None) -> None:
        resources = () if resource is None else (resource,)
        self.start(ImproveOptions(resources=resources, seconds=self._session.preferences.search_seconds))

    def ask(self, parent: QWidget, last: ImproveOptions | None) -> ImproveOptions | None:
        """Ask for the options, which begin as `last`, and start. Returns those to offer next time."""
        from app.quality.options import OptionsDialog

        usual = ImproveOptions(seconds=self._session.preferences.search_seconds)
        if not run_dialog(dialog := OptionsDialog(parent, self._session, last or usual)):
            return last
        self.start(order := dialog.order)
        return order

    def start(self, order: ImproveOptions) -> None:
        session, plan = self._session, self._session.plan
        if not order.movable(plan):
            self._say_why_not(order)
            return
        seed, taken = next(session.search.seeds), session.document.scenarios

        def work(report: Callable[[Progress], None], cancelled: Callable[[], bool]) -> Result:
            improved = carry_out(order, plan, seed, None, report, cancelled)
            return improved, as_scenarios(plan.school, improved, taken)

        session.timetable_wanted.emit()
        session.search.follow(work, partial(self._finish, order), order.seconds, improving=True)
        session.panel_wanted.emit("quality")

    def _say_why_not(self, order: ImproveOptions) -> None:
        session, with_pins = self._session, replace(order, move_pins=True)
        if order.scope(session.plan).isdisjoint(session.plan.unplaced()):
            text = _(
                "Every lesson to improve is pinned, as in a timetable imported from FET, so none may move."
            )
            choice: Choice = _("Let pinned lessons move"), partial(self._start_if_free, with_pins)
        else:
            text = _("Improve moves placed lessons that are not pinned, and there are none yet.")
            choice = _("Fill"), session.commands["fill-chosen" if order.resources else "fill"].trigger
        session.banners.put("search", text, choice)

    def _start_if_free(self, order: ImproveOptions) -> None:
        if self._session.commands["improve"].isEnabled():
            self.start(order)

    def _finish(self, order: ImproveOptions, result: Result, stopped: bool) -> None:
        (improved, others), session = result, self._session
        label = _("Improve {name}").format(name=", ".join(session.school.names(order.resources))).strip()
        after = improved.applied(session.plan)
        chosen = [*new_doubles(session.plan, after), *new_teachers(session.plan, after)]
        session.document.edit_and_branch(label, after, others, patiently)
        broken = sum(problem.severity.breaks_must for problem in improved.problems)
        waiting = len(order.scope(session.plan).intersection(session.plan.unplaced()))
        sentences = [_("Stopped.")] if stopped else []
        sentences += [wording.still_broken(broken)] if broken else []
        sentences += wording.gains(improved.before, improved.after, len(improved.moved))
        sentences += chosen
        sentences += wording.kept(len(others), order.keep)
        choices: list[Choice] = []
        if others:
            choices.append((_("Choose between them…"), session.commands["side-by-side"].trigger))
        if waiting:
            sentences.append(_("The tray still holds {lessons}.").format(lessons=words.lessons(waiting)))
            choices.append((_("Fill"), session.commands["fill"].trigger))
        if broken:
            choices.append((_("Repair"), session.commands["repair"].trigger))
        session.search.conclude(improved, sentences, choices, good=not broken and not waiting)
        add_bound_to_notice(session)
