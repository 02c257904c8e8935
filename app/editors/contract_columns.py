"""The columns for contracts, their reductions and planning time."""

from dataclasses import replace

from app.editors.cells import Style
from app.editors.columns import LOAD, Column, put, tick_column
from solver.editing.contracts import (
    parse_periods,
    parse_reductions,
    periods_text,
    planning_text,
    reductions_text,
    set_planning,
)
from solver.model import School, Teacher
from solver.model.balance import balance_of
from solver.words import N_, _, amount, signed


def _has_contracts(school: School) -> bool:
    return any(one.contract is not None or one.reductions for one in school.teachers.values())


def _has_planning(school: School) -> bool:
    return any(one.planning for one in school.subjects.values())


def _has_meetings(school: School) -> bool:
    return any(one.subject is not None and not one.groups for one in school.courses.values())


def _reductions_alarm(school: School, teacher: Teacher) -> str:
    balance = balance_of(school, teacher.id)
    if teacher.reductions and balance.contract is None:
        return _("{name} has no contract to take the reductions from.").format(name=teacher.name)
    if balance.reductions > (balance.contract or 0):
        return _("The reductions of {name} are more than the contract.").format(name=teacher.name)
    return ""


def _balance_text(school: School, teacher: Teacher) -> str:
    left = balance_of(school, teacher.id).left
    return "" if left is None else signed(-left)


CONTRACT = Column(
    N_("Contract"),
    lambda school, teacher: periods_text(teacher.contract),
    lambda draft, teacher, text: put(draft, teacher, "contract", parse_periods(text)),
    N_("The periods a week that the teacher is employed to teach, such as 22 or 22.5."),
    76,
    Style.NUMBER,
)
BALANCE_COLUMNS = (
    Column(
        N_("Reductions"),
        lambda school, teacher: reductions_text(teacher),
        lambda draft, teacher, text: put(draft, teacher, "reductions", parse_reductions(text)),
        N_("Duties that take periods off the contract. Head of year: 2; Mentoring: 0.5"),
        106,
        alarm=_reductions_alarm,
        needed=_has_contracts,
    ),
    Column(
        N_("Planning"),
        lambda school, teacher: planning_text(school, teacher.id),
        set_planning,
        N_("Periods of planning time. They are placed in the week, but do not count as teaching."),
        70,
        Style.NUMBER,
        needed=lambda school: _has_contracts(school) or _has_planning(school),
    ),
    replace(LOAD, read=lambda school, teacher: amount(balance_of(school, teacher.id).teaching)),
    Column(
        N_("Balance"),
        _balance_text,
        hint=N_("The periods above (+) or below (−) the contract less its reductions."),
        width=70,
        style=Style.NUMBER,
        needed=_has_contracts,
    ),
)
PLANNING_SUBJECT = replace(
    tick_column(
        N_("Planning"),
        "planning",
        N_("Its courses without a class are planning time: they are no teaching load, and need no cover."),
    ),
    needed=lambda school: _has_planning(school) or _has_meetings(school),
)
