"""Many small changes gathered into one edit, so that a paste of a thousand rows copies each table once."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar, cast

from solver.editing.deletion import delete
from solver.editing.edited import Edited, some, tray_note
from solver.editing.rooms import refit_rooms, rooms_note
from solver.model import Course, InputError, Lesson, Placement, Plan, Record, Room, School, Table
from solver.model.records import Named
from solver.words import N_, _, either

R = TypeVar("R", bound=Record)
N = TypeVar("N", bound=Named)

_ADDED = {
    Table.SUBJECTS: N_("Added to the subjects: {names}."),
    Table.TAGS: N_("Added to the tags: {names}."),
    Table.BUILDINGS: N_("Added to the buildings: {names}."),
    Table.TEACHERS: N_("Added to the teachers: {names}."),
    Table.GROUPS: N_("Added to the classes: {names}."),
    Table.ROOMS: N_("Added to the rooms: {names}."),
    Table.EQUIPMENT: N_("Added to the equipment: {names}."),
    Table.STUDENTS: N_("Added to the students: {names}."),
}


def name_key(name: str) -> str:
    """What two spellings of one name have in common: case and spacing do not count."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


class Draft:
    """A plan under change. `plan` stays as it was until `apply` is called; `finish` gives the new one."""

    def __init__(self, plan: Plan) -> None:
        self._applied = Edited(plan)
        self._deleted: list[Record] = []
        self._added: dict[Table, list[str]] = {}
        self._notes: list[str] = []
        self._ids = count(plan.school.next_id)
        self._teachers = plan.school.teachers
        self._begin(plan)

    def _begin(self, plan: Plan) -> None:
        self.plan = plan
        self._tables: dict[Table, dict[int, Record]] = {}
        self._changed: dict[tuple[Table, int], Record] = {}
        self._removed: dict[tuple[Table, int], Record] = {}
        self._lessons: dict[int, dict[int, Lesson]] = {}
        self._names: dict[Table, dict[str, list[int]]] = {}

    @property
    def removed(self) -> list[Record]:
        """What the draft has been asked to delete."""
        return [*self._deleted, *self._removed.values()]

    def apply(self, edit: Callable[[Plan], Edited]) -> None:
        """Carry out the changes so far, and then an edit of the whole plan. The result becomes `plan`."""
        so_far = self._carried_out()
        self._applied, self._deleted = so_far.then(edit(so_far.plan)), self.removed
        self._ids = count(max(self.new_id(), self._applied.plan.school.next_id))
        self._begin(self._applied.plan)

    def new_id(self) -> int:
        return next(self._ids)

    def records(self, kind: type[R]) -> Mapping[int, R]:
        """A table as it stands now."""
        return cast(Mapping[int, R], self._tables.get(kind.table) or self.plan.school.records(kind.table))

    def lessons(self, course: int) -> list[Lesson]:
        """A course's lessons as they stand now."""
        return list(self._own(course).values())

    def put(self, record: R) -> R:
        if record.table not in self._tables:
            self._tables[record.table] = dict(self.plan.school.records(record.table))
        self._tables[record.table][record.id] = self._changed[record.table, record.id] = record
        if isinstance(record, Lesson):
            self._own(record.course)[record.id] = record
        elif isinstance(record, Named) and record.table in self._names:
            _index(self._names[record.table], record)
        return record

    def remove(self, record: Record) -> None:
        """Have `finish` delete a record with what goes with it."""
        self._removed[record.table, record.id] = record
        if isinstance(record, Lesson):
            del self._own(record.course)[record.id]

    def note(self, sentence: str) -> None:
        """Add to what the user is told afterwards."""
        self._notes.append(sentence)

    def find(self, kind: type[N], name: str, short: bool = True) -> N | None:
        """The record of this name, or else of this short name, whatever the case."""
        records, key = self.records(kind), name_key(name)
        if kind.table not in self._names:
            self._names[kind.table] = {}
            for record in records.values():
                _index(self._names[kind.table], record)
        near = [records[found] for found in self._names[kind.table].get(key, ())]
        matches = (
            [record for record in near if record.name == name.strip()]
            or [record for record in near if name_key(record.name) == key]
            or [record for record in near if short and name_key(record.short) == key]
        )
        if len(matches) > 1:
            raise _ambiguous(name, matches)
        return matches[0] if matches else None

    def obtain(self, kind: type[N], name: str) -> N:
        """The record of this name. Where there is none it is made, and the notes say so."""
        if found := self.find(kind, name) or self._called(kind, name):
            return found
        name = " ".join(name.split())
        self._added.setdefault(kind.table, []).append(name)
        return self.put(kind(id=self.new_id(), name=name))

    def free_name(self, kind: type[Named], name: str) -> str:
        """`name`, or where that is taken `name 2`, `name 3` and so on."""
        tries = (f"{name} {number}" if number > 1 else name for number in count(1))
        return next(free for free in tries if self.find(kind, free, short=False) is None)

    def finish(self) -> Edited:
        edited = self._carried_out()
        added = [_(_ADDED[table]).format(names=some(new, len(new))) for table, new in self._added.items()]
        return replace(edited, notes=(*added, *dict.fromkeys(self._notes), *edited.notes))

    def _carried_out(self) -> Edited:
        before, placements = self.plan.school, self.plan.timetable.placements
        plan = Plan(before.put(self._changed.values()) if self._changed else before, self.plan.timetable)
        pairs = [(before.records(table).get(key), new) for (table, key), new in self._changed.items()]
        moves = {
            new.id: _refitted(plan.school, old, new, placements[new.id])
            for old, new in pairs
            if isinstance(old, Lesson) and isinstance(new, Lesson) and new.id in placements
        }
        to_tray = tuple(lesson for lesson, where in moves.items() if where is None)
        plan, roomless = refit_rooms(
            plan.moved(moves),
            before,
            {new.id for old, new in pairs if isinstance(new, Course) and _rooms_differ(old, new)},
            {new.id for old, new in pairs if isinstance(new, Room) and _differ(old, new, "parts")},
        )
        notes = (*tray_note(plan.school, to_tray), *rooms_note(roomless))
        edited = self._applied.then(Edited(plan, notes, to_tray))
        return edited.then(delete(plan, self._removed.values())) if self._removed else edited

    def _called(self, kind: type[N], word: str) -> N | None:
        """The one teacher with this first name or surname, among those whom the school had before."""
        key = name_key(word)
        had = self._teachers.values() if kind.table is Table.TEACHERS else ()
        found = [teacher for teacher in had if key in name_key(teacher.name).split()]
        if len(found) > 1:
            raise _ambiguous(word, found)
        if found:
            self.note(_("“{word}” was taken to mean {name}.").format(word=word.strip(), name=found[0].name))
        return self.records(kind)[found[0].id] if found else None

    def _own(self, course: int) -> dict[int, Lesson]:
        if course not in self._lessons:
            had = self.plan.school.course_lessons.get(course, ())
            self._lessons[course] = {lesson.id: lesson for lesson in had}
        return self._lessons[course]


def _refitted(school: School, old: Lesson, new: Lesson, where: Placement) -> Placement | None:
    """A changed lesson's place, or `None` where it grew, or came into a week, so that it no longer fits."""
    meetings, had = school.meetings(new.id, where.start), school.cycle.pattern(old).days[where.start.day]
    fresh = [start for start in meetings if new.length > old.length or start.day not in had]
    return where if meetings and all(school.week.allows(start, new.length) for start in fresh) else None


def _ambiguous(name: str, matches: Sequence[Named]) -> InputError:
    text = _("“{name}” could be {names}. Type the full name.")
    return InputError(text.format(name=name.strip(), names=either(record.name for record in matches)))


def _differ(old: Record | None, new: Record, field: str) -> bool:
    return old is not None and getattr(old, field) != getattr(new, field)


def _rooms_differ(old: Record | None, new: Course) -> bool:
    """Whether a course has other room needs, or the same ones for sections in another order."""
    if not isinstance(old, Course):
        return False
    teams = [[one.teachers for one in course.sections] for course in (old, new)]
    return old.room_needs != new.room_needs or (teams[0] != teams[1] and sorted(teams[0]) == sorted(teams[1]))


def _index(names: dict[str, list[int]], record: Named) -> None:
    for key in {name_key(record.name), name_key(record.short)} - {""}:
        if record.id not in names.setdefault(key, []):
            names[key].append(record.id)
