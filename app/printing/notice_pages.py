"""The notice to pin up: what changes, by class and by teacher, on one page or two."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.printing.page_template import PageHeading, PageTemplate
from app.printing.typesetting.page import Align, Bookmark, Page, Rect
from app.printing.typesetting.typesetter import Block, Paragraph, height_of
from solver.staffing.notice import News, Notice
from solver.words import _, ngettext

_COLUMN, _GUTTER = 260.0, 16.0
"""The least width of a column, and the gap between two."""
_SIDE, _ABOVE, _BETWEEN = 4.0, 2.5, 1.0
_NAMES_TO_A_ROW = 30


class _Way(NamedTuple):
    """One way to set the notice."""

    pages: int | None
    """The most that it may take."""
    size: float
    lines: int | None = None
    """The most for one class or teacher. With 0 they are only named."""


_WAYS = (
    *(_Way(1, size) for size in (11, 10, 9)),
    *(_Way(2, size) for size in (10, 9, 8, 7.5)),
    *(_Way(2, 7.5, lines) for lines in (8, 5, 3, 2, 1)),
    _Way(2, 9, 0),
    _Way(None, 7.5, 0),
)
"""The first that fits is taken. The weeks that follow have all that is cut."""


class _Row(NamedTuple):
    """What is said of one class or teacher. Without a name, the lines take the whole column."""

    name: Block
    lines: Sequence[Block]

    @property
    def lines_height(self) -> float:
        return sum(height_of(block) + _BETWEEN for block in self.lines)

    @property
    def height(self) -> float:
        return max(height_of(self.name), self.lines_height) + 2 * _ABOVE


def notice_pages(template: PageTemplate, notice: Notice, heading: PageHeading) -> list[Page]:
    parts = [(_("Classes"), notice.classes), (_("Teachers"), notice.teachers)]
    parts = [(title, news) for title, news in parts if news]
    remark = _("The times of the periods change too.") if notice.times_change else ""
    tries = (
        _Columns(template, heading, way, remark).set(parts, apart) for way in _WAYS for apart in (True, False)
    )
    pages = next(filter(None, tries))
    pages[0].bookmarks.append(Bookmark(heading.title))
    return pages


class _Columns:
    """One try at flowing the notice down the columns of its pages."""

    def __init__(self, template: PageTemplate, heading: PageHeading, way: _Way, remark: str) -> None:
        self._template, self._heading, self._way = template, heading, way
        self._remark = template.type.wrap(
            Paragraph(remark, way.size, template.palette.text, True), template.body.width
        )
        self._count = max(
            1, int((template.body.width + _GUTTER) / (_COLUMN * way.size / 7.5 + _GUTTER) + 0.1)
        )
        self._width = (template.body.width + _GUTTER) / self._count - _GUTTER
        self._name_width = 0.0
        self._pages: list[Page] = []
        self._waiting: list[Rect] = []
        self._free = self._next_column()

    def set(self, parts: Sequence[tuple[str, Sequence[News]]], apart: bool) -> list[Page] | None:
        """The pages, or `None` if they are too many. With `apart`, each part begins a column."""
        band = 1.9 * self._way.size
        for number, (title, news) in enumerate(parts):
            headed = False
            if number and apart:
                self._free = self._next_column()
            elif number:
                self._free = self._free.cut_top(band / 2)[1]
            for row in self._rows(news):
                if row.height + (0 if headed else band) > self._free.height:
                    self._free, headed = self._next_column(), False
                overfull = row.height + (0 if headed else band) > self._free.height
                if self._way.pages and (overfull or len(self._pages) > self._way.pages):
                    return None
                if not headed:
                    self._draw_band(title, band)
                    headed = True
                self._draw_row(row)
        return self._pages

    def _next_column(self) -> Rect:
        if not self._waiting:
            self._pages.append(page := self._template.page(self._heading))
            top, body = self._template.body.cut_top(height_of(self._remark) + 6 if self._remark else 0)
            page.write(self._remark, top, Align.START)
            tiles = body.inset(-_GUTTER / 2, 0).tiles(self._count, 1)
            self._waiting = [tile.inset(_GUTTER / 2, 0) for tile in tiles]
        return self._waiting.pop(0)

    def _rows(self, news: Sequence[News]) -> Iterator[_Row]:
        most = self._way.lines
        if most == 0:
            self._name_width = 0.0
            yield _Row((), [self._block(_("These have new timetables:"), self._width)])
            names = [one.resource.name for one in news if one.stays]
            for first in range(0, len(names), _NAMES_TO_A_ROW):
                yield _Row(
                    (), [self._block(", ".join(names[first : first + _NAMES_TO_A_ROW]), self._width, True)]
                )
            for one in news:
                if not one.stays:
                    yield _Row((), [self._block(f"{one.resource.name}: {one.lines[0]}", self._width)])
            return
        widest = max(self._template.type.line(one.resource.name, True).width for one in news)
        self._name_width = min(widest * self._way.size + 3 * _SIDE, self._width * 0.3)
        for one in news:
            lines = [self._block(line, self._width - self._name_width) for line in _at_most(one.lines, most)]
            yield _Row(self._block(one.resource.name, self._name_width, True), lines)

    def _block(self, text: str, width: float, bold: bool = False) -> Block:
        paragraph = Paragraph(text, self._way.size, self._template.palette.text, bold)
        return self._template.type.wrap(paragraph, width - 2 * _SIDE)

    def _draw_band(self, title: str, height: float) -> None:
        palette, page = self._template.palette, self._pages[-1]
        strip, self._free = self._free.cut_top(height)
        page.box(strip, palette.heading, radius=2)
        self._template.write(
            page, Paragraph(title, self._way.size, palette.on_heading, True), strip.inset(2.5, 0)
        )

    def _draw_row(self, row: _Row) -> None:
        page = self._pages[-1]
        strip, self._free = self._free.cut_top(row.height)
        page.box(strip.cut_top(strip.height - 0.3)[1], self._template.palette.rule)
        name, rest = strip.inset(0, _ABOVE).cut_left(self._name_width)
        page.write(row.name, name.cut_top(height_of(row.name) + _BETWEEN)[0], Align.START, _SIDE)
        for block in row.lines:
            cell, rest = rest.cut_top(height_of(block) + _BETWEEN)
            page.write(block, cell, Align.START, _SIDE)


def _at_most(lines: Sequence[str], most: int | None) -> Sequence[str]:
    if most is None or len(lines) <= most:
        return lines
    count = len(lines) - most + 1
    if most == 1:
        text = ngettext(
            "{count} course changes: see the new week", "{count} courses change: see the new week", count
        )
    else:
        text = ngettext(
            "{count} more course: see the new week", "{count} more courses: see the new week", count
        )
    return [*lines[: most - 1], text.format(count=count)]
