"""Any table of text as pages: headings repeat, cells wrap, and too many columns go on to further pages."""

from collections.abc import Iterator, Sequence

from app.printing.page_template import PageHeading, PageTemplate
from app.printing.plain_table import Listing
from app.printing.typesetting.page import Align, Bookmark, Page, Rect
from app.printing.typesetting.typesetter import Block, Paragraph, height_of

_SIDE, _ABOVE = 5.0, 3.2
_LOWEST_ROW = 8.5
_NARROWEST_WRAPPED = 64.0
_MOST_HEADING_LINES = 6


def listing_pages(template: PageTemplate, listing: Listing) -> Iterator[Page]:
    bookmarked = True
    wanted = [_natural_width(template, listing, column) for column in range(len(listing.headings))]
    for columns in _column_groups(wanted, template.body.width):
        widths = _shared([wanted[column] for column in columns], template.body.width)
        for page in _Table(template, listing, dict(zip(columns, widths, strict=True))).pages():
            if bookmarked:
                page.bookmarks.append(Bookmark(listing.title))
                bookmarked = False
            yield page


def _text(cell: str | float) -> str:
    """A fraction has at most two decimals, and a whole number has none."""
    return f"{cell:.2f}".rstrip("0").rstrip(".") if isinstance(cell, float) else str(cell)


def _natural_width(template: PageTemplate, listing: Listing, column: int) -> float:
    lines = [template.type.line(_text(row[column]), column == 0) for row in listing.rows]
    lines.append(template.type.line(listing.headings[column], True))
    return max(listing.size, *(line.width * listing.size for line in lines)) + 2 * _SIDE + 0.1


def _column_groups(wanted: list[float], width: float) -> list[list[int]]:
    """The columns of each page across; every page starts with the first."""
    least = [min(each, _NARROWEST_WRAPPED) for each in wanted]
    groups = [[0]]
    for column in range(1, len(wanted)):
        if sum(least[other] for other in groups[-1]) + least[column] > width:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _shared(wanted: list[float], width: float) -> list[float]:
    """Column widths that fill `width`. Spare room is shared in proportion; a lack narrows the widest."""
    if (spare := width - sum(wanted)) >= 0:
        return [each + spare * each / sum(wanted) for each in wanted]
    widths = list(wanted)
    for done, column in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[column] = min(wanted[column], width / (len(wanted) - done))
        width -= widths[column]
    return widths


class _Table:
    """Some columns of a listing, with their widths."""

    def __init__(self, template: PageTemplate, listing: Listing, widths: dict[int, float]) -> None:
        self._template, self._listing, self._widths = template, listing, widths
        self._aligns = [
            Align.END if any(isinstance(row[column], int | float) for row in listing.rows) else Align.START
            for column in widths
        ]

    def pages(self) -> Iterator[Page]:
        palette = self._template.palette
        whole_page = self._start()[1].height
        page, free = self._start(self._listing.lead)
        for number, row in enumerate(self._listing.rows):
            cells = [
                self._template.type.wrap(
                    Paragraph(_text(row[at]), self._listing.size, palette.text, at == 0), width - 2 * _SIDE
                )
                for at, width in self._widths.items()
            ]
            for part in _parts(cells, whole_page - 2 * _ABOVE):
                if _row_height(part) > free.height:
                    yield page
                    page, free = self._start()
                strip, free = free.cut_top(_row_height(part))
                if number % 2 and palette.empty:
                    page.box(strip, palette.empty)
                page.box(Rect(strip.x, strip.bottom - 0.3, strip.width, 0.3), palette.rule)
                self._write(page, part, strip)
        yield page

    def _start(self, lead: Sequence[str] = ()) -> tuple[Page, Rect]:
        template, listing = self._template, self._listing
        page = template.page(PageHeading(listing.title, listing.subtitle))
        free = template.body
        for text in lead:
            paragraph = Paragraph(text, listing.size + 1, template.palette.text)
            block = template.type.clipped(paragraph, free.width - 3, free.height / 2)
            strip, free = free.cut_top(height_of(block) + 2 * _ABOVE)
            page.write(block, strip.cut_top(height_of(block))[0], Align.START, 1.5)
        if lead and not listing.rows:
            return page, free
        cells = [
            template.type.clipped(
                Paragraph(listing.headings[column], listing.size, template.palette.on_heading, True),
                width - 2 * _SIDE,
                _MOST_HEADING_LINES * listing.size,
            )
            for column, width in self._widths.items()
        ]
        strip, free = free.cut_top(_row_height(cells) + 3)
        page.box(strip, template.palette.heading, radius=2)
        self._write(page, cells, strip)
        return page, free

    def _write(self, page: Page, cells: list[Block], strip: Rect) -> None:
        for block, width, align in zip(cells, self._widths.values(), self._aligns, strict=True):
            cell, strip = strip.cut_left(width)
            page.write(block, cell, align, _SIDE)


def _row_height(cells: list[Block]) -> float:
    return max(_LOWEST_ROW, *map(height_of, cells)) + 2 * _ABOVE


def _parts(cells: list[Block], height: float) -> Iterator[list[Block]]:
    """A row, in several parts if it is taller than a page."""
    while max(map(height_of, cells)) > height:
        count = max(1, int(height / max(line.height for block in cells for line in block)))
        yield [block[:count] for block in cells]
        cells = [block[count:] for block in cells]
    yield cells
