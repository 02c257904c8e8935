"""The calm colours of subjects, as `#rrggbb`: the same on screen, on paper and in the exports."""

from colorsys import hls_to_rgb, rgb_to_hls
from functools import cache
from typing import NamedTuple

from solver.model.school import School, per_school


class Shades(NamedTuple):
    """One colour in three strengths."""

    fill: str
    """Pale: the ground of a card."""
    accent: str
    """Full: a stripe, a border or a swatch."""
    ink: str
    """Dark: text on `fill`."""


NEUTRAL = Shades("#eceef1", "#8a94a3", "#2b323c")
"""For a lesson with no subject."""

# Neighbours in this list are far apart in hue, so that a school with few subjects gets distinct ones.
_ACCENTS = (
    *("#4a86d4", "#e08a3c", "#4fa56b", "#d0607e", "#8a6fd0", "#2fa3ab", "#d1ab2b", "#d4634f"),
    *("#86a83c", "#b964b8", "#5f73d6", "#a87f56", "#36a88c", "#45a5d6", "#6b859e", "#a3a040"),
)


def subject_shades(school: School, subject: int | None) -> Shades:
    """The shades of the subject's own colour, or of one chosen by its place in the list of subjects."""
    return NEUTRAL if subject is None else _by_subject(school)[subject]


def lesson_shades(school: School, lesson: int) -> Shades:
    return subject_shades(school, school.course_of(lesson).subject)


@cache
def shades_of(colour: str, lightness: float = 0.91) -> Shades:
    """Any colour, however loud, as shades on which text is legible. `lightness` is the fill's, 0 to 1."""
    hue, light, saturation = rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))
    return Shades(
        _hex(hue, lightness, min(saturation * 1.15, 0.72)),
        _hex(hue, min(max(light, 0.38), 0.6), min(saturation, 0.72)),
        _hex(hue, 0.19, min(saturation, 0.5)),
    )


@per_school
def _by_subject(school: School) -> dict[int, Shades]:
    found = {}
    for place, subject in enumerate(school.subjects.values()):
        turn, index = divmod(place, len(_ACCENTS))
        found[subject.id] = shades_of(subject.colour or _ACCENTS[index], 0.85 if turn % 2 else 0.91)
    return found


def _hex(hue: float, lightness: float, saturation: float) -> str:
    return "#" + bytes(round(part * 255) for part in hls_to_rgb(hue, lightness, saturation)).hex()
