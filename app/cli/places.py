"""`weekloom places IN`."""

from argparse import Namespace
from itertools import groupby

from app.cli.check import add_arguments, examine
from app.cli.console import say
from solver.availability.live import Availability
from solver.model import Slot, Week
from solver.words import _

__all__ = ["add_arguments", "run"]


def run(arguments: Namespace) -> int:
    report = examine(arguments)
    availability = Availability(report.plan)
    school, week = report.plan.school, report.plan.school.week
    places = {lesson: sorted(availability.places(lesson)) for lesson in report.plan.unplaced()}
    if arguments.json:
        named = {
            str(lesson): [(week.days[day].label, week.periods[period].name) for day, period in slots]
            for lesson, slots in places.items()
        }
        report.print_json(places=named)
    else:
        for lesson in sorted(places, key=lambda lesson: len(places[lesson])):
            say(f"{lesson} {school.describe(lesson)}: {_by_day(week, places[lesson]) or _('nowhere')}")
        report.say_problems(briefly=True)
        report.say_summary()
    return report.status


def _by_day(week: Week, slots: list[Slot]) -> str:
    """`Monday 1, 2; Friday 6`."""
    return "; ".join(
        f"{week.days[day].label} {', '.join(week.periods[slot.period].name for slot in found)}"
        for day, found in groupby(slots, key=lambda slot: slot.day)
    )
