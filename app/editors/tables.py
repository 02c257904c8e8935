"""The tables of a school and their columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from app.editors.cells import Completions, Style, parse_tick, tick_text
from app.editors.columns import (
    LOAD,
    NAME,
    NOTE,
    SHORT,
    Column,
    TableSpec,
    all_names,
    count_column,
    many_column,
    one_column,
    put,
    room_lists_column,
    text_column,
    tick_column,
)
from app.editors.contract_columns import BALANCE_COLUMNS, CONTRACT, PLANNING_SUBJECT
from app.editors.course_columns import (
    CHOICE_COLUMNS,
    COURSE_GROUPS,
    COURSE_ROOMS,
    COURSE_SUBJECT,
    COURSE_TEACHERS,
    DOUBLES,
    SECTIONS,
)
from app.editors.sharing import AT_ONCE, EQUIPMENT_LOAD
from app.editors.students import STUDENTS
from solver.editing import Draft
from solver.editing.courses import add_course, set_periods
from solver.editing.groups import divisions_text, home_rules, set_divisions, set_home_rooms, set_parents
from solver.editing.held_in import Axis, held_text, set_held_text
from solver.editing.hours import course_periods
from solver.editing.names import AND, OR, obtain_room_lists
from solver.editing.weekly_hours import hours_of, hours_text, parse_hours
from solver.model import (
    Building,
    Course,
    Equipment,
    Group,
    InputError,
    Level,
    Record,
    Resource,
    Room,
    School,
    Subject,
    Tag,
    Teacher,
    per_school,
)
from solver.model.records import Named
from solver.model.sections import subjects_of
from solver.words import N_, _, amount, either

LEVELS = {Level.YEAR: N_("year"), Level.CLASS: N_("class"), Level.PART: N_("part")}


def _new(kind: type[Named], name: str, **fields: Level) -> Callable[[Draft], Record]:
    def add(draft: Draft) -> Record:
        return draft.put(kind(id=draft.new_id(), name=draft.free_name(kind, _(name)), **fields))  # type: ignore[arg-type]

    return add


def _read_home(school: School, owner: Resource) -> str:
    rule = home_rules(school).get(owner.id)
    return OR.join(school.names(rule.rooms)) if rule else ""


def _write_home(draft: Draft, owner: Resource, text: str) -> None:
    rooms = (room for rooms in obtain_room_lists(draft, text) for room in rooms)
    set_home_rooms(draft, owner, tuple(dict.fromkeys(rooms)))


def _write_colour(draft: Draft, subject: Subject, text: str) -> None:
    if text.strip() and not re.fullmatch("#[0-9a-fA-F]{6}", text.strip()):
        raise InputError(
            _("“{text}” is not a colour. Double-click the cell to choose one.").format(text=text)
        )
    put(draft, subject, "colour", text.strip().lower())


def _write_level(draft: Draft, group: Group, text: str) -> None:
    levels = {_(name).casefold(): level for level, name in LEVELS.items()}
    if text.strip().casefold() not in levels:
        raise InputError(_("Type {choices}.").format(choices=either(levels)))
    put(draft, group, "level", levels[text.strip().casefold()])


def _write_active(draft: Draft, course: Course, text: str) -> None:
    active = parse_tick(text)
    for lesson in draft.lessons(course.id):
        draft.put(replace(lesson, active=active))


def _read_active(school: School, course: Course) -> str:
    return tick_text(any(lesson.active for lesson in school.course_lessons[course.id]))


def _write_periods(draft: Draft, course: Course, text: str) -> None:
    if not (text.strip() and (lengths := parse_hours(text))):
        raise InputError(_("A course needs a period or more. To remove it, delete its row."))
    set_periods(draft, course.id, lengths)


@per_school
def _subject_periods(school: School) -> Mapping[int, float]:
    """A set counts once for each subject that is taught in it."""
    found: dict[int, float] = dict.fromkeys(school.subjects, 0)
    for course, count in course_periods(school).items():
        for subject in subjects_of(school.courses[course]):
            found[subject] += count
    return found


def _parents(title: str, hint: str, *levels: Level) -> Column:
    return Column(
        title,
        lambda school, group: AND.join(school.names(group.parents)),
        set_parents,
        hint,
        80,
        offer=lambda school: Completions(
            [one.name for one in school.groups.values() if one.level in levels], AND
        ),
    )


def _held_column(title: str, axis: Axis, hint: str) -> Column:
    return Column(
        title,
        lambda school, course: held_text(school, axis, course.id),
        lambda draft, course, text: set_held_text(draft, axis, course.id, text),
        hint,
        90,
        offer=lambda school: Completions(axis.choices(school), "+"),
        needed=lambda school: len(axis.names(school)) > 1,
    )


HOME = Column(
    N_("Home room"),
    _read_home,
    _write_home,
    N_("Where lessons are held that name no room of their own. A new name adds the room."),
    100,
    offer=lambda school: Completions(all_names(school, Room), OR),
)
SIZE = count_column(N_("Students"), "size", N_("How many students, to be set against the seats of rooms."), 0)

CLASSES = TableSpec(
    N_("Classes"),
    Group,
    (
        replace(NAME, width=130),
        SHORT,
        SIZE,
        HOME,
        Column(
            N_("Divisions"),
            divisions_text,
            set_divisions,
            N_("How the class is split for some subjects: French / German; Boys / Girls."),
            150,
        ),
        _parents(N_("Year"), N_("Lets a course or a rule name a whole year."), Level.YEAR),
        LOAD,
        many_column(
            N_("Class teacher"),
            "teachers",
            Teacher,
            AND,
            N_("It may stay empty. The class's page can show it."),
            110,
        ),
        NOTE,
    ),
    _new(Group, N_("New class")),
    N_("Type a class…"),
    N_("Type the name of each class, such as 7A, and press Enter. Only the name is needed."),
    lambda group: group.level is Level.CLASS,
)
GROUPS = TableSpec(
    N_("Years and parts"),
    Group,
    (
        NAME,
        SHORT,
        Column(
            N_("Kind"),
            lambda school, group: _(LEVELS[group.level]),
            _write_level,
            N_("A year holds classes. A part is some of the students of a class."),
            60,
            offer=lambda school: Completions([_(name) for name in LEVELS.values()]),
        ),
        _parents(N_("Within"), N_("The class that a part belongs to."), Level.YEAR, Level.CLASS),
        text_column(
            N_("Division"),
            "division",
            N_("Parts of one division share no student, so they can be taught at the same time."),
            130,
        ),
        SIZE,
        LOAD,
        NOTE,
    ),
    _new(Group, N_("New year"), level=Level.YEAR),
    N_("Type a year…"),
    N_("What you type under Year and Divisions in Classes appears here. Many schools need neither."),
    lambda group: group.level is not Level.CLASS,
)
SUBJECTS = TableSpec(
    N_("Subjects"),
    Subject,
    (
        replace(NAME, width=220),
        SHORT,
        Column(
            N_("Colour"),
            lambda school, subject: subject.colour,
            _write_colour,
            N_("Double-click to choose the colour of the subject's cards. Delete gives the usual one back."),
            style=Style.COLOUR,
        ),
        replace(LOAD, read=lambda school, subject: amount(_subject_periods(school)[subject.id]), alarm=None),
        PLANNING_SUBJECT,
        NOTE,
    ),
    _new(Subject, N_("New subject")),
    N_("Type a subject…"),
    N_("Type the name of each subject and press Enter, or paste a list from a spreadsheet."),
)
TEACHERS = TableSpec(
    N_("Teachers"),
    Teacher,
    (
        replace(NAME, width=136),
        SHORT,
        CONTRACT,
        many_column(
            N_("Subjects"),
            "subjects",
            Subject,
            ", ",
            N_("What the teacher may teach: Maths, Physics. A subject's only teacher gets its new courses."),
            130,
        ),
        HOME,
        *BALANCE_COLUMNS,
        NOTE,
    ),
    _new(Teacher, N_("New teacher")),
    N_("Type a teacher…"),
    N_("Type each teacher's name, and Tab along to their subjects. Then paint when they are away."),
)
COURSES = TableSpec(
    N_("Courses"),
    Course,
    (
        COURSE_GROUPS,
        COURSE_SUBJECT,
        COURSE_TEACHERS,
        *CHOICE_COLUMNS,
        Column(
            N_("Periods"),
            lambda school, course: hours_text(hours_of(school, course.id)),
            _write_periods,
            N_(
                "4 is four single lessons, 2+1+1 a double and two singles, 1x2 one double, "
                "0.5 one every other week."
            ),
            84,
            Style.NUMBER,
        ),
        _held_column(N_("Week"), Axis.WEEKS, N_("every, any (one week, which Fill chooses), A or A+B.")),
        _held_column(
            N_("Term"), Axis.TERMS, N_("all, any (one term, which Fill chooses), or names joined by +.")
        ),
        COURSE_ROOMS,
        DOUBLES,
        SECTIONS,
        many_column(N_("Tags"), "tags", Tag, ", ", N_("Labels by which rules can pick out courses."), 90),
        many_column(
            N_("Equipment"),
            "equipment",
            Equipment,
            ", ",
            N_("Things that one lesson can use at a time."),
            100,
        ),
        count_column(N_("Students"), "size", N_("Only needed where it is not the sum over the classes.")),
        Column(
            N_("On"),
            _read_active,
            _write_active,
            N_("A course that is off is kept, but is not placed, counted or printed."),
            44,
            Style.TICK,
        ),
        NOTE,
    ),
    lambda draft: add_course(draft, Course(id=0), parse_hours("1")),
    N_("Type a class…"),
    N_(
        "A course is one subject taught to a class. Type the class, then Tab to the subject, the teacher "
        "and the periods a week. Names that are new are added to the school."
    ),
)
ROOMS = TableSpec(
    N_("Rooms"),
    Room,
    (
        NAME,
        SHORT,
        count_column(
            N_("Seats"), "capacity", N_("No lesson with more students is put in the room. Empty is no limit.")
        ),
        one_column(N_("Building"), "building", Building, N_("For rules about walking. It may stay empty.")),
        room_lists_column(
            N_("Made of"), "parts", N_("For a combined room: Gym 1 + Gym 2. A lesson in it takes those too.")
        ),
        AT_ONCE,
        NOTE,
    ),
    _new(Room, N_("New room")),
    N_("Type a room…"),
    N_("Rooms are optional. Enter those that classes compete for, then name them in Courses."),
)
BUILDINGS = TableSpec(
    N_("Buildings"),
    Building,
    (replace(NAME, width=220), SHORT, NOTE),
    _new(Building, N_("New building")),
    N_("Type a building…"),
    N_("Buildings are optional. They let rules limit how much teachers and students walk."),
)
EQUIPMENT = TableSpec(
    N_("Equipment"),
    Equipment,
    (replace(NAME, width=220), SHORT, AT_ONCE, EQUIPMENT_LOAD, NOTE),
    _new(Equipment, N_("New equipment")),
    N_("Type a piece of equipment…"),
    N_("Equipment is optional. Enter what lessons compete for, such as a trolley of laptops."),
)
TAGS = TableSpec(
    N_("Tags"),
    Tag,
    (
        replace(NAME, width=220),
        SHORT,
        tick_column(N_("Printed"), "printed", N_("Whether cards show it.")),
        NOTE,
    ),
    _new(Tag, N_("New tag")),
    N_("Type a tag…"),
    N_("Tags are optional. Tag courses, say as “Practical”, and a rule can speak of all of them at once."),
)
TABLES = (CLASSES, SUBJECTS, TEACHERS, COURSES, ROOMS, GROUPS, BUILDINGS, EQUIPMENT, TAGS, STUDENTS)
