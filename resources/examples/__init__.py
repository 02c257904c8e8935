"""The schools that come with Weekloom. On the command line, each is `example:NAME`."""

from dataclasses import dataclass
from importlib import import_module

from solver.model import InputError, Plan
from solver.words import N_, _, listed


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str
    """Untranslated: pass it through `_` to show it."""
    builder: str
    """`module:function` in this package."""

    def load(self) -> Plan:
        module, function = self.builder.split(":")
        plan: Plan = getattr(import_module(f"{__name__}.{module}"), function)()
        return plan


EXAMPLES = (
    Example(
        "riverside",
        "Riverside School",
        N_("A made-up secondary school: 20 classes, doubles, split groups, options, labs, part-timers."),
        "riverside:school",
    ),
    Example(
        "craigmore",
        "Craigmore High School",
        N_("A real week of 1972, from M. B. Hemmerling's thesis: 13 classes, each busy in every period."),
        "craigmore:week",
    ),
)
"""Those that the welcome screen offers."""

IMPOSSIBLE_DAY = Example(
    "impossible-day",
    "Craigmore's impossible day",
    N_("One day at Craigmore that has no timetable, though nobody is overloaded."),
    "craigmore:impossible_day",
)


def example(name: str) -> Example:
    """The example of this name."""
    known = {one.name: one for one in (*EXAMPLES, IMPOSSIBLE_DAY)}
    if name.lower() not in known:
        text = _("There is no example “{name}”. There are {names}.")
        raise InputError(text.format(name=name, names=listed(known, len(known))))
    return known[name.lower()]
