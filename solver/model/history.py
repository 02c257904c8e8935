"""What belongs to the school's whole year, and so is in no scenario and in no earlier version."""

from dataclasses import replace
from datetime import date
from typing import Any

from solver.model.school import Info
from solver.model.timetable import Plan
from solver.words import _


def with_info(plan: Plan, **values: Any) -> Plan:
    """The plan with these fields of its `Info` replaced. It is the very same plan if none differs."""
    info = replace(plan.school.info, **values)
    return plan if info == plan.school.info else replace(plan, school=replace(plan.school, info=info))


def with_history(plan: Plan, source: Plan) -> Plan:
    """The plan with the history of `source` in place of its own."""
    info, cover = plan.school.info, source.school.cover
    # Cover that is left behind may name a teacher who is gone, and must never come to mean a newcomer.
    used = info.used_ids if cover else max(info.used_ids, plan.school.cover.highest_id)
    return with_info(plan, changeovers=source.school.info.changeovers, used_ids=used).with_cover(cover)


def without_history(plan: Plan) -> Plan:
    return with_history(plan, _EMPTY)


def validity(info: Info) -> tuple[date | None, date | None]:
    """The first and last day on which a plan's own timetable is in force. `None` leaves an end open."""
    if info.changeovers:
        return info.changeovers[-1].day, None
    return info.printing.valid_from, info.printing.valid_until


def validity_text(first: date | None, last: date | None) -> str:
    """What a heading says of these days. It is empty if there are none."""
    if first and last:
        return _("Valid from {first} to {last}").format(first=first, last=last)
    if last:
        return _("Valid until {date}").format(date=last)
    return _("Valid from {date}").format(date=first) if first else ""


_EMPTY = Plan()
