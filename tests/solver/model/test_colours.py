import pytest

from solver.model import Subject
from solver.model.colours import shades_of, subject_shades
from tests.schools import Sketch


def luminance(colour):
    parts = [((part / 255 + 0.055) / 1.055) ** 2.4 for part in bytes.fromhex(colour[1:])]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]


@pytest.mark.parametrize("colour", ["#000000", "#ffffff", "#ffff00", "#0000ff", "#00ff00", "#ff0000"])
def test_text_is_legible_on_any_colour(colour):
    fill, _accent, ink = shades_of(colour)
    assert (luminance(fill) + 0.05) / (luminance(ink) + 0.05) >= 4.5


def test_thirty_subjects_get_thirty_fills_and_a_chosen_colour_is_kept():
    sketch = Sketch()
    own = sketch.named(Subject, "Art", colour="#3366cc")
    others = [sketch.named(Subject, f"S{number}") for number in range(30)]
    assert len({subject_shades(sketch.school, key).fill for key in others}) == 30
    assert subject_shades(sketch.school, own).accent == "#3366cc"
