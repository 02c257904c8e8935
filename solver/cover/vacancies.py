"""Which lessons lack a teacher whom they should have. Lunch never had one, and lacks none."""

from collections.abc import Iterable

from solver.cover.meetings import Meeting
from solver.model import School
from solver.model.sections import sections_of


def is_vacant(meeting: Meeting, earlier: Iterable[School]) -> bool:
    """Whether a meeting has lost a teacher since one of the `earlier` versions, which are newest first.

    A team that still has a teacher for each of its rooms lacks nobody. A post that is left to Fill is vacant.
    """
    course, section, count = meeting.course, meeting.section, len(meeting.usual_teachers)
    if not meeting.groups or count >= max(1, len(section.needs)):
        return False
    if section.posts and not count:
        return True
    for school in earlier:
        if not (before := school.courses.get(course.id)):
            return False
        alike = [
            sum(
                len(one.teachers)
                for one in sections
                if (one.subject, one.name) == (section.subject, section.name)
            )
            for sections in map(sections_of, (before, course))
        ]
        if alike[0] > alike[1]:
            return True
    return False
