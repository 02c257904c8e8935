"""Proposes a substitute or a room for all that is still open on a day. What is arranged stays as it is."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.cover import choices
from solver.cover.assignment import Assigned, Option, assign
from solver.cover.candidates import FreeRoom, Presence, Substitutes, free_rooms
from solver.cover.day import CoverDay, Stale
from solver.cover.editing import arrange
from solver.cover.meetings import Meeting
from solver.model.cover import Arrangement, Cover

_HISTORIES = 32
"""How many different numbers of periods covered are told apart. It keeps the costs small."""
_STRANGENESSES = 4


class Proposal(NamedTuple):
    """Cover with a day's proposal in it."""

    cover: Cover
    dropped: tuple[Stale, ...]
    """The day's stale arrangements, which the proposal replaces."""
    best: bool
    """Whether it is proved that no other proposal is better."""


def propose(day: CoverDay) -> Proposal:
    """The fewest periods uncovered, then the lost free periods spread evenly, then the best candidates."""
    entries: list[Arrangement] = []
    best = True
    if needs := [(one, absent) for one in day.meetings for absent in one.uncovered]:
        found, best = _substitutes(day, needs)
        entries += (choices.substitution(day, *needs[one.task], one.taker) for one in found)
    if needs := [(one, room) for one in day.meetings for room in one.roomless]:
        entries += _rooms(day, needs)
    revised = arrange(day, entries, gone=(one.arrangement for one in day.stale))
    return Proposal(revised.cover, (*day.stale, *revised.dropped), best)


def _moments(day: CoverDay, meetings: Sequence[Meeting]) -> list[frozenset[int]]:
    """For each meeting, numbers of which it shares one with exactly those that it overlaps."""
    assert day.day is not None
    if day.school.clock.plain:
        return [frozenset([one.period]) for one in meetings]
    cliques = day.school.clock.cliques(frozenset(one.schedule for one in meetings), day.day)
    return [frozenset(at for at, cells in enumerate(cliques) if one.cell in cells) for one in meetings]


def _substitutes(day: CoverDay, needs: Sequence[tuple[Meeting, int]]) -> Assigned:
    ranking, meetings = Substitutes(day), [meeting for meeting, _absent in needs]
    ranked = [ranking.of(meeting) for meeting in meetings]
    histories = sorted({one.covered + one.today for candidates in ranked for one in candidates})
    place = {covered: min(at, _HISTORIES - 1) for at, covered in enumerate(histories)}
    options = [
        Option(
            task,
            one.teacher,
            (one.presence * _STRANGENESSES + one.strangeness) * _HISTORIES + place[one.covered + one.today],
            burdens=one.presence is not Presence.FREED,
        )
        for task, candidates in enumerate(ranked)
        for one in candidates
        if one.presence is not Presence.JOINING
    ]
    tasks = {(one.lesson, one.section, one.period, key): task for task, (one, key) in enumerate(needs)}
    doubles = [
        (tasks[before], task)
        for (lesson, section, period, key), task in tasks.items()
        if (before := (lesson, section, period - 1, key)) in tasks
    ]
    return assign(options, _moments(day, meetings), ranking.extra, doubles)


def _rooms(day: CoverDay, needs: Sequence[tuple[Meeting, int]]) -> list[Arrangement]:
    """Sections that shared the lost room get one room again. No class gets a room that is too small."""
    sharing: dict[tuple[int, int, int], list[Meeting]] = {}
    for meeting, room in needs:
        sharing.setdefault((meeting.lesson, meeting.period, room), []).append(meeting)
    tasks = [(meetings, room) for (_lesson, _period, room), meetings in sharing.items()]
    free = [
        [one for one in free_rooms(day, meetings[0], room) if not one.too_small] for meetings, room in tasks
    ]
    throughout: dict[tuple[int, int], set[FreeRoom]] = {}
    for (meetings, room), rooms in zip(tasks, free, strict=True):
        throughout.setdefault((meetings[0].lesson, room), set(rooms)).intersection_update(rooms)
    options: list[Option] = []
    for task, ((meetings, room), rooms) in enumerate(zip(tasks, free, strict=True)):
        # Of rooms that suit it equally, a double takes one that it can stay in.
        steady = throughout[meetings[0].lesson, room]
        ranked = sorted((one.unlisted, one.specialised, one not in steady, one) for one in rooms)
        options += (Option(task, one.room, rank, burdens=False) for rank, (*_keys, one) in enumerate(ranked))
    found = assign(options, _moments(day, [meetings[0] for meetings, _room in tasks]), {})
    return [
        choices.room_change(day, meeting, tasks[one.task][1], one.taker)
        for one in found.options
        for meeting in tasks[one.task][0]
    ]
