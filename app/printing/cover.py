"""A day's cover notices, and the counts of cover, as tables to print."""

from datetime import date

from app.printing.plain_table import Listing
from solver.cover.day import CoverDay
from solver.cover.wording import day_title
from solver.model import School
from solver.words import _
from storage.formats.cover_counts import counts_table, range_text
from storage.formats.cover_notice import away, staff_table, student_table, warnings

_SIZE = 10.0


def notices(day: CoverDay, staff: bool = True, students: bool = True) -> list[Listing]:
    """The notice for the staff room, and the one for students, which does not list the absent teachers."""
    return [_notice(day, for_staff) for for_staff, wanted in ((True, staff), (False, students)) if wanted]


def _notice(day: CoverDay, for_staff: bool) -> Listing:
    table = staff_table(day) if for_staff else student_table(day)
    lead = away(day, for_staff) if day.day is not None else [_("There is no school on that day.")]
    if day.day is not None and not table.rows:
        lead.append(_("All other lessons are as usual.") if lead else _("All lessons are as usual."))
    subtitle = _("Cover, for the staff room") if for_staff else _("Changes to lessons, for students")
    return Listing(day_title(day), *table, subtitle, lead, _SIZE, tuple(warnings(day)), own_dates=True)


def counts_listing(school: School, first: date | None = None, last: date | None = None) -> Listing:
    headings, *rows = counts_table(school, first, last)
    return Listing(
        _("Cover by teacher"), list(map(str, headings)), rows, range_text(first, last), own_dates=True
    )
