"""The middle of the Cover tab: the lessons of the date that differ from the timetable."""

from app.diagnosis.table import Table, TableColumn
from solver.cover import wording
from solver.cover.day import CoverDay, Stale
from solver.cover.meetings import Meeting, State
from solver.words import _, listed

Row = Meeting | Stale


class DayTable(Table[Row]):
    """A row for each period of a lesson, under a row for each arrangement that no longer fits."""

    def __init__(self) -> None:
        super().__init__(_("Lessons of the day"))
        self.horizontalHeader().setStretchLastSection(True)
        self._date: object = None

    def show_day(self, day: CoverDay, everything: bool) -> None:
        """The selection stays on its lesson. If that is gone, it goes to the first that is open."""
        school, before = day.school, self.chosen and self._date == day.date and _key(self.chosen)
        scrolled, self._date = self.verticalScrollBar().value(), day.date

        def period(one: Row) -> str:
            return (
                one.arrangement.lesson.period.name
                if isinstance(one, Stale)
                else school.week.periods[one.period].name
            )

        def lesson(one: Row) -> str:
            return one.arrangement.lesson.label if isinstance(one, Stale) else wording.title(school, one)

        def groups(one: Row) -> str:
            return "" if isinstance(one, Stale) else wording.groups_text(school, one)

        def teachers(one: Row) -> str:
            if isinstance(one, Stale):
                return ""
            if one.vacant and not one.absent:
                return _("Vacancy")
            return listed(school.names(one.absent or one.usual_teachers), 2)

        def rooms(one: Row) -> str:
            return "" if isinstance(one, Stale) else listed(school.names(one.usual_rooms), 2)

        def outcome(one: Row) -> str:
            if isinstance(one, Stale):
                return _("No longer fits: {arranged}.").format(
                    arranged=wording.arrangement_text(one.arrangement)
                )
            return wording.outcome(school, one)

        columns = [
            TableColumn(
                _("Period"),
                period,
                62,
                lambda one: -1 if isinstance(one, Stale) else one.period,
                centred=True,
            ),
            TableColumn(_("Class"), groups, 90),
            TableColumn(_("Lesson"), lesson, 130),
            TableColumn(_("Teacher"), teachers, 120),
            TableColumn(_("Room"), rooms, 80),
            TableColumn(_("What happens"), outcome, 200, tint=_tint),
        ]
        shown = (
            [one for one in day.meetings if not school.is_planning(one.course)] if everything else day.changes
        )
        shown.sort(key=lambda one: (one.state is State.AWAY and not everything, one.period))
        self.show_rows([*day.stale, *shown], columns)
        self.verticalScrollBar().setValue(scrolled if before else 0)
        keys = [_key(one) for one in self.cells.rows]
        if before in keys:
            self.selectRow(keys.index(before))
        else:
            self.go_to_first()

    def go_to_first(self) -> None:
        """Select the first row that needs a decision, or else the first of all."""
        self.selectRow(0)
        self.go_to_open()

    def go_to_open(self) -> None:
        """Select the first row from the selected one on that needs a decision."""
        rows, start = self.cells.rows, max(0, self.currentIndex().row())
        order = (at % len(rows) for at in range(start, start + len(rows)))
        found = next((at for at in order if _tint(rows[at]) in ("danger", "warning")), None)
        if found is not None:
            self.selectRow(found)


def _key(one: Row) -> object:
    return one.arrangement.id if isinstance(one, Stale) else one.key


def _tint(one: Row) -> str:
    if isinstance(one, Stale):
        return "warning"
    return "danger" if one.open else "good" if one.arrangements or one.guests or one.moved else ""
