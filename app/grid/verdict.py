"""What it would mean to start a lesson in one slot, in words."""

from typing import NamedTuple

from app.grid.live import Study
from app.grid.marks import COSTLY, STATES, SWAP, Mark
from app.grid.outlook import Outlook
from solver.availability.hints import SlotState
from solver.model import Slot
from solver.words import _, listed, ngettext


class Verdict(NamedTuple):
    mark: Mark
    reasons: tuple[str, ...]
    blocked: bool
    """Whether Make room could help."""

    def text(self, most: int) -> str:
        """At most this many reasons, a line each."""
        lines = list(self.reasons[:most])
        if (more := len(self.reasons) - most) > 0:
            lines.append(
                ngettext("And {count} more reason.", "And {count} more reasons.", more).format(count=more)
            )
        return "\n".join(lines)


def verdict(study: Study, outlook: Outlook, slot: Slot) -> Verdict:
    school, hint = study.plan.school, outlook.hints.get(slot)
    if hint is None:
        return Verdict(
            STATES[SlotState.UNAVAILABLE], (_("The lesson would run past the end of the day."),), False
        )
    if others := outlook.swaps.get(slot):
        text = _("Changes places with {others}.").format(others=listed(map(school.describe, others), 3))
        return Verdict(SWAP, (text,), True)
    reasons = [problem.message for problem in study.availability.explain(outlook.lesson, slot)]
    if hint.state is not SlotState.FREE:
        return Verdict(
            STATES[hint.state], tuple(reasons), hint.state in (SlotState.CLASH, SlotState.BREAKS_MUST)
        )
    if hint.rooms:
        reasons.append(_("In {rooms}.").format(rooms=listed(school.names(hint.rooms))))
    return Verdict(COSTLY if outlook.grades()[slot] else STATES[SlotState.FREE], tuple(reasons), False)
