import random
from itertools import combinations

import pytest

from solver.model import Group, Level
from solver.model.layout import arranged, named_groups, wording
from tests.schools import Sketch


def divided(sketch, name, parts, division=""):
    whole = sketch.named(Group, name)
    return [
        sketch.named(Group, part, level=Level.PART, parents=(whole,), division=division) for part in parts
    ]


def test_split_groups_sit_side_by_side_and_a_whole_class_takes_the_width():
    sketch = Sketch()
    divided(sketch, "7A", ["fr", "de"])
    sketch.place(sketch.course("de", "Bo")[0], 0, 0)
    sketch.place(sketch.course("fr", "Al")[0], 0, 0)
    sketch.place(sketch.course("7A", "Al", (2, 1))[0], 0, 1)
    cards = arranged(sketch.plan, sketch.plan.lessons_of(sketch.named(Group, "7A")))
    assert [(card.length, card.lane, card.lanes) for card in cards] == [(1, 0, 2), (1, 1, 2), (2, 0, 1)]
    assert wording(sketch.plan, cards[0].lesson).groups[0].name == "fr"


def test_a_card_widens_over_free_lanes():
    sketch = Sketch()
    for lesson, period in zip(sketch.course("7A", "Al", (2, 1, 1, 1)), (0, 0, 0, 1), strict=True):
        sketch.place(lesson, 0, period)
    last = arranged(sketch.plan, sketch.plan.lessons_of(sketch.named(Group, "7A")))[-1]
    assert (last.lane, last.span, last.lanes) == (1, 2, 3)


@pytest.mark.parametrize("seed", range(20))
def test_no_two_cards_cover_the_same_place(seed):
    rng, sketch = random.Random(seed), Sketch(days=2)
    lengths = [rng.randint(1, 3) for _ in range(12)]
    for lesson, length in zip(sketch.course("7A", "Al", lengths), lengths, strict=True):
        sketch.place(lesson, rng.randrange(2), rng.randint(0, 6 - length))
    cards = arranged(sketch.plan, sketch.plan.lessons_of(sketch.named(Group, "7A")))
    assert len(cards) == 12
    for one, two in combinations(cards, 2):
        if one.start.day == two.start.day and two.start.period < one.start.period + one.length:
            assert one.lanes == two.lanes
            assert one.lane + one.span <= two.lane or two.lane + two.span <= one.lane


def test_all_parts_of_a_division_are_named_as_their_class():
    sketch = Sketch()
    languages = divided(sketch, "7A", ["fr", "de"], "language")
    sports = divided(sketch, "7A", ["swim", "run", "row"], "sport")
    other = sketch.named(Group, "7B")

    def names(*groups):
        return sketch.school.names(named_groups(sketch.school, groups))

    assert names(*languages, other) == ["7A", "7B"]
    assert names(*sports[:2]) == ["swim", "run"]
    assert names(languages[0], sports[0]) == ["fr", "swim"]


def test_a_card_leaves_out_what_the_heading_of_the_week_says():
    sketch = Sketch()
    divided(sketch, "7A", ["fr", "de"])
    (lesson,) = sketch.course("fr 7B", "Al Bo")
    sketch.place(lesson, 0, 0, "Lab")

    def said(viewer):
        key = next(key for key, resource in sketch.school.resources.items() if resource.name == viewer)
        words = wording(sketch.plan, lesson, key)
        return " ".join(record.name for record in words.groups + words.teachers + words.rooms)

    assert [said(viewer) for viewer in ("7A", "7B", "Al", "Lab")] == [
        "fr Al Bo Lab",
        "Al Bo Lab",
        "fr 7B Bo Lab",
        "fr 7B Al Bo",
    ]
