"""FET types that have no kind of their own, read as other rules where those say exactly the same."""

from collections.abc import Callable, Iterable
from itertools import combinations, product

from solver.model import School, Table
from solver.rules.basics import shared
from solver.rules.relations import NotOverlapping, Ordered
from solver.rules.rule import Rule
from solver.rules.scope import Selection
from solver.rules.times import LeastAtOnce, MostAtOnce, MostSlotsTaken
from storage.formats.fet.constraints import LIST, SELECTED
from storage.formats.fet.fields import Values
from storage.formats.fet.source import Node

MOST_PAIRS = 500
"""A constraint that would take more rules than this is left out: nobody could edit them."""

Rules = list[tuple[type[Rule], Values]] | None
"""`None` where no rules say the same."""


def _one_at_a_time(school: School, lessons: Iterable[int]) -> bool:
    courses = {school.lessons[lesson].course: lesson for lesson in lessons}.values()
    pairs = [*combinations(courses, 2), *((lesson, lesson) for lesson in courses)]
    return all(shared(school, *pair) for pair in pairs)


def _least_slots_taken(node: Node, school: School) -> Rules:
    lessons, slots = LIST.read(node), SELECTED.read(node)
    least, members = node.number("Min_Number_of_Occupied_Time_Slots"), lessons.members(school)
    if least == len(slots):
        return [(LeastAtOnce, {"lessons": lessons, "slots": slots})]
    spare = sum(school.lessons[lesson].length for lesson in members) - least
    if spare < 0 or not _one_at_a_time(school, members):
        return None
    return [(MostSlotsTaken, {"lessons": lessons, "slots": node.source.slots() - slots, "most": spare})]


def _most_lessons_within(node: Node, school: School) -> Rules:
    lessons, slots = LIST.read(node), SELECTED.read(node)
    values = {"lessons": lessons, "slots": slots, "most": node.number("Max_Total_Number_of_Activities")}
    members = lessons.members(school)
    if len(slots) == 1:
        return [(MostAtOnce, values)]
    single = all(school.lessons[lesson].length == 1 for lesson in members)
    return [(MostSlotsTaken, values)] if single and _one_at_a_time(school, members) else None


def _sets_in_order(node: Node, school: School) -> Rules:
    first, second = (
        node.records(Table.LESSONS, f"{which}_Activities_Ids_Set/Activity_Id")
        for which in ("First", "Second")
    )
    if len(first) * len(second) > MOST_PAIRS or set(first) & set(second):
        return None
    return [(Ordered, {"lessons": pair}) for pair in product(first, second)]


def _tags_apart(node: Node, school: School) -> Rules:
    tagged = [Selection(tag=tag).members(school) for tag in node.records(Table.TAGS, "Activity_Tag")]
    everyone = [lesson for lessons in tagged for lesson in lessons]
    if len(set(everyone)) < len(everyone):
        return None
    if all(len(lessons) < 2 or _one_at_a_time(school, lessons) for lessons in tagged):
        return [(NotOverlapping, {"lessons": Selection(lessons=tuple(everyone))})]
    sides = list(combinations(tagged, 2))
    if sum(len(one) * len(other) for one, other in sides) > MOST_PAIRS:
        return None
    return [
        (NotOverlapping, {"lessons": Selection(lessons=pair)}) for side in sides for pair in product(*side)
    ]


EQUIVALENTS: dict[str, Callable[[Node, School], Rules]] = {
    "ActivitiesOccupyMinTimeSlotsFromSelection": _least_slots_taken,
    "MaxTotalActivitiesFromSetInSelectedTimeSlots": _most_lessons_within,
    "TwoSetsOfActivitiesOrdered": _sets_in_order,
    "ActivityTagsNotOverlapping": _tags_apart,
}
