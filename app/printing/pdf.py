"""A timetable, or any tables, as a PDF. Nothing here needs Qt."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.printing import lists, master_pages, week_pages
from app.printing.audience import Chosen, Owner, affected, kind_of, named, names_of, owners
from app.printing.cards import CardPainter
from app.printing.listing import listing_pages
from app.printing.notice_pages import notice_pages
from app.printing.page_template import PageHeading, PageTemplate
from app.printing.plain_table import Listing
from app.printing.set_pages import set_pages
from app.printing.typesetting.page import Page
from app.printing.typesetting.render import render
from solver.model import InputError, Plan, PrintSettings, Problem, School
from solver.model.history import validity
from solver.model.publishing import Printout
from solver.model.rosters import missed_divisions
from solver.rules.basics import clashes
from solver.rules.check import check
from solver.rules.choices import awaiting_teacher
from solver.rules.room_needs import lacks_rooms
from solver.staffing.notice import Notice
from solver.words import N_, _, listed, ngettext
from storage.disk import replacing

Progress = Callable[[int, int], None]
"""Is called with the steps done and the steps in all. An exception that it raises ends the work."""

MANY_PAGES = 100
"""A longer printout says how long it is before it is printed."""

TITLES = {
    Printout.CLASSES: N_("Class timetable"),
    Printout.TEACHERS: N_("Teacher timetable"),
    Printout.ROOMS: N_("Room timetable"),
    Printout.STUDENTS: N_("Student timetable"),
    Printout.SETS: N_("Set lists"),
    Printout.MASTER_CLASSES: N_("Master sheet of classes"),
    Printout.MASTER_TEACHERS: N_("Master sheet of teachers"),
    Printout.MASTER_ROOMS: N_("Master sheet of rooms"),
    Printout.LOADS: N_("Loads"),
    Printout.FREE_TEACHERS: N_("Free teachers"),
}
WEEKS = (Printout.CLASSES, Printout.TEACHERS, Printout.ROOMS, Printout.STUDENTS)
LISTS = (Printout.SETS, Printout.LOADS, Printout.FREE_TEACHERS)


@dataclass(frozen=True)
class Printed:
    """A finished PDF, with the layout of its pages and its warnings."""

    data: bytes
    sheets: Sequence[Page]
    """What is on each page."""
    warnings: tuple[str, ...]
    """What whoever hands out these pages should know."""

    @property
    def pages(self) -> int:
        return len(self.sheets)

    @property
    def notices(self) -> tuple[str, ...]:
        """The warnings, after the number of pages if they are many."""
        return (*length_notice(self.pages), *self.warnings)

    def save(self, path: Path) -> None:
        """Replace the file in one step, or raise InputError and leave it as it was."""
        with replacing(path) as draft:
            draft.write_bytes(self.data)


def length_notice(pages: int) -> list[str]:
    """What is said before so many pages are printed: nothing, unless they are more than `MANY_PAGES`."""
    text = ngettext("This printout has {count} page.", "This printout has {count} pages.", pages)
    return [text.format(count=pages)] if pages > MANY_PAGES else []


def write_pdf(
    plan: Plan,
    path: Path,
    by: str = "class",
    only: Sequence[str] = (),
    progress: Progress | None = None,
    announce: Callable[[str], None] | None = None,
    notice: Notice | None = None,
) -> Printed:
    """Print with the school's own settings. `by` is the value of a `Printout`, and `only` holds names.

    If there are more than `MANY_PAGES`, `announce` is told so before the file is written. With a `notice`
    only those whom it affects are printed, and their changed lessons are marked.
    """
    settings = replace(plan.school.info.printing, printout=Printout(by))
    chosen = named(plan, settings.printout, only) if only else None
    if notice and not (chosen := chosen or affected(notice, settings.printout)):
        raise InputError(_("There is nothing to print: none of these timetables changes."))
    printed = make_pdf(plan, settings, chosen, progress, notice=notice)
    if announce:
        for text in length_notice(printed.pages):
            announce(text)
    printed.save(path)
    return printed


def make_pdf(
    plan: Plan,
    settings: PrintSettings,
    chosen: Sequence[Chosen] | None = None,
    progress: Progress | None = None,
    scenario: str = "",
    notice: Notice | None = None,
) -> Printed:
    """The printout for the `chosen`, or for all. Raises InputError if it would be empty.

    `chosen` holds the ids of classes, teachers or rooms, or the records of named students. Where the plan
    is a scenario, each page bears its name. The lessons that a `notice` names are marked.
    """
    school, report = plan.school, progress or (lambda _done, _count: None)
    weeks = owners(plan, settings.printout, chosen)
    if not (whose := list(dict.fromkeys(owner for own in weeks.values() for owner in own))):
        raise InputError(_nothing_to_print(school, settings.printout, chosen))
    clashing, unplaced = clashes(school, plan.placed()), plan.unplaced()
    unfinished = _unfinished(plan, len(unplaced), len(clashing), settings.mark_draft)
    template = _template(school, settings, bool(unfinished) and settings.mark_draft, scenario)
    template.warnings += unfinished + _left_out(school) + _in_no_part(school, whose)
    if idle := names_of(school, (one for one, own in weeks.items() if not own)):
        template.warnings.append(_("Left out for having no lessons: {names}.").format(names=listed(idle)))
    pages: list[Page] = []
    outlined = clashing if template.draft else []
    # Laying out is about three quarters of the work.
    for done, some in enumerate(_pages(template, plan, whose, outlined, chosen is None, notice), 1):
        pages += some
        report(min(75, 75 * done // len(whose)), 100)
    shown = (
        set(school.active_lessons) if chosen is None else {key for owner in whose for key in owner.lessons}
    )
    for listing in (
        lists.unplaced_lessons(plan, (lesson for lesson in unplaced if lesson in shown)),
        lists.clash_list(plan, (clash for clash in clashing if not shown.isdisjoint(clash.lessons))),
    ):
        if listing.rows and template.draft:
            pages += listing_pages(template, listing)
    return _finished_pdf(
        template, pages, _(TITLES[settings.printout]), lambda done: report(75 + 25 * done // len(pages), 100)
    )


def make_notice_pdf(
    notice: Notice,
    settings: PrintSettings,
    chosen: Sequence[Chosen] | None = None,
    progress: Progress | None = None,
    scenario: str = "",
) -> Printed:
    """The notice of changes, then the new weeks of those it affects: all, or the `chosen` among them."""
    plan, school, report = notice.after, notice.after.school, progress or (lambda _done, _count: None)
    if not (notice.classes or notice.teachers or notice.times_change):
        raise InputError(_("There is nothing to print: no class's or teacher's week changes."))
    first = validity(replace(school.info, printing=settings))[0]
    # A scenario starts with the date of its original, which is not that of its changes.
    if (
        first in (validity(notice.before.school.info)[0], notice.before.school.info.printing.valid_from)
        and not school.info.changeovers
    ):
        first, settings = None, replace(settings, valid_from=None)
    clashing = clashes(school, plan.placed())
    unfinished = _unfinished(plan, len(plan.unplaced()), len(clashing), settings.mark_draft)
    if _broken_musts(plan) > _broken_musts(notice.before):
        unfinished.append(_("The changes break musts. Repair the timetable before you hand this out."))
    draft = bool(unfinished) and settings.mark_draft
    title = _("Changes from {date}").format(date=first) if first else _("Timetable changes")
    template = PageTemplate(school, settings, draft, scenario)
    template.warnings += unfinished
    pages = notice_pages(template, notice, PageHeading(title, _("All other lessons stay as they are.")))
    for share, printout in enumerate((Printout.CLASSES, Printout.TEACHERS)):
        wanted = [one for one in affected(notice, printout) if chosen is None or one in chosen]
        if whose := [owner for own in owners(plan, printout, wanted).values() for owner in own]:
            weekly = _template(school, replace(settings, printout=printout), draft, scenario)
            for done, some in enumerate(
                _pages(weekly, plan, whose, clashing if draft else [], False, notice), 1
            ):
                pages += some
                report(38 * share + 37 * done // len(whose), 100)
            template.warnings += [text for text in weekly.warnings if text not in template.warnings]
    return _finished_pdf(template, pages, title, lambda done: report(75 + 25 * done // len(pages), 100))


def _broken_musts(plan: Plan) -> int:
    return sum(problem.severity.breaks_must for problem in check(plan))


def make_listings_pdf(school: School, listings: Sequence[Listing], scenario: str = "") -> Printed:
    """Any tables, each from a new page on, under the school's heading and with its settings."""
    if all(listing.own_dates for listing in listings):
        undated = replace(school.info.printing, valid_from=None, valid_until=None)
        school, scenario = replace(school, info=replace(school.info, changeovers=(), printing=undated)), ""
    template = PageTemplate(school, school.info.printing, scenario=scenario)
    template.warnings += dict.fromkeys(text for listing in listings for text in listing.warnings)
    pages = [page for listing in listings for page in listing_pages(template, listing)]
    return _finished_pdf(template, pages, listings[0].title, lambda _done: None)


def _template(school: School, settings: PrintSettings, draft: bool, scenario: str) -> PageTemplate:
    """The page that the settings ask for, turned round if a day would not fit on it."""
    is_week = settings.printout in WEEKS
    holds_a_day = week_pages.holds_a_day if is_week else master_pages.holds_a_day
    across = replace(settings, days_across=True)
    ways = [across, replace(across, landscape=False)] if is_week else [replace(settings, landscape=True)]
    template = PageTemplate(school, settings, draft, scenario)
    for way in ways:
        if settings.printout not in LISTS and not holds_a_day(template):
            template = PageTemplate(school, way, draft, scenario)
    if template.settings != settings:
        text = _("The pages are turned round, because a day has too many periods to fit the other way.")
        template.warnings.append(text)
    return template


def _pages(
    template: PageTemplate,
    plan: Plan,
    whose: list[Owner],
    clashing: list[Problem],
    everyone: bool,
    notice: Notice | None,
) -> Iterator[list[Page]]:
    printout = template.settings.printout
    if printout is Printout.SETS:
        return iter([set_pages(template, plan, whose)])
    if printout in LISTS:
        loads = printout is Printout.LOADS
        wanted = lists.loads(plan, whose, everyone) if loads else [lists.free_teachers(plan, whose)]
        return ([page] for listing in wanted for page in listing_pages(template, listing))
    changed = (
        {one.resource.id: one.lessons for one in notice.of_kind(kind_of(printout)) if one.stays}
        if notice
        else {}
    )
    painter = CardPainter(template, plan, {lesson for clash in clashing for lesson in clash.lessons}, changed)
    title = _(TITLES[printout])
    if printout in WEEKS:
        return week_pages.WeekPages(painter, title).pages(whose)
    return master_pages.master_pages(painter, title, whose)


def _finished_pdf(
    template: PageTemplate, pages: list[Page], title: str, rendered: Callable[[int], None]
) -> Printed:
    """Number the pages and make them one PDF."""
    for number, page in enumerate(pages, 1):
        template.number(page, number, len(pages))
    missing = dict.fromkeys("".join(text.line.line.missing for page in pages for text in page.texts))
    if missing:
        text = _(
            "No font on this computer has {characters}, so boxes are printed instead. Install a font that "
            "has them and print again: for Chinese, Japanese and Korean, Noto Sans CJK (on Debian and "
            "Ubuntu, the package fonts-noto-cjk)."
        )
        template.warnings.append(text.format(characters=listed(missing, 20)))
    name = template.school.info.name
    data = render(pages, f"{name}: {title}" if name else title, name, rendered)
    return Printed(data, pages, tuple(template.warnings))


def _unfinished(plan: Plan, unplaced: int, clashing: int, marked: bool) -> list[str]:
    roomless = sum(lacks_rooms(plan.school, lesson, where) for lesson, where in plan.placed().items())
    untaught = len(awaiting_teacher(plan.school))
    reasons = [
        text.format(count=count)
        for count, text in (
            (unplaced, ngettext("{count} lesson is not placed", "{count} lessons are not placed", unplaced)),
            (roomless, ngettext("{count} lesson has no room", "{count} lessons have no room", roomless)),
            (
                untaught,
                ngettext("{count} lesson lacks a teacher", "{count} lessons lack a teacher", untaught),
            ),
            (clashing, ngettext("there is {count} clash", "there are {count} clashes", clashing)),
        )
        if count
    ]
    if marked:
        text = _("The pages are marked as a draft: {reasons}.")
    else:
        text = _("The pages are not marked as a draft, although {reasons}.")
    return [text.format(reasons=listed(reasons))] if reasons else []


def _in_no_part(school: School, whose: Sequence[Owner]) -> list[str]:
    """A warning for the named students whose weeks look free where their class is divided."""
    missing = [
        _("{student} is in none of {parts}").format(student=one.name, parts=listed(school.names(parts), 3))
        for one in (owner.student for owner in whose)
        if one and one.name
        for parts in missed_divisions(school, one)[:1]
    ]
    text = _("Some weeks may lack lessons. Check the groups under School data > Students: {cases}.")
    return [text.format(cases="; ".join(missing[:5] + ["…"] * (len(missing) > 5)))] if missing else []


def _left_out(school: School) -> list[str]:
    text = _(
        "The import did not carry everything over, so this timetable may break what was left out: {what}"
    )
    return [text.format(what=listed(school.info.left_out, 3))] if school.info.left_out else []


def _nothing_to_print(school: School, printout: Printout, chosen: Sequence[Chosen] | None) -> str:
    if chosen:
        return _("There is nothing to print: no lessons for {names}.").format(
            names=listed(names_of(school, chosen))
        )
    if chosen is not None:
        return _("There is nothing to print: choose whom to print.")
    if kind_of(printout) == "room":
        return _("There is nothing to print: no lesson has been placed in a room.")
    if kind_of(printout) == "class":
        return _("There is nothing to print: no class has a lesson.")
    return _("There is nothing to print: no teacher has a lesson.")
