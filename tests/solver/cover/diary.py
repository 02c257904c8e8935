"""A plan whose cover is edited step by step, by names."""

from datetime import date

from solver.cover import choices, editing
from solver.cover.meetings import label
from solver.cover.proposal import propose
from solver.cover.wording import outcome
from storage.cover_days import CoverDays

MONDAY = date(2026, 11, 2)


class Diary:
    """Periods count from 0. `day` is the date `when`."""

    def __init__(self, plan, when=MONDAY):
        self.plan, self.when, self.dropped = plan, when, ()

    @property
    def day(self):
        return CoverDays(self.plan).on(self.when)

    def id(self, name):
        return next(key for key, one in self.day.school.resources.items() if one.name == name)

    def take(self, revised):
        self.plan, self.dropped = self.plan.with_cover(revised.cover), revised.dropped
        return self

    def absent(self, names, *periods, last=None, reason=""):
        school = self.day.school
        span = self.when, last or self.when
        new = [editing.new_absence(school, self.id(name), *span, periods, reason) for name in names.split()]
        return self.take(editing.with_absences(CoverDays(self.plan).on, self.plan.school.cover, new))

    def back(self, name):
        cover = self.plan.school.cover
        gone = [one for one in cover.absences.values() if one.who.name == name]
        return self.take(editing.with_absences(CoverDays(self.plan).on, cover, gone=gone))

    def meeting(self, teacher, period):
        """The day, and the meeting that this teacher usually has in this period."""
        day, key = self.day, self.id(teacher)
        return day, next(
            one for one in day.meetings if key in one.usual_teachers and one.usual_period == period
        )

    def offered(self, kind, teacher, period):
        day, meeting = self.meeting(teacher, period)
        more = {choices.substitutes: [self.id(teacher)], choices.rooms: meeting.usual_rooms[:1] or [None]}
        return {one.title: one for one in kind(day, meeting, *more.get(kind, ()))}

    def choose(self, kind, teacher, period, title):
        return self.take(editing.arrange(self.day, self.offered(kind, teacher, period)[title].entries))

    def cancel(self, teacher, period):
        day, meeting = self.meeting(teacher, period)
        return self.take(editing.arrange(day, [choices.cancellation(day, meeting)]))

    def propose(self):
        return self.take(propose(self.day))

    def lines(self):
        day = self.day
        return [f"{one.period} {label(day.school, one)}: {outcome(day.school, one)}" for one in day.changes]
