"""Static web pages: an index, and a page for each class, teacher and room. They need no script or server.

Where a new version is still to come, each page has the present week and then the next. Cover comes first.
"""

from collections.abc import Iterator, Sequence, Set
from datetime import date, timedelta
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from solver.model import Plan, Resource
from solver.model.colours import subject_shades
from solver.model.history import validity, validity_text
from solver.model.layout import Card
from solver.staffing.notice import Notice
from solver.words import _, ngettext
from storage.formats.cover_notice import stand_ins
from storage.formats.cover_pages import CoverPages
from storage.formats.outgoing import file_names, left_out_of_weeks
from storage.formats.views import MOST_LANES, WeekView, folder_for, lessons_in, shared_sections, subheading
from storage.versions import position_on, versions


def write(plan: Plan, path: Path, today: date | None = None) -> list[str]:
    today = today or date.today()
    present, cover = position_on(plan, today), CoverPages(plan, today)
    plans = [one.plan for one in versions(plan)[present : present + 2]]
    notice = Notice(*plans) if plans[1:] else None
    folder = folder_for(path, (".html", ".htm"))
    index = folder / "index.html" if folder == path else path
    inward, back = ("", "index.html") if folder == path else (f"{folder.name}/", f"../{path.name}")
    style = files("resources").joinpath("pages.css").read_text(encoding="utf-8")
    (folder / "style.css").write_text(style, encoding="utf-8")
    lists, head = [], f'<a class="back" href="{quote(back)}">{escape(_("All timetables"))}</a>'
    if cover:
        page = _page(plans, _("Changes to lessons"), "", head, "\n".join(cover.whole_school()))
        (folder / "cover.html").write_text(page, encoding="utf-8")
        lists.append(
            f'<a class="coming" href="{quote(inward)}cover.html">{escape(_("Changes to lessons"))}</a>'
        )
    for kind, title, resources in shared_sections(plans, stand_ins(cover.coming)):
        changed = {one.resource.id: one.lessons for one in notice.of_kind(kind)} if notice else {}
        names = file_names(resources, kind)
        links = []
        for resource in resources:
            weeks = *cover.of(resource), *_versions(plans, resource, changed.get(resource.id))
            page = _page(plans, resource.name, "", head, "\n".join(weeks))
            (folder / f"{names[resource.id]}.html").write_text(page, encoding="utf-8")
            address = quote(f"{inward}{names[resource.id]}.html")
            links.append(f'<li><a dir="auto" href="{address}">{escape(resource.name)}</a></li>')
        lists += [f'<h2>{escape(title)}</h2><ul class="index">', *links, "</ul>"]
    index.write_text(_page(plans, _("Timetables"), inward, "", "\n".join(lists)), encoding="utf-8")
    return [*_other_versions(len(versions(plan)) - len(plans)), *left_out_of_weeks(plans), *cover.warnings]


def _other_versions(count: int) -> list[str]:
    text = ngettext(
        "{count} version is left out: the pages show the one in force today and the next.",
        "{count} versions are left out: the pages show the one in force today and the next.",
        count,
    )
    return [text.format(count=count)] if count else []


def _page(plans: Sequence[Plan], title: str, folder: str, above: str, body: str) -> str:
    plan, under = plans[0], subheading(plans[0], dated=len(plans) == 1)
    return f"""<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(" · ".join(filter(None, (title, plan.school.info.name))))}</title>
<link rel="stylesheet" href="{quote(folder)}style.css">
</head>
<body>
<header>{above}<h1><bdi>{escape(title)}</bdi></h1><p><bdi>{escape(under)}</bdi></p></header>
<main>
{body}
</main>
</body>
</html>
"""


def _versions(plans: Sequence[Plan], resource: Resource, changed: Set[int] | None) -> Iterator[str]:
    """Someone's week in one version or two. `changed` is `None` if the second brings them no news."""
    if not any(lessons_in(plan, resource.id) for plan in plans):
        return
    if len(plans) == 1:
        yield from _weeks(WeekView(plans[0], resource))
        return
    first, last = validity(plans[1].school.info)
    same = _("No changes from {date} to {last}") if last else _("No changes from {date}")
    text = same if changed is None else _("Changes from {date}")
    yield f'<a class="coming" href="#next">{escape(text.format(date=first, last=last))}</a>'
    if last:
        text = _("Another timetable starts on {date}. It is not on this page yet.")
        yield f"<p>{escape(text.format(date=last + timedelta(1)))}</p>"
    for plan, anchor, marked in zip(plans, ("present", "next"), (None, changed), strict=True):
        dates = validity_text(*validity(plan.school.info))
        yield f'<section><h2 class="version" id="{anchor}">{escape(dates)}</h2>'
        if lessons_in(plan, resource.id):
            yield from _weeks(WeekView(plan, plan.school.resources[resource.id]), anchor, marked or set())
        else:
            yield f"<p>{escape(_('No lessons'))}</p>"
        yield "</section>"


def _weeks(view: WeekView, anchor: str = "day", changed: Set[int] = frozenset()) -> Iterator[str]:
    plan, resource, week = view.plan, view.resource, view.plan.school.week
    links = (f'<a href="#{anchor}{index}">{escape(label)}</a>' for index, label in enumerate(view.labels))
    yield f"<nav>{''.join(links)}</nav>"
    for heading, days in view.grids.items():
        if heading:
            yield f'<h2 class="cycle">{escape(heading)}</h2>'
        yield f'<div class="week" style="--days:{len(days)};--rows:{len(week.periods)}"><div class="times">'
        for row, period in enumerate(week.periods, 2):
            texts = (f"<small>{escape(text)}</small>" for text in [view.row_hours(row - 2)] if text)
            yield f'<div style="grid-row:{row}"><b>{escape(period.name)}</b>{"".join(texts)}</div>'
        yield "</div>"
        for day in days:
            yield f'<section class="day" id="{anchor}{day}"><h3>{escape(view.labels[day])}</h3>'
            yield from _day(view, day, changed)
            if week.midday:
                yield f'<hr class="midday" style="grid-row:{week.midday + 2}">'
            yield "</section>"
        yield "</div>"
    if waiting := [key for key in plan.lessons_of(resource.id) if key not in plan.timetable.placements]:
        items = "".join(f'<li dir="auto">{escape(plan.school.describe(key))}</li>' for key in waiting)
        yield f"<h2>{escape(_('Not placed yet'))}</h2><ul>{items}</ul>"


def _day(view: WeekView, day: int, changed: Set[int]) -> Iterator[str]:
    week, runs = view.plan.school.week, view.runs[day]
    starting = {run[0].start.period: run for run in runs}
    end = 0
    for period in range(len(week.periods)):
        if run := starting.get(period):
            end = max(card.start.period + card.length for card in run)
            kind = "run" if run[0].lanes <= MOST_LANES else "run many"
            yield f'<div class="{kind}" style="grid-row:{period + 2}/{end + 2};--lanes:{run[0].lanes}">'
            yield from (_card(view, card, period, card.lesson in changed) for card in run)
            yield "</div>"
        elif period >= end and not view.is_closed(day, period):
            shut = view.is_break(day, period)
            text = escape(_("Break")) if shut else ""
            yield f'<div class="{"break" if shut else "free"}" style="grid-row:{period + 2}">{text}</div>'
        if week.periods[period].pause and end <= period + 1 and 0 < end <= max(starting):
            yield f'<p class="pause">{escape(week.periods[period].pause)}</p>'
    if not runs:
        yield f'<p class="pause">{escape(_("No lessons"))}</p>'


def _card(view: WeekView, card: Card, top: int, changed: bool) -> str:
    periods, said = view.plan.school.week.periods, view.words(card)
    first, last = periods[card.start.period], periods[card.start.period + card.length - 1]
    names = first.name if first is last else f"{first.name}–{last.name}"
    shades = subject_shades(view.plan.school, said.subject)
    area = f"{card.start.period - top + 1}/{card.lane + 1}/span {card.length}/span {card.span}"
    details = "".join(f'<span dir="auto">{escape(line)}</span>' for line in said.details)
    if hours := view.own_hours(card):
        details += f'<span class="own">{escape(hours)}</span>'
    if changed:
        details += f"<mark>{escape(_('Changed'))}</mark>"
    return (
        f'<article style="grid-area:{area};--fill:{shades.fill};--accent:{shades.accent};--ink:{shades.ink}">'
        f'<div class="when"><b>{escape(names)}</b><small>{escape(view.card_hours(card))}</small></div>'
        f'<div class="what"><strong dir="auto">{escape(said.title)}</strong>{details}</div></article>'
    )
