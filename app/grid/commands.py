"""The edits made from the grid. Each is one undo step."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from app.grid.desk import Desk
from app.grid.live import Study, Urgency
from app.grid.outlook import giving_way
from solver import editing, words
from solver.model import Placement, Plan, Slot
from solver.words import _, listed

Moves = Mapping[int, Placement | None]


def named(desk: Desk, lessons: Iterable[int]) -> str:
    """`Maths` for one lesson, `3 lessons` for several."""
    keys = list(lessons)
    return desk.school.title(desk.school.course_of(keys[0])) if len(keys) == 1 else words.lessons(len(keys))


def move(desk: Desk, label: str, moves: Moves) -> None:
    """`label` has a place for `{what}`."""
    if moves:
        desk.edit(label.format(what=named(desk, moves)), lambda plan: plan.moved(moves))


def placed(desk: Desk, lessons: Iterable[int]) -> dict[int, Placement]:
    placements = desk.plan.timetable.placements
    return {lesson: placements[lesson] for lesson in lessons if lesson in placements}


def set_pinned(desk: Desk, pinned: bool) -> None:
    """Pin or unpin the selection."""
    found = placed(desk, desk.selection)
    moves = {key: replace(where, pinned=pinned) for key, where in found.items() if where.pinned != pinned}
    move(desk, _("Pin {what}") if pinned else _("Unpin {what}"), moves)


def clear(desk: Desk, lessons: Iterable[int], *, pinned_too: bool = True) -> None:
    """Send lessons to the tray."""
    taken = [key for key, where in placed(desk, lessons).items() if pinned_too or not where.pinned]
    move(desk, _("Clear {what}"), dict.fromkeys(taken))


def drop(desk: Desk, lesson: int, slot: Slot, viewer: int | None = None) -> None:
    """Put a lesson on a slot in the week of `viewer`, as soon as its rooms and any swap are worked out."""
    pin = desk.pin_on_drop

    def work_out(study: Study) -> Moves:
        plan = study.plan
        record = plan.school.active_lessons.get(lesson)
        if record is None or not plan.school.week.holds(slot, record.length):
            return {}
        moves = study.availability.drop(
            lesson, slot, pin, viewer if viewer in plan.school.resources else None
        )
        if viewer in plan.school.rooms and (where := moves.get(lesson)) and viewer not in where.rooms:
            moves |= _in_room(study, plan.moved(moves), lesson, viewer)
        return moves

    def make(moves: Moves) -> None:
        if not moves:
            return
        others = giving_way(desk.plan, lesson, moves)
        label = _("Move {what}") if lesson in desk.plan.timetable.placements else _("Place {what}")
        desk.edit(label.format(what=named(desk, [lesson])), lambda plan: plan.moved(moves))
        if others:
            desk.said.emit(
                _("Swapped with {others}.").format(others=listed(map(desk.school.describe, others)))
            )

    desk.live.ask(("drop", lesson), work_out, make, Urgency.EDIT)


def can_choose_room(desk: Desk) -> bool:
    return bool(desk.school.rooms) and desk.lesson in desk.plan.timetable.placements


def change_room(desk: Desk, lesson: int, room: int | None) -> None:
    """Give a placed lesson another main room, or none."""
    desk.live.ask(
        ("room", lesson),
        lambda study: _in_room(study, study.plan, lesson, room),
        lambda moves: move(desk, _("Change the room of {what}"), moves),
        Urgency.EDIT,
    )


def _in_room(study: Study, plan: Plan, lesson: int, room: int | None) -> Moves:
    if (where := plan.placed().get(lesson)) is None:
        return {}
    availability = study.availability
    availability.update(plan)
    rooms = next((choice.rooms for choice in availability.rooms(lesson) if choice.room == room), ())
    return {lesson: replace(where, rooms=rooms)}


def can_split(desk: Desk) -> bool:
    return desk.lesson is not None and desk.school.lessons[desk.lesson].length > 1


def split(desk: Desk) -> None:
    if (lesson := desk.lesson) is not None:
        _reshape(desk, _("Split {what}"), lesson, lambda plan: editing.split(plan, lesson))


def to_join(desk: Desk) -> tuple[int, int] | None:
    """The two selected lessons of a course, or the selected one and its neighbour in the day or the tray."""
    school, placements = desk.school, desk.plan.timetable.placements
    if len(desk.selection) == 2:
        one, other = desk.selection
        return (one, other) if school.lessons[one].course == school.lessons[other].course else None
    if (lesson := desk.lesson) is None:
        return None

    def followed_by(first: int, second: int) -> bool:
        one, other = placements.get(first), placements.get(second)
        if one is None or other is None:
            return False
        return other.start == (one.start.day, one.start.period + school.lessons[first].length)

    siblings = [one.id for one in school.course_lessons[school.lessons[lesson].course] if one.active]
    siblings.remove(lesson)
    pairs = [(lesson, other) for other in siblings if followed_by(lesson, other)]
    pairs += [(other, lesson) for other in siblings if followed_by(other, lesson)]
    waiting = sorted(
        (key for key in siblings if key not in placements), key=lambda key: school.lessons[key].length
    )
    pairs += [(lesson, other) for other in waiting]
    return pairs[0] if pairs else None


def join(desk: Desk) -> None:
    if pair := to_join(desk):
        _reshape(desk, _("Join {what}"), pair[0], lambda plan: editing.join(plan, *pair))
        desk.select(pair)


def _reshape(desk: Desk, label: str, lesson: int, change: Callable[[Plan], editing.Edited]) -> None:
    notes: list[str] = []

    def make(plan: Plan) -> Plan:
        edited = change(plan)
        notes.extend(edited.notes)
        return edited.plan

    if desk.edit(label.format(what=named(desk, [lesson])), make) and notes:
        desk.said.emit(" ".join(notes))
