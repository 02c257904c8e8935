"""Drawing lessons and headings in their cells: wrapped, then smaller, then by short names, then as a note."""

from collections.abc import Mapping, Sequence, Set
from functools import cache, partial
from math import floor
from typing import NamedTuple

from app.printing.card_words import CardWords, Entry, Words
from app.printing.held_labels import HeldLabel, label_of
from app.printing.legend import Legend
from app.printing.page_template import PageTemplate
from app.printing.style import GAP, RADIUS
from app.printing.typesetting.page import Align, Page, Rect
from app.printing.typesetting.typesetter import SMALLEST, Block, Paragraph, SetLine
from solver.model import Plan
from solver.model.colours import NEUTRAL, Shades, subject_shades
from solver.words import _
from solver.words import lessons as count_of_lessons

_STRIPE, _STRIPED_FROM = 2.6, 46.0
_BADGE, _BADGE_TYPE = 11.0, 8.0
"""The height and type size of the badge that names a lesson's weeks and terms."""
_BESIDE_BADGE = 40.0, 26.0
"""The least width or height that a badge leaves for the card's text."""
_ONE_LINE_BELOW, _LINE_TYPE, _AFTER_TITLE = 18.0, 8.0, 3.0
"""A card lower than this may have its details after its title, in at most this size and so far from it."""
_PALE_BELOW = 24.0
"""Lower cards have a paler outline, so that a stack of them does not hide where its period ends."""
_DOT = 8.0
_PLAIN = Shades("#ffffff", "", "#000000")


class Fitted(NamedTuple):
    """A card's text, set to fit."""

    block: Block
    beside: Block
    """On a card of one line, the details that follow the title."""
    words: Words
    shortening: float
    """From 0 for the fullest wording to nearly 1 for the shortest."""


class _Badge(NamedTuple):
    """The label in a card's corner, and the rest of the card."""

    block: Block
    rect: Rect
    rest: Rect


class _Face(NamedTuple):
    """How a card is filled. If no wording fits, it has none and refers to the key."""

    badge: _Badge | None
    cell: Rect
    ways: Sequence[Words]
    fitted: Fitted | None


def inside_gap(rect: Rect) -> Rect:
    """A cell without the gap that parts it from its neighbours. Small cells have a narrower gap."""
    gap = GAP if min(rect.width, rect.height) > 28 else GAP * 0.6
    return rect.inset(gap, gap)


def _padded(cell: Rect) -> Rect:
    return cell.inset(min(4.0, max(0.8, cell.width * 0.035)), min(4.0, max(0.3, (cell.height - 20) * 0.09)))


def _text_cell(card: Rect, shades: Shades) -> Rect:
    """A card without its coloured stripe, if it has one."""
    striped = shades.accent and card.width >= _STRIPED_FROM and card.height > 22
    return card.cut_left(_STRIPE)[1] if striped else card


class CardPainter:
    """The painter of one printout's cards. It picks the wording and size that fit each cell."""

    def __init__(
        self,
        template: PageTemplate,
        plan: Plan,
        clashing: Set[int],
        changed: Mapping[int, Set[int]] | None = None,
    ) -> None:
        """`changed` has the lessons to mark, by the class, teacher or room whose week they are in."""
        self._changed = changed or {}
        self.template, self.plan, self._clashing = template, plan, clashing
        self._words = CardWords(plan, template.settings)
        self._label = cache(partial(label_of, plan))
        self._fit = cache(self._fitted)

    def fit(self, rect: Rect, entry: Entry, size: float) -> Fitted | None:
        """The text that `card` would set, or None if it would have to refer to the key."""
        return self._face(rect, entry, size).fitted

    def card(self, page: Page, legend: Legend, rect: Rect, entry: Entry, size: float) -> None:
        """Draw a card. `size` is that of the subject's name if there is room."""
        shades, palette = self._shades(entry), self.template.palette
        badge, cell, ways, fitted = self._face(rect, entry, size)
        self._background(page, rect, shades, entry.lesson in self._clashing)
        self._mark_changed(page, legend, rect, [entry])
        self._explain_label(legend, entry)
        if badge:
            page.box(badge.rect, palette.heading, palette.card_outline, radius=2)
            page.write(badge.block, badge.rect)
        if not fitted:
            titles = [ways[0].title, ways[-1].title]
            page.write(self._noted(titles, legend.note(ways[0].sentence), _padded(cell), shades.ink), cell)
            return
        if fitted.beside:
            title, rest = cell.cut_left(_padded(cell).x - cell.x + fitted.block[0].width + _AFTER_TITLE / 2)
            page.write(fitted.block, title, Align.END, _AFTER_TITLE / 2)
            page.write(fitted.beside, rest, Align.START, _AFTER_TITLE / 2)
        else:
            page.write(fitted.block, cell)
        for name in fitted.words.shortened:
            legend.explain(*name)

    def combined(self, page: Page, legend: Legend, rect: Rect, entries: Sequence[Entry]) -> None:
        """One card for more lessons at once than a cell can show. The key lists them."""
        shades = NEUTRAL if self.template.settings.colour else _PLAIN
        cell = self._background(page, rect, shades, any(entry.lesson in self._clashing for entry in entries))
        self._mark_changed(page, legend, rect, entries)
        for entry in entries:
            self._explain_label(legend, entry)
        full = [self._words.ways(entry, self._label(entry.lesson))[0] for entry in entries]
        titles = [", ".join(dict.fromkeys(words.title for words in full)), count_of_lessons(len(entries))]
        mark = legend.note("; ".join(words.sentence for words in full))
        page.write(self._noted(titles, mark, _padded(cell), shades.ink, 8), cell)

    def details(self, entry: Entry) -> int:
        """How many kinds of name a card has under its title."""
        return len(self._words.ways(entry._replace(when=""), HeldLabel())[0].details)

    def label(
        self, page: Page, legend: Legend, rect: Rect, lines: Sequence[Paragraph], short: str = ""
    ) -> None:
        """A heading of a row or column. `short` stands in for its first line where that is too long."""
        room = rect.inset(min(4.0, max(1.2, rect.width * 0.05)), 0.3)
        shrink = partial(self.template.type.shrink, width=room.width, height=room.height)
        # A period that is named by its start need not be named before its times.
        whole = " ".join(line.text for line in lines[lines[-1].text.startswith(f"{lines[0].text}–") :])
        if (block := shrink(lines) or shrink([lines[0]._replace(text=whole, size=7, bold=False)])) is None:
            for brief in filter(None, (lines[0].text, short)):
                if block := shrink([lines[0]._replace(text=brief)]):
                    legend.explain(brief, whole.removeprefix(f"{brief} "))
                    break
            else:
                block = self._noted([], legend.note(whole), room, lines[0].colour)
        page.write(block, rect)

    def _shades(self, entry: Entry) -> Shades:
        colour = self.template.settings.colour
        return subject_shades(self.plan.school, entry.section.subject) if colour else _PLAIN

    def _explain_label(self, legend: Legend, entry: Entry) -> None:
        for remark in self._label(entry.lesson).remarks:
            legend.remark(*remark)

    def _mark_changed(self, page: Page, legend: Legend, rect: Rect, entries: Sequence[Entry]) -> None:
        """The dot tells the mark from a clash's outline where there is no colour."""
        if any(entry.lesson in self._changed.get(entry.viewer, ()) for entry in entries):
            card, ink = inside_gap(rect), self.template.palette.text
            dot = min(_DOT, min(card.width, card.height) / 3)
            page.box(card, "", ink, dot / 4, min(RADIUS, dot / 3))
            page.box(Rect(card.right - dot * 0.8, card.y - dot * 0.2, dot, dot), ink, radius=dot / 2)
            legend.remark(_("Changed"), _("A dark frame with a dot marks a lesson that is new or differs."))

    def _background(self, page: Page, rect: Rect, shades: Shades, clash: bool) -> Rect:
        """Paint a card, and give the cell for its text."""
        palette, card = self.template.palette, inside_gap(rect)
        radius = min(RADIUS, min(card.width, card.height) / 9)
        if (cell := _text_cell(card, shades)) != card:
            page.box(card.cut_left(4 * _STRIPE)[0], shades.accent, radius=radius)
            page.box(cell, shades.fill, radius=radius)
            page.box(cell.cut_left(2 * radius)[0], shades.fill)
        elif palette.card_outline and card.height < _PALE_BELOW:
            page.box(card, shades.fill, palette.rule, 0.4, radius)
        else:
            page.box(card, shades.fill, palette.card_outline, 0.6, radius)
        if clash:
            page.box(card, "", palette.warning, 1.6 if card.height > 14 else 1.0, radius)
        return cell

    def _face(self, rect: Rect, entry: Entry, size: float) -> _Face:
        shades, held = self._shades(entry), self._label(entry.lesson)
        cell = _text_cell(inside_gap(rect), shades)
        badge = next(filter(None, (self._badge(cell, text) for text in held.badges)), None)
        if badge and (face := self._filled(badge.rest, entry, HeldLabel(), size)).fitted:
            return face._replace(badge=badge)
        return self._filled(cell, entry, held, size)

    def _filled(self, cell: Rect, entry: Entry, held: HeldLabel, size: float) -> _Face:
        ways, room = self._words.ways(entry, held), _padded(cell)
        # A tall card may have larger type. A narrow one starts smaller, so that short names do not stand out.
        size = max(size, min(10.0, cell.height / 5))
        size = round(min(size, max(7.0, cell.width / 7.5)), 1)
        width, height = round(room.width, 2), round(room.height, 2)
        return _Face(None, cell, ways, self._fit(ways, width, height, size, self._shades(entry).ink))

    def _badge(self, cell: Rect, text: str) -> _Badge | None:
        """A label for a card's corner, or None if there is no room."""
        palette, setter = self.template.palette, self.template.type
        width = max(_BADGE, setter.line(text, True).width * _BADGE_TYPE + 5)
        beside, below = cell.cut_left(width + 1.5)[1], cell.cut_top(_BADGE + 1.5)[1]
        rests = [beside] if beside.width >= _BESIDE_BADGE[0] and below.height >= 1.5 else []
        rests += [below] if below.height >= _BESIDE_BADGE[1] and beside.width >= 1.5 else []
        label = Paragraph(text, _BADGE_TYPE, palette.on_heading, True)
        if not (rests and (block := setter.shrink([label], width, _BADGE))):
            return None
        rest = max(rests, key=lambda rest: rest.width * rest.height)
        return _Badge(block, Rect(cell.x + 1.5, cell.y + 1.5, width, _BADGE), rest)

    def _fitted(
        self, ways: tuple[Words, ...], width: float, height: float, size: float, colour: str
    ) -> Fitted | None:
        setter, small = self.template.type, max(SMALLEST, round(size * 0.8, 1))
        for at, words in enumerate(ways):
            title = Paragraph(words.title, size, colour, True)
            forms = [[title, *(Paragraph(detail, small, colour) for detail in words.details)]]
            if len(words.details) > 1:
                forms.append([title, Paragraph(" · ".join(words.details), small, colour)])
            if words.details and height < 2.4 * SMALLEST:
                forms.append([Paragraph(words.sentence, small, colour)])
            block = setter.largest(forms, width, height)
            line = self._one_line(words, width, height, colour) if height < _ONE_LINE_BELOW else None
            if line and not (block and len(block) > 1 and block[0].size > line[0][0].size):
                return Fitted(*line, words, at / len(ways))
            if block:
                return Fitted(block, (), words, at / len(ways))
        return None

    def _one_line(self, words: Words, width: float, height: float, colour: str) -> tuple[Block, Block] | None:
        """The title and the details, to stand side by side."""
        setter, details = self.template.type, " · ".join(words.details)
        lines = setter.line(words.title, True), setter.line(details)
        if not all(line.width for line in lines):
            return None
        size = min(
            _LINE_TYPE,
            (width - _AFTER_TITLE) / sum(line.width for line in lines),
            *(height / SetLine(line, 1, colour).height for line in lines),
        )
        if (size := floor(size * 2) / 2) < SMALLEST:
            return None
        return (SetLine(lines[0], size, colour),), (SetLine(lines[1], size, colour),)

    def _noted(self, titles: Sequence[str], mark: str, room: Rect, colour: str, size: float = 7) -> Block:
        """The mark of a note, after the first of the titles for which there is room."""
        for title in titles:
            lines = [Paragraph(title, size, colour, True), Paragraph(mark, SMALLEST, colour)]
            forms = [lines, [Paragraph(f"{title} {mark}", SMALLEST, colour, True)]]
            if block := self.template.type.largest(forms, room.width, room.height):
                return block
        return self.template.type.clipped(Paragraph(mark, SMALLEST, colour), room.width, room.height)
