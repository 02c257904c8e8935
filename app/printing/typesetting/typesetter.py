"""Wrapping text, and choosing a size at which it fits its box."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from app.printing.typesetting.direction import runs_leftward
from app.printing.typesetting.fonts import Fonts
from app.printing.typesetting.shaping import Line, is_attached, shape

SMALLEST = 6.0
"""No text is set smaller, in points."""
LEADING = 0.13
"""The space between the glyphs of two lines, as a multiple of the type size."""

_CONTROLS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
# After a space, after a hyphen or slash inside a word, and on either side of a Chinese or Japanese character.
_WIDE = "\u3040-\u30ff\u3400-\u9fff"
_BREAKS = re.compile(rf"(?<= )(?!·)|(?<=\w\w[-/_+–])(?=\w\w)|(?<=[{_WIDE}])(?=\w)|(?<=\w)(?=[{_WIDE}])")


class Paragraph(NamedTuple):
    """A text to be set in one size, colour and weight."""

    text: str
    size: float
    colour: str
    bold: bool = False


class SetLine(NamedTuple):
    """A shaped line with its type size and colour."""

    line: Line
    size: float
    colour: str

    @property
    def width(self) -> float:
        return self.line.width * self.size

    @property
    def height(self) -> float:
        return (self.line.above + self.line.below + LEADING) * self.size


Block = tuple[SetLine, ...]


def height_of(block: Block) -> float:
    return sum(line.height for line in block)


def letters(text: str) -> list[str]:
    """The pieces between which a word may be cut: each letter with its accents, and Indic conjuncts whole."""
    found: list[str] = []
    for character in text:
        if found and (is_attached(character) or unicodedata.combining(found[-1][-1]) == 9):
            found[-1] += character
        else:
            found.append(character)
    return found


class Typesetter:
    """The line breaker of one printout, which caches each line that it has shaped."""

    def __init__(self) -> None:
        fonts = Fonts()
        self._shaped = cache(lambda text, bold, leftward: shape(text, fonts, bold, leftward))
        self._whole: dict[tuple[str, bool], Line] = {}

    def line(self, text: str, bold: bool = False) -> Line:
        """A whole paragraph on one line."""
        if (text, bold) not in self._whole:
            plain = unicodedata.normalize("NFC", _CONTROLS.sub(" ", text).strip())
            self._whole[text, bold] = self._shaped(plain, bold, runs_leftward(plain))
        return self._whole[text, bold]

    def wrap(self, paragraph: Paragraph, width: float, cut_words: bool = True) -> Block:
        """The paragraph's lines. Without `cut_words`, a word wider than `width` sticks out."""
        text, size, colour, bold = paragraph
        whole = self.line(text, bold)
        if whole.width * size <= width:
            return (SetLine(whole, size, colour),) if whole.text else ()
        lines = self._broken(whole.text, bold, width / size, cut_words)
        return tuple(SetLine(line, size, colour) for line in lines)

    def fit(
        self, paragraphs: Sequence[Paragraph], width: float, height: float, cut_words: bool = False
    ) -> Block | None:
        """The paragraphs at their own sizes, or None if the box cannot hold them so."""
        block: Block = ()
        for paragraph in paragraphs:
            if self.line(paragraph.text, paragraph.bold).width * paragraph.size**2 > width * height:
                return None
            block += self.wrap(paragraph, width, cut_words)
        return block if height_of(block) <= height and all(line.width <= width for line in block) else None

    def shrink(
        self, paragraphs: Sequence[Paragraph], width: float, height: float, cut_words: bool = False
    ) -> Block | None:
        """`fit`, with all sizes scaled down as far as is needed, but none below `SMALLEST`."""
        return self.largest([paragraphs], width, height, cut_words)

    def largest(
        self, forms: Sequence[Sequence[Paragraph]], width: float, height: float, cut_words: bool = False
    ) -> Block | None:
        """`shrink` for several forms of one text: the first of those that need least shrinking."""
        scale, top = 1.0, max(paragraph.size for form in forms for paragraph in form)
        while True:
            for form in forms:
                if block := self.fit(_scaled(form, scale), width, height, cut_words):
                    return block
            if top * scale <= SMALLEST:
                return None
            if scale == 1 and not any(self.fit(_scaled(form, 0), width, height, cut_words) for form in forms):
                return None
            scale *= 0.91

    def clipped(self, paragraph: Paragraph, width: float, height: float) -> Block:
        """As much of a paragraph as the box can hold, ending in an ellipsis if that is not all."""
        if not self.line(paragraph.text).text:
            return ()
        kept = letters(paragraph.text)
        while (block := self.shrink([paragraph], width, height, cut_words=True)) is None and kept:
            del kept[len(kept) * 4 // 5 :]
            paragraph = paragraph._replace(text="".join(kept) + "…")
        return block or ()

    def _broken(self, text: str, bold: bool, width: float, cut_words: bool) -> Iterator[Line]:
        leftward = runs_leftward(text)

        def shaped(part: str) -> Line:
            # A dot between two names is not needed where a line ends between them.
            return self._shaped(part.removesuffix(" · ").strip(), bold, leftward)

        line, used, joins = "", 0.0, not text.isascii()
        for word in _BREAKS.split(text):
            for piece in letters(word) if cut_words and shaped(word).width > width else [word]:
                # Summing the words spares shaping every beginning of a line; near the edge it is too rough.
                near = used + shaped(piece).width > 0.8 * width or (joins and len(piece) < 3)
                if line.strip() and near and shaped(line + piece).width > width:
                    yield shaped(line)
                    line, used = "", 0.0
                line += piece
                used += self._shaped(piece, bold, leftward).width
        if line.strip():
            yield shaped(line)


def _scaled(form: Sequence[Paragraph], scale: float) -> list[Paragraph]:
    return [
        Paragraph(text, max(SMALLEST, round(size * scale, 1)), colour, bold)
        for text, size, colour, bold in form
    ]
