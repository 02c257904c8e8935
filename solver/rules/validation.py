"""Checks a whole plan: the model's own checks, and each rule against its declared parameters."""

from collections.abc import Iterable, Iterator
from typing import Any

from solver.model import MUST, Change, InputError, Plan, Record, School, Slot, Table, per_school
from solver.model import validation as model
from solver.model.cover import check_entries
from solver.rules.aim import HEAVIEST, Aim
from solver.rules.doubles import Doubles
from solver.rules.parameters import (
    MOST_POINTS,
    Choice,
    Count,
    Lessons,
    Many,
    One,
    Parameter,
    PeriodOfDay,
    Persons,
    Slots,
    SlotSets,
    Step,
    Steps,
)
from solver.rules.rule import Rule, parameters
from solver.words import N_, _

REFERRED_TO_BY = {
    Table.LESSONS: (Table.RULES,),
    Table.COURSES: (Table.LESSONS, Table.RULES),
    Table.STUDENTS: (),
    Table.RULES: (),
}
"""The tables to check again when a record of this one is deleted, where that is not all of them."""


def validate_plan(plan: Plan, change: Change | None = None) -> None:
    """Raise `InputError` unless the plan is well formed.

    Given the `change` that made it from a valid plan, only what that can have broken is looked at.
    """
    school, placements = plan.school, plan.timetable.placements
    if change is None or change.week:
        _validate_whole(school)
    elif change.reshapes:
        _validate_school(school, change)
    elif change.info:
        model.check_info(school.info)
    if change is None:
        check_entries([*school.cover.absences.values(), *school.cover.arrangements.values()])
    else:
        check_entries(row.new for row in change.absences.values() if row.new)
        check_entries(row.new for row in change.arrangements.values() if row.new)
    moved = placements if change is None or change.reshapes else change.placements
    for lesson in moved:
        if lesson in placements:
            model.check_placement(school, lesson, placements[lesson])


@per_school
def _validate_whole(school: School) -> None:
    """An import is checked when it is read and again when it is stored. The second time is free."""
    _validate_school(school, None)


def _validate_school(school: School, change: Change | None) -> None:
    model.check_limits(
        days=len(school.week.days),
        periods=len(school.week.periods),
        lessons=len(school.lessons),
        students=len(school.named_students),
        resources=len(school.teachers) + len(school.groups) + len(school.rooms) + len(school.equipment),
    )
    model.check_info(school.info)
    model.check_week(school.week)
    model.check_bells(school)
    model.check_resource_ids(school)
    for record in _suspects(school, change):
        model.check_record(school, record)
        if isinstance(record, Rule):
            check_rule(school, record)
    for table in Table if change is None else change.records:
        model.check_names(school, table)
        if table is Table.GROUPS:
            model.check_group_tree(school)


def _suspects(school: School, change: Change | None) -> Iterator[Record]:
    whole = set(Table) if change is None else set()
    changed = {} if change is None else change.records
    for table, rows in changed.items():
        if any(row.new is None for row in rows.values()):
            whole.update(REFERRED_TO_BY.get(table, Table))
    for table in Table:
        if table in whole:
            yield from school.records(table).values()
        else:
            yield from (row.new for row in changed.get(table, {}).values() if row.new)


def check_rule(school: School, rule: Rule) -> None:
    """Raise `InputError` unless each of the rule's values is one that its parameter allows."""
    fault = next(_faults(school, rule), None)
    if fault is not None:
        raise InputError(_("The rule “{title}” {fault}.").format(title=_(rule.title), fault=fault))


def _faults(school: School, rule: Rule) -> Iterator[str]:
    heaviest = HEAVIEST if isinstance(rule, Aim) else int(MUST)
    yield from model.count_faults(N_("Weight"), rule.weight, most=heaviest)
    if isinstance(rule, Doubles) and rule.least > rule.most:
        yield _("asks for at least {least} and at most {most}").format(least=rule.least, most=rule.most)
    earliest = 0
    for name, parameter in parameters(type(rule)).items():
        value = getattr(rule, name)
        if isinstance(parameter, PeriodOfDay):
            # A kind's periods are declared in the order of the day.
            yield from model.count_faults(parameter.label, value + 1, earliest + 1, len(school.week.periods))
            earliest = value
        else:
            yield from _value_faults(school, parameter, value)


def _value_faults(school: School, parameter: Parameter, value: Any) -> Iterable[str]:
    match parameter:
        case Count():
            return model.count_faults(parameter.label, value, parameter.least)
        case Steps():
            return _step_faults(school, parameter, value)
        case Lessons():
            return _selection_faults(school, parameter, value)
        case Persons():
            return model.reference_faults(school, value.people.table, value.ids or ())
        case Slots() if not model.inside(school.week, value):
            return [_("names a time outside the week")]
        case SlotSets():
            return _slot_set_faults(school, value)
        case Choice() if value not in dict(parameter.options):
            return [_("needs a choice for “{label}”").format(label=_(parameter.label))]
        case One() if value is not None:
            return model.reference_faults(school, parameter.table, (value,))
        case One() if not parameter.optional:
            return [_("needs a choice for “{label}”").format(label=_(parameter.label))]
        case Many() if len(value) < parameter.least:
            text = _("needs at least {least} for “{label}”")
            return [text.format(least=parameter.least, label=_(parameter.label))]
        case Many():
            return model.reference_faults(school, parameter.table, value)
    return ()


def _slot_set_faults(school: School, sets: tuple[frozenset[Slot], ...]) -> Iterator[str]:
    if not sets or not all(sets):
        yield _("needs at least one period in each set")
    seen: set[Slot] = set()
    for one in sets:
        if not model.inside(school.week, one):
            yield _("names a time outside the week")
        elif twice := seen & one:
            yield _("has {slot} in two sets").format(slot=school.week.label(min(twice)))
        seen |= one


def _step_faults(school: School, parameter: Steps, steps: tuple[Step, ...]) -> Iterator[str]:
    subjects = tuple(key for _table, key in parameter.references(steps))
    yield from model.reference_faults(school, Table.SUBJECTS, subjects)
    seen = set()
    for step in steps:
        if step.before is None and step.after is None:
            yield _("has points for a day without any subject")
        if (step.before, step.after) in seen:
            yield _("has points twice for {step}").format(step=step.phrase(school))
        seen.add((step.before, step.after))
        yield from model.count_faults(N_("Points"), step.points, 1, MOST_POINTS)


def _selection_faults(school: School, parameter: Lessons, selection: Any) -> Iterator[str]:
    yield from model.reference_faults(school, Table.LESSONS, selection.lessons or ())
    for table, key in parameter.references(selection):
        if table is not Table.LESSONS:
            yield from model.reference_faults(school, table, (key,))
    yield from model.count_faults(N_("Length"), selection.length, 1)
    yield from model.count_faults(N_("Number in the course"), selection.part, 1)
