"""Turns a plan into one with the same meaning that uses only what FET has, rules aside.

A school that came from a FET file passes through unchanged.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from solver.model import Course, Plan, Record, Room, School, Slot, Subject, Table, Timetable, Week
from solver.model.records import Named
from solver.rules.basics import AVOIDED_COST
from solver.rules.parameters import Lessons, Many
from solver.rules.relations import NotOverlapping
from solver.rules.room_needs import room_needs
from solver.rules.rooms import AllowedRooms, KeepRoomsFree
from solver.rules.rule import Rule, parameters, rules_of
from solver.rules.scope import People, Selection, Who
from solver.rules.times import AllowedSlots, AllowedStarts, KeepFree, MostAtOnce
from solver.words import _
from storage.formats.fet.bells import clock_rules
from storage.formats.fet.copies import with_copies
from storage.formats.fet.modes import Mode
from storage.formats.fet.omissions import Omissions
from storage.formats.fet.sections import without_sections
from storage.formats.fet.sharing import without_shared_rooms
from storage.formats.fet.students import three_levels
from storage.formats.outgoing import contract_details_left_out, target_periods

AVOIDED_WEIGHT = 100 * AVOIDED_COST


def reshaped(plan: Plan, mode: Mode, omissions: Omissions) -> Plan:
    _list_details(plan, mode, omissions)
    plan = _with_whole_contracts(plan, omissions)
    plan = with_copies(without_shared_rooms(without_sections(plan, omissions), omissions), omissions)
    plan = _with_virtual_rooms(_without_one_part_rooms(plan, omissions), omissions)
    school = plan.school
    rules = [*_block_starts(school, mode), *_rather_not(school), *_equipment(school), *_room_needs(school)]
    rules += clock_rules(school, omissions)
    if rules:
        school = school.put(replace(rule, id=key) for key, rule in enumerate(rules, school.next_id))
    school = _unique_names(_with_subjects(three_levels(school)))
    return _numbered_in_runs(Plan(school, plan.timetable))


def _with_whole_contracts(plan: Plan, omissions: Omissions) -> Plan:
    """FET's target is a whole number, against which it counts all of a teacher's activities."""
    school, changed = plan.school, []
    for sentence in contract_details_left_out(school, has_contracts=True):
        omissions.add("{name}", sentence)
    for teacher in school.teachers.values():
        if (target := target_periods(school, teacher.id)) is not None:
            if target != int(target):
                omissions.add(_("Fractions of contracts ({count}): they are rounded down."))
            if int(target) != teacher.contract:
                changed.append(replace(teacher, contract=int(target), reductions=()))
    return Plan(school.put(changed), plan.timetable) if changed else plan


def _list_details(plan: Plan, mode: Mode, omissions: Omissions) -> None:
    school = plan.school
    week, periods, info = school.week, school.week.periods, school.info
    only_breaks = replace(week, closed=frozenset())
    records = [record for table in Table for record in school.records(table).values()]
    for text, found in (
        (_("Short names ({count}): FET 6 has none."), [r.short for r in records if isinstance(r, Named)]),
        (_("Colours of subjects ({count}): FET has none."), [s.colour for s in school.subjects.values()]),
        (
            _("Clock times and names of recesses ({count} periods): FET has only the periods' names."),
            [period.start or period.end or period.pause for period in periods],
        ),
        (
            _("Week labels ({count} days): they become a part of the days' names."),
            [day.week for day in week.days],
        ),
        (
            _("Terms ({count} days): they become a part of the days' names."),
            [day.term and mode is not Mode.TERMS for day in week.days],
        ),
        (_("Sets of bells ({count}): FET has no clock times."), week.bells),
        (
            _("Midday: in this mode FET has none, so constraints keep blocks from running across it."),
            [week.midday and mode is not Mode.HALF_DAYS],
        ),
        (
            _("Closed periods with school after them ({count}): they become breaks."),
            [not only_breaks.is_closed(slot) for slot in week.closed],
        ),
        (
            _("Equipment ({count}): FET has none, so constraints limit the lessons that need it."),
            school.equipment.values(),
        ),
        (
            _("Courses with no lessons ({count}): FET has only activities."),
            [not lessons for lessons in school.course_lessons.values()],
        ),
        (_("Students by name ({count}): FET has only their groups."), school.named_students.values()),
        (
            _("Class teachers ({count} classes): FET has none."),
            [one.teachers for one in school.groups.values()],
        ),
        (_("The logo: FET has none."), [info.logo]),
        (_("The dates of the term: FET has none."), [info.term != type(info.term)()]),
        (_("The print settings: FET has none."), [info.printing != type(info.printing)()]),
    ):
        omissions.add(text, count=sum(map(bool, found)))
    for sentence in info.left_out:
        omissions.add(_("Already left out when the school was imported: {name}"), sentence)


def _block_starts(school: School, mode: Mode) -> Iterator[Rule]:
    """A recess that takes no slot, as the starts that it leaves to blocks of each length."""
    week = replace(school.week, breaks=frozenset())
    bare = Week.plain(len(week.days), len(week.periods))
    known_to_fet = replace(bare, midday=week.midday) if mode is Mode.HALF_DAYS else bare
    for length in sorted({lesson.length for lesson in school.lessons.values()}):
        fitting = frozenset(slot for slot in week.slots() if known_to_fet.allows(slot, length))
        allowed = frozenset(slot for slot in fitting if week.allows(slot, length))
        if allowed != fitting:
            note = _("No block runs across a recess")
            yield AllowedStarts(id=0, lessons=Selection(length=length), slots=allowed, note=note)


def _rather_not(school: School) -> Iterator[Rule]:
    for people in People:
        for key in school.records(people.table):
            if slots := school.resources[key].avoided:
                yield KeepFree(id=0, who=Who(people, (key,)), slots=slots, weight=AVOIDED_WEIGHT)
    for room in school.rooms.values():
        if room.avoided:
            yield KeepRoomsFree(id=0, rooms=(room.id,), slots=room.avoided, weight=AVOIDED_WEIGHT)


def _equipment(school: School) -> Iterator[Rule]:
    everywhere = frozenset[Slot](school.week.slots())
    for item in school.equipment.values():
        users = Selection(lessons=school.lessons_of(item.id))
        if item.at_once == 1 < len(users.lessons or ()):
            yield NotOverlapping(id=0, lessons=users, note=item.name)
        elif item.at_once and item.at_once < len(users.lessons or ()):
            yield MostAtOnce(id=0, lessons=users, slots=everywhere, most=item.at_once, note=item.name)
        for slots, weight in ((item.unavailable, 100.0), (item.avoided, AVOIDED_WEIGHT)):
            if slots:
                yield AllowedSlots(
                    id=0, lessons=users, slots=everywhere - slots, weight=weight, note=item.name
                )


def _room_needs(school: School) -> Iterator[Rule]:
    for course in school.courses.values():
        if course.room_needs:
            yield AllowedRooms(
                id=0,
                lessons=Selection(lessons=tuple(sorted(_ids(school, course)))),
                rooms=course.room_needs[0],
            )


def _without_one_part_rooms(plan: Plan, omissions: Omissions) -> Plan:
    plain = [replace(room, parts=()) for room in plan.school.rooms.values() if len(room.parts) == 1]
    text = _("Combined rooms of only one part ({count}): FET wants two or more, so they become plain rooms.")
    omissions.add(text, count=len(plain))
    return Plan(plan.school.put(plain), plan.timetable) if plain else plan


def _with_virtual_rooms(plan: Plan, omissions: Omissions) -> Plan:
    """FET gives an activity one room, so a lesson with several needs gets a virtual room made of them."""
    school = plan.school
    ids = count(school.next_id)
    made: dict[tuple[tuple[int, ...], ...], Room] = {}
    virtual: dict[int, int] = {}
    several = [course for course in school.courses.values() if len(course.room_needs) > 1]
    for course in several:
        if any(school.rooms[room].parts for need in course.room_needs for room in need):
            text = _("Further rooms beside a combined room ({count} courses): FET cannot nest virtual rooms.")
            omissions.add(text)
            continue
        for lesson in school.course_lessons[course.id]:
            main = room_needs(school)[lesson.id].main if lesson.active else ()
            parts = (main or course.room_needs[0], *course.room_needs[1:])
            if parts not in made:
                name = " + ".join("/".join(school.names(part)) for part in parts)
                made[parts] = Room(id=next(ids), name=name, parts=parts, building=_building(school, parts[0]))
            virtual[lesson.id] = made[parts].id
    text = _("Lessons in several rooms ({count}) get a virtual room. Rules see that, not their main room.")
    omissions.add(text, count=len(virtual))
    changed: list[Record] = [*made.values(), *_narrowed_room_rules(school, virtual)]
    changed += [replace(course, room_needs=()) for course in several if virtual.keys() & _ids(school, course)]
    for key, room in virtual.items():
        changed.append(AllowedRooms(id=next(ids), lessons=Selection(lessons=(key,)), rooms=(room,)))
    school = school.put(changed) if changed else school
    return Plan(school, _in_virtual_rooms(school, plan.timetable, virtual, omissions))


def _ids(school: School, course: Course) -> set[int]:
    return {lesson.id for lesson in school.course_lessons[course.id]}


def _building(school: School, rooms: tuple[int, ...]) -> int | None:
    buildings = {school.rooms[room].building for room in rooms}
    return buildings.pop() if len(buildings) == 1 else None


def _narrowed_room_rules(school: School, virtual: dict[int, int]) -> Iterator[Rule]:
    """The room rules that would keep these lessons out of their virtual rooms, narrowed to the others."""
    for rule in rules_of(school).values() if virtual else ():
        if isinstance(rule, AllowedRooms) and virtual.keys() & (members := rule.lessons.members(school)):
            yield replace(
                rule, lessons=Selection(lessons=tuple(key for key in members if key not in virtual))
            )


def _in_virtual_rooms(
    school: School, timetable: Timetable, virtual: dict[int, int], omissions: Omissions
) -> Timetable:
    moves = {}
    for lesson, where in timetable.placements.items():
        rooms = (virtual[lesson], *where.rooms) if lesson in virtual and where.rooms else where.rooms
        if len(rooms) > 1 and len(rooms) != 1 + len(school.rooms[rooms[0]].parts):
            omissions.add(_("Rooms chosen that do not match their lesson's needs ({count} lessons)."))
            rooms = rooms[:1]
        if rooms != where.rooms:
            moves[lesson] = replace(where, rooms=rooms)
    return timetable.moved(moves)


def _with_subjects(school: School) -> School:
    """Every activity needs a subject."""
    bare = [course for course in school.courses.values() if course.subject is None]
    if not bare:
        return school
    subject = Subject(id=school.next_id, name=_("Lesson"))
    return school.put([subject, *(replace(course, subject=subject.id) for course in bare)])


def _unique_names(school: School) -> School:
    """Names are FET's only keys, so one that is used again gets a number."""
    renamed = []
    for table in (Table.SUBJECTS, Table.GROUPS, Table.ROOMS):
        records = [record for record in school.records(table).values() if isinstance(record, Named)]
        taken = {record.name for record in records}
        seen = set()
        for record in records:
            if record.name in seen:
                name = next(name for n in count(2) if (name := f"{record.name} ({n})") not in taken)
                taken.add(name)
                renamed.append(replace(record, name=name))
            seen.add(record.name)
    return school.put(renamed) if renamed else school


def _numbered_in_runs(plan: Plan) -> Plan:
    """The activities of a group need consecutive ids from 1 up. Courses that have them keep them."""
    school = plan.school
    ids = count(max(school.lessons, default=0) + 1)
    new = {
        lesson.id: next(ids)
        for own in school.course_lessons.values()
        if own and (own[-1].id - own[0].id >= len(own) or own[0].id < 1)
        for lesson in own
    }
    if not new:
        return plan
    old = [school.lessons[key] for key in new]
    school = school.without(old).put(replace(lesson, id=new[lesson.id]) for lesson in old)
    school = school.put(_renumbered(rule, new) for rule in rules_of(school).values())
    return Plan(
        school, Timetable({new.get(key, key): where for key, where in plan.timetable.placements.items()})
    )


def _renumbered(rule: Rule, new: dict[int, int]) -> Rule:
    for name, parameter in parameters(type(rule)).items():
        content = getattr(rule, name)
        if isinstance(parameter, Many) and parameter.table is Table.LESSONS:
            rule = replace(rule, **{name: tuple(new.get(key, key) for key in content)})  # type: ignore[arg-type]
        elif isinstance(parameter, Lessons) and content.lessons:
            keys = tuple(new.get(key, key) for key in content.lessons)
            rule = replace(rule, **{name: replace(content, lessons=keys)})
    return rule
