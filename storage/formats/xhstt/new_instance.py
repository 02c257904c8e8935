"""Writes any school as a new instance. Each meeting of a lesson is an event, and each cohort a class."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import zip_longest
from xml.etree.ElementTree import Element

from solver.editing.posts import candidates_of
from solver.model import Plan, Slot
from solver.model.choices import choices_of
from solver.model.week import covered
from solver.rules.room_needs import room_needs
from solver.words import _, lessons, listed
from storage.formats import outgoing
from storage.formats.xhstt.markup import add, add_assignments, add_metadata, named, refer

TYPES = ("Teacher", "Class", "Room", "Equipment", "Counter")
"""A counter is nobody. It attends the lessons that a rule counts, since XHSTT counts by resource."""


class NewInstance:
    """The times, resources and events of a school, with its timetable as a solution."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.school = plan, plan.school
        school, week = plan.school, plan.school.week
        self.element = Element("Instance", Id="".join(filter(str.isalnum, school.info.name)) or "School")
        today, name = date.today().isoformat(), school.info.name
        add_metadata(self.element, Name=name, Contributor="", Date=today, Country="", Description="")
        self.solution = Element("Solution", Reference=self.element.attrib["Id"])
        times, resources, events = (add(self.element, tag) for tag in ("Times", "Resources", "Events"))
        self._time_groups, self._event_groups = add(times, "TimeGroups"), add(events, "EventGroups")
        self._resources, self._events, self._pieces = resources, events, add(self.solution, "Events")
        self._nodes: dict[str, Element] = {}
        self._groups: dict[frozenset[str], str] = {}
        self._counters: dict[frozenset[int], str] = {}
        self.times = {
            slot: at for at, slot in enumerate(one for one in week.slots() if one not in week.closed)
        }
        self._add_times(times)
        self._add_resources()
        self.meetings: dict[int, list[str]] = {}
        """The events of each active lesson."""
        self.roles: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
        """For each event, the candidates of each role that has to be filled."""
        for key in school.active_lessons:
            self._add_lesson(key)

    def _add_times(self, times: Element) -> None:
        week = self.school.week
        for day, record in enumerate(week.days):
            own = frozenset(time_id(slot) for slot in self.times if slot.day == day)
            if own:
                self._groups[own] = named(self._time_groups, "Day", f"D{day + 1}", record.label).attrib["Id"]
        for slot in self.times:
            node = named(times, "Time", time_id(slot), week.label(slot))
            add(node, "Day", Reference=f"D{slot.day + 1}")
            self._nodes[time_id(slot)] = add(node, "TimeGroups")

    def _add_resources(self) -> None:
        school, types = self.school, add(self._resources, "ResourceTypes")
        for kind in TYPES:
            named(types, "ResourceType", kind, kind)
        for kind, records in (
            ("Teacher", school.teachers),
            ("Room", school.rooms),
            ("Equipment", school.equipment),
        ):
            for key, record in records.items():
                self._add_resource(resource_id(key), record.name, kind)
        for key, cohort in enumerate(school.students.cohorts):
            smallest = (
                one
                for one in sorted(cohort.groups)
                if cohort.groups.isdisjoint(school.students.children[one])
            )
            self._add_resource(cohort_id(key), listed(school.names(smallest)), "Class")

    def _add_resource(self, key: str, name: str, kind: str) -> None:
        add(named(self._resources, "Resource", key, name), "ResourceType", Reference=kind)

    def _add_lesson(self, lesson: int) -> None:
        school, record = self.school, self.school.lessons[lesson]
        where, course = self.plan.timetable.placements.get(lesson), school.courses[record.course]
        needs, count = room_needs(school)[lesson], school.cycle.pattern(record).meetings
        lists = [needs.main, *needs.further] if needs.required else []
        rooms = where.rooms if where else ()
        fixed = [resource_id(key) for key in (*course.teachers, *course.equipment, *rooms[len(lists) :])]
        fixed += map(cohort_id, school.students.cohorts_of(course.groups))
        whole = f"C{school.whole_of(course.id)}"
        if whole not in self._nodes:
            self._nodes[whole] = named(self._event_groups, "Course", whole, school.title(course))
        self.meetings[lesson] = [f"L{lesson}" + f"-{at + 1}" * (count > 1) for at in range(count)]
        starts = school.meetings(lesson, where.start) if where and self.fits(lesson, where.start) else []
        for key, start in zip_longest(self.meetings[lesson], starts):
            node, piece = (
                named(self._events, "Event", key, school.describe(lesson)),
                add(self._pieces, "Event", Reference=key),
            )
            add(node, "Duration", record.length)
            add(piece, "Duration", record.length)
            add(node, "Course", Reference=whole)
            for parent in () if start is None else (piece, node) if where and where.pinned else (piece,):
                add(parent, "Time", Reference=time_id(start))
            self._nodes[f"{key} resources"] = refer(node, "Resource", dict.fromkeys(fixed))
            self._nodes[key] = add(node, "EventGroups")
            for at, choice in enumerate(lists):
                self._add_role(key, room_role(at), "Room", choice)
            for at, one in enumerate(choices_of(course)):
                if one.teacher is None:
                    self._add_role(key, f"Teacher{at + 1}", "Teacher", candidates_of(school, course, at))
            add_assignments(
                piece, {room_role(at): resource_id(room) for at, room in enumerate(rooms[: len(lists)])}
            )

    def _add_role(self, event: str, role: str, kind: str, candidates: Iterable[int]) -> None:
        node = add(self._nodes[f"{event} resources"], "Resource")
        add(node, "Role", role)
        add(node, "ResourceType", Reference=kind)
        self.roles[event][role] = tuple(map(resource_id, candidates))

    def fits(self, lesson: int, start: Slot) -> bool:
        """Whether all of a lesson's periods are times of the instance."""
        length = self.school.lessons[lesson].length
        starts = self.school.meetings(lesson, start)
        return bool(starts) and all(slot in self.times for one in starts for slot in covered(one, length))

    def events(self, lessons: Iterable[int]) -> list[str]:
        return [event for key in lessons for event in self.meetings[key]]

    def time_group(self, slots: Iterable[Slot]) -> str:
        return self._group("TimeGroup", self._time_groups, (time_id(s) for s in slots if s in self.times))

    def event_group(self, events: Iterable[str]) -> str:
        return self._group("EventGroup", self._event_groups, events)

    def _group(self, tag: str, parent: Element, members: Iterable[str]) -> str:
        if (own := frozenset(members) or frozenset([tag])) not in self._groups:
            key = self._groups[own] = f"{tag}{len(self._groups)}"
            named(parent, tag, key, key)
            for member in own - {tag}:
                add(self._nodes[member], tag, Reference=key)
        return self._groups[own]

    def counter(self, lessons: Iterable[int]) -> str:
        """A resource that attends exactly these lessons."""
        if (own := frozenset(lessons)) not in self._counters:
            key = self._counters[own] = f"Counter{len(self._counters) + 1}"
            self._add_resource(key, key, "Counter")
            for event in self.events(sorted(own)):
                add(self._nodes[f"{event} resources"], "Resource", Reference=key)
        return self._counters[own]

    def left_out(self) -> Iterator[str]:
        """What the school has beside its rules, and the instance has not."""
        school, placed = self.school, self.plan.placed()
        yield _("Years, classes and their parts. Each set of students with the same week is one class.")
        if count := len(school.lessons) - len(school.active_lessons):
            yield _("Switched off: {lessons}.").format(lessons=lessons(count))
        if count := sum(not self.fits(key, where.start) for key, where in placed.items()):
            yield _("The places of {lessons} in closed periods.").format(lessons=lessons(count))
        if any(one.start for one in school.week.periods) or school.week.bells:
            yield _("Clock times. Lessons clash only where they share a period.")
        if any(room.parts for room in school.rooms.values()):
            yield _("Which rooms a combined room is made of.")
        if any(course.sections for course in school.courses.values()):
            yield _("Who is in which section of a set.")
        if any(choices_of(course) for course in school.courses.values()):
            yield _("That Fill may choose a course's teacher anew, and the limits on that choice.")
        if any(teacher.contract is not None for teacher in school.teachers.values()):
            yield _("The teachers' contracts.")
        yield from outgoing.contract_details_left_out(school)
        yield from outgoing.overlaps_left_out(
            self.plan, [key for key, most in school.at_once.items() if not most]
        )
        yield from outgoing.students_left_out(school)
        yield from outgoing.class_teachers_left_out(school)
        yield from outgoing.dates_left_out(school)


def time_id(slot: Slot) -> str:
    return f"D{slot.day + 1}P{slot.period + 1}"


def resource_id(key: int) -> str:
    return f"R{key}"


def cohort_id(key: int) -> str:
    return f"S{key + 1}"


def room_role(position: int) -> str:
    return f"Room{position + 1}"
