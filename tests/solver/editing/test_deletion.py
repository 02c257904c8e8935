import random

import pytest

from solver.editing import delete
from solver.model import Building, Group, Level, Plan, Room, Subject, Table, Tag, Teacher, Timetable
from solver.rules.check import check
from solver.rules.load import MostPeriodsADay
from solver.rules.relations import Consecutive, Ordered
from solver.rules.scope import People, Selection, Who
from solver.rules.spread import DaysApart
from solver.rules.times import EndsDay
from solver.rules.validation import validate_plan
from tests.schools import Sketch, random_placements, random_school


def deleted(sketch, kind, name):
    key = sketch.named(kind, name)
    edited = delete(sketch.plan, [sketch.school.records(kind.table)[key]])
    validate_plan(edited.plan)
    return edited


def test_a_teachers_courses_stay_in_the_grid():
    sketch = Sketch()
    (lesson,) = sketch.course("7A", "Ada")
    sketch.place(lesson, 1, 2, pinned=True)
    edited = deleted(sketch, Teacher, "Ada")
    assert edited.plan.timetable == sketch.plan.timetable
    assert edited.notes == ("1 course stays, without a teacher: Maths (7A).",)


def test_what_goes_on_names_what_it_loses():
    sketch = Sketch()
    sketch.course("", "Ada Bo", subject="Staff meeting")
    sketch.course("7A", "Bo", rooms=["Lab Hall"])
    sketch.named(Room, "Lab", building=sketch.named(Building, "Annexe"))
    assert deleted(sketch, Teacher, "Ada").notes == ("Staff meeting goes on without Ada.",)
    assert deleted(sketch, Room, "Hall").notes == ("Maths (7A) goes on without Hall.",)
    assert deleted(sketch, Building, "Annexe").notes == ("Lab goes on without Annexe.",)


def test_a_class_takes_its_parts_and_own_courses_along():
    sketch = Sketch()
    own = sketch.course("7A", "Ada", (1, 1))
    sketch.named(Group, "French", level=Level.PART, parents=sketch.ids(Group, "7A"))
    sketch.course("French", "Bo", subject="French")
    joined = sketch.course("7A 7B", "Cy", subject="PE")
    sketch.place(own[0], 0, 0)
    edited = deleted(sketch, Group, "7A")
    assert tuple(edited.plan.school.lessons) == joined
    assert edited.notes == (
        "1 part is deleted: French.",
        "2 courses are deleted: Maths (7A) and French (French).",
        "That is 3 lessons, 1 in the timetable.",
        "PE (7A and 7B) goes on without 7A.",
    )


def test_classes_outlive_their_year_and_rooms_their_building():
    sketch = Sketch()
    sketch.named(Group, "7A", parents=(sketch.named(Group, "7", level=Level.YEAR),))
    sketch.named(Room, "Lab", building=sketch.named(Building, "Annexe"))
    assert [group.parents for group in deleted(sketch, Group, "7").plan.school.groups.values()] == [()]
    assert [room.building for room in deleted(sketch, Building, "Annexe").plan.school.rooms.values()] == [
        None
    ]


@pytest.mark.parametrize(
    ("needs", "gone", "left"),
    [(("A B", "C"), "A", ""), (("A", "C"), "A", "C"), (("A", "C"), "C", "A"), (("A B", "C"), "B", "A C")],
)
def test_a_lesson_keeps_its_time_and_the_rooms_that_still_suit(needs, gone, left):
    sketch = Sketch()
    (lesson,) = sketch.course("7A", "Ada", rooms=needs)
    sketch.place(lesson, 2, 3, "A C")
    where = deleted(sketch, Room, gone).plan.timetable.placements[lesson]
    assert (where.start, where.rooms) == ((2, 3), sketch.ids(Room, left))


@pytest.mark.parametrize(("kind", "name"), [(Teacher, "Ada"), (Tag, "hard"), (Subject, "Maths")])
def test_a_rule_goes_rather_than_come_to_mean_everyone(kind, name):
    sketch = Sketch()
    sketch.course("7A", "Ada", tags="hard")
    sketch.course("7B", "Bo", subject="Art")
    key = sketch.named(kind, name)
    if kind is Subject:
        sketch.add(EndsDay, lessons=Selection(subject=key))
    else:
        sketch.add(
            MostPeriodsADay, **({"tag": key} if kind is Tag else {"who": Who(People.TEACHERS, (key,))})
        )
    edited = deleted(sketch, kind, name)
    assert not edited.plan.school.rules
    assert edited.notes[-1].startswith("1 rule is deleted: “")


def test_lists_shrink_and_a_chain_is_cut_rather_than_closed():
    sketch = Sketch()
    a, b, c, d, e = lessons = sketch.course("7A", "Ada", (1,) * 5)
    sketch.add(Consecutive, lessons=lessons)
    sketch.add(Ordered, lessons=lessons)
    sketch.add(DaysApart, lessons=Selection(lessons=(b, c)))
    rules = delete(sketch.plan, [sketch.school.lessons[c]]).plan.school.rules.values()
    assert [(type(rule), rule.lessons) for rule in rules] == [
        (Consecutive, (a, b)),
        (Ordered, (a, b, d, e)),
        (Consecutive, (d, e)),
    ]


def scope(school, rule):
    named = getattr(rule, "lessons", ())
    lessons = named.members(school) if isinstance(named, Selection) else named
    people = rule.who.members(school) if hasattr(rule, "who") else ()
    return {*lessons, *people, *getattr(rule, "rooms", ())}


@pytest.mark.parametrize("seed", range(60))
def test_no_deletion_widens_a_rule_or_moves_a_lesson(seed):
    school, rng = random_school(seed, rules=14), random.Random(seed)
    plan = Plan(school, Timetable(random_placements(seed, school)))
    records = [record for table in Table for record in school.records(table).values()]
    after = delete(plan, rng.sample(records, rng.randint(1, 5))).plan
    validate_plan(after)
    check(after)
    for key in after.school.rules.keys() & school.rules.keys():
        assert scope(after.school, after.school.rules[key]) <= scope(school, school.rules[key])
        assert getattr(after.school.rules[key], "tag", None) == getattr(school.rules[key], "tag", None)
    starts = {
        key: where.start for key, where in plan.timetable.placements.items() if key in after.school.lessons
    }
    assert {key: where.start for key, where in after.timetable.placements.items()} == starts


def test_a_rule_for_the_second_lesson_does_not_pass_to_the_third():
    sketch = Sketch()
    first, second, _third = sketch.course("7A", "Ada", (1, 1, 1))
    others = sketch.course("7B", "Bo", (1, 1))
    rule = sketch.add(EndsDay, lessons=Selection(part=2))
    school = delete(sketch.plan, [sketch.school.lessons[first]]).plan.school
    assert school.rules[rule].lessons.members(school) == (second, others[1])
