"""A scenario, and a plan as the entries of plain JSON in which scenarios and versions are kept."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from solver import model
from solver.model import Info, InputError, Placement, Plan, Record, Resource, School, Table, Timetable, Week
from solver.model.history import with_info, without_history
from solver.model.validation import LARGEST_ID, check_limits
from solver.rules import KINDS
from solver.rules.rule import Rule
from solver.rules.validation import validate_plan
from solver.words import _, listed, ngettext
from storage.codec import UnknownField, decode, encode

CLASSES: dict[Table, type[Record]] = {
    kind.table: kind
    for kind in (
        model.Subject,
        model.Tag,
        model.Building,
        model.Teacher,
        model.Group,
        model.Room,
        model.Equipment,
        model.Student,
        model.Course,
        model.Lesson,
    )
}


@dataclass(frozen=True, slots=True)
class Scenario:
    """A named alternative of the school and its timetable: a whole plan, independent of the original."""

    id: int
    name: str
    plan: Plan
    origin: str
    """The `fingerprint` that the original had when this was branched from it."""
    first_new: int = LARGEST_ID
    """The original's next free id at that time. From there on, an id may mean another thing in each plan."""

    def __post_init__(self) -> None:
        # The history stays with the original.
        object.__setattr__(self, "plan", without_history(self.plan))


def parts(plan: Plan) -> Iterator[tuple[str, Mapping[int, object]]]:
    """All that a plan holds, by the name of the part and then by id. What it has once has the id 0."""
    yield "info", {0: plan.school.info}
    yield "week", {0: plan.school.week}
    yield from ((table.value, plan.school.records(table)) for table in Table)
    yield "placements", plan.timetable.placements


def as_json(value: object, *, defaults: bool = True) -> Any:
    data = encode(value, defaults=defaults)
    return {"kind": value.kind, **data} if isinstance(value, Rule) else data


def check_count(part: str, count: int) -> None:
    """Refuse a part that is unknown or too large, before it is read."""
    if part not in dict(parts(Plan())):
        raise UnknownField(part)
    if part == Table.LESSONS.value:
        check_limits(lessons=count)
    elif part == Table.STUDENTS.value:
        check_limits(students=count)
    elif part in (table.value for table, kind in CLASSES.items() if issubclass(kind, Resource)):
        check_limits(resources=count)


def plan_from(found: defaultdict[str, dict[int, Any]]) -> Plan:
    """The plan whose `parts` have this JSON. It still has to be validated."""
    tables: dict[str, Any] = {
        table.value: {key: _record(table, key, data) for key, data in found[table.value].items()}
        for table in Table
    }
    school = School(info=decode(Info, found["info"][0]), week=decode(Week, found["week"][0]), **tables)
    placements = {key: decode(Placement, data) for key, data in found["placements"].items()}
    return Plan(school, Timetable(placements))


def _record(table: Table, key: int, data: Any) -> Record:
    fields = {**data, "id": key}
    if table is Table.RULES and fields["kind"] not in KINDS:
        raise UnknownField(fields["kind"])
    record: Record = decode(KINDS[fields.pop("kind")] if table is Table.RULES else CLASSES[table], fields)
    return record


def fingerprint(plan: Plan) -> str:
    """A hash that is the same for equal plans, in any run and in later versions with more fields."""
    import hashlib  # It loads OpenSSL, which most commands can do without.

    entries = {
        f"{part} {key}": as_json(value, defaults=False)
        for part, values in parts(with_info(without_history(plan), used_ids=0))
        for key, value in values.items()
    }
    # A weight of 100 comes back from the file as 100.0.
    uniform = json.loads(json.dumps(entries), parse_int=float)
    return hashlib.sha256(json.dumps(uniform, sort_keys=True).encode()).hexdigest()


def validate_scenarios(scenarios: Iterable[Scenario]) -> None:
    for scenario in scenarios:
        try:
            validate_plan(scenario.plan)
        except InputError as error:
            text = _("In the scenario “{name}”: {reason}")
            raise InputError(text.format(name=scenario.name, reason=error)) from error


def left_out_note(scenarios: Iterable[Scenario]) -> tuple[str, ...]:
    """What to say of an output that holds the original alone."""
    names = [_("“{name}”").format(name=scenario.name) for scenario in scenarios]
    text = ngettext(
        "The scenario {names} is left out: this is the original.",
        "The scenarios {names} are left out: this is the original.",
        len(names),
    )
    return (text.format(names=listed(names)),) if names else ()
