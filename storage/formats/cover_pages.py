"""Cover in the web pages. Anyone may read those, so they say what the students' notice says and no more."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from html import escape

from solver.cover.day import CoverDay
from solver.cover.meetings import State
from solver.cover.wording import day_title
from solver.model import Group, Plan, Resource
from solver.words import _
from storage.cover_days import CoverDays, DatesNeeded
from storage.formats import cover_notice as notice
from storage.formats.cover_notice import Table

_MOST_OPEN = 3
"""How many days of cover stand open above a week."""


class CoverPages:
    """The parts of a site that show cover."""

    def __init__(self, plan: Plan, today: date) -> None:
        self.warnings: list[str] = []
        try:
            days = list(CoverDays(plan).changed())
        except DatesNeeded as error:
            days = []
            self.warnings.append(_("The cover. {reason}").format(reason=error))
        self.coming = [day for day in days if day.date >= today and day.changes]
        self._earlier = [day for day in days if day.date < today and day.changes]
        self._lines = [notice.lines(day) for day in self.coming]
        self.warnings += [text for day in days if day.date >= today for text in notice.stale_notes(day)]

    def __bool__(self) -> bool:
        return bool(self.coming or self._earlier)

    def whole_school(self) -> Iterator[str]:
        """The days to come, and then the earlier ones, folded away."""
        yield from _whole_days(self.coming)
        if not self.coming:
            yield f"<p>{escape(_('No changes are coming.'))}</p>"
        yield from _folded(_("Earlier days"), list(_whole_days(reversed(self._earlier))))

    def of(self, viewer: Resource) -> Iterator[str]:
        """What is to come for one class, teacher or room. A long absence must not push the week away."""
        days = ["\n".join(day) for day in self._days_of(viewer)]
        yield from days[:_MOST_OPEN]
        yield from _folded(_("Later days"), days[_MOST_OPEN:])

    def _days_of(self, viewer: Resource) -> Iterator[Iterator[str]]:
        for day, lines in zip(self.coming, self._lines, strict=True):
            school, key = day.school, viewer.id
            # A class is told once that it is away. Its teachers and rooms need to know which lessons are off.
            told = lines if isinstance(viewer, Group) else [*lines, *_lessons_off(day)]
            own = (one for one in told if notice.concerns(school, one.first, key))
            rows = [notice.own_row(school, one, key) for one in sorted(own, key=lambda one: one.first.period)]
            lead = notice.away(day, False, key) if isinstance(viewer, Group) and key in school.groups else []
            if rows or lead:
                yield _day(day, lead, Table(notice.own_headings(), rows))


def _lessons_off(day: CoverDay) -> Iterator[notice.Line]:
    """The periods whose students are all away, which the notices leave out."""
    return (notice.Line(one, one) for one in day.changes if one.state is State.AWAY and not one.note)


def _folded(title: str, parts: Sequence[str]) -> list[str]:
    return [f"<details><summary>{escape(title)}</summary>", *parts, "</details>"] if parts else []


def _whole_days(days: Iterable[CoverDay]) -> Iterator[str]:
    for day in days:
        lead, table = notice.away(day, False), notice.student_table(day)
        if lead or table.rows:
            yield from _day(day, lead, table)


def _day(day: CoverDay, lead: Sequence[str], table: Table) -> Iterator[str]:
    yield f'<section class="cover"><h2><time datetime="{day.date}">{escape(day_title(day))}</time></h2>'
    yield from (f'<p dir="auto">{escape(text)}</p>' for text in lead)
    if table.rows:
        yield "<table>"
        for tag, cells in (("th", table.headings), *(("td", row) for row in table.rows)):
            yield "<tr>" + "".join(f'<{tag} dir="auto">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"
        yield "</table>"
    yield "</section>"
