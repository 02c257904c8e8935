"""Finding FET's examples, running `fet-cl`, and having it judge a timetable.

Nothing here uses Weekloom's reader or writer, so a constraint that those lose or misread is still judged.
"""

import os
import random
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

EXAMPLES = Path(os.environ.get("FET_EXAMPLES", "/usr/share/doc/fet-data/examples"))
"""Where Debian's package `fet-data` puts them."""

CACHE = Path(tempfile.gettempdir()) / "fet-solved"

GRACE_SECONDS = 2
"""How long `fet-cl` may overrun its own limit before it is killed. On some schools it never returns."""

_TABLES = (
    "statistics xml dayshorizontal daysvertical timehorizontal timevertical subgroups groups years "
    "teachers teachersfreeperiods rooms subjects activitytags activities"
)
_START, _ROOM = "ConstraintActivityPreferredStartingTime", "ConstraintActivityPreferredRoom"


def installed() -> bool:
    return shutil.which("fet-cl") is not None


def schools(official: bool = True) -> dict[str, Path]:
    """The example schools, or the examples of FET's other modes, by their path below `EXAMPLES`."""
    found = {path.relative_to(EXAMPLES).as_posix(): path for path in sorted(EXAMPLES.rglob("*.fet"))}
    return {
        name: path for name, path in found.items() if name.split("/")[0].endswith("-official") == official
    }


@dataclass(frozen=True)
class Run:
    seconds: float
    """Of the whole process, by the clock."""
    solved: bytes | None = None
    """The school with FET's timetable locked into it, if FET completed one."""
    soft: float = 0.0
    """FET's total of soft conflicts."""
    report: str = ""
    """FET's list of soft conflicts, or why it gave no timetable."""


def run(school: Path | bytes, seconds: int, seed: int | None = None, cpu_seconds: float = 0) -> Run:
    """Have FET make a timetable. It writes no tables, so that its time is spent on the search.

    `cpu_seconds` ends it after that much processor time, where FET's least limit of 1 s is too long.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "school.fet").write_bytes(school if isinstance(school, bytes) else school.read_bytes())
        command = ["fet-cl", "--inputfile=school.fet", "--outputdir=.", f"--timelimitseconds={seconds}"]
        command += ["--language=en_US", *(f"--writetimetables{table}=false" for table in _TABLES.split())]
        if seed is not None:
            command += [f"--randomseeds{part}={seed + 1}" for part in (10, 11, 12, 20, 21, 22)]
        # The timer outlives the start of the new program, and its signal ends it.
        limit = partial(signal.setitimer, signal.ITIMER_PROF, cpu_seconds) if cpu_seconds else None
        began = time.perf_counter()
        try:
            ended = subprocess.run(
                command, cwd=folder, capture_output=True, timeout=seconds + GRACE_SECONDS, preexec_fn=limit
            )
        except subprocess.TimeoutExpired:
            return Run(time.perf_counter() - began, report="killed after its time limit")
        took, said = time.perf_counter() - began, ended.stdout.decode(errors="replace")
        results = folder / "timetables" / "school"
        if ended.returncode or not re.search("(Simulation|Generation) successful", said):
            return Run(took, report=" ".join(said.split())[-400:])
        report = (results / "school_soft_conflicts.txt").read_text(encoding="utf-8", errors="replace")
        total = report.split("Total soft conflicts:")[1].split()[0].replace(",", "")
        return Run(took, (results / "school_data_and_timetable.fet").read_bytes(), float(total), report)


def solved(name: str, seconds: int = 30) -> Path | None:
    """FET's own timetable of an example school, or `None` if it made none in time. Kept in `CACHE`."""
    path = _kept(name)
    failed = path.with_suffix(f".none-in-{seconds}s")
    if not path.exists() and not failed.exists():
        CACHE.mkdir(exist_ok=True)
        result = run(EXAMPLES / name, seconds)
        (failed if result.solved is None else path).write_bytes(result.solved or b"")
    return path if path.exists() else None


def keep(name: str, timetable: bytes) -> None:
    """Spare `solved` a run of FET."""
    CACHE.mkdir(exist_ok=True)
    _kept(name).write_bytes(timetable)


def _kept(name: str) -> Path:
    return CACHE / name.replace("/", "--")


@dataclass(frozen=True)
class Verdict:
    valid: bool
    """Whether every activity is placed, has any room that it must, and is accepted by FET where it is."""
    soft: float = 0.0
    """FET's total of soft conflicts, plus 1 for each wished-for room that was not given."""
    gaps: int = 0
    """Teachers' idle periods between lessons, breaks and unavailable periods aside."""
    why: str = ""
    """Why it is not valid, or else FET's list of soft conflicts."""


def judge(
    school: Path | bytes, timetable: Path | bytes, seconds: int = 10, cpu_seconds: float = 0
) -> Verdict:
    """FET's verdict on the locks in `timetable`, under the constraints of `school` in FET 6's spelling.

    FET accepts a valid timetable at once, and tries an invalid one until `seconds` are up.
    """
    root, given = _parsed(school), _parsed(timetable)
    activities = _activities(root)
    starts, rooms = _starts(given), _locks(given, _ROOM)
    if missing := activities.keys() - starts.keys():
        return Verdict(False, why=f"{len(missing)} of {len(activities)} activities are not placed")
    _lock(root, {key: starts[key] for key in activities}, {k: v for k, v in rooms.items() if k in activities})
    result = run(ElementTree.tostring(root, "utf-8"), seconds, cpu_seconds=cpu_seconds)
    if result.solved is None:
        return Verdict(False, why=result.report)
    kept = _parsed(result.solved)
    kept_starts = _starts(kept)
    if moved := [key for key in activities if kept_starts.get(key) != starts[key]]:
        return Verdict(False, why=f"FET moved activity {moved[0]}")
    added = (_locks(kept, _ROOM).keys() & activities.keys()) - rooms.keys()
    if added and (fault := _missing_room(root, activities.keys() - rooms.keys(), seconds)):
        return Verdict(False, why=fault)
    return Verdict(True, round(result.soft + len(added), 4), _gaps(root, activities, starts), result.report)


def gaps(timetable: bytes) -> int:
    """`Verdict.gaps` of a school that has a whole timetable locked into it."""
    root = _parsed(timetable)
    return _gaps(root, _activities(root), _starts(root))


def partly_locked(school: Path, timetable: bytes, share: float, seed: int = 0) -> bytes:
    """The school with a random share of its activities locked where `timetable` has them, rooms too."""
    root, given = _parsed(school), _parsed(timetable)
    starts, rooms = _starts(given), _locks(given, _ROOM)
    chosen = random.Random(seed).sample(sorted(starts), round(share * len(starts)))
    _lock(root, {key: starts[key] for key in chosen}, {key: rooms[key] for key in chosen if key in rooms})
    locked: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return locked


def without_wishes(school: Path) -> bytes:
    """The school with every wish at weight 0, which keeps the parts of a wish that are musts."""
    root = _parsed(school)
    for weight in root.iterfind("*/*/Weight_Percentage"):
        if float(weight.text or 100) < 100:
            weight.text = "0"
    plain: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return plain


def _parsed(file: Path | bytes) -> Element:
    return ElementTree.fromstring(file if isinstance(file, bytes) else file.read_bytes())


def _active(element: Element) -> bool:
    return element.findtext("Active", "true") in ("true", "yes", "1")


def _activities(root: Element) -> dict[str, Element]:
    return {one.findtext("Id", ""): one for one in root.iterfind("Activities_List/*") if _active(one)}


def _must(constraint: Element) -> bool:
    return _active(constraint) and float(constraint.findtext("Weight_Percentage", "100")) == 100


def _locks(root: Element, tag: str) -> dict[str, Element]:
    return {lock.findtext("Activity_Id", ""): lock for lock in root.iterfind(f"*/{tag}") if _must(lock)}


def _starts(root: Element) -> dict[str, tuple[str, str]]:
    found = {}
    for lock in filter(_must, root.iterfind(f"*/{_START}")):
        day, hour = lock.findtext("Preferred_Day"), lock.findtext("Preferred_Hour")
        if day and hour:
            found[lock.findtext("Activity_Id", "")] = day, hour
    return found


def _lock(root: Element, starts: dict[str, tuple[str, str]], rooms: dict[str, Element]) -> None:
    """Add the locks that the school does not have already."""
    (times,), (spaces,) = root.findall("Time_Constraints_List"), root.findall("Space_Constraints_List")
    own_starts, own_rooms = _starts(root), _locks(root, _ROOM)
    for key, (day, hour) in starts.items():
        if own_starts.get(key) != (day, hour):
            lock = SubElement(times, _START)
            tags = (
                "Weight_Percentage",
                "Activity_Id",
                "Preferred_Day",
                "Preferred_Hour",
                "Permanently_Locked",
            )
            for tag, text in zip(tags, ("100", key, day, hour, "false"), strict=True):
                SubElement(lock, tag).text = text
    for key, lock in rooms.items():
        own = own_rooms.get(key)
        if own is None or own.findtext("Room") != lock.findtext("Room"):
            spaces.append(lock)
        elif own.find("Real_Room") is None:
            own[:] = lock


def _missing_room(root: Element, roomless: set[str], seconds: int) -> str:
    """A room that FET still adds once the wishes for rooms are gone is one that a must asks for."""
    for spaces in root.iterfind("Space_Constraints_List"):
        spaces[:] = list(filter(_must, spaces))
    result = run(ElementTree.tostring(root, "utf-8"), seconds)
    if result.solved is None:
        return result.report
    needed = roomless & _locks(_parsed(result.solved), _ROOM).keys()
    return f"activity {min(needed)} must have a room and has none" if needed else ""


def _gaps(root: Element, activities: dict[str, Element], starts: dict[str, tuple[str, str]]) -> int:
    hours = [name.text for name in root.iterfind("Hours_List/Hour/Name")]
    excused = {
        (constraint.findtext("Teacher"), slot.findtext("Day"), slot.findtext("Hour"))
        for tag in ("ConstraintBreakTimes", "ConstraintTeacherNotAvailableTimes")
        for constraint in filter(_active, root.iterfind(f"*/{tag}"))
        for slot in constraint
    }
    taught = defaultdict(set)
    for key, activity in activities.items():
        day, first = starts[key][0], hours.index(starts[key][1])
        for teacher in activity.iterfind("Teacher"):
            taught[teacher.text, day].update(range(first, first + int(activity.findtext("Duration", "1"))))
    return sum(
        hour not in busy and excused.isdisjoint({(teacher, day, hours[hour]), (None, day, hours[hour])})
        for (teacher, day), busy in taught.items()
        for hour in range(min(busy), max(busy))
    )
