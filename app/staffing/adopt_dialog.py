"""The question that Adopt asks: from which date, or in place of the timetable that there is."""

from datetime import date, timedelta
from functools import cache

from PySide6.QtWidgets import QRadioButton, QWidget

from app import theme
from app.document import Document
from app.widgets.dates import date_edit, date_of
from app.widgets.form_dialog import FormDialog
from app.widgets.parts import column, row
from solver.editing.edited import course_name, some
from solver.editing.staff import without_teacher
from solver.model import InputError, Plan
from solver.staffing.comparison import totals
from solver.words import _, ngettext
from storage import versions
from storage.scenario import Scenario


def _in_use(plan: Plan, today: date) -> bool:
    """Whether the school seems to be past planning."""
    info = plan.school.info
    if info.changeovers or plan.school.cover:
        return True
    starts = [info.printing.valid_from, info.term.first_day, *(one[1] for one in info.term.term_dates)]
    first = min(filter(None, starts), default=None)
    return first <= today if first else bool(plan.placed()) and not plan.unplaced()


def _unfinished(plan: Plan) -> list[str]:
    """A sentence for each reason why the timetable cannot be taught as it is."""
    vacant, waiting = without_teacher(plan.school), len(plan.unplaced())
    broken = totals(plan).broken_musts
    names = some((course_name(plan.school, course) for course in vacant), len(vacant))
    texts = (
        ngettext("{names} has no teacher.", "{names} have no teacher.", len(vacant)),
        ngettext("{count} lesson is still in the tray.", "{count} lessons are still in the tray.", waiting),
        ngettext(
            "There is {count} clash or broken must.", "There are {count} clashes or broken musts.", broken
        ),
    )
    counts = len(vacant), waiting, broken
    return [text.format(names=names, count=count) for text, count in zip(texts, counts, strict=True) if count]


class AdoptDialog(FormDialog):
    """The dialog that adopts a scenario. It says beforehand what becomes of the other versions."""

    def __init__(self, parent: QWidget, document: Document, scenario: Scenario) -> None:
        super().__init__(parent, _("Adopt “{name}”").format(name=scenario.name), _("Adopt"))
        self._document, self._scenario = document, scenario
        self._versions = versions.versions(document.original)
        self._stem = versions.stem_of(document.original, scenario.plan)
        self._overtaken = cache(lambda position: document.is_overtaken(scenario.id, position))
        self._unfinished = _unfinished(scenario.plan)
        stem, today = self._versions[self._stem], date.today()
        monday = today + timedelta(7 - today.weekday())
        self.dated = QRadioButton(_("In force &from"))
        self.date = date_edit(
            min(max(monday, stem.first_day or monday), stem.last_day or date.max), _("First day")
        )
        self.instead = QRadioButton(_("&Replace the timetable, and keep no earlier version"))
        replacing = _("For a school that is still planning.")
        if self._versions[1:]:
            self.instead.setText(_("&Replace the version that it was made from"))
            replacing = _("{dates}. It keeps those dates.").format(dates=stem.dates)
        dated = _in_use(document.original, today) and (stem.last_day is None or stem.holds(monday))
        (self.dated if dated else self.instead).setChecked(True)
        self.effect = theme.label("", "muted", wrap=True)
        self.effect.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        indented = (24, 0, 0, 6)
        self.lay_out(
            column(
                row(self.dated, self.date, None),
                row(self.effect, margins=indented),
                self.instead,
                row(theme.label(replacing, "muted", wrap=True), margins=indented),
                None,
            )
        )
        self.setMinimumWidth(600)
        self.dated.toggled.connect(self._explain)
        self.date.dateChanged.connect(self._explain)
        self._explain()
        (self.date if dated else self.instead).setFocus()

    @property
    def day(self) -> date | None:
        """The first day of the new version, unless it replaces one."""
        return date_of(self.date) if self.dated.isChecked() else None

    @property
    def position(self) -> int:
        """Of the version that is replaced or cut short."""
        return versions.position_on(self._document.original, self.day) if self.day else self._stem

    def submit(self) -> bool:
        self._document.adopt(self._scenario.id, self.day, self._stem)
        return True

    def _explain(self) -> None:
        self.date.setEnabled(self.dated.isChecked())
        day = date_of(self.date)
        version = self._versions[versions.position_on(self._document.original, day)]
        text = _("The timetable before it stays in the file, in force until {eve}.")
        if version.first_day == day:
            text = _("A version starts on that day already, and this takes its place.")
        parts = [text.format(eve=day - timedelta(1))]
        if version.last_day:
            text = _("This holds until {date}. The versions after that do not get its changes.")
            parts.append(text.format(date=version.last_day))
        self.effect.setText(" ".join(parts))
        self.notice.warn(warning := " ".join(filter(None, (*self._unfinished, self._warning()))))
        self._go.setText(_("Adopt anyway") if warning else _("Adopt"))

    def _warning(self) -> str:
        if self.position != self._stem:
            text = _("“{name}” was made from another version than the one in force on that day.")
            return text.format(name=self._scenario.name)
        text = _(
            "The original has been changed since “{name}” was branched from it. Adopting the scenario takes "
            "those changes back. Undo would restore them."
        )
        try:
            return text.format(name=self._scenario.name) if self._overtaken(self.position) else ""
        except InputError as error:
            return str(error)
