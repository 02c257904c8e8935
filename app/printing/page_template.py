"""What all pages of one printout share: paper, colours, type, and the heading and foot of each page."""

from dataclasses import replace
from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageOps

from app.printing.style import COLOUR, GREY, MARGIN, PAPERS, RADIUS
from app.printing.typesetting.direction import runs_leftward
from app.printing.typesetting.page import Align, Page, Rect
from app.printing.typesetting.typesetter import Paragraph, Typesetter, height_of
from solver.model import InputError, PrintSettings, School
from solver.model.history import validity, validity_text
from solver.model.publishing import Direction
from solver.words import _

_HEAD, _UNDER_HEAD, _FOOT = 42.0, 8.0, 16.0
_MOST_FOR_LINE = 24.0
"""The most height that the line of free text takes."""
_LOGO_PIXELS = 600


class PageHeading(NamedTuple):
    """The title and subtitle of a page."""

    title: str
    subtitle: str = ""


class PageTemplate:
    """The settings of one printout, which makes its empty pages and collects its warnings."""

    def __init__(
        self, school: School, settings: PrintSettings, draft: bool = False, scenario: str = ""
    ) -> None:
        self.school, self.settings, self.draft = school, settings, draft
        self._scenario = scenario
        self._dates = validity_text(*validity(replace(school.info, printing=settings)))
        self.type = Typesetter()
        self.palette = COLOUR if settings.colour else GREY
        self.warnings: list[str] = []
        short, long = PAPERS[settings.paper]
        self._paper = Rect(0, 0, long, short) if settings.landscape else Rect(0, 0, short, long)
        self._head, rest = self._paper.inset(MARGIN, MARGIN).cut_top(_HEAD)
        line = Paragraph(settings.heading_line, 9.5, self.palette.text)
        self._line = self.type.clipped(line, rest.width - 3, _MOST_FOR_LINE)
        self._line_cell, rest = rest.cut_top(height_of(self._line) + 2 if self._line else 0)
        rest = rest.cut_top(_UNDER_HEAD)[1]
        self.body = rest.cut_top(rest.height - _FOOT)[0]
        self._mirrored = _is_mirrored(school, settings.direction)
        self._logo = self._usable_logo()

    def page(self, heading: PageHeading) -> Page:
        """A new page that has only its heading. `body` is the room that is left."""
        page = Page(self._paper.width, self._paper.height, self._mirrored)
        palette, head = self.palette, self._head
        if self._logo:
            image, aspect = self._logo
            width = min(head.height * aspect, 2.5 * head.height)
            head, mark = head.cut_left(head.width - width)
            page.picture(mark.inset(0, (head.height - width / aspect) / 2), image)
            head = head._replace(width=head.width - 10)
        titles, names = head.cut_left(head.width * 0.56)
        if self.draft:
            titles, stamp = titles.cut_left(titles.width - 76)
            page.box(stamp := stamp.inset(8, 11), "", palette.warning, 1.2, RADIUS)
            self.write(page, Paragraph(_("DRAFT"), 11, palette.warning, True), stamp, Align.CENTRE)
        title, subtitle = titles.cut_top(28)
        self.write(page, Paragraph(heading.title, 23, palette.text, True), title)
        self.write(page, Paragraph(heading.subtitle, 9.5, palette.muted), subtitle)
        name, dated = names.cut_top(28)
        self.write(
            page, Paragraph(self.school.info.name, 12, palette.text, True), name.cut_top(9)[1], Align.END
        )
        remarks = [_("Scenario “{name}”").format(name=self._scenario)] if self._scenario else []
        if self._dates:
            remarks.append(self._dates)
        if remarks:
            self.write(page, Paragraph(" · ".join(remarks), 9.5, palette.muted), dated, Align.END)
        page.write(self._line, self._line_cell, Align.START, 1.5)
        return page

    def number(self, page: Page, number: int, count: int) -> None:
        """The page may be turned the other way from this template's."""
        text = _("Page {number} of {count}").format(number=number, count=count)
        foot = Rect(MARGIN, page.height - MARGIN - _FOOT, page.width - 2 * MARGIN, _FOOT)
        self.write(page, Paragraph(text, 7.5, self.palette.muted), foot.cut_top(5)[1], Align.END)

    def write(self, page: Page, paragraph: Paragraph, cell: Rect, align: Align = Align.START) -> None:
        """A heading, made smaller where it must be."""
        page.write(self.type.clipped(paragraph, cell.width - 3, cell.height), cell, align, 1.5)

    def _usable_logo(self) -> tuple[bytes, float] | None:
        """The logo as it is printed, and its width over its height."""
        if not self.school.info.logo:
            return None
        try:
            image = printable_logo(self.school.info.logo, self.settings.colour)
        except InputError as error:
            self.warnings.append(_("The logo was left out. {reason}").format(reason=error))
            return None
        with Image.open(BytesIO(image)) as opened:
            return image, opened.width / opened.height


def printable_logo(data: bytes, colour: bool = True) -> bytes:
    """A PNG or JPEG image as a PNG that is upright, on white, and no finer than paper shows."""
    try:
        with Image.open(BytesIO(data), formats=("PNG", "JPEG")) as opened:
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(_("It is not a PNG or JPEG image that can be read. Choose another.")) from error
    image.thumbnail((_LOGO_PIXELS, _LOGO_PIXELS))
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
    flat.convert("RGB" if colour else "L").save(saved := BytesIO(), "PNG")
    return saved.getvalue()


def _is_mirrored(school: School, direction: Direction) -> bool:
    if direction is not Direction.AUTOMATIC:
        return direction is Direction.RIGHT_TO_LEFT
    names = [day.name for day in school.week.days]
    names += [record.name for record in (*school.subjects.values(), *school.teachers.values())]
    return 2 * sum(map(runs_leftward, names)) > len(names)
