"""One-step changes of staff and rooms.

None of them moves a lesson. What they leave clashing or unavailable is for `solver.search.repair`.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any

from solver.editing import Edited, delete
from solver.editing.draft import name_key
from solver.editing.edited import course_name, some
from solver.editing.sections import handed, joined_by, open_sections, share_of
from solver.editing.shares import with_records
from solver.editing.staff import courses_of, is_qualified, load_of
from solver.editing.teacher_choices import SHARING_WEIGHT
from solver.model import MUST, Course, InputError, Plan, Record, School, Slot, Table, Teacher
from solver.model.week import covered
from solver.rules.parameters import Lessons, Many, One, Parameter, Persons
from solver.rules.room_needs import room_needs
from solver.rules.rooms import RoomListRule
from solver.rules.rule import Rule, parameters, rules_of
from solver.words import _, amount, ngettext, periods


def leave(plan: Plan, teacher: int) -> Edited:
    """A teacher leaves. Their courses stay in the timetable without them.

    To hand the courses over, ask `suggest` first: afterwards nothing shows that a shared course is one short.
    """
    return delete(plan, [plan.school.teachers[teacher]])


def join(
    plan: Plan,
    name: str,
    subjects: Iterable[int] = (),
    contract: float | None = None,
    unavailable: Iterable[Slot] = (),
) -> Edited:
    """A teacher joins, with no courses yet. Their id is `plan.school.next_id`."""
    teacher = Teacher(
        id=plan.school.next_id,
        name=_free_name(plan.school, name),
        subjects=tuple(dict.fromkeys(subjects)),
        contract=contract,
        unavailable=frozenset(unavailable),
    )
    return Edited(_with(plan, [teacher]))


def replace_teacher(plan: Plan, teacher: int, successor: int | str) -> Edited:
    """A teacher leaves, and another takes their courses and classes: a colleague by id or a newcomer by name.

    A colleague keeps their own terms. A newcomer takes over the post as it is, with its hours, its
    availability, its planning time and its rules.
    """
    school, old = plan.school, plan.school.teachers[teacher]
    if successor == teacher:
        raise InputError(_("{name} cannot be their own successor. Name someone else.").format(name=old.name))
    notes = []
    if isinstance(successor, str):
        new = replace(old, id=school.next_id, name=_free_name(school, successor), short="", note="", code="")
        plan = _with(plan, [new, *_redirected(school, Table.TEACHERS, teacher, (new.id,))])
        text = _("{new} joins the school, with the hours, availability and rules of {old}.")
        notes.append(text.format(new=new.name, old=old.name))
    else:
        new = school.teachers[successor]
    courses = [
        one
        for one in courses_of(school, teacher)
        if isinstance(successor, str) or not school.is_planning(one)
    ]
    plan = _with(plan, [_handed(course, teacher, new.id) for course in courses])
    lists = (course for course in plan.school.courses.values() if course.choices)
    plan = _with(plan, [_with_candidate(course, teacher, new.id) for course in lists])
    if classes := [group for group in school.groups.values() if teacher in group.teachers]:
        plan = _with(
            plan, [replace(one, teachers=_swapped(one.teachers, teacher, (new.id,))) for one in classes]
        )
        text = _("{name} becomes the class teacher of {classes}.")
        notes.append(text.format(name=new.name, classes=some((one.name for one in classes), len(classes))))
    notes += _merged_notes(school, [course for course in courses if new.id in course.teachers], new.id)
    notes += _overload_notes(plan.school, [new.id])
    shared = (
        one.id for course in courses if course.whole is not None for one in school.course_lessons[course.id]
    )
    plan = Plan(
        with_records(plan.school, {key: plan.school.course_of(key) for key in shared}), plan.timetable
    )
    left = leave(plan, teacher)
    return Edited(left.plan, (*notes, *left.notes))


def lose_slots(plan: Plan, teacher: int, slots: Iterable[Slot]) -> Edited:
    """A teacher becomes unavailable in these slots too."""
    record, lost = plan.school.teachers[teacher], frozenset(slots)
    changed = replace(record, unavailable=record.unavailable | lost, avoided=record.avoided - lost)
    return Edited(_with(plan, [changed]))


def regain_slots(plan: Plan, teacher: int, slots: Iterable[Slot]) -> Edited:
    """A teacher is available again in these slots."""
    record = plan.school.teachers[teacher]
    return Edited(_with(plan, [replace(record, unavailable=record.unavailable.difference(slots))]))


def change_hours(plan: Plan, teacher: int, contract: float | None) -> Edited:
    """A teacher's contract changes. If it falls below their load, `suggest_relief` finds what to shed."""
    changed = _with(plan, [replace(plan.school.teachers[teacher], contract=contract)])
    return Edited(changed, tuple(_overload_notes(changed.school, [teacher])))


def give(
    plan: Plan, course: int, teacher: int | None, instead_of: int | None = None, section: int | None = None
) -> Edited:
    """A course goes to `teacher`, in place of one of its teachers or, without `instead_of`, beside them.

    With `teacher` as `None`, the one named by `instead_of` just gives it up. In a set, the teacher takes the
    section of `instead_of`, or the one at position `section`, or an open one for which they are qualified.
    """
    if teacher == instead_of and (teacher is None or teacher in plan.school.courses[course].teachers):
        return Edited(plan)
    changed = _with(plan, [_given(plan.school, plan.school.courses[course], teacher, instead_of, section)])
    return Edited(changed, tuple(_overload_notes(changed.school, [] if teacher is None else [teacher])))


def give_lessons(
    plan: Plan,
    lessons: Collection[int],
    teacher: int | None,
    instead_of: int | None = None,
    section: int | None = None,
) -> Edited:
    """As `give`, for some lessons. If others stay behind, the course is shared: see `Course.whole`.

    Lessons that go to a teacher who has a share of the course already join that share.
    """
    school, records = plan.school, dict[int, Course]()
    for course in {school.lessons[key].course for key in lessons}:
        own = school.course_lessons[course]
        given = _given(school, school.courses[course], teacher, instead_of, section)
        if all(one.id in lessons or not one.active for one in own):
            records |= {one.id: given for one in own}
        else:
            # `handed` tidies a set's subjects, in which the shares of a course must agree.
            kept = handed(school.courses[course], {})
            records |= {one.id: _shareable(given if one.id in lessons else kept) for one in own}
    changed = with_records(school, records)
    notes = _overload_notes(changed, [] if teacher is None else [teacher])
    return Edited(Plan(changed, plan.timetable), tuple(notes))


def _given(
    school: School, course: Course, teacher: int | None, instead_of: int | None, section: int | None
) -> Course:
    if instead_of is not None and instead_of not in course.teachers:
        text = _("{name} does not teach {course}.")
        raise InputError(
            text.format(name=school.teachers[instead_of].name, course=course_name(school, course))
        )
    if teacher in course.teachers:
        text = _("{name} teaches {course} already. Choose someone else.")
        raise InputError(text.format(name=school.teachers[teacher].name, course=course_name(school, course)))
    if instead_of is not None:
        return _handed(course, instead_of, teacher)
    if teacher is None:
        return course
    suiting = (
        at for at in open_sections(course) if is_qualified(school, teacher, share_of(course, None, at))
    )
    return joined_by(course, teacher, next(suiting, None) if section is None else section)


def _shareable(course: Course) -> Course:
    """Where its teacher is left to Fill, a course that is shared by hand no longer must have only one."""
    choices = (one if one.weight < MUST else replace(one, weight=SHARING_WEIGHT) for one in course.choices)
    return replace(course, choices=tuple(choices))


def swap(plan: Plan, one: int, other: int, courses: Collection[int] | None = None) -> Edited:
    """Two teachers swap these courses, or all that they have. In a set that has both, they swap sections."""
    if one == other:
        raise InputError(_("A swap takes two different teachers."))
    swapped = [
        handed(course, {one: other, other: one})
        for giver, taker in ((one, other), (other, one))
        for course in to_swap(plan.school, giver, taker)
        if courses is None or course.id in courses
    ]
    changed = _with(plan, swapped)
    return Edited(changed, tuple(_overload_notes(changed.school, [one, other])))


def to_swap(school: School, giver: int, taker: int) -> list[Course]:
    """The courses that a teacher can give in a swap: not planning time, nor what the two teach together."""
    own = (course for course in courses_of(school, giver) if not school.is_planning(course))
    return [course for course in own if taker not in share_of(course, giver).teachers]


def close_room(
    plan: Plan, room: int, slots: Iterable[Slot] | None = None, instead: Iterable[int] = ()
) -> Edited:
    """A room closes, all week or in these slots. The rooms in `instead` may be used wherever it could.

    A pinned lesson that was in it keeps its time, and has its rooms chosen again.
    """
    school, record = plan.school, plan.school.rooms[room]
    closed = frozenset(school.week.slots() if slots is None else slots)
    changed: list[Record] = [
        replace(record, unavailable=record.unavailable | closed, avoided=record.avoided - closed)
    ]
    if rooms := tuple(key for key in instead if key != room):
        changed += _redirected(school, Table.ROOMS, room, (room, *rooms))
        changed += [
            replace(
                course, room_needs=tuple(_swapped(need, room, (room, *rooms)) for need in course.room_needs)
            )
            for course in school.courses.values()
            if any(room in need for need in course.room_needs)
        ]
    turned_out = {
        lesson: replace(where, rooms=(), allowed=())
        for lesson, where in plan.placed().items()
        if where.fixed
        and room in where.rooms
        and any(
            not closed.isdisjoint(covered(start, school.lessons[lesson].length))
            for start in school.meetings(lesson, where.start)
        )
    }
    result = _with(plan, changed).moved(turned_out)
    return Edited(result, tuple(_homeless_notes(result.school, room) if slots is None else ()))


def _with(plan: Plan, records: Iterable[Record]) -> Plan:
    return Plan(plan.school.put(records), plan.timetable)


def _free_name(school: School, name: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise InputError(_("The new teacher needs a name."))
    for teacher in school.teachers.values():
        if name_key(teacher.name) == name_key(name):
            raise InputError(_("The name “{name}” is taken. Choose another.").format(name=teacher.name))
    return name


def _swapped(ids: tuple[int, ...], old: int, new: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(key for own in ids for key in (new if own == old else (own,))))


def _handed(course: Course, giver: int, taker: int | None) -> Course:
    """A taker who is in the course already cannot take a second place in it, so that is left open."""
    return handed(course, {giver: None if taker in course.teachers else taker})


def _with_candidate(course: Course, old: int, new: int) -> Course:
    choices = (replace(one, among=_swapped(one.among, old, (new,))) for one in course.choices)
    return replace(course, choices=tuple(choices))


def _redirected(school: School, table: Table, old: int, new: tuple[int, ...]) -> Iterator[Rule]:
    """The rules that name a teacher or a room, with `new` in its place.

    Of the rules about rooms only those that offer it change: one that keeps it free stays as it is.
    """
    for rule in rules_of(school).values():
        if (table, old) in rule.references() and (table is Table.TEACHERS or isinstance(rule, RoomListRule)):
            yield replace(
                rule,
                **{
                    name: _redirected_value(parameter, getattr(rule, name), old, new)
                    for name, parameter in parameters(type(rule)).items()
                    if (table, old) in parameter.references(getattr(rule, name))
                },
            )


def _redirected_value(parameter: Parameter, value: Any, old: int, new: tuple[int, ...]) -> Any:
    match parameter:
        case One():
            return new[0]
        case Many():
            return _swapped(value, old, new)
        case Persons():
            return replace(value, ids=_swapped(value.ids, old, new))
        case Lessons():
            return replace(value, teacher=new[0])
    raise TypeError(parameter)


def _overload_notes(school: School, teachers: Iterable[int]) -> Iterator[str]:
    for teacher in teachers:
        load = load_of(school, teacher)
        if load.contract is not None and load.periods > load.contract:
            yield _("{name} now has {load}, {over} more than the contract.").format(
                name=school.teachers[teacher].name,
                load=periods(load.periods),
                over=amount(load.periods - load.contract),
            )


def _merged_notes(school: School, courses: list[Course], teacher: int) -> Iterator[str]:
    if taught := [course for course in courses if course.groups]:
        text = ngettext(
            "{name} was in {count} of these courses already, which is now one teacher short: {names}.",
            "{name} was in {count} of these courses already, which are now one teacher short: {names}.",
            len(taught),
        )
        names = some((course_name(school, course) for course in taught), len(taught))
        yield text.format(name=school.teachers[teacher].name, count=len(taught), names=names)


def _homeless_notes(school: School, room: int) -> Iterator[str]:
    bound = {
        school.lessons[lesson].course: None
        for lesson, needs in room_needs(school).items()
        if (needs.required and needs.main == (room,)) or (room,) in needs.further
    }
    if bound:
        text = ngettext(
            "{count} course can be held only in {room}, and needs another room: {names}.",
            "{count} courses can be held only in {room}, and need another room: {names}.",
            len(bound),
        )
        names = some((course_name(school, school.courses[key]) for key in bound), len(bound))
        yield text.format(count=len(bound), room=school.rooms[room].name, names=names)
