"""Reads Untis XML."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from xml.etree.ElementTree import Element as Node

from solver.model import Group, InputError, Plan, Room, Subject, Teacher
from solver.model.clock import Span
from solver.model.validation import check_limits
from solver.words import _, listed
from storage.formats import Imported, Options
from storage.formats.builder import naming
from storage.formats.untis.elements import person
from storage.formats.untis.school import school_from
from storage.formats.untis.source import Element, Source, amount_in, decimal_in, slot_in, teacher_in
from storage.formats.untis.terms import Dates
from storage.formats.untis.time_grids import TimeGrids
from storage.formats.untis.week_groups import check_names
from storage.formats.untis.xml_lessons import LessonReader
from storage.formats.untis.xml_nodes import Document, reference, references, short_name, text, time_of_day
from storage.formats.xml_text import XmlText

_UNUSED = ("departments", "lesson_tables", "reductions", "roomgroups")


def read(path: Path, options: Options) -> Imported:
    with naming(path):
        check_names([], options.week_groups)
        document = Document(XmlText(path.read_bytes(), options.encoding, _screen))
        source, grids = Source(text(document.root, "general/schoolname") or path.stem), _grids(document)
        _read_elements(document, source)
        pauses = LessonReader(document, grids, source).read()
        holidays = tuple(_holidays(document))
        source.left_out += document.faults.sentences()
        if tables := [tag for tag in _UNUSED if document.root.find(f"{tag}/*") is not None]:
            source.left_out.append(_("The file's tables {names}.").format(names=listed(tables, len(tables))))
        source.notes.append(
            _("Untis XML holds no rules or availability. The school was given the usual wishes.")
        )
        found = school_from(source, grids if grids.times else None)
    info = found.plan.school.info
    info = replace(info, term=replace(info.term, holidays=holidays, pause_rotation=pauses))
    return replace(found, plan=Plan(replace(found.plan.school, info=info), found.plan.timetable))


def _screen(document: str) -> None:
    check_limits(resources=document.count("<teacher ") + document.count("<room "))


def _span(start: str, end: str) -> Span | None:
    first, last = time_of_day(start), time_of_day(end)
    if first and last and last <= first and (start + end).strip("0"):
        raise InputError(_("the period does not end after it begins."))
    return (first, last) if first and last and first < last else None


def _grids(document: Document) -> TimeGrids:
    grids, nodes, bad = TimeGrids(), document.root.findall("timeperiods/timeperiod"), 0
    for node in nodes:
        try:
            slot = slot_in(text(node, "day"), text(node, "period"))
        except InputError as error:
            document.fault(node, error, _("It was left out."))
            bad += 1
        else:
            grids.times[text(node, "timegrid")][slot] = document.field(
                node, None, _span, "starttime", "endtime"
            )
    document.faults.refuse_if_mostly(bad, len(nodes))
    for node in document.root.findall("classes/class"):
        grids.classes[text(node, "timegrid")].append(short_name(node, "CL"))
    return grids


def _read_elements(document: Document, source: Source) -> None:
    def amount(node: Node, tag: str) -> int:
        return document.field(node, 0, amount_in, tag)

    found = source.elements
    for short, node in document.table("subjects/subject", "SU"):
        colour = text(node, "backcolor").lower()
        is_own = re.fullmatch("#[0-9a-f]{6}", colour) and colour != "#ffffff"
        found[Subject, short] = Element(text(node, "longname"), {"colour": colour if is_own else ""})
    for short, node in document.table("rooms/room", "RM"):
        found[Room, short] = Element(text(node, "longname"), {"capacity": amount(node, "capacity") or None})
    for short, node in document.table("teachers/teacher", "TR"):
        name = person(text(node, "forename"), text(node, "surname")) or text(node, "longname")
        contract = document.field(node, 0.0, decimal_in, "weektarget") or None
        fields, home = {"contract": contract}, reference(node, "teacher_room", "RM")
        taught = (short_name(one, "SU", "subject") for one in node.iter("teacher_qualification"))
        if teacher_in(short):
            subjects = tuple(key for key in taught if (Subject, key) in found)
            found[Teacher, short] = Element(name, fields, home, subjects=subjects)
    for short, node in document.table("classes/class", "CL"):
        size = amount(node, "studentsmale") + amount(node, "studentsfemale")
        home, teachers = reference(node, "class_room", "RM"), references(node, "class_teacher", "TR")
        found[Group, short] = Element(text(node, "longname"), {"size": size}, home, teachers)


def _holidays(document: Document) -> Iterator[Dates]:
    for node in document.root.findall("holidays/holiday"):
        first, last = document.dates(node, "starttime", "endtime")
        if first != date.min:
            yield first, first if last == date.max else last
