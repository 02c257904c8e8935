"""A school in which to look for times before the teachers are settled. It guides, and proves nothing."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from solver.editing.posts import posts
from solver.editing.undecided import undecided
from solver.model import Plan, School, Slot
from solver.rules.scope import Selection
from solver.rules.times import MostAtOnce


def with_pools(school: School) -> School:
    """The `undecided` school without wishes. No list of candidates has more lessons at once than teachers."""
    bare, ids = undecided(Plan(school)).school, count(school.next_id)
    return bare.without(rule for rule in bare.rules.values() if not rule.must).put(
        MostAtOnce(id=next(ids), lessons=Selection(lessons=lessons), slots=slots, most=most)
        for lessons, slots, most in _limits(school, bare)
    )


def _limits(school: School, bare: School) -> Iterator[tuple[tuple[int, ...], frozenset[Slot], int]]:
    drawing: defaultdict[frozenset[int], set[int]] = defaultdict(set)
    for post in posts(school):
        drawing[frozenset(post.candidates)].update(post.lessons)
        if len(post.parts[0]) > 1 and not school.courses[post.course].groups:
            yield post.lessons, frozenset(school.week.slots()), 1  # No class keeps these apart.
    for pool in filter(None, drawing):
        lessons = {key for own, keys in drawing.items() if own and own <= pool for key in keys}
        lessons.update(key for teacher in pool for key in bare.lessons_of(teacher))
        by_number: defaultdict[int, set[Slot]] = defaultdict(set)
        for slot in school.week.slots():
            by_number[sum(slot not in school.teachers[key].unavailable for key in pool)].add(slot)
        for most, slots in by_number.items():
            if most < len(lessons):
                yield tuple(sorted(lessons)), frozenset(slots), most
