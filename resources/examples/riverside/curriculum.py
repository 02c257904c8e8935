"""What Riverside teaches, and where. The staff is in `staff.csv`."""

from datetime import time

from solver.model import Period

PERIODS = (
    Period("1", time(8, 50), time(9, 40)),
    Period("2", time(9, 45), time(10, 35), joins_next=False, pause="Break"),
    Period("3", time(10, 55), time(11, 45)),
    Period("4", time(11, 50), time(12, 40), joins_next=False, pause="Lunch"),
    Period("5", time(13, 35), time(14, 25)),
    Period("6", time(14, 30), time(15, 20)),
)
LOWER_YEARS = (7, 8, 9)
UPPER_YEARS = (10, 11)
CLASS_SIZES = {"A": 28, "B": 26, "C": 28, "D": 26}

SHORT_NAMES = {
    "English": "Eng",
    "Maths": "Ma",
    "Science": "Sci",
    "Biology": "Bio",
    "Chemistry": "Chem",
    "Physics": "Phys",
    "French": "Fr",
    "Spanish": "Sp",
    "History": "Hist",
    "Geography": "Geog",
    "PE": "PE",
    "Art": "Art",
    "Music": "Mus",
    "Drama": "Dra",
    "Design": "DT",
    "Food": "Food",
    "Computing": "Comp",
    "Business": "Bus",
    "Religion": "RE",
    "Form time": "Form",
    "Option A": "Opt A",
    "Option B": "Opt B",
    "Option C": "Opt C",
    "Staff meeting": "Meet",
}

ROOMS: dict[str, dict[tuple[str, ...], tuple[str, ...]]] = {
    "Science block": {
        ("Lab 1", "Lab 2", "Lab 3", "Lab 4", "Lab 5"): ("Science", "Biology", "Chemistry", "Physics"),
        ("IT 1", "IT 2"): ("Computing",),
        ("Workshop 1", "Workshop 2"): ("Design",),
        ("Kitchen 1", "Kitchen 2"): ("Food",),
    },
    "Main building": {
        ("Lang 1", "Lang 2"): ("Spanish",),
        ("Art 1", "Art 2"): ("Art",),
        ("Music room",): ("Music",),
        ("Studio",): ("Drama",),
        ("Sports hall", "Gym"): ("PE",),
    },
}
"""By building, the special rooms and the subjects that need one of them. Others use the class's own room."""

LOWER_SCHOOL = {
    "English": (1, 1, 1, 1),
    "Maths": (1, 1, 1, 1),
    "Science": (2, 1, 1),
    "History": (1, 1),
    "Geography": (1, 1),
    "Art": (2,),
    "Music": (1,),
    "Drama": (1,),
    "Computing": (1,),
    "Religion": (1,),
}
UPPER_SCHOOL = {
    "English": (2, 1, 1, 1),
    "Maths": (1, 1, 1, 1, 1),
    "Biology": (2,),
    "Chemistry": (2,),
    "Physics": (1, 1),
    "Computing": (1,),
    "Religion": (1,),
}
"""The pattern of each subject that a class takes as a whole."""

SPLITS = {"Language": (("French", "Spanish"), (1, 1, 1)), "Technology": (("Design", "Food"), (2,))}
"""The divisions of a lower class: the subject of each half, and the pattern that both follow."""

OPTIONS = {
    "Option A": ("History", "Geography", "French", "Art", "Computing"),
    "Option B": ("History", "Spanish", "Music", "Design", "PE"),
    "Option C": ("Geography", "Drama", "Food", "Business", "Art"),
}
"""In an option block, the whole of an upper year is taught at once, in these subjects."""
OPTION_PATTERN = (2, 1)

HEADS = ("AOk", "FHa", "KNo", "PGi", "TKo")
