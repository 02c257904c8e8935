"""A school's versions: which one is in force on a date, and the edits that add, move and remove one.

A file's plan is its latest version. The earlier ones are packed in its `Info.changeovers`, and are unpacked
only when they are asked for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import lru_cache

from solver.model import Changeover, Info, InputError, Plan
from solver.model.history import with_history, with_info, without_history
from solver.words import _, ngettext
from storage.codec import UnknownField
from storage.packing import pack, unpack

_MOST_UNPACKED = 32


@dataclass(frozen=True, eq=False)
class Version:
    """A school and timetable, and the days on which they are in force. `None` leaves an end open."""

    first_day: date | None
    """`None` for the first version, which holds on any day before the second."""
    last_day: date | None
    """`None` for the latest version."""
    name: str
    """What it was adopted as. It may be empty."""
    _file: Plan = field(repr=False)
    _packed: bytes | None = field(repr=False)

    def holds(self, day: date) -> bool:
        return (self.first_day or day) <= day <= (self.last_day or day)

    @property
    def plan(self) -> Plan:
        """Raises `InputError` if an earlier version is damaged.

        An earlier version has no history. Its name, logo, print settings and term are those of the file.
        """
        if self._packed is None:
            return self._file
        info = self._file.school.info
        printing = replace(info.printing, valid_from=self.shown_first_day, valid_until=self.last_day)
        shared = Info(
            name=info.name, logo=info.logo, printing=printing, term=info.term, used_ids=info.used_ids
        )
        try:
            return _opened(self._packed, shared)
        except UnknownField as error:
            text = _("The version until {date} was saved by a newer Weekloom. Update Weekloom to see it.")
            raise InputError(text.format(date=self.last_day)) from error
        except (InputError, ValueError) as error:
            text = _("The version until {date} is damaged ({detail}). Remove it, or go back to a backup.")
            raise InputError(text.format(date=self.last_day, detail=error)) from error

    @property
    def dates(self) -> str:
        """Its days in words."""
        first, last = self.shown_first_day, self.last_day
        if first and last:
            return _("{first} to {last}").format(first=first, last=last)
        if last:
            return _("Until {date}").format(date=last)
        return _("From {date}").format(date=first) if first else ""

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.dates, self.name)))

    @property
    def shown_first_day(self) -> date | None:
        """The first version begins on the day that the print settings give, if any."""
        given = self._file.school.info.printing.valid_from
        return self.first_day or (given if given and self.holds(given) else None)


@lru_cache(_MOST_UNPACKED)
def _unpacked(packed: bytes) -> Plan:
    return unpack(packed)


@lru_cache(_MOST_UNPACKED)
def _opened(packed: bytes, shared: Info) -> Plan:
    plan = _unpacked(packed)
    own = plan.school.info
    # Dates for other terms than its own would give it no calendar.
    dated = {name for name, _first, _last in shared.term.term_dates}
    fits = len(plan.school.cycle.terms) == 1 or dated.issuperset(plan.school.cycle.terms)
    term = shared.term if fits else own.term
    info = replace(shared, note=own.note, left_out=own.left_out, origin=own.origin, term=term)
    return replace(plan, school=replace(plan.school, info=info))


def _packed(plan: Plan) -> bytes:
    return pack(with_info(without_history(plan), logo=b""))


def versions(plan: Plan) -> list[Version]:
    """The versions, oldest first. A school that has had no changeover has one."""
    found: list[Version] = []
    first, name = None, ""
    for one in plan.school.info.changeovers:
        found.append(Version(first, one.day - timedelta(1), name, plan, one.before))
        first, name = one.day, one.name
    return [*found, Version(first, None, name, plan, None)]


def position_on(plan: Plan, day: date) -> int:
    """Where the version in force on a day is among `versions`."""
    return sum(one.day <= day for one in plan.school.info.changeovers)


def stem_of(plan: Plan, scenario: Plan) -> int:
    """The position of the version that a scenario was made from. It has kept that version's last day."""
    return position_on(plan, scenario.school.info.printing.valid_until or date.max)


def in_force(plan: Plan, day: date) -> Plan:
    """The school and timetable in force on a day. For the latest version that is `plan` itself."""
    return versions(plan)[position_on(plan, day)].plan


def alone(plan: Plan, day: date) -> Plan:
    """The version in force on a day, with its dates but without the other versions."""
    found = in_force(plan, day)
    if changeovers := found.school.info.changeovers:
        printing = replace(found.school.info.printing, valid_from=changeovers[-1].day, valid_until=None)
        return with_info(without_history(found), printing=printing)
    return found


def adopted(plan: Plan, new: Plan, day: date, name: str = "") -> Plan:
    """`plan` with `new` in force from `day` until the next version, if there is one.

    It takes the place of a version that starts on that very day.
    """
    steps, at = list(plan.school.info.changeovers), position_on(plan, day)
    if at and steps[at - 1].day == day:
        steps[at - 1] = replace(steps[at - 1], name=", ".join(filter(None, (steps[at - 1].name, name))))
    else:
        before = steps[at].before if at < len(steps) else _packed(plan)
        steps.insert(at, Changeover(day=day, name=name, before=before))
    plan = _with_steps(plan, steps)
    return replaced(plan, position_on(plan, day), new)


def replaced(plan: Plan, position: int, new: Plan) -> Plan:
    """`plan` with `new` in place of one of its versions, on the same days."""
    info = plan.school.info
    steps = list(info.changeovers)
    # Only an earlier version has a last day. The first day is that of the first version, once there are two.
    first = info.printing.valid_from if steps else new.school.info.printing.valid_from
    new = with_info(
        new,
        printing=replace(new.school.info.printing, valid_from=first, valid_until=info.printing.valid_until),
    )
    if not steps:
        return with_history(new, plan)
    used = max(plan.school.next_id, new.school.next_id) - 1
    if position < len(steps):
        steps[position] = replace(steps[position], before=_packed(new))
        return with_info(plan, changeovers=tuple(steps), used_ids=used)
    return with_info(with_history(new, plan), used_ids=used)


def redated(plan: Plan, position: int, day: date) -> Plan:
    """`plan` with a version starting on another day. Raises `InputError` if it would pass a neighbour."""
    steps = list(plan.school.info.changeovers)
    if position < len(steps) and day >= steps[position].day:
        text = _("The next version starts on {date}. Choose a day before that.")
        raise InputError(text.format(date=steps[position].day))
    if position == 0:
        return _valid_from(plan, day)
    if position > 1 and day <= steps[position - 2].day:
        text = _("The version before it starts on {date}. Choose a day after that.")
        raise InputError(text.format(date=steps[position - 2].day))
    steps[position - 1] = replace(steps[position - 1], day=day)
    return with_info(plan, changeovers=tuple(steps))


def removed(plan: Plan, position: int) -> Plan:
    """`plan` without one of its several versions. The one before it gets its days, or else the next does."""
    steps = list(plan.school.info.changeovers)
    if position == 0:
        return _with_steps(_valid_from(plan, steps[0].day), steps[1:])
    gone = steps.pop(position - 1)
    if position <= len(steps):
        steps[position - 1] = replace(steps[position - 1], before=gone.before)
        return _with_steps(plan, steps)
    earlier = with_info(versions(plan)[-2].plan, printing=plan.school.info.printing)
    return _with_steps(with_history(earlier, plan), steps)


def _with_steps(plan: Plan, steps: Sequence[Changeover]) -> Plan:
    return with_info(plan, changeovers=tuple(steps))


def _valid_from(plan: Plan, day: date | None) -> Plan:
    return with_info(plan, printing=replace(plan.school.info.printing, valid_from=day))


def left_out_note(plan: Plan) -> tuple[str, ...]:
    """What to say of an output that holds the latest version alone."""
    if not (steps := plan.school.info.changeovers):
        return ()
    text = ngettext(
        "{count} earlier version is left out: this is the timetable from {date}.",
        "{count} earlier versions are left out: this is the timetable from {date}.",
        len(steps),
    )
    return (text.format(count=len(steps), date=steps[-1].day),)
