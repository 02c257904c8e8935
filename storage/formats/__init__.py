"""Every format that Weekloom reads or writes, behind `read` and `write`.

A format is a row of `FORMATS`. Its module is imported only when a file of that format is met.
"""

import re
import stat
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from solver.model import InputError, Plan, School
from solver.model.choices import choices_of
from solver.rules.validation import validate_plan
from solver.words import N_, _, either, ngettext
from storage import versions
from storage.disk import cannot_read, check_writable, replacing
from storage.formats.acceptance import nothing_notes, without_broken_musts
from storage.formats.builder import naming
from storage.scenario import Scenario, left_out_note, validate_scenarios

MOST_BYTES = 100_000_000
"""The largest file that is read. It bounds the unpacked size of an archive too."""

HEAD_BYTES = 8192

XHSTT = "xhstt"
"""The name of that format, and the key in `Info.origin` of a school that came from it."""


class WeekGroup(NamedTuple):
    """A name under which an Untis file gathers lessons that are not held all the time."""

    name: str
    meaning: str
    """What it was read as: see `Options.week_groups`."""
    assumed: bool
    """Whether neither its name nor the user told that."""


@dataclass(frozen=True)
class Imported:
    """What a reader made of a file."""

    plan: Plan
    left_out: tuple[str, ...] = ()
    """What the file says and the plan does not, a sentence each."""
    notes: tuple[str, ...] = ()
    """What was guessed or changed without loss, a sentence each."""
    loose: frozenset[int] = frozenset()
    """The lessons that are pinned only because the file has no other way to say where they are."""
    scenarios: tuple[Scenario, ...] = ()
    """`plan` is their original."""
    week_groups: tuple[WeekGroup, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user says about a file where the file itself does not. A reader takes those that apply."""

    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[str | None, ...] | None = None
    """The role of each column of a table, such as `teacher`, or `None` for one to pass over."""
    grid: tuple[tuple[str, str], ...] | None = None
    """What the rows, columns and parts of cells of a timetable grid are, where the guess is wrong.

    The pairs are those of `--grid`, such as `("2", "period")`, `("A", "teacher")` or `("part2", "room")`.
    Unless it is `None`, a table is read as a grid, whatever its headings.
    """
    into: Plan | None = None
    """The school that a table's rows are added to."""
    week_groups: tuple[tuple[str, str], ...] = ()
    """The name of each of some Untis week groups, and when its lessons are held.

    That is `all`, a week from `A` to `D`, the half-year `H1` or `H2`, or several of these joined by `+`.
    """
    timetable: bool = True
    """Whether an XHSTT file's solution is read. If not, nothing is taken from it."""
    instance: str | None = None
    """The id of the instance to read, where an XHSTT file has several. By default it is the first."""
    classes: str | None = None
    """Which level of a FET file holds the school's classes: `years`, `groups` or `subgroups`."""
    strict: bool = False
    """Whether a table is refused for a fault in any row. It always is when it is added to a school."""


@dataclass(frozen=True, kw_only=True)
class Format:
    """A file format: its names, its endings, and the functions that read and write it."""

    name: str
    """The stable name for programs."""
    title: str
    """What a file dialog calls it, untranslated."""
    endings: tuple[str, ...]
    """How its files' names end, in lower case, the usual one first. `""` is a name with no dot: a folder."""
    reader: str = ""
    """`module:function`, called with `(path, options)`. It gives an `Imported` or raises `InputError`."""
    writer: str = ""
    """`module:function`, called with `(plan, path)`. It gives what it left out.

    The path is in an empty folder. The writer may make it a file or a folder, and may put files beside it.
    """
    mark: str = ""
    """A regular expression that is found in the first 8 kB of such a file, and of no other."""
    called: str = ""
    """A regular expression for the names that such a file is known by, even where it is damaged."""
    guard: str = ""
    """`module:function`, called with the path to be replaced. It raises `InputError` if that is in use."""
    as_folder: str = ""
    """The name of the format that is written in its place where the path is a folder."""
    holds_choices: bool = False
    """Whether it keeps the candidates of the teachers that are left to Fill."""
    holds_rules: bool = False
    """If not, any rule that its reader gives is the reader's own making."""
    holds_scenarios: bool = False
    """If so, the writer is given them as a third argument."""
    dated: bool = False
    """Whether its writer shows cover, and each version for its own dates. If not, it takes the latest."""
    slow: bool = False
    """If so, the writer is given a `progress` as a third argument, and calls it often."""

    @property
    def is_table(self) -> bool:
        """Whether it is a spreadsheet: its columns can be chosen, and its rows added to a school."""
        return self.reader.startswith("storage.formats.grids.")


FORMATS: tuple[Format, ...] = (
    Format(
        name="weekloom",
        title=N_("Weekloom school"),
        endings=(".weekloom",),
        reader="storage.formats.native:read",
        writer="storage.formats.native:write",
        mark=r"\ASQLite format 3",
        guard="storage.database:make_way",
        holds_rules=True,
        holds_scenarios=True,
    ),
    Format(
        name="fet",
        title=N_("FET school"),
        endings=(".fet",),
        reader="storage.formats.fet.reader:read",
        writer="storage.formats.fet.writer:write",
        mark=r"<(?i:fet)\s+version\s*=",
        holds_rules=True,
    ),
    Format(
        name="csv",
        title=N_("CSV table"),
        endings=(".csv", ".tsv", ".tab"),
        reader="storage.formats.grids.read:read",
        writer="storage.formats.sheets.flat:write",
        holds_choices=True,
    ),
    Format(
        name="xlsx",
        title=N_("Excel workbook"),
        endings=(".xlsx",),
        reader="storage.formats.grids.read:read",
        writer="storage.formats.workbook:write",
        holds_choices=True,
        slow=True,
        mark=r"\APK\x03\x04",
    ),
    Format(
        name="ods",
        title=N_("OpenDocument spreadsheet"),
        endings=(".ods",),
        reader="storage.formats.grids.read:read",
    ),
    Format(
        name="text",
        title=N_("Other table"),
        endings=(".txt", ".xlsm", ".xls"),
        reader="storage.formats.grids.read:read",
    ),
    Format(
        name="asc",
        title=N_("aSc Timetables XML"),
        endings=(".xml",),
        reader="storage.formats.asc.read:read",
        writer="storage.formats.asc.write:write",
        mark=r"(?s)<timetable[\s>].*(<(periods|daysdefs)\b|\bimporttype\s*=)",
    ),
    Format(
        name="untis",
        title=N_("Untis export"),
        endings=(".txt", ".dif"),
        reader="storage.formats.untis.read:read",
        writer="storage.formats.untis.write:write",
        as_folder="untis-set",
        called=r"(?i)gpu[-_ ]?0\d\d.*\.(txt|csv|dif)$",
        mark=r'\A(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*"?\d+"? *([;,\t|])(?=.*\d)(?:(?:(?!\2).)*\2){5}',
    ),
    Format(
        name="untis-set",
        title=N_("Untis files GPU001 to GPU006"),
        endings=(),
        writer="storage.formats.untis.write:write_set",
        guard="storage.formats.untis.write:check_folder",
    ),
    Format(
        name="untis-xml",
        title=N_("Untis XML"),
        endings=(".xml",),
        reader="storage.formats.untis.xml_file:read",
        mark=r"(?s)<(\w+:)?document[\s>].*(untis\.at/|<(general|timeperiods)[\s>])",
    ),
    Format(
        name=XHSTT,
        title=N_("XHSTT instance"),
        endings=(".xml", ".xhstt", ".xml.xz"),
        reader="storage.formats.xhstt.read:read",
        writer="storage.formats.xhstt.write:write",
        mark=r"<(HighSchoolTimetableArchive\b|Instance\s+Id\s*=)",
        holds_choices=True,
        holds_rules=True,
    ),
    Format(
        name="html",
        title=N_("Web pages"),
        endings=(".html", ".htm", ""),
        writer="storage.formats.pages:write",
        dated=True,
    ),
    Format(
        name="ical",
        title=N_("iCalendar"),
        endings=(".ics",),
        writer="storage.formats.calendars:write",
        dated=True,
    ),
)
"""Where several formats share an ending and no mark decides, the first is taken."""


def read(path: Path, options: Options | None = None, format: Format | None = None) -> Imported:
    """The valid plan in a file, which is left as it is. `options` go to the format's reader."""
    try:
        format = format or format_of(path)
        if options and options.into and not format.is_table:
            text = _("{name} is a whole school. Only a spreadsheet can be added to another school.")
            raise InputError(text.format(name=path.name))
        check_size(path, path.stat().st_size)
        found: Imported = _function(format.reader)(path, options or Options())
    except OSError as error:
        raise cannot_read(path, error) from error
    except MemoryError as error:
        error.__traceback__ = None  # Frees what was read so far.
        raise InputError(_("There is not enough memory to read {name}.").format(name=path.name)) from None
    return accepted(found, path, options, format)


def accepted(
    found: Imported, path: Path, options: Options | None = None, format: Format | None = None
) -> Imported:
    """What a reader made of a file, if it is valid, with what was left out recorded in the school."""
    with naming(path):
        validate_plan(found.plan)
        validate_scenarios(found.scenarios)
        if not (format and format.name == "weekloom"):
            found = replace(found, notes=(*found.notes, *nothing_notes(found.plan.school)))
    if not (format and format.holds_rules):
        before = options.into if options and options.into else Plan()
        plan, notes = without_broken_musts(found.plan, before.school)
        found = replace(found, plan=plan, notes=(*found.notes, *notes))
    school = found.plan.school
    left_out = tuple(dict.fromkeys(school.info.left_out + tuple(found.left_out)))
    if left_out == school.info.left_out:
        return found
    school = replace(school, info=replace(school.info, left_out=left_out))
    return replace(found, plan=Plan(school, found.plan.timetable))


def write(
    plan: Plan,
    path: Path,
    format: Format | None = None,
    scenarios: Sequence[Scenario] = (),
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[str, ...]:
    """Write a plan, whole or not at all. Gives what the format could not hold, a sentence each.

    `progress` hears the share that is done. If it raises an exception, nothing is written.
    """
    format = check_target(path, format, plan.school)
    with replacing(path) as draft:
        if format.holds_scenarios:
            left_out = tuple(_function(format.writer)(plan, draft, scenarios))
        else:
            more = (progress,) if format.slow else ()
            left_out = (*_function(format.writer)(plan, draft, *more), *left_out_note(scenarios))
            left_out += () if format.dated else versions.left_out_note(plan)
            left_out += () if format.dated else _cover_left_out(plan)
            left_out += () if format.holds_choices else _choices_left_out(plan)
        progress(1.0)
    return left_out


def _cover_left_out(plan: Plan) -> tuple[str, ...]:
    return (_("Absences and cover are left out: this is the weekly timetable."),) if plan.school.cover else ()


def _choices_left_out(plan: Plan) -> tuple[str, ...]:
    wholes = {plan.school.whole_of(key) for key, course in plan.school.courses.items() if choices_of(course)}
    text = ngettext(
        "Among whom Fill chooses the teacher of {count} course. Only a teacher who is chosen is written.",
        "Among whom Fill chooses the teachers of {count} courses. Only those who are chosen are written.",
        len(wholes),
    )
    return (text.format(count=len(wholes)),) if wholes else ()


def check_target(path: Path, format: Format | None = None, school: School | None = None) -> Format:
    """The format that `path` would be written in. Raises `InputError` if it cannot be written.

    Of the formats that share an ending, a school that came from XHSTT is written in that.
    """
    writers = [known for known in FORMATS if known.writer]
    if school and XHSTT in dict(school.info.origin):
        writers.sort(key=lambda known: known.name != XHSTT)
    format = format or _by_ending(path, writers)
    if format is None:
        text = _("Weekloom cannot tell which format to write {path} in. End the name in {endings}.")
        raise InputError(text.format(path=path, endings=_endings(writers)))
    if format.as_folder and path.is_dir():
        format = _named(format.as_folder)
    check_writable(path)
    if format.guard and (path.is_file() if format.endings else path.is_dir()):
        _function(format.guard)(path)
    return format


def format_of(path: Path) -> Format:
    """The format of an existing file: by its content where that tells, or else by its ending."""
    readers = [known for known in FORMATS if known.reader]
    if path.is_dir():
        return _named("untis")  # No other format is read from a folder.
    head = _head(path)
    marked = [known for known in readers if known.mark and re.search(known.mark, head)]
    marked += [known for known in readers if known.called and re.search(known.called, path.name)]
    if not (marked or path.stat().st_size):
        raise InputError(_("{name} is empty.").format(name=path.name))
    format = _by_ending(path, marked) or next(iter(marked), None) or _by_ending(path, readers)
    if format is None:
        text = _("{name} is not a file that Weekloom reads. It reads {endings} files.")
        raise InputError(text.format(name=path.name, endings=_endings(readers)))
    return format


def check_size(path: Path, size: int) -> None:
    """Refuse a file, or what an archive unpacks to, beyond `MOST_BYTES`."""
    if size > MOST_BYTES:
        text = _("{name} holds {size} MB. Weekloom reads files of up to {most} MB.")
        raise InputError(text.format(name=path.name, size=-(-size // 10**6), most=MOST_BYTES // 10**6))


def check_ordinary(path: Path) -> None:
    """Refuse a device or a pipe, since reading one may never end."""
    mode = path.stat().st_mode
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):
        raise InputError(_("{path} is not an ordinary file. Give another name.").format(path=path))


def _head(path: Path) -> str:
    """The start of a file, with its ASCII readable whatever the encoding."""
    try:
        check_ordinary(path)
        with path.open("rb") as stream:
            head = stream.read(HEAD_BYTES)
    except OSError as error:
        raise cannot_read(path, error) from error
    return head.replace(b"\0", b"").decode("latin-1")


def _named(name: str) -> Format:
    return next(known for known in FORMATS if known.name == name)


def _by_ending(path: Path, formats: Iterable[Format]) -> Format | None:
    name = path.name.lower()
    fits = [
        (len(ending), known)
        for known in formats
        for ending in known.endings
        if (name.endswith(ending) if ending else "." not in name)
    ]
    return max(fits, key=lambda fit: fit[0])[1] if fits else None


def _endings(formats: Iterable[Format]) -> str:
    endings = dict.fromkeys(ending for known in formats for ending in known.endings if ending)
    return either(endings, most=len(endings))


def _function(address: str) -> Any:
    module, name = address.split(":")
    return getattr(import_module(module), name)
