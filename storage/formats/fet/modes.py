"""FET's other modes: terms, block planning, and mornings and afternoons.

The first two only add constraint types. In the third, each day of the file is half a real day, and some
constraints count in real days. Weekloom keeps the half days, and what such a constraint implies for them.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.words import _
from storage.formats.fet.fields import Values
from storage.formats.fet.omissions import Omissions
from storage.formats.fet.source import Node, Source

Halved = Callable[[Values], Values]


def _same(values: Values) -> Values:
    return values


_ALWAYS_REAL: dict[str, Halved] = {
    "MinDaysBetweenActivities": lambda values: values | {"least": 2 * values["least"] - 1},
    "MaxDaysBetweenActivities": lambda values: values | {"most": 2 * values["most"] + 1},
    "TwoActivitiesOrderedIfSameDay": _same,
}


class _Twins(NamedTuple):
    """How the names of a type for half days and of its twin for real days end."""

    half: str
    real: str
    halved: Halved = _same


_TWINS = (
    _Twins("MaxHoursDaily", "MaxHoursDailyRealDays"),
    _Twins("MaxDaysPerWeek", "MaxRealDaysPerWeek", lambda values: values | {"most": 2 * values["most"]}),
    _Twins("MinDaysPerWeek", "MinRealDaysPerWeek"),
    _Twins("MaxSpanPerDay", "MaxSpanPerRealDay"),
    _Twins("MaxRoomChangesPerDay", "MaxRoomChangesPerRealDay"),
)


class Mode:
    def __init__(self, source: Source) -> None:
        self._source = source
        root = source.xml.root
        # Before FET 6 each mode was a program of its own, named in the version.
        custom = re.match(r"5[\d.]*-(morocco|algeria|ma(?![a-z]))", root.get("version", ""))
        self._old_program = custom[1] if custom else ""
        self.half_days = bool(custom) or root.findtext("Mode", "").strip() == "Mornings_Afternoons"

    def meaning(self, name: str) -> tuple[str, Halved | None]:
        """The ordinary type to read a constraint as and, if it is about real days, what it implies."""
        if not self.half_days or "Interval" in name:
            return name, None
        for twins in _TWINS:
            if name.endswith(twins.real):
                return name.removesuffix(twins.real) + twins.half, twins.halved
            # The old programs gave the ordinary name to the type for real days.
            if name.endswith(twins.half) and self._old_program:
                return name, twins.halved
        if name in ("StudentsMinHoursDaily", "StudentsSetMinHoursDaily"):
            return name, lambda values: values | {"free_days": True}
        return name.removesuffix("HalfDays"), _ALWAYS_REAL.get(name)

    def list_omissions(self, omissions: Omissions) -> None:
        source = self._source
        if self.half_days:
            text = _("Mornings and afternoons ({count}): each becomes a day of its own.")
            omissions.add(text, count=len(source.days))
            text = _(
                "Teachers who may not work both halves of every day ({count}): Weekloom has no such rule."
            )
            omissions.add(text, count=sum(map(self._restricted, source.nodes("Teachers_List/Teacher"))))
        text = _("Terms ({count}): their days become one long week.")
        omissions.add(text, count=Node(source, source.xml.root).number("Number_of_Terms", 0))

    def _restricted(self, teacher: Node) -> bool:
        behaviour = teacher.text("Mornings_Afternoons_Behavior")
        return behaviour != "Unrestricted" if behaviour else self._old_program == "morocco"
