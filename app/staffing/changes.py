"""A dialog for each one-step change. `DIALOGS` has them by the key of their action."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from app import theme
from app.editors.week_painter import scrolling
from app.session.session import Session
from app.staffing.change_dialog import ChangeDialog, TickList, tick_box
from app.staffing.lost_slots import LostSlots
from app.staffing.share_dialog import ShareDialog
from app.staffing.suggestion_list import SuggestingDialog
from solver.editing import Edited, staff_changes
from solver.editing.edited import course_name
from solver.editing.hours import average
from solver.editing.sections import share_of
from solver.editing.staff import load_of, periods_of, qualifications, time_left
from solver.model import InputError, School, Slot
from solver.model.when import common_day
from solver.staffing.restaffing import leaving
from solver.staffing.suggestions import Need, unstaffed
from solver.words import _, amount, ngettext, periods


class _ContractBox(QDoubleSpinBox):
    """A box for the periods a week of a contract. Its least value stands for no contract."""

    def __init__(self, school: School) -> None:
        super().__init__(minimum=-1, maximum=len(school.week.days) * len(school.week.periods), value=-1)
        self.setSpecialValueText(_("Not set"))

    @property
    def contract(self) -> float | None:
        return None if self.value() < 0 else average(self.value())

    def textFromValue(self, value: float) -> str:
        return amount(value).replace(".", self.locale().decimalPoint())


def _add_slots(dialog: ChangeDialog, title: str, both_ways: bool = False) -> LostSlots:
    made = LostSlots(dialog.plan, title, both_ways)
    made.painted.connect(lambda *_stroke: dialog.refresh())
    advice = _("Click or drag to paint, and again to rub out. A heading paints its whole day.")
    dialog.form.addRow(title, scrolling(made))
    dialog.form.addRow("", theme.label(advice, "muted"))
    return made


class LeavesDialog(SuggestingDialog):
    """The dialog for a teacher who leaves, with suggestions of who takes over."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A teacher leaves"))
        self.teacher = self.chooser(_("&Who leaves"), self.school.teachers.values())
        self.form.addRow(_("Who &takes over"), self.suggestions)
        self.finish(560)

    def label(self) -> str:
        return _("{name} leaves").format(name=self.teacher.currentText())

    def refresh(self) -> None:
        super().refresh()
        leavers = [self.teacher.currentData()]
        need = Need.of_leavers(self.plan, leavers, split=True)
        load = periods(sum(vacancy.periods(self.school) for vacancy in need.vacancies))
        otherwise = _("The courses, {periods} in all, keep their places without this teacher.")
        self.look(need, partial(leaving, leavers), otherwise.format(periods=load) if need.vacancies else "")


class JoinsDialog(ChangeDialog):
    """The dialog for a teacher who joins, with their contract and subjects."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A teacher joins"))
        self.newcomer = QLineEdit()
        self.newcomer.textChanged.connect(lambda _text: self.refresh())
        self.contract = _ContractBox(self.school)
        subjects = sorted(self.school.subjects.values(), key=lambda subject: subject.name.casefold())
        self.subjects = TickList(_("Subjects"), ((subject.id, subject.name) for subject in subjects))
        self.subjects.setMaximumHeight(120)
        self.form.addRow(_("&Name"), self.newcomer)
        self.form.addRow(_("Periods a &week"), self.contract)
        self.form.addRow(_("&May teach"), self.subjects)
        self.slots = _add_slots(self, _("Unavailable"))
        self.finish(620)
        self.repairs.setChecked(False)
        # A newcomer is most likely hired for what nobody teaches.
        self.subjects.tick({vacancy.share(self.school).subject for vacancy in unstaffed(self.plan)})

    def label(self) -> str:
        return _("{name} joins").format(name=self.newcomer.text().strip() or _("A teacher"))

    def change(self) -> Edited:
        name, subjects = self.newcomer.text(), self.subjects.ticked()
        joined = staff_changes.join(self.plan, name, subjects, self.contract.contract, self.slots.slots)
        return Edited(joined.plan, (_("{name} has joined, with no courses yet.").format(name=name.strip()),))


class ReplacedDialog(ChangeDialog):
    """The dialog that gives all of a leaver's courses to one colleague or newcomer."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A teacher is replaced"))
        self.teacher = self.chooser(_("&Who leaves"), self.school.teachers.values())
        self.successor = self.chooser(_("Who &takes all the courses"), self.school.teachers.values())
        self.successor.insertItem(0, _("A newcomer, with the same hours and rules"))
        self.successor.setCurrentIndex(0)
        self.newcomer = QLineEdit()
        self.newcomer.textChanged.connect(lambda _text: self.refresh())
        self.form.addRow(_("The newcomer's &name"), self.newcomer)
        self.finish()

    def label(self) -> str:
        new = self.successor.currentText() if self.successor.currentIndex() else self.newcomer.text().strip()
        return _("{new} replaces {old}").format(new=new or _("A newcomer"), old=self.teacher.currentText())

    def refresh(self) -> None:
        super().refresh()
        self.newcomer.setEnabled(not self.successor.currentIndex())

    def change(self) -> Edited:
        successor = self.successor.currentData() if self.successor.currentIndex() else self.newcomer.text()
        return staff_changes.replace_teacher(self.plan, self.teacher.currentData(), successor)


class AwayDialog(SuggestingDialog):
    """The dialog in which a teacher loses time and gets time back. If too little is left, it suggests."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A teacher's availability changes"))
        self.teacher = self.chooser(_("&Teacher"), self.school.teachers.values())
        self.slots = _add_slots(self, _("Unavailable"), both_ways=True)
        self.form.addRow(_("What to &hand over"), self.suggestions)
        self.finish(540)

    def label(self) -> str:
        lost, regained = self.slots.slots, self.slots.regained
        text = _("{name} loses {lost}")
        if regained:
            text = (
                _("{name} loses {lost} and gets {regained} back")
                if lost
                else _("{name} gets {regained} back")
            )
        return text.format(
            name=self.teacher.currentText(), lost=self._time(lost), regained=self._time(regained)
        )

    def _time(self, slots: frozenset[Slot]) -> str:
        """A day by its name, and anything else as a number of periods."""
        school, days = self.school, sorted({slot.day for slot in slots})
        rest = {slot for slot in school.week.slots() if slot.day in days} - slots - school.week.breaks
        if len({school.cycle.weekday[day] for day in days}) == 1 and not rest:
            return common_day(school, days).label
        return periods(len(slots) / len(school.cycle.weeks))

    def refresh(self) -> None:
        teacher = self.teacher.currentData()
        count = self.slots.show_resource(teacher)
        super().refresh()
        plan = staff_changes.lose_slots(self.plan, teacher, self.slots.slots).plan
        plan = staff_changes.regain_slots(plan, teacher, self.slots.regained).plan
        short = max(0, -time_left(plan.school, teacher)) if self.slots.slots else 0
        warning = _("{name} then has {periods} more than there is time for.")
        warning = warning.format(name=self.teacher.currentText(), periods=periods(short)) if short else ""
        self.notice.tell(f"{_lying_there(count)} {warning}".strip() if self.slots.slots else "")
        self.form.setRowVisible(self.suggestions, bool(short))
        self.look(Need.of_relief(plan, teacher, split=True) if short else Need(plan, []), Edited, warning)

    def change(self) -> Edited:
        if not self.slots.slots and not self.slots.regained:
            raise InputError(_("Paint the periods that are lost, or rub out those that are given back."))
        return super().change()


def _lying_there(count: int) -> str:
    return ngettext("{count} lesson lies there.", "{count} lessons lie there.", count).format(count=count)


class HoursDialog(SuggestingDialog):
    """The dialog that changes a teacher's contract, with suggestions of what to hand over."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A teacher's hours change"))
        self.teacher = self.chooser(_("&Teacher"), self.school.teachers.values())
        self.contract = _ContractBox(self.school)
        self.form.addRow(_("Periods a &week"), self.contract)
        self.form.addRow(_("What to &hand over"), self.suggestions)
        self._take_contract()
        self.finish(520)
        self.teacher.activated.connect(lambda _position: self._take_contract())
        self.contract.valueChanged.connect(lambda _value: self.refresh())

    def _take_contract(self) -> None:
        contract = self.school.teachers[self.teacher.currentData()].contract
        self.contract.setValue(-1 if contract is None else contract)

    def label(self) -> str:
        name, contract = self.teacher.currentText(), self.contract.contract
        text = _("{name} has no set hours") if contract is None else _("{name} has {periods}")
        return text.format(name=name, periods=periods(contract or 0))

    def refresh(self) -> None:
        super().refresh()
        teacher, contract = self.teacher.currentData(), self.contract.contract
        edited = staff_changes.change_hours(self.plan, teacher, contract)
        load = periods(load_of(self.school, teacher).periods)
        self.notice.tell(
            _("{name} teaches {periods} now.").format(name=self.teacher.currentText(), periods=load)
        )
        rest = partial(staff_changes.change_hours, teacher=teacher, contract=contract)
        self.look(Need.of_relief(edited.plan, teacher, split=True), rest, " ".join(edited.notes))


class SwapDialog(ChangeDialog):
    """The dialog in which two teachers swap courses."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("Two teachers swap courses"))
        self.lists = TickList(_("The teacher's courses")), TickList(_("The colleague's courses"))
        self.one = self.chooser(_("&Teacher"), self.school.teachers.values())
        self.form.addRow(_("Gives"), self.lists[0])
        self.other = self.chooser(_("&Colleague"), self.school.teachers.values())
        self.form.addRow(_("Gives"), self.lists[1])
        subjects, own = qualifications(self.school), self.one.currentData()
        nearest = max(subjects, key=lambda key: (key != own, len(subjects[key] & subjects[own])))
        self.other.setCurrentIndex(self.other.findData(nearest))
        self.finish(520)

    def label(self) -> str:
        return _("{one} swaps with {other}").format(
            one=self.one.currentText(), other=self.other.currentText()
        )

    def refresh(self) -> None:
        super().refresh()
        school, pair = self.school, (self.one.currentData(), self.other.currentData())
        for ticks, giver, taker in zip(self.lists, pair, reversed(pair), strict=True):
            ticks.show_entries(
                (course.id, f"{course_name(school, course)}, {periods(periods_of(school, course.id))}")
                for course in (share_of(one, giver) for one in staff_changes.to_swap(school, giver, taker))
            )

    def change(self) -> Edited:
        courses = [key for ticks in self.lists for key in ticks.ticked()]
        edited = staff_changes.swap(self.plan, self.one.currentData(), self.other.currentData(), courses)
        if not courses:
            raise InputError(_("Tick the courses that change hands."))
        return edited


class RoomClosesDialog(ChangeDialog):
    """The dialog that closes a room, all week or in some slots."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("A room closes"))
        rooms = self.school.rooms.values()
        self.room = self.chooser(_("R&oom"), rooms)
        self.all_week = tick_box(_("All &week"), checked=True)
        self.all_week.toggled.connect(lambda _on: self.refresh())
        self.form.addRow("", self.all_week)
        self.slots = _add_slots(self, _("Closed"))
        self.instead = TickList(_("Rooms that may be used instead"), ((room.id, room.name) for room in rooms))
        self.instead.setMaximumHeight(120)
        self.form.addRow(_("&Use instead"), self.instead)
        self.finish(620)

    def label(self) -> str:
        return _("{name} closes").format(name=self.room.currentText())

    def refresh(self) -> None:
        super().refresh()
        all_week = self.all_week.isChecked()
        self.slots.setEnabled(not all_week)
        room = self.room.currentData()
        painted = self.slots.show_resource(room)
        self.notice.tell(_lying_there(len(self.plan.lessons_of(room)) if all_week else painted))

    def change(self) -> Edited:
        slots = None if self.all_week.isChecked() else self.slots.slots
        return staff_changes.close_room(self.plan, self.room.currentData(), slots, self.instead.ticked())


class SuggestDialog(SuggestingDialog):
    """The dialog that suggests teachers for the courses that have none."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, _("Teachers for the courses that have none"))
        self.form.addRow(_("Who &takes them"), self.suggestions)
        self.finish(520)

    def label(self) -> str:
        return _("Staff the open courses")

    def refresh(self) -> None:
        super().refresh()
        self.look(Need(self.plan, unstaffed(self.plan), split=True), Edited)


DIALOGS: dict[str, Callable[[QWidget, Session], ChangeDialog]] = {
    "leaves": LeavesDialog,
    "joins": JoinsDialog,
    "replaced": ReplacedDialog,
    "away": AwayDialog,
    "hours": HoursDialog,
    "swap": SwapDialog,
    "share": ShareDialog,
    "room-closes": RoomClosesDialog,
    "suggest": SuggestDialog,
}
