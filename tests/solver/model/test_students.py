"""Which groups share students."""

from itertools import combinations

from solver.model import Group, Level
from solver.model.students import MOST_PROFILES
from solver.rules.basics import shared
from tests.schools import Sketch


def divided(**divisions):
    """7A with these divisions, and a lesson for it and for each part."""
    sketch = Sketch()
    whole = sketch.named(Group, "7A")
    lessons = {"7A": sketch.course("7A", "")[0]}
    for division, parts in divisions.items():
        for part in parts.split():
            sketch.named(Group, part, level=Level.PART, parents=(whole,), division=division)
            lessons[part] = sketch.course(part, "")[0]
    return sketch.school, lessons


def test_parts_clash_only_across_divisions_and_with_their_class():
    school, lessons = divided(language="French German", sport="Girls Boys")
    apart = {pair for pair in combinations(lessons, 2) if not shared(school, *map(lessons.get, pair))}
    assert apart == {("French", "German"), ("Girls", "Boys")}


def test_clashes_stay_exact_with_too_many_combinations_to_list():
    school, lessons = divided(**{name: f"{name}1 {name}2 {name}3" for name in "abcdefg"})
    assert len(school.students.cohorts) < MOST_PROFILES < 3**7
    for one, other in combinations(lessons, 2):
        assert bool(shared(school, lessons[one], lessons[other])) == (one[0] != other[0])


def test_a_group_under_two_parents_is_the_same_students():
    sketch = Sketch()
    first, second, third = (sketch.course(name, "")[0] for name in ("Choir", "7A", "7B"))
    sketch.named(Group, "Singers of 7A", level=Level.PART, parents=sketch.ids(Group, "Choir 7A"))
    assert shared(sketch.school, first, second)
    assert not shared(sketch.school, first, third)


def test_a_whole_class_is_named_once():
    school, lessons = divided(language="French German", sport="Girls Boys")
    assert school.names(shared(school, lessons["7A"], lessons["7A"])) == ["7A"]
    assert school.names(shared(school, lessons["7A"], lessons["French"])) == ["French"]
