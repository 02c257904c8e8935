"""The one painter of lesson cards, for the tray, the grids and the card in hand."""

from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter, QPen, QPixmap

from app import icons, theme
from app.grid.card_labels import paint_labels
from app.grid.marks import SEVERITIES
from app.widgets.text import blank, font, write
from solver.editing.names import AND
from solver.editing.teacher_choices import OPEN, candidates_text, choice_sentence, choice_title
from solver.model import Plan, School, Severity, Teacher, TeacherChoice, per_school
from solver.model.choices import choices_of
from solver.model.colours import NEUTRAL, Shades, shades_of, subject_shades
from solver.model.layout import Wording, held_label, wording
from solver.model.sections import sections_for, sections_of
from solver.model.summing import summed_up
from solver.model.when import lesson_span, span_text, start_label
from solver.words import _, listed

Names = tuple[str, str]
"""In full, and short for tight places."""

BLANK_LINE = (" ", " ")
"""Keeps a line of a card free for something that is painted over it."""
_HUES = 17
_TIGHT_LINE = 12


class CardAppearance(NamedTuple):
    """The words, colours and badges of a card: all that decides its look but its size."""

    title: Names
    who: Names
    where: Names
    shades: Shades
    pinned: bool = False
    flag: Severity | None = None
    selected: bool = False
    corner: str = ""
    """A few characters at the top right, such as the number of alike cards in the tray."""
    held: str = ""
    """Its weeks and terms, where it shares its cell with others."""
    time: str = ""
    """Its time by the clock, where that is not its row's."""
    sections: tuple[Names, ...] = ()
    """A line for each section of a set. They stand for `who` and `where` if all of them fit."""
    mixed: bool = False
    """Whether the title only lists the sections' subjects, and so may give way to their lines."""


def appearance_of(plan: Plan, lesson: int, viewer: int | None = None) -> CardAppearance:
    """A lesson's card in the week of `viewer`, which it does not name again."""
    where = plan.timetable.placements.get(lesson)
    key = (plan.school.lessons[lesson].course, viewer, where and (where.rooms, where.pinned))
    known = _appearances(plan.school)
    if key not in known:
        known[key] = _worded(plan, lesson, viewer)._replace(pinned=bool(where and where.pinned))
    return known[key] if plan.school.cycle.single else known[key]._replace(held=held_label(plan, lesson))


def spoken(plan: Plan, lesson: int) -> str:
    """A card in words, for its tooltip and for screen readers."""
    said, where = wording(plan, lesson), plan.timetable.placements.get(lesson)
    lines = [said.title]
    headed = said.subject is not None or bool(said.brief)
    for records in (
        [said.groups] if said.sections else (said.groups, said.teachers if headed else (), said.rooms)
    ):
        lines += [listed((record.name for record in records), 8)] if records else []
    lines += section_lines(said)
    course = plan.school.course_of(lesson)
    for position, one in enumerate(choices_of(course)):
        label = [choice_title(plan.school, course, position)] if course.sections else []
        lines.append(": ".join([*label, choice_sentence(plan.school, one)]))
    lines.append(start_label(plan.school, lesson, where.start) if where else _("In the tray"))
    if where and plan.school.week.bells:
        lines += filter(None, [span_text(lesson_span(plan.school, lesson, where.start))])
    return "\n".join([*lines, _("Pinned")] if where and where.pinned else lines)


def section_lines(said: Wording) -> list[str]:
    """Who teaches what where in a set, a line for each section."""
    return [
        one.line() if one.teachers else _("{section} (no teacher)").format(section=one.line()).strip()
        for one in said.sections
    ]


@per_school
def _appearances(school: School) -> dict[object, CardAppearance]:
    """A cache of appearances, filled as cards are shown."""
    return {}


def _worded(plan: Plan, lesson: int, viewer: int | None) -> CardAppearance:
    said = wording(plan, lesson, viewer)
    groups, teachers, rooms = (
        (
            summed_up(plan.school, records, viewer),
            summed_up(plan.school, records, viewer, attrgetter("brief")),
        )
        for records in (said.groups, said.teachers, said.rooms)
    )
    if said.subject or said.brief:
        choices = _shown_choices(plan, lesson, viewer)
        every = [one for own in choices for one in own]
        groups, teachers = _with_choices(plan.school, every, viewer, groups, teachers)
        title, shades = (
            (said.title, said.brief),
            subject_shades(plan.school, said.subject_id),
        )
        who = (_dotted(groups[0], teachers[0]), _dotted(groups[1], teachers[1]))
        lines = [_section_line(one, own) for one, own in zip(said.sections, choices, strict=False)]
        sections = (*([groups] if lines and groups[0] else []), *lines)
        return CardAppearance(title, who, rooms, shades, sections=sections, mixed=said.subject is None)
    # Without a subject a card is known by its teachers, or in their own week by its students.
    course = plan.school.course_of(lesson)
    in_own_week = viewer in course.teachers and said.groups
    title, who = (groups, teachers) if in_own_week or not said.teachers else (teachers, groups)
    key = next(iter(course.groups if in_own_week else course.teachers), 0)
    shades = shades_of(QColor.fromHslF(key * 7 % _HUES / _HUES, 0.5, 0.5).name())
    return CardAppearance(title if title[0] else (said.title, said.title), who, rooms, shades)


def _shown_choices(plan: Plan, lesson: int, viewer: int | None) -> list[list[TeacherChoice]]:
    """The choices of each section that a card shows in the week of `viewer`."""
    course, where = plan.school.course_of(lesson), plan.timetable.placements.get(lesson)
    shown = sections_of(course) if viewer is None else sections_for(plan.school, course, viewer, where)
    return [[choices_of(course)[at] for at in one.posts] for one in shown]


def _section_line(said: Wording, choices: list[TeacherChoice]) -> tuple[str, str]:
    """`French: Ash*, R12`, or `French: ?, R12` while the teacher is still to be chosen."""
    chosen = [one.teacher for one in choices if not one.pinned]
    teachers = [
        replace(one, name=f"{one.name}*", short=f"{one.brief}*") if one.id in chosen else one
        for one in said.teachers
    ]
    said = replace(said, teachers=(*teachers, *[Teacher(id=0, name=OPEN)] * chosen.count(None)))
    return said.line(groups=False), said.line(brief=True, groups=False)


def _with_choices(
    school: School,
    choices: list[TeacherChoice],
    viewer: int | None,
    groups: tuple[str, str],
    teachers: tuple[str, str],
) -> tuple[tuple[str, str], tuple[str, str]]:
    """A card's names, with a star for Fill's choice, or with the candidates while there is none."""
    chosen = {one.teacher for one in choices if not one.pinned}
    if None in chosen:
        lists = AND.join(candidates_text(school, one) for one in choices if one.teacher is None)
        return groups, (_dotted(teachers[0], lists + OPEN), _dotted(teachers[1], OPEN))
    if viewer in chosen:
        return (f"{groups[0]}*", f"{groups[1]}*"), teachers
    return groups, (f"{teachers[0]}*", f"{teachers[1]}*") if chosen else teachers


def _dotted(*parts: str) -> str:
    return " · ".join(part for part in parts if part)


def paint_card(
    painter: QPainter, rect: QRect, appearance: CardAppearance, ratio: float, grey: bool = False
) -> None:
    """Paint a card. `ratio` is the screen's pixel ratio."""
    image = (_grey_card if grey else _card)(
        appearance, rect.width(), rect.height(), ratio, theme.colours().dark
    )
    painter.drawPixmap(rect.topLeft(), image)


# Alike cards are many and text is slow to lay out, so each is drawn once and then copied.
@lru_cache(maxsize=2500)
def _card(appearance: CardAppearance, width: int, height: int, ratio: float, dark: bool) -> QPixmap:
    look = theme.DARK if dark else theme.LIGHT
    accent = QColor(appearance.shades.accent)
    fill = theme.mixed(look.surface, accent, 0.34) if dark else QColor(appearance.shades.fill)
    ink = theme.mixed(look.text, accent, 0.08) if dark else QColor(appearance.shades.ink)
    image = blank(width, height, ratio)
    roomy = width >= 64
    radius = 5 if roomy else 3
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(QRectF(0, 0, width, height), radius, radius)
        if roomy:
            painter.setClipRect(0, 0, 3, height)
            painter.setBrush(accent)
            painter.drawRoundedRect(QRectF(0, 0, width, height), radius, radius)
            painter.setClipping(False)
        inside = QRect(0, 0, width, height).adjusted(9 if roomy else 1, 1, -4 if roomy else -1, -1)
        foot = QRect(inside)
        if appearance.held or appearance.time:
            inside = paint_labels(painter, inside, appearance.held, appearance.time, ink, fill)
        foot.setTop(inside.bottom())
        # A card of one week is narrow, so its badges go beside a short label and leave the title whole.
        if foot.height() > 1 and len(appearance.held) == 1 and not (appearance.time or appearance.corner):
            _paint_badges(painter, appearance, foot.translated(0, -1), roomy, ink, ratio)
            taken = 0
        else:
            taken = _paint_badges(painter, appearance, inside, roomy, ink, ratio)
        _paint_words(painter, appearance, inside, taken, roomy, ink, theme.mixed(ink, fill, 0.22))
        grave = appearance.flag is not None and appearance.flag.breaks_must
        if appearance.selected or grave:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(look.accent if appearance.selected else look.danger, 2))
            painter.drawRoundedRect(QRectF(1, 1, width - 2, height - 2), radius - 1, radius - 1)
    return image


@lru_cache(maxsize=500)
def _grey_card(appearance: CardAppearance, width: int, height: int, ratio: float, dark: bool) -> QPixmap:
    """A card in grey. It is made from the coloured one, which is quicker than laying its text out again."""
    if appearance.selected or appearance.flag is not None:  # These marks keep their colours.
        return _card(appearance._replace(shades=NEUTRAL), width, height, ratio, dark)
    image = _card(appearance, width, height, ratio, dark).copy()
    grey = image.toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    with QPainter(image) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceAtop)
        painter.drawImage(0, 0, grey)
    return image


def _paint_badges(
    painter: QPainter, appearance: CardAppearance, inside: QRect, roomy: bool, ink: QColor, ratio: float
) -> int:
    """Paint the badges, and return the width that they take from the title."""
    badges = [("pin", ink)] if appearance.pinned else []
    if appearance.flag is not None:
        badges.append((SEVERITIES[appearance.flag].icon, SEVERITIES[appearance.flag].ink))
    size, top = (13, min(4, inside.height() // 8)) if roomy else (8, 0)
    right = inside.right() + 1
    for name, colour in badges:
        right -= size
        painter.drawPixmap(QPointF(right, inside.top() + top), icons.pixmap(name, colour, size, ratio))
    if appearance.corner:
        width = font(11, True)[1].horizontalAdvance(appearance.corner) + 3
        right -= width
        write(painter, QRect(right, inside.top() + top, width, 14), appearance.corner, ink, 11, bold=True)
    return inside.right() + 1 - right if roomy else 0


def _paint_words(
    painter: QPainter,
    appearance: CardAppearance,
    inside: QRect,
    taken: int,
    roomy: bool,
    ink: QColor,
    soft: QColor,
) -> None:
    if inside.height() < 8 or inside.width() < 8:
        return
    large = 13 if roomy and inside.height() >= 28 else min(11 if inside.width() >= 30 else 9, inside.height())
    small, step = (11, 14) if roomy else (10, 12)
    details = [names for names in (appearance.who, appearance.where) if names[0]]
    room_for = max(0, (inside.height() - large - 2) // step)
    if roomy and appearance.mixed and room_for < len(appearance.sections) <= inside.height() // _TIGHT_LINE:
        _paint_sections(painter, appearance.sections, inside, taken, ink)
        return
    if roomy and 0 < len(appearance.sections) <= room_for:
        details = list(appearance.sections)
    elif roomy and room_for == 1 and len(details) == 2:
        details = [
            (_dotted(appearance.who[0], appearance.where[1]), _dotted(appearance.who[1], appearance.where[1]))
        ]
    elif room_for > len(details) and font(small)[1].horizontalAdvance(appearance.who[0]) > inside.width():
        details[:1] = zip(appearance.who[0].split(" · ", 1), appearance.who[1].split(" · ", 1), strict=False)
    details = details[:room_for]
    spare = inside.height() - large - 2 - step * len(details)
    top = inside.top() + (min(spare // 2, 4) if roomy else min(8, (spare + 1) // 2 + (spare > 3)))
    line = QRect(inside.left(), top, inside.width() - taken, large + 3)
    title = _fitting(appearance.title, font(large, True)[1], line.width())
    title = title if line.width() >= 48 else _clipped(title, font(large, True)[1], line.width())
    write(painter, line, title, ink, large, bold=True, centred=not roomy)
    for number, names in enumerate(details):
        line = QRect(inside.left(), top + large + 2 + number * step, inside.width(), step)
        write(painter, line, _fitting(names, font(small)[1], line.width()), soft, small, centred=not roomy)


def _paint_sections(
    painter: QPainter, sections: tuple[Names, ...], inside: QRect, taken: int, ink: QColor
) -> None:
    step = min(15, inside.height() // len(sections))
    size, top = 11 if step > _TIGHT_LINE else 10, inside.top() + (inside.height() - step * len(sections)) // 2
    for number, names in enumerate(sections):
        line = QRect(inside.left(), top + number * step, inside.width() - (0 if number else taken), step)
        write(painter, line, _fitting(names, font(size)[1], line.width()), ink, size)


def _fitting(names: Names, metrics: QFontMetrics, width: int) -> str:
    """The first that fits of: the full names, the short ones, and the first few of a list with `+2`."""
    short = names[1].rpartition(" · ")[2] if width < 48 else names[1]
    items = [] if " · " in short else short.split(", ")
    fewer = (
        f"{', '.join(items[:kept])} +{len(items) - kept}" for kept in range(min(4, len(items) - 1), 0, -1)
    )
    choices = [*names, short, *fewer]
    return next((text for text in choices if metrics.horizontalAdvance(text) < width), choices[-1])


def _clipped(word: str, metrics: QFontMetrics, width: int) -> str:
    """A word cut to fit. It gets no ellipsis, which would cost one of the few letters that fit."""
    while word.isalpha() and len(word) > 1 and metrics.horizontalAdvance(word) >= width:
        word = word[:-1]
    return word
