"""The school and its timetable, as immutable values."""

from solver.model.change import Change, Delta
from solver.model.errors import InputError
from solver.model.problem import Problem, Severity
from solver.model.publishing import PrintSettings, Term
from solver.model.records import (
    ALL,
    ANY_ONE,
    MUST,
    Building,
    Course,
    Equipment,
    Group,
    Lesson,
    Level,
    Record,
    Reduction,
    Resource,
    Room,
    RuleRecord,
    Section,
    Student,
    Subject,
    Table,
    Tag,
    Teacher,
    TeacherChoice,
)
from solver.model.school import Changeover, Info, School, per_school
from solver.model.students import Cohort, Students
from solver.model.timetable import Allowance, Placement, Plan, Timetable
from solver.model.week import Bells, Day, Period, Slot, Week

__all__ = [
    "ALL",
    "ANY_ONE",
    "MUST",
    "Allowance",
    "Bells",
    "Building",
    "Change",
    "Changeover",
    "Cohort",
    "Course",
    "Day",
    "Delta",
    "Equipment",
    "Group",
    "Info",
    "InputError",
    "Lesson",
    "Level",
    "Period",
    "Placement",
    "Plan",
    "PrintSettings",
    "Problem",
    "Record",
    "Reduction",
    "Resource",
    "Room",
    "RuleRecord",
    "School",
    "Section",
    "Severity",
    "Slot",
    "Student",
    "Students",
    "Subject",
    "Table",
    "Tag",
    "Teacher",
    "TeacherChoice",
    "Term",
    "Timetable",
    "Week",
    "per_school",
]
