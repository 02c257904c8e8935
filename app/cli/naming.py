"""Finds the teachers, days and periods that a command's options name."""

from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from typing import TypeVar

from solver.editing.draft import name_key
from solver.model import Day, InputError, School, Slot, Teacher, Week
from solver.model.records import Named
from solver.words import _, either, listed

T = TypeVar("T", bound=Named)


def _matching(pool: Collection[T], name: str) -> list[T]:
    """By name or else by short name. Case and spacing count only where they tell two records apart."""
    key = name_key(name)
    return (
        [one for one in pool if one.name == name]
        or [one for one in pool if name_key(one.name) == key]
        or [one for one in pool if one.short and name_key(one.short) == key]
    )


def find_teacher(school: School, name: str) -> Teacher | None:
    found = _matching(school.teachers.values(), name)
    if len(found) > 1:
        text = _("“{name}” could be {names}. Type the full name.")
        raise InputError(text.format(name=name, names=either(teacher.name for teacher in found)))
    return found[0] if found else None


def teacher_named(school: School, name: str) -> Teacher:
    if teacher := find_teacher(school, name):
        return teacher
    text = _("The school has no teacher “{name}”.").format(name=name)
    if near := similar_teachers(school, name):
        text += " " + _("Did you mean {names}?").format(names=either(near))
    raise InputError(text)


def class_or_teacher(school: School, name: str) -> int:
    """The id of a teacher or of any group of students, by name or else by short name."""
    pool = [*school.groups.values(), *school.teachers.values()]
    found = _matching(pool, name)
    if len(found) == 1:
        return found[0].id
    text = (
        _("“{name}” fits more than one class or teacher.")
        if found
        else _("The school has no class or teacher “{name}”.")
    )
    near = (
        [one.name for one in found]
        or similar_teachers(school, name)
        or get_close_matches(name, [one.name for one in pool])
    )
    advice = _("Did you mean {names}?").format(names=either(near)) if near else ""
    raise InputError(f"{text.format(name=name)} {advice}".strip())


def absentee(school: School, name: str) -> tuple[int, str]:
    """The id of a teacher, group or room, and a warning if the name fits several kinds.

    The first kind is then taken, unless the name follows `teacher=`, `class=` or `room=`.
    """
    pools: dict[str, list[Named]] = {
        "teacher": [*school.teachers.values()],
        "class": [*school.groups.values()],
        "room": [*school.rooms.values()],
    }
    kind, sign, rest = name.partition("=")
    if sign and kind in pools:
        pools, name = {kind: pools[kind]}, rest
    everyone = [one for pool in pools.values() for one in pool]
    found = _matching(everyone, name)
    kinds = [next(kind for kind, pool in pools.items() if one in pool) for one in found]
    if len(found) == 1:
        return found[0].id, ""
    if found and kinds.count(kinds[0]) == 1:
        text = _("“{name}” was taken to mean {taken}={name}. For the other, write {other}={name}.")
        return found[0].id, text.format(name=name, taken=kinds[0], other=kinds[1])
    if found:
        text = _("“{name}” could be {names}. Type the full name.")
        raise InputError(text.format(name=name, names=either(one.name for one in found)))
    near = similar_teachers(school, name) or get_close_matches(name, [one.name for one in everyone])
    advice = _("Did you mean {names}?").format(names=either(near)) if near else ""
    text = _("The school has no teacher, class or room “{name}”.").format(name=name)
    raise InputError(f"{text} {advice}".strip())


def similar_teachers(school: School, name: str, likeness: float = 0.6) -> list[str]:
    """The names that hold this one as a word, or are spelt much like it."""
    names, key = {name_key(one.name): one.name for one in school.teachers.values()}, name_key(name)
    near = [other for other in names if key in other.split()] or get_close_matches(key, names, 3, likeness)
    return [names[other] for other in near]


def splits(text: str, mark: str) -> Iterator[tuple[str, str]]:
    """Every way to cut a text at a mark, as names may hold the mark themselves."""
    return ((text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == mark)


def slots_named(week: Week, text: str) -> list[Slot]:
    """`DAY`, `DAY:PERIOD` or `DAY:FIRST-LAST`."""
    if days := _days(week, text):
        return [slot for slot in week.slots() if slot.day in days]
    for day, rest in splits(text, ":"):
        if days := _days(week, day):
            periods = _periods(week, rest)
            return [slot for slot in week.slots() if slot.day in days and slot.period in periods]
    names = listed((day.label for day in week.days), 12)
    raise InputError(
        _("The week has no day “{name}”. It has {names}.").format(name=text.split(":")[0], names=names)
    )


def _days(week: Week, text: str) -> list[int]:
    """A day's name or its first three letters, in every week and term unless a week or a term follows."""
    if (position := _position([day.label for day in week.days], text)) is not None:
        return [position]
    key = name_key(text)
    meant: dict[int, str] = {}
    for position, day in enumerate(week.days):
        for own in (Day(""), Day("", day.week), Day("", "", day.term), Day("", day.week, day.term)):
            for ending in {name_key(own.label), name_key(f"{own.week} {own.term}")}:
                if key.endswith(f" {ending}") or not ending:
                    name = key.removesuffix(ending).strip()
                    if name_key(day.name) == name or (len(name) >= 3 and name_key(day.name).startswith(name)):
                        meant[position] = name
    exact = [position for position, name in meant.items() if name_key(week.days[position].name) == name]
    return exact or (list(meant) if len({week.days[position].name for position in meant}) == 1 else [])


def periods_named(week: Week, text: str) -> list[int]:
    """A period, a range such as `1-3`, or several of these between commas."""
    parts = [text] if any(text == period.name for period in week.periods) else text.split(",")
    return [period for part in parts for period in _periods(week, part.strip())]


def _periods(week: Week, text: str) -> range:
    names = [period.name for period in week.periods]
    for ends in ((text, text), *splits(text, "-")):
        first, last = (_position(names, end) for end in ends)
        if first is not None and last is not None and first <= last:
            return range(first, last + 1)
    raise InputError(
        _("The day has no period “{name}”. It has {names}.").format(name=text, names=listed(names, 24))
    )


def _position(names: Sequence[str], text: str) -> int | None:
    """By name or, where no name is a number, by number from 1."""
    keys, key = [name_key(name) for name in names], name_key(text)
    if text in names:
        return names.index(text)
    if not any(name.isdecimal() for name in keys):
        keys += [str(number) for number in range(1, len(names) + 1)]
    return keys.index(key) % len(names) if key in keys else None
