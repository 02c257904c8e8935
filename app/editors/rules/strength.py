"""A rule's weight in a teacher's words."""

from typing import NamedTuple

from solver.model import MUST
from solver.words import N_, _


class Strength(NamedTuple):
    """The title and the meaning are untranslated."""

    weight: float
    title: str
    meaning: str


STRENGTHS = (
    Strength(MUST, N_("Must"), N_("Fill never breaks it, even if lessons are then left over.")),
    Strength(95, N_("Very strong wish"), N_("Given up only when there is hardly another way.")),
    Strength(80, N_("Strong wish"), N_("Counts for more than an ordinary wish.")),
    Strength(50, N_("Wish"), N_("Weighs as much as one period marked “rather not”.")),
    Strength(20, N_("Slight wish"), N_("Nice to have, where it costs little.")),
)


def nearest(weight: float) -> Strength:
    """No wish is near a must, however high its weight."""
    return STRENGTHS[0] if weight >= MUST else min(STRENGTHS[1:], key=lambda one: abs(one.weight - weight))


def strength_text(weight: float) -> str:
    """`Strong wish`, and for a weight between the usual ones `Strong wish (75)`."""
    strength = nearest(weight)
    return _(strength.title) if strength.weight == weight else f"{_(strength.title)} ({weight:g})"
