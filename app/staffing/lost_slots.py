"""A week in which the slots that someone loses or gets back are painted over their present lessons."""

from app.editors.availability import PAINTS, UNAVAILABLE
from app.editors.week_painter import Paint, WeekPainter
from solver.model import Plan, Slot
from solver.model.week import covered
from solver.words import N_

_PAINTS = (
    Paint(N_("Free")),
    PAINTS[UNAVAILABLE],
    Paint(N_("Has a lesson"), "subject", "accent"),
    Paint(N_("Unavailable already"), "blocked", "faint"),
    Paint(N_("Available again"), "check", "good"),
)
_LOST, _LESSON, _AWAY, _REGAINED = 1, 2, 3, 4


class LostSlots(WeekPainter):
    """A week in which to paint the slots that a teacher or a room loses.

    With `both_ways`, those that are unavailable already can be rubbed out.
    """

    def __init__(self, plan: Plan, name: str, both_ways: bool = False) -> None:
        super().__init__(_PAINTS, name)
        self._plan, self._both_ways = plan, both_ways
        self._painted, self._rubbed, self._away, self._taught = (frozenset[Slot]() for _each in range(4))
        self.painted.connect(self._paint)
        self._show()

    @property
    def slots(self) -> frozenset[Slot]:
        """Those that are lost."""
        return self._painted - self._away

    @property
    def regained(self) -> frozenset[Slot]:
        return self._rubbed & self._away if self._both_ways else frozenset()

    def show_resource(self, resource: int) -> int:
        """Show its lessons, and return how many of them lie in the painted slots."""
        plan, placed = self._plan, self._plan.placed()
        blocks = [
            [
                slot
                for start in plan.school.meetings(key, placed[key].start)
                for slot in covered(start, plan.school.lessons[key].length)
            ]
            for key in plan.lessons_of(resource)
            if key in placed
        ]
        self._away, self._taught = plan.school.resources[resource].unavailable, frozenset().union(*blocks)
        self._show()
        return sum(not self.slots.isdisjoint(block) for block in blocks)

    def _paint(self, slots: frozenset[Slot], state: int) -> None:
        self._painted = self._painted | slots if state else self._painted - slots
        self._rubbed = self._rubbed - slots if state else self._rubbed | slots
        self._show()

    def _show(self) -> None:
        lost = (self._away - self.regained if self._both_ways else frozenset()) | self._painted
        layers = {_AWAY: self._away, _LESSON: self._taught, _REGAINED: self.regained, _LOST: lost}
        self.show_states(
            self._plan.school.week, {slot: state for state, own in layers.items() for slot in own}
        )
