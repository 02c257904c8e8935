"""A FET file while it is read: its values in any version's spelling, and the ids that its names stand for."""

from collections import defaultdict
from itertools import islice
from xml.etree.ElementTree import Element

from solver.model import InputError, Slot, Table
from solver.model.validation import NOUNS
from solver.words import _
from storage.formats.xml_text import XmlText

RENAMED = {
    "Preferred_Day": "Day",
    "Preferred_Starting_Day": "Day",
    "Selected_Day": "Day",
    "Preferred_Hour": "Hour",
    "Preferred_Starting_Hour": "Hour",
    "Selected_Hour": "Hour",
    "Teacher_Name": "Teacher",
    "Students_Name": "Students",
    "Subject_Name": "Subject",
    "Activity_Tag_Name": "Activity_Tag",
    "Number_Of_Students": "Number_of_Students",
}
"""FET 7's spelling of the tags of FET 5 and 6. Either is read in any version, and the old one is written."""

_OLD_TAGS = frozenset(RENAMED)

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Dangling(InputError):
    """The file uses a name that it does not define."""


class Source:
    def __init__(self, xml: XmlText) -> None:
        self.xml = xml
        self.ids: defaultdict[Table, dict[str, int]] = defaultdict(dict)
        """By table, the id for each name. An activity's name is its id as text."""
        self.days: dict[str, int] = {}
        self.periods: dict[str, int] = {}
        self.known_slots: dict[object, Slot] = {}
        self.stripped: defaultdict[str, tuple[int, defaultdict[str, list[int]]]] = defaultdict(
            lambda: (0, defaultdict(list))
        )
        """By noun: how many names have been looked at, and their ids by the name without outer spaces."""

    def nodes(self, path: str) -> list["Node"]:
        return [Node(self, element) for element in self.xml.root.iterfind(path)]

    def slots(self, day: int | None = None, period: int | None = None) -> frozenset[Slot]:
        """The whole week, or what it has of one day, of one period or of both."""
        if day is not None and period is not None:
            return frozenset([Slot(day, period)])
        return frozenset(
            Slot(d, p)
            for d in (range(len(self.days)) if day is None else (day,))
            for p in (range(len(self.periods)) if period is None else (period,))
        )


class Node:
    """An element whose children are its values."""

    __slots__ = ("_values", "element", "source")

    def __init__(self, source: Source, element: Element) -> None:
        self.source = source
        self.element = element
        self._values = values = {child.tag: child.text for child in element}
        for tag in _OLD_TAGS.intersection(values):
            values[RENAMED[tag]] = values[tag]

    def text(self, tag: str) -> str:
        return self._values.get(RENAMED.get(tag, tag)) or ""

    def texts(self, path: str) -> list[str]:
        """Every value at a path, each once."""
        return list(dict.fromkeys([child.text or "" for child in self.element.findall(path)]))

    def children(self, tag: str) -> list["Node"]:
        return [Node(self.source, child) for child in self.element.findall(tag)]

    def number(self, tag: str, default: int | None = None) -> int:
        text = self.text(tag)
        if default is not None and not text.strip():
            return default
        try:
            return int(text)
        except ValueError:
            raise self._wrong(tag, _("a whole number")) from None

    def flag(self, tag: str, default: bool) -> bool:
        if (text := self.text(tag)) in _TRUTH:
            return _TRUTH[text]
        text = text.strip().lower()
        if text and text not in _TRUTH:
            raise self._wrong(tag, _("true or false"))
        return _TRUTH.get(text, default)

    def weight(self) -> float:
        try:
            if 0 <= (weight := float(self.text("Weight_Percentage") or 100)) <= 100:
                return weight
        except ValueError:
            pass
        raise self._wrong("Weight_Percentage", _("a number from 0 to 100"))

    def record(self, table: Table, tag: str) -> int:
        return self.id_of(table, self.text(tag))

    def optional(self, table: Table, tag: str) -> int | None:
        return self.id_of(table, name) if (name := self.text(tag)) else None

    def records(self, table: Table, path: str) -> tuple[int, ...]:
        names = self.texts(path)
        try:
            return tuple(map(self.source.ids[table].__getitem__, names))
        except KeyError:
            return tuple([self.id_of(table, name) for name in names])

    def id_of(self, table: Table, name: str) -> int:
        ids = self.source.ids[table]
        return ids[name] if name in ids else self._loosely(ids, name, _(NOUNS[table]))

    def day(self, name: str) -> int:
        days = self.source.days
        return days[name] if name in days else self._loosely(days, name, _("day"))

    def period(self, name: str) -> int:
        periods = self.source.periods
        return periods[name] if name in periods else self._loosely(periods, name, _("period"))

    def slots(self, tag: str) -> frozenset[Slot]:
        # Half of a typical file is lists of slots, and the same few come again and again.
        known, found = self.source.known_slots, []
        for item in self.element.findall(tag):
            key = (item[0].tag, item[0].text, item[1].text) if len(item) == 2 else None
            if key is None or key not in known:
                slot = Node(self.source, item)
                known[key] = Slot(self.day(slot.text("Day")), self.period(slot.text("Hour")))
            found.append(known[key])
        return frozenset(found)

    def error(self, message: str) -> InputError:
        return self.source.xml.error(self.element, message)

    def _loosely(self, ids: dict[str, int], name: str, noun: str) -> int:
        """Outer spaces are part of a name in FET, so they are passed over only where that leaves no doubt."""
        seen, stripped = self.source.stripped[noun]
        for known, key in islice(reversed(ids.items()), len(ids) - seen):
            stripped[known.strip()].append(key)
        self.source.stripped[noun] = len(ids), stripped
        near = stripped[name.strip()]
        if len(near) != 1:
            text = _("{tag} names the {noun} “{name}”, which the file does not have.")
            raise Dangling(*self.error(text.format(tag=self.element.tag, noun=noun, name=name)).args)
        return near[0]

    def _wrong(self, tag: str, wanted: str) -> InputError:
        text = _("{tag} of this {parent} is “{value}”. It must be {wanted}.")
        return self.error(text.format(tag=tag, parent=self.element.tag, value=self.text(tag), wanted=wanted))
