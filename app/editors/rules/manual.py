"""Writes docs/rules.md, to standard output, from the declarations of the kinds of rule."""

import sys
from collections.abc import Iterator
from inspect import getdoc
from typing import Any

from app.editors.rules.defaults import defaults
from app.editors.rules.strength import STRENGTHS
from solver.model import Course, Group, Lesson, Room, School, Slot, Subject, Table, Tag, Teacher
from solver.rules import FAMILIES
from solver.rules import parameters as declared
from solver.rules.rule import Rule, parameters
from solver.rules.scope import People, Selection, Who

OPENING = """\
# Rules

<!-- Generated: python -m app.editors.rules.manual > docs/rules.md -->

Nobody is ever put in two places at once, and painted availability, breaks and the seats of rooms are
respected. None of that needs a rule. Everything else is a rule on the **Rules** tab, where it shows as a
sentence with a switch, a strength and its present state. **Add rule…** opens the form of any kind below.

## Strength

| Strength | Weight | Meaning |
|---|---|---|
{strengths}

Each unit by which a wish is missed costs its weight divided by 100; each kind says what it counts. A rule
from another program keeps its own weight, shown in brackets.

## State

| State | Meaning |
|---|---|
| Kept | All of its lessons are placed, and it holds |
| Kept so far | Whatever is amiss can still be mended by the lessons in the tray |
| Broken, Not met | A must, or a wish, does not hold. Select it to see where |
| Nothing placed yet | All of its lessons are in the tray |
| Concerns no lesson | No lesson falls under it |
| Off | It is kept, but has no effect |

## Whom a rule is about

A rule **for** teachers or classes names some, or all, later ones included. Each teacher is judged alone, and
so is each student's own week in a divided class. A rule about **lessons** lists them, or takes all that match
a subject, class, teacher, tag, course, length and number in the course.

A gap is a free period between two lessons of a day. Breaks and one's own unavailable periods are not gaps.
"""

SCHOOL = School().put(
    [
        Subject(id=1, name="Maths"),
        Subject(id=2, name="Physics"),
        Tag(id=1, name="Sport"),
        Tag(id=2, name="Exam"),
        Teacher(id=1, name="Ms Byron"),
        Group(id=2, name="7A"),
        Room(id=3, name="Lab 1"),
        Room(id=4, name="Lab 2"),
        *(Course(id=key, subject=key, groups=(2,)) for key in (1, 2)),
        *(Lesson(id=key, course=key) for key in (1, 2)),
    ]
)


def example(kind: type[Rule]) -> Rule:
    """A rule of this kind for `SCHOOL`."""
    values: dict[str, Any] = defaults(kind) | {"id": 1}
    for position, (name, parameter) in enumerate(parameters(kind).items()):
        values[name] = _sample(parameter, values[name], position)
    return kind(**values)


def _sample(parameter: declared.Parameter, usual: Any, position: int) -> Any:
    match parameter:
        case declared.Persons():
            return Who(usual.people, (1,) if usual.people is People.TEACHERS else (2,))
        case declared.Lessons():
            return Selection(subject=1) if usual.lessons is None else Selection(lessons=(1, 2))
        case declared.Many(table=table):
            return tuple(SCHOOL.records(table))
        case declared.One(table=Table.TAGS, optional=False):
            return 2 - position % 2
        case declared.Slots():
            return frozenset(Slot(day, period) for day in range(5) for period in range(2))
        case declared.PeriodOfDay():
            return position + 2
    return usual


def _setting(parameter: declared.Parameter) -> str:
    match parameter:
        case declared.Choice(options=options):
            return f"{parameter.label} ({' or '.join(title.lower() for _option, title in options)})"
        case declared.Flag():
            return f"{parameter.label} (yes or no)"
        case declared.One(optional=True):
            return f"{parameter.label} (optional)"
    return parameter.label


def _lines() -> Iterator[str]:
    yield OPENING.format(
        strengths="\n".join(f"| {one.title} | {one.weight:g} | {one.meaning} |" for one in STRENGTHS)
    )
    for family, kinds in FAMILIES.items():
        yield f"## {family}\n\n| Kind | Example | Settings | Counting |\n|---|---|---|---|"
        for kind in kinds:
            settings = "; ".join(map(_setting, parameters(kind).values()))
            sentence = example(kind).sentence(SCHOOL)
            yield f"| **{kind.title}** `{kind.kind}` | {sentence} | {settings} | {_counting(kind)} |"
        yield ""


def _counting(kind: type[Rule]) -> str:
    """A kind's docstring, after that of the base that says what is counted."""
    texts: list[str] = []
    for base in kind.__mro__:
        text = " ".join((getdoc(base) or "").split())
        # `dataclass` gives a class without a docstring its signature as one.
        if not text.startswith(f"{base.__name__}("):
            texts.insert(0, text)
        if text.startswith("Counts"):
            return " ".join(texts)
    raise TypeError(f"The docstring of {kind.__name__} must say what it counts.")


def page() -> str:
    return "\n".join(_lines())


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
