"""Fill and Improve from the window: one search at a time, whose result is one undo step."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from time import monotonic
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from app.jobs import Job, Work
from app.window.arrangements import ArrangementsBar, scopes
from app.window.messages import Choice
from app.window.reasons import Reasons
from solver import words
from solver.model import Plan, Severity, Timetable
from solver.rules.check import check
from solver.search.job import Outcome, Progress, Request
from solver.words import _, ngettext

if TYPE_CHECKING:
    from app.window.main_window import MainWindow

POLISH_SECONDS = 4.0
"""How long Fill goes on improving once every lesson is placed."""


class Searches(QObject):
    state_changed = Signal()
    progressed = Signal(str, float)
    """In words, and as a share of the way from 0 to 1."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._job: Job | None = None
        self._improving = False
        self._whose = ""
        self._began_with = Plan()
        self._seed = 0
        self.reasons = Reasons(window)
        self.arrangements: ArrangementsBar | None = None

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def busy(self) -> bool:
        """Whether the timetable must be left alone: a search runs, or arrangements are being shown."""
        return self.running or self.arrangements is not None

    def arrange(self) -> None:
        window = self._window
        if not (offered := scopes(window.desk.plan, window.desk.chosen)):
            window.remark(_("Every lesson is pinned, so there is nothing to arrange."))
            return
        self._take_over()
        self.arrangements = bar = ArrangementsBar(window.desk, offered)
        bar.closed.connect(self._arranged)
        if layout := window.banners.layout():
            layout.addWidget(bar)
        bar.start()
        self.state_changed.emit()

    def _arranged(self, label: str, kept: Plan | None) -> None:
        bar, self.arrangements = self.arrangements, None
        assert bar
        if grid := self._window.space.grid():
            grid.setFocus()
        bar.hide()
        bar.deleteLater()
        self._window.space.set_searching(False)
        if kept:
            self._window.desk.edit(label, lambda _plan: kept)
        self.state_changed.emit()

    def _take_over(self) -> None:
        window = self._window
        self.reasons.cancel()
        window.banners.remove("search")
        if not window.space.tab.timetable:
            window.space.show_tab("week")
        window.space.set_searching(True)

    def start(self, *, improve: bool, resource: int | None = None, method: str = Request().method) -> None:
        """`resource` limits the search to its lessons. `method` is how to fill: a key of `METHODS`."""
        window, preferences = self._window, self._window.preferences
        plan = self._began_with = window.desk.plan
        only = None if resource is None else frozenset(plan.lessons_of(resource))
        waiting = any(only is None or lesson in only for lesson in plan.unplaced())
        first = not improve and not (preferences.improve_after_fill and waiting)
        # A second press should not retrace the first.
        request = Request(
            seconds=preferences.search_seconds, first=first, seed=self._seed, only=only, method=method
        )
        search = _improve if improve else _fill
        self._seed += 1
        self._improving = improve
        self._whose = "" if resource is None else plan.school.resources[resource].name
        self._job = Job(lambda report, cancelled: search(plan, request, report, cancelled), self)
        self._job.progressed.connect(self._progress)
        self._job.finished.connect(self._finish)
        self._job.failed.connect(self._fail)
        self._take_over()
        self._job.start()
        self.state_changed.emit()
        self.progressed.emit(_("Starting…"), 0.0)

    def run(
        self, work: Work, finish: Callable[[Any, bool], None], progress: Callable[[Any], None] | None = None
    ) -> None:
        """Any other search, on the present tab. `finish` hears its result and whether it was stopped."""
        self._job = Job(work, self)
        self._job.finished.connect(lambda result: finish(result, self._end()))
        self._job.failed.connect(self._fail)
        if progress:
            self._job.progressed.connect(progress)
        self.reasons.cancel()
        self._window.banners.remove("search")
        self._window.space.set_searching(True)
        self._job.start()
        self.state_changed.emit()
        self.progressed.emit(_("Starting…"), 0.0)

    def stop(self) -> None:
        """The best timetable so far is kept."""
        if self._job:
            self._job.cancel()
        if self.arrangements:
            self.arrangements.dismiss()

    def wait(self) -> None:
        """Until nothing runs any more."""
        if self._job:
            self._job.wait()
        self.reasons.cancel()

    def _progress(self, progress: Progress) -> None:
        seconds = _("{seconds} s").format(seconds=int(progress.seconds))
        if progress.cost is None:
            text = _("{placed} of {lessons} placed").format(placed=progress.placed, lessons=progress.lessons)
            share = progress.placed / max(1, progress.lessons)
        else:
            text = _("All placed. Improving: wishes not met cost {cost:g}").format(
                cost=round(progress.cost, 1)
            )
            share = progress.seconds / self._window.preferences.search_seconds if self._improving else 1.0
        self.progressed.emit(f"{text} · {seconds}", min(1.0, share))

    def _end(self) -> bool:
        """Returns whether the search was stopped."""
        job, self._job = self._job, None
        assert job
        job.deleteLater()
        self._window.space.set_searching(False)
        self.state_changed.emit()
        return job.cancelled

    def _fail(self, error: Exception) -> None:
        self._end()
        self._window.mishaps.report(error)

    def _finish(self, result: tuple[Outcome, float]) -> None:
        (outcome, cost_before), stopped, window = result, self._end(), self._window
        desk = window.desk
        if desk.plan is not self._began_with:
            window.banners.put(
                "search", _("The school changed during the search, so its result was set aside.")
            )
            return
        label = _("Improve {name}") if self._improving else _("Fill {name}")
        desk.edit(label.format(name=self._whose).strip(), lambda plan: Plan(plan.school, outcome.timetable))
        desk.keep_reasons(outcome.problems)
        broken = sum(problem.severity.breaks_must for problem in outcome.problems)
        sentences = [_("Stopped.")] if stopped else []
        sentences += self._account(outcome, cost_before, broken)
        choices: list[Choice] = []
        if (
            outcome.complete
            and not self._improving
            and any(one.severity is Severity.WISH for one in outcome.problems)
        ):
            choices.append(
                (
                    _("Improve further"),
                    window.commands["improve-chosen" if self._whose else "improve"].trigger,
                )
            )
        if not outcome.complete:
            window.space.tray.show_all(not self._whose)
        good = outcome.complete and not broken and not desk.school.info.left_out
        window.banners.put("search", " ".join(sentences), *choices, icon="done" if good else "warning")
        if not (outcome.complete or self._whose or _is_proved(outcome)):
            self.reasons.look(outcome)

    def _account(self, outcome: Outcome, cost_before: float, broken: int) -> list[str]:
        before, after = self._began_with.placed(), outcome.timetable.placements
        new = len(after.keys() - self._began_with.timetable.placements.keys())
        moved = sum(key in after and after[key].start != where.start for key, where in before.items())
        sentences = [_("Placed {lessons}.").format(lessons=words.lessons(new))] if new else []
        sentences += [_("Moved {lessons}.").format(lessons=words.lessons(moved))] if moved else []
        cost = sum(problem.cost for problem in outcome.problems)
        if _is_proved(outcome):
            sentences.append(_("It is proved that the week cannot be completed. Problems says why."))
        elif not outcome.complete:
            sentences.append(_("Not everything found a place or a room. The tray and Problems say why."))
        elif self._improving and not new:
            text = _("The cost of wishes not met went from {before:g} to {after:g}.")
            same = round(cost, 1) == round(cost_before, 1)
            sentences.append(
                _("Nothing better was found.")
                if same
                else text.format(before=round(cost_before, 1), after=round(cost, 1))
            )
        elif self._whose:
            sentences.append(_("Every lesson of {name} has its place.").format(name=self._whose))
        else:
            sentences.append(_("Every lesson has its place."))
        if broken:
            text = ngettext(
                "{count} clash or broken must remains.", "{count} clashes or broken musts remain.", broken
            )
            sentences.append(text.format(count=broken))
        if outcome.complete and self._began_with.school.info.left_out:
            sentences.append(_("What the import left out was not taken into account."))
        return sentences


def _is_proved(outcome: Outcome) -> bool:
    return any(problem.severity is Severity.IMPOSSIBLE for problem in outcome.problems)


def _fill(
    plan: Plan, request: Request, report: Callable[[Progress], None], cancelled: Callable[[], bool]
) -> tuple[Outcome, float]:
    """Ends a little after the first complete timetable, which is seldom a good one."""
    from solver.search.fill import fill

    end = inf

    def note(progress: Progress) -> None:
        nonlocal end
        if progress.cost is not None:
            end = min(end, monotonic() + POLISH_SECONDS)
        report(progress)

    return fill(plan, request, note, lambda: cancelled() or monotonic() > end), 0.0


def _improve(
    plan: Plan, request: Request, report: Callable[[Progress], None], cancelled: Callable[[], bool]
) -> tuple[Outcome, float]:
    """The outcome, and what wishes cost before it."""
    from solver.search.fill import fill

    cost = sum(problem.cost for problem in check(plan))
    # Improving one class or teacher must leave the others' weeks alone, so they are pinned meanwhile.
    others = {
        key: where
        for key, where in plan.placed().items()
        if request.only is not None and key not in request.only
    }
    held = plan.moved({key: replace(where, pinned=True) for key, where in others.items()})
    outcome = fill(held, request, report, cancelled)
    found = outcome.timetable.placements
    freed = {key: replace(found[key], pinned=where.pinned) for key, where in others.items()}
    return replace(outcome, timetable=Timetable({**found, **freed})), cost
