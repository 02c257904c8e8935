"""The names of the days of the week, full or short, in every language of `resources/words/days.tsv`.

A short name such as `Ma` is Monday in one language and Tuesday in another, so names are judged together.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from storage.formats.vocabulary import languages, plain_word, word_file

__all__ = [
    "Language",
    "day_and_rest",
    "language_called",
    "language_of",
    "plain_word",
    "weekday_in",
    "weekdays_along",
    "weekdays_of",
]

_DATE = re.compile(r"\d{1,4}[./-]\d{1,2}(?:[./-]\d{1,4})?|^\d\s*[-.)]\s*(?=\D{3})")
"""A date or a running number beside a day's name."""
_MOST_NAMES, _LONGEST = 200, 60
_SATURDAY = 5


class Language(NamedTuple):
    """A language and its days."""

    code: str
    days: tuple[str, ...]
    """Monday to Sunday, in full."""


class _Names(NamedTuple):
    """All languages, those with headings first, and the days that a plain word can be in each."""

    languages: dict[str, Language]
    days: dict[str, dict[str, set[int]]]


@cache
def _names() -> _Names:
    lines = (line.split("\t") for line in word_file("days.tsv").splitlines() if not line.startswith("#"))
    forms = {code: [day.split("|") for day in days] for code, *days in lines}
    common = languages()
    found = _Names({}, defaultdict(dict))
    for code in (*common, *(code for code in forms if code not in common)):
        found.languages[code] = Language(code, tuple(_capital(day[0]) for day in forms[code]))
        more = common.get(code, {}).get("days", [""] * 7)
        whole, begun = defaultdict(set), defaultdict(set)
        for day, names in enumerate(forms[code]):
            for word in map(plain_word, (*names, *more[day].split("|"))):
                # Among hundreds of languages, nearly any letter or two is some day.
                if not word.isdecimal() and len(word) > (0 if code in common else 1):
                    whole[word].add(day)
            full = plain_word(names[0])
            for length in range(1 if code in common else 3, len(full)):
                begun[full[:length]].add(day)
        for word, days in (begun | whole).items():
            if len(days) <= 3:
                found.days[word][code] = days
    return found


def _capital(name: str) -> str:
    return name[0].title() + name[1:]


@lru_cache(maxsize=4096)
def _word(name: str) -> str:
    """The part of a cell that may be a day's name: `Monday 7/9` and `Lunes / Monday` have one."""
    if len(name) > _LONGEST:
        return ""
    word, days = plain_word(_DATE.sub("", name)), _names().days
    if word in days:
        return word
    parts = [plain_word(part) for part in re.split(r"[\s/()]+", name) if part]
    if len(parts) == 2 and all(len(part) > 1 and part in days for part in parts):
        first, second = (set[int]().union(*days[part].values()) for part in parts)
        return parts[0] if first & second else word
    return word


def _series(word: str) -> str | None:
    """The series that a word could be one of, such as A, B, C or T1, T2, T3. Short words are all of one."""
    letters = re.sub(r"\d", "", word)
    if not letters or (letters == word and (len(word) > 1 or word >= "\u3000")):
        return None
    return letters if len(letters) > 2 else ""


def _readings(names: Iterable[str]) -> tuple[Language, dict[str, set[int]]]:
    """The language that knows most of these names, and the days that each of those can be."""
    known = _names()
    words = {name: word for name in list(dict.fromkeys(names))[:_MOST_NAMES] if (word := _word(name))}
    series = {word: one for word in words.values() if (one := _series(word)) is not None}
    found: defaultdict[str, dict[str, set[int]]] = defaultdict(dict)
    for word in set(words.values()):
        for code, days in known.days.get(word, {}).items():
            found[code][word] = days
    for code, own in found.items():
        # A series is of days only if all of it is.
        if others := {one for word, one in series.items() if word not in own}:
            found[code] = {word: days for word, days in own.items() if series.get(word) not in others}

    def merit(code: str) -> tuple[int, ...]:
        own = found.get(code, {})
        weekend = sum(min(days) >= _SATURDAY for days in own.values())
        return len(own), code == "en", code in languages(), -weekend

    # English is the best of the languages that know none of the names.
    best = max(filter({*found, "en"}.__contains__, known.languages), key=merit)
    return known.languages[best], {name: found[best][w] for name, w in words.items() if w in found[best]}


def language_called(code: str) -> Language:
    return _names().languages[code]


def language_of(names: Iterable[str]) -> Language:
    """The language that knows most of these names; English if none does."""
    return _readings(names)[0]


def weekday_in(language: Language, name: str) -> int | None:
    """The day that a name or its beginning stands for, Monday being 0."""
    days = _names().days.get(_word(name), {}).get(language.code, set())
    return min(days) if len(days) == 1 else None


def weekdays_of(names: Iterable[str]) -> dict[str, int]:
    """The day of each name that is one, Monday being 0. Beside `Th`, `T` is Tuesday."""
    readings = _readings(names)[1]
    taken = {min(days) for days in readings.values() if len(days) == 1}
    left = {name: days if len(days) == 1 else days - taken for name, days in readings.items()}
    return {name: min(days) for name, days in left.items() if len(days) == 1}


def weekdays_along(cells: Sequence[str]) -> list[int | None]:
    """The day of each of a row of headings. Their order tells what `M` is in `L M M J V`."""
    readings = _readings(cells)[1]
    taken = {min(days) for days in readings.values() if len(days) == 1}
    found: list[int | None] = [None] * len(cells)
    last, width = -1, 1
    for name, run in groupby((at for at, cell in enumerate(cells) if cell in readings), cells.__getitem__):
        places, days = list(run), sorted(readings[name])
        if len(days) > 1:
            days = [day for day in days if day > last and day not in taken] or days
            both = days[1:2] == [days[0] + 1] and len(places) >= 2 * width
            days = days[: 1 + both]
        width = len(places) // len(days)
        for step, at in enumerate(places):
            found[at] = last = days[step * len(days) // len(places)]
    return found


@lru_cache(maxsize=4096)
def day_and_rest(text: str) -> tuple[str, str]:
    """`Mon 8:00-8:45` or `Tue:3` as the day and what follows it."""
    found = re.fullmatch(r"(\D+?)[\s,:;.-]*((?:\b[Pp]|第)?\d.*)", text[:_LONGEST])
    return (found[1], found[2]) if found else (text, "")
