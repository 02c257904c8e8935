"""The school as far as it is certain while Fill may join and split lessons.

Whatever is impossible in it is impossible under every allowed split. So proofs are about it.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from solver.editing.pools import pools
from solver.editing.resplitting import resplit, with_doubles
from solver.model import Plan, School, Timetable
from solver.rules import primitives as p
from solver.rules.aim import Aim
from solver.rules.rooms import AllowedRooms, HomeRooms
from solver.rules.rule import Rule, rules_of

_BY_PERIODS = (
    *(p.LeastInWindow, p.MostWindows, p.LeastWindows, p.MostUsedRuns, p.RunLimit, p.SpanLimit, p.Rest),
    *(p.GapLimit, p.LooseGapLimit, p.SingleGapLimit, p.LateStartLimit),
    *(p.RoomList, p.RoomsClosed, p.RoomCount, p.ChangeLimit, p.TravelTime),
)


def any_split(plan: Plan, among: Collection[int] | None = None) -> Plan:
    """The pins, in a school with the fewest doubles and without the musts that more doubles could mend.

    Split its doubles in place, and any valid timetable becomes a valid one of this school. With `among`,
    all other lessons keep their lengths.
    """
    if not (found := pools(plan, among)):
        return plan
    pinned = Plan(plan.school, Timetable(plan.pins()))
    school = resplit(pinned, [(pool, with_doubles(pinned, pool, pool.least)) for pool in found]).school
    courses = {
        plan.school.lessons[key].course for pool in found if pool.least < pool.most for key in pool.rows[0]
    }
    singles = {one.id for key in courses for one in school.course_lessons[key] if one.length == 1}
    rules = [rule for rule in rules_of(school).values() if rule.active and not isinstance(rule, Aim)]
    unsure = [rule for rule in rules if (rule.must or rule.firm_flags) and _sees_split(school, rule, singles)]
    if singles and any(isinstance(rule, AllowedRooms) and rule.lessons.length for rule in rules):
        # A home room is for the lessons that no other rule gives a room, which here depends on their length.
        unsure += [rule for rule in rules if isinstance(rule, HomeRooms)]
    return Plan(school.put(map(_as_wish, unsure)), pinned.timetable)


def _sees_split(school: School, rule: Rule, singles: set[int]) -> bool:
    """Whether a rule can tell two of these singles, back to back in one room, from a double."""
    cases = [case for case in rule.judged_cases(school) if not singles.isdisjoint(case.lessons)]
    if getattr(getattr(rule, "lessons", None), "length", None):
        return bool(cases)
    return not all(_by_periods(one) for case in cases for one in rule.primitives(school, case))


def _by_periods(limit: p.Primitive) -> bool:
    if isinstance(limit, p.MostInWindow):
        return limit.measure is not p.Measure.STARTS
    if isinstance(limit, p.Tie):
        return limit.same_period  # The only ties on lessons that may be joined are those of their rows.
    return isinstance(limit, _BY_PERIODS) or (isinstance(limit, p.Apart) and limit.least == 0)


def _as_wish(rule: Rule) -> Rule:
    """It stays switched on, since other rules pass over the lessons that it names."""
    flags: dict[str, Any] = dict.fromkeys(rule.firm_flags, False)
    return replace(rule, weight=0.0, **flags)
