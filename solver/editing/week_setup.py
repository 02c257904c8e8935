"""A week while it is being set up. It remembers where its days and periods came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import time
from string import ascii_uppercase
from typing import Any

from solver.editing.week import Origins, SlotShift, origins_by_name
from solver.model import Day, InputError, Period, Week
from solver.words import N_, _

WEEKDAYS = (
    N_("Monday"),
    N_("Tuesday"),
    N_("Wednesday"),
    N_("Thursday"),
    N_("Friday"),
    N_("Saturday"),
    N_("Sunday"),
)
MINUTES_A_DAY = 24 * 60
USUAL_RECESS = 20
"""Minutes."""


def minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def _clock(count: int) -> time:
    if not 0 <= count < MINUTES_A_DAY:
        raise InputError(_("With these times the school day would run past midnight."))
    return time(*divmod(count, 60))


def day_names(week: Week) -> list[str]:
    """The days of the cycle's first week."""
    return [day.name for day in week.days if day.week == week.days[0].week]


def week_labels(week: Week) -> list[str]:
    return list(dict.fromkeys(day.week for day in week.days))


def more_days(names: Sequence[str], count: int) -> list[str]:
    """The first `count` of these days, carried on where there are too few."""
    weekdays, found = [_(name) for name in WEEKDAYS], list(names[:count])
    while len(found) < count:
        after = weekdays[(weekdays.index(found[-1]) + 1) % 7] if found[-1] in weekdays else found[-1]
        found.append(_("Day {number}").format(number=len(found) + 1) if after in found else after)
    return found


def _day_origins(old: Week, new: Sequence[Day]) -> list[int | None]:
    """A week that is new to the cycle stems from the first."""
    if tuple(new) == old.days:
        return list(range(len(new)))
    weeks = [[n for n, day in enumerate(old.days) if day.week == label] for label in week_labels(old)]
    found: list[int | None] = []
    for position, label in enumerate(dict.fromkeys(day.week for day in new)):
        before = weeks[position if position < len(weeks) else 0]
        names = [day.name for day in new if day.week == label]
        stems = origins_by_name([old.days[n].name for n in before], names)
        found += [None if stem is None else before[stem] for stem in stems]
    return found


@dataclass(frozen=True)
class WeekSetup:
    original: Week
    week: Week
    period_origins: tuple[int | None, ...]

    @classmethod
    def of(cls, week: Week) -> "WeekSetup":
        return cls(week, week, tuple(range(len(week.periods))))

    @classmethod
    def usual(cls) -> "WeekSetup":
        """What a new school is offered: five days of seven periods, with a break and lunch."""
        setup = cls.of(Week.plain(periods=7)).with_days([_(name) for name in WEEKDAYS[:5]], 1)
        setup = setup.with_times(time(8, 30), 45, 5).with_recess(1, _("Break")).with_recess(3, _("Lunch"))
        return cls.of(setup.with_gap(3, 50).week)

    @property
    def day_origins(self) -> Origins:
        return _day_origins(self.original, self.week.days)

    def with_days(self, names: Sequence[str], weeks: int) -> "WeekSetup":
        """These days in each week of a cycle."""
        labels = week_labels(self.week)
        if len(labels) != weeks:
            labels = list(ascii_uppercase[:weeks]) if weeks > 1 else [""]
        days = tuple(Day(name, label) for label in labels for name in names)
        shift = SlotShift(_day_origins(self.week, days), range(len(self.week.periods)))
        return replace(self, week=replace(self.week, days=days, breaks=shift.slots(self.week.breaks)))

    def with_period_count(self, count: int) -> "WeekSetup":
        """Add or remove periods at the end of the day. One that was just removed comes back as it was."""
        setup = self._rearranged(range(min(count, len(self.week.periods))))
        while len(setup.week.periods) < count:
            last = setup.period_origins[-1]
            setup = setup.with_period_at(len(setup.week.periods))
            if last is not None and last + 1 < len(self.original.periods):
                setup = replace(setup, period_origins=(*setup.period_origins[:-1], last + 1))
        return setup

    def with_period_at(self, position: int) -> "WeekSetup":
        """Insert a period. At either end of the day it gets clock times like its neighbour's."""
        periods = self.week.periods
        setup = self._rearranged([*range(position), None, *range(position, len(periods))])
        beside = periods[max(position - 1, 0)]
        if beside.start and beside.end and position in (0, len(periods)):
            step = (minutes(beside.end) - minutes(beside.start) + self.changeover) * (1 if position else -1)
            start, end = minutes(beside.start) + step, minutes(beside.end) + step
            if start >= 0 and end < MINUTES_A_DAY:
                return setup.with_period(position, start=_clock(start), end=_clock(end))
        return setup

    def without_period(self, position: int) -> "WeekSetup":
        if len(self.week.periods) == 1:
            raise InputError(_("A day needs at least one period."))
        return self._rearranged([n for n in range(len(self.week.periods)) if n != position])

    def _rearranged(self, order: Origins) -> "WeekSetup":
        """Periods that were simply numbered are numbered anew."""
        old = self.week.periods
        first = int(old[0].name) if old[0].name in ("0", "1") else 1
        names = [period.name for period in old]
        free = next(str(n) for n in range(len(old) + 1, 2 * len(old) + 2) if str(n) not in names)
        periods = [Period(free) if stem is None else old[stem] for stem in order]
        if names == [str(first + n) for n in range(len(old))]:
            periods = [replace(period, name=str(first + n)) for n, period in enumerate(periods)]
        breaks = SlotShift(range(len(self.week.days)), order).slots(self.week.breaks)
        origins = tuple(None if stem is None else self.period_origins[stem] for stem in order)
        return WeekSetup(self.original, Week(self.week.days, tuple(periods), breaks), origins)

    def with_period(self, position: int, **fields: Any) -> "WeekSetup":
        periods = list(self.week.periods)
        periods[position] = replace(periods[position], **fields)
        return replace(self, week=replace(self.week, periods=tuple(periods)))

    def gap(self, position: int) -> int | None:
        """The minutes between a period and the next, where both have times."""
        periods = self.week.periods
        end, start = periods[position].end, periods[position + 1].start if periods[position + 1 :] else None
        return None if end is None or start is None else minutes(start) - minutes(end)

    @property
    def changeover(self) -> int:
        """The minutes between two periods without a recess."""
        gaps = (self.gap(n) for n, period in enumerate(self.week.periods) if not period.pause)
        return max(0, next((gap for gap in gaps if gap is not None), 0))

    def with_times(self, first: time, length: int, changeover: int) -> "WeekSetup":
        """Clock times for all periods, from their length in minutes. Recesses stay as long as they are."""
        setup, now = self, minutes(first)
        for position, period in enumerate(self.week.periods):
            setup = setup.with_period(position, start=_clock(now), end=_clock(now + length))
            now += length + ((self.gap(position) or USUAL_RECESS) if period.pause else changeover)
        return setup

    def with_gap(self, position: int, gap: int) -> "WeekSetup":
        """Move the later periods so that this many minutes follow a period."""
        if (old := self.gap(position)) is None:
            raise InputError(_("This period and the next need clock times first."))
        setup = self
        for later, period in enumerate(self.week.periods[position + 1 :], position + 1):
            start, end = (one and _clock(minutes(one) + gap - old) for one in (period.start, period.end))
            setup = setup.with_period(later, start=start, end=end)
        return setup

    def with_recess(self, position: int, name: str) -> "WeekSetup":
        """Name the recess after a period, or end it. No double runs across a new one."""
        if bool(name) == bool(self.week.periods[position].pause):
            return self.with_period(position, pause=name)
        setup, gap = self.with_period(position, pause=name, joins_next=not name), self.gap(position)
        return (
            setup
            if gap is None
            else setup.with_gap(position, max(gap, USUAL_RECESS) if name else self.changeover)
        )
