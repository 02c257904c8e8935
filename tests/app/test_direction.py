import pytest
from PySide6.QtGui import QTextLayout

from app import theme
from app.direction import readable

AHMAD, LAYLA, SUNDAY, DANA = "أحمد علي", "ليلى", "الأحد 3", "דנה כהן"


def from_the_left(text, parts):
    """The parts in the order in which Qt draws them."""
    layout = QTextLayout(text)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return sorted(parts, key=lambda part: line.cursorToX(text.index(part) + 1)[0])


@pytest.mark.parametrize(
    "parts",
    [
        [AHMAD, ": ", "12", " periods are needed."],
        ["Maths (", AHMAD, ", ", LAYLA, ") is on ", SUNDAY],
        ["Busy: ", DANA, ", ", "10", " lessons"],
        ["1. ", LAYLA, " (", "7أ", ") → ", SUNDAY],
    ],
)
def test_a_sentence_keeps_its_order_and_each_name_stays_whole(qapp, parts):
    sentence, watched = "".join(parts), [part for part in parts if len(part.strip(" ,:(")) > 1]
    assert from_the_left(sentence, watched) != watched
    assert from_the_left(readable(sentence), watched) == watched


@pytest.mark.parametrize("text", ["Maths (7A)", "Français, Ελληνικά", AHMAD, f"{AHMAD} (2)"])
def test_text_of_one_direction_is_left_alone(qapp, text):
    assert readable(text) == text


def test_labels_and_tooltips_do_it_by_themselves_and_only_once(qapp):
    text = f"{AHMAD} is away."
    assert theme.label(text).text() == readable(text) == readable(readable(text)) != text
    assert readable(text) in theme.tooltip(text)
