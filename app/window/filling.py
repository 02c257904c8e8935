"""Fill from the window: what to ask for, and what is said at the end."""

from collections.abc import Callable
from functools import partial

from app.panels.tray_panel import TrayPanel
from app.quality import wording
from app.quality.bound_notice import add_bound_to_notice
from app.session.session import Session
from app.widgets.messages import Choice
from app.window.proof_search import ProofSearch
from solver import words
from solver.editing.doubles import new_doubles
from solver.editing.posts import new_teachers
from solver.model import Plan, Severity
from solver.search.job import Outcome, Progress, Request
from solver.search.methods import PUBLISHED
from solver.words import _

POLISH_SECONDS = 5.0
"""How long Fill goes on improving once every lesson is placed, for each thousand lessons."""


class Filling:
    """The Fill commands of one session."""

    def __init__(self, session: Session, tray: TrayPanel) -> None:
        self._session, self._tray = session, tray
        self.proof_search = ProofSearch(session)

    def methods(self) -> list[Choice]:
        """The entries of the menu of other methods. A menu sets what follows a tab in a column of its own."""
        texts = {name: (_(method.title), _(method.line)) for name, method in PUBLISHED.items()}
        texts["exact"] = _("Exact search"), _("Tries every way, and can prove that there is none")
        return [("\t".join(text), partial(self.start, method=name)) for name, text in texts.items()]

    def start(self, resource: int | None = None, method: str = Request().method) -> None:
        """`resource` limits the search to its lessons. `method` is a key of `METHODS`."""
        session, plan, preferences = self._session, self._session.plan, self._session.preferences
        only = None if resource is None else frozenset(plan.lessons_of(resource))
        waiting = sum(only is None or lesson in only for lesson in plan.unplaced())
        request = Request(
            seconds=preferences.search_seconds,
            first=not (preferences.improve_after_fill and waiting),
            polish=POLISH_SECONDS * max(1.0, waiting / 1000),
            seed=next(session.search.seeds),
            only=only,
            method=method,
            choose_doubles=True,
        )

        def work(report: Callable[[Progress], None], cancelled: Callable[[], bool]) -> Outcome:
            from solver.search.fill import fill

            return fill(plan, request, report, cancelled)

        whose = "" if resource is None else plan.school.resources[resource].name
        session.timetable_wanted.emit()
        session.search.follow(work, partial(self._finish, whose, method), preferences.search_seconds)

    def _finish(self, whose: str, method: str, outcome: Outcome, stopped: bool) -> None:
        session, before = self._session, self._session.plan
        session.edit(_("Fill {name}").format(name=whose).strip(), outcome.applied)
        session.keep_reasons(outcome.problems)
        broken = sum(problem.severity.breaks_must for problem in outcome.problems)
        sentences = [_("Stopped.")] if stopped else []
        sentences += [
            *_moves(before, outcome),
            *new_doubles(before, outcome.applied(before)),
            *new_teachers(before, outcome.applied(before)),
            _result(outcome, whose),
        ]
        sentences += [wording.still_broken(broken)] if broken else []
        choices: list[Choice] = []
        if outcome.complete:
            choices.append((_("Show quality"), session.commands["quality"].trigger))
            choices.append(
                (_("Improve further"), session.commands["improve-chosen" if whose else "improve"].trigger)
            )
        else:
            self._tray.show_all(not whose)
            if method in PUBLISHED and not _is_proved(outcome):
                choices.append((_("Go on with the usual Fill"), session.commands["fill"].trigger))
        if broken or not outcome.complete:
            session.panel_wanted.emit("problems")
        session.search.conclude(outcome, sentences, choices, good=outcome.complete and not broken)
        add_bound_to_notice(session)
        # That a simple method is stuck is no sign that the week is impossible.
        if not (outcome.complete or whose or _is_proved(outcome) or method in PUBLISHED):
            self.proof_search.look(outcome)


def _moves(plan: Plan, outcome: Outcome) -> list[str]:
    before, after = plan.placed(), outcome.timetable.placements
    new = len(after.keys() - plan.timetable.placements.keys())
    moved = sum(key in after and after[key].start != where.start for key, where in before.items())
    counts = (_("Placed {lessons}."), new), (_("Moved {lessons}."), moved)
    return [text.format(lessons=words.lessons(count)) for text, count in counts if count]


def _result(outcome: Outcome, whose: str) -> str:
    if _is_proved(outcome):
        return _("It is proved that the week cannot be completed. Problems says why.")
    if not outcome.complete and any(problem.kind == "teacher_open" for problem in outcome.problems):
        return _("Not every course found a teacher. Problems says which.")
    if not outcome.complete:
        return _("Not everything found a place or a room. The tray and Problems say why.")
    if whose:
        return _("Every lesson of {name} has its place.").format(name=whose)
    return _("Every lesson has its place.")


def _is_proved(outcome: Outcome) -> bool:
    return any(problem.severity is Severity.IMPOSSIBLE for problem in outcome.problems)
