"""The open school: its plan and scenarios, their undo stacks and its file."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import count
from operator import call
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoGroup, QUndoStack

from solver.editing.overlaps import without_lapsed
from solver.model import Change, InputError, Plan, School, Timetable
from solver.model.cover import Cover
from solver.model.history import with_info
from solver.rules.validation import validate_plan
from solver.words import _
from storage import formats, user_data, versions
from storage.scenario import Scenario, fingerprint

if TYPE_CHECKING:
    from storage.school_file import SchoolFile


def _files() -> type["SchoolFile"]:
    # SQLAlchemy is slow to import, and the welcome screen has no need of it.
    from storage.school_file import SchoolFile

    return SchoolFile


def _checked_change(old: Plan, new: Plan) -> Change:
    # A worker's plan may date from before the last edit of cover, which it must not take back.
    new = new.with_cover(old.school.cover)
    if change := Change.between(old, new):
        validate_plan(new, change)
        if (tidy := without_lapsed(new)) is not new:
            return Change.between(old, tidy)
    return change


class Document(QObject):
    """The open school. Every edit goes through `edit`, is saved at once and is announced by `changed`.

    An edit that the file does not take still happens. `save_error` then says why, a copy of the plan is
    kept among the unnamed schools, and each later edit tries the file again.

    `plan`, `edit` and `undo_stack` belong to the scenario that is being worked in, or else to the original.
    A switch is announced like an edit, so a view need not know of scenarios.

    While an earlier version is looked at, it is the `plan`, and cannot be edited.

    While a search holds the document, whatever would change it raises `InputError`.
    """

    changed = Signal(Change)
    cover_changed = Signal()
    """Absences or arrangements have changed. If nothing else has, `changed` is not emitted."""
    save_state_changed = Signal()
    """`path`, `named` or `save_error` has changed."""
    scenarios_changed = Signal()
    """One was made, renamed or removed, or another scenario or version is being worked in."""
    held_changed = Signal()

    def __init__(self, source: "SchoolFile | Plan", parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._file = None if isinstance(source, Plan) else source
        self._original = source if isinstance(source, Plan) else source.plan
        self._scenarios = {scenario.id: scenario for scenario in (self._file.scenarios if self._file else ())}
        self._ids = count(max(self._scenarios, default=0) + 1)
        self._active: int | None = None
        self._earlier: tuple[int, Plan] | None = None
        """The earlier version that is looked at, with its position."""
        self._stacks: dict[int | None, QUndoStack] = {}
        self._rescue: SchoolFile | None = None
        self.held = False
        self.undo_group = QUndoGroup(self)
        """Its signals follow whichever stack is in use."""
        self.undo_group.setActiveStack(self.undo_stack)
        self.save_error = self._file.trouble if self._file else ""
        """Why the file is not taking edits, or empty while it is."""
        self.backup_error = self._file.backup_trouble if self._file else ""
        """Why no backup was made on opening, if none was."""

    @classmethod
    def in_memory(cls, plan: Plan) -> "Document":
        """A document with no file."""
        return cls(plan)

    @classmethod
    def create(cls, plan: Plan) -> "Document":
        """A new or imported school, kept in the user's data folder until `save_as`."""
        return cls(_files().create(plan))

    @classmethod
    def open(cls, path: Path) -> "Document":
        """A `.weekloom` file, edited in place."""
        return cls(_files().open(path))

    @property
    def plan(self) -> Plan:
        if self._earlier:
            return self._earlier[1]
        return self._original if self._active is None else self._scenarios[self._active].plan

    @property
    def school(self) -> School:
        return self.plan.school

    @property
    def timetable(self) -> Timetable:
        return self.plan.timetable

    @property
    def original(self) -> Plan:
        return self._original

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """The scenarios, oldest first."""
        return tuple(self._scenarios[key] for key in sorted(self._scenarios))

    @property
    def scenario(self) -> Scenario | None:
        """The scenario that is being worked in, or `None` in the original."""
        return None if self._active is None else self._scenarios[self._active]

    @property
    def scenario_name(self) -> str:
        """The name of the present scenario. It is empty in the original."""
        return self.scenario.name if self.scenario else ""

    @property
    def earlier_version(self) -> versions.Version | None:
        """The version that is being looked at, unless that is the latest."""
        return versions.versions(self._original)[self._earlier[0]] if self._earlier else None

    @property
    def position(self) -> int:
        """Of the version that `plan` is, or that it was made from."""
        return (
            self._earlier[0]
            if self._earlier
            else versions.stem_of(self._original, self.plan)
            if self.scenario
            else len(self._original.school.info.changeovers)
        )

    @property
    def undo_stack(self) -> QUndoStack:
        if self._active not in self._stacks:
            self._stacks[self._active] = _History(self)
        return self._stacks[self._active]

    @property
    def path(self) -> Path | None:
        return self._file.path if self._file else None

    @property
    def named(self) -> bool:
        """Whether the user has chosen the file's name and place."""
        return self.path is not None and not user_data.is_unnamed(self.path)

    @property
    def at_risk(self) -> bool:
        """Whether closing now would lose edits, because neither the file nor a copy has taken them."""
        holders = [file for file in (self._file, self._rescue) if file]
        return bool(holders) and not any(map(self._is_in, holders))

    def hold(self, held: bool) -> None:
        """Keep the document as it is for a search, or release it."""
        self.held = held
        self.held_changed.emit()

    def refuse_if_held(self) -> None:
        if self.held:
            raise InputError(_("A search is running. Stop it to change the timetable by hand."))

    def refuse_edits(self) -> None:
        """Raise `InputError` unless `plan` can be edited now."""
        self.refuse_if_held()
        if self._earlier:
            raise InputError(_("An earlier version cannot be edited. To change it, make a scenario from it."))

    def edit(self, label: str, plan: Plan, run: Callable[[Callable[[], Change]], Change] = call) -> None:
        """Make `plan` the present one, as one undo step. Raises `InputError` if it is not well formed.

        `run` does the checking, and may do it on a thread. Allowed clashes that the edit ends go with it.
        """
        self.refuse_edits()
        before = self.plan
        change = run(partial(_checked_change, before, plan))
        if self.plan is not before:
            change = _checked_change(self.plan, plan)
        if change:
            self.undo_stack.push(_Edit(self, label, change))

    def edit_cover(self, label: str, cover: Cover) -> None:
        """Make `cover` the original's, as one undo step of the original. No other edit changes cover."""
        self.refuse_if_held()
        plan = self._original.with_cover(cover)
        if change := Change.between(self._original, plan):
            validate_plan(plan, change)
            self.switch(None)
            self.undo_stack.push(_Edit(self, label, change))

    def edit_settings(self, label: str, **values: object) -> None:
        """Change fields of `Info` that all versions share, even while an earlier one is looked at."""
        if not self._earlier:
            self.edit(label, with_info(self.plan, **values))
        elif (plan := with_info(self._original, **values)) is not self._original:
            position = self.position
            self.switch(None)
            self.edit(label, plan)
            self.look_at(position)

    def edit_and_branch(
        self,
        label: str,
        plan: Plan,
        branches: Iterable[Scenario],
        run: Callable[[Callable[[], None]], None] = call,
    ) -> None:
        """As `edit`, with new scenarios that stem from `plan`. Undo takes them away too.

        `run` writes the scenarios ahead of the edit, which is slow, and may do it on a thread.
        """
        self.refuse_edits()
        stem = self.scenario
        new = [replace(stem or one, id=next(self._ids), name=one.name, plan=one.plan) for one in branches]
        change = _checked_change(self.plan, plan)
        if new and self._file:
            with suppress(InputError):  # The edit saves again, and reports a failure.
                run(partial(self._file.save, self._original, (*self.scenarios, *new)))
        if change or new:
            self.undo_stack.push(_Edit(self, label, change, new=new))

    def free_name(self, wanted: str) -> str:
        """`wanted`, with a number added if a scenario has that name."""
        names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
        return next(name for name in names if not self._is_taken(name))

    def branch(self, name: str) -> None:
        """Carry on in a new scenario, a copy of the present plan. Raises `InputError` for a bad name."""
        self.refuse_if_held()
        plan = self.plan
        if self._earlier:
            plan = with_info(plan, used_ids=self._original.school.next_id - 1)
        stem = self.scenario or Scenario(0, "", plan, fingerprint(plan), plan.school.next_id)
        scenario = replace(stem, id=next(self._ids), name=self._checked(name))
        self._scenarios[scenario.id] = scenario
        self.retry_save()
        self.switch(scenario.id)

    def switch(self, scenario: int | None) -> None:
        """Work in the scenario with this id, or with `None` in the original."""
        if scenario != self._active or self._earlier:
            self._show(scenario, None)

    def look_at(self, position: int) -> None:
        """Show one of the original's `versions`. Raises `InputError` if it is damaged."""
        version = versions.versions(self._original)[position]
        if version.last_day is None:
            self.switch(None)
        else:
            self._show(None, (position, version.plan))

    def _show(self, scenario: int | None, earlier: tuple[int, Plan] | None) -> None:
        self.refuse_if_held()
        before, self._active, self._earlier = self.plan, scenario, earlier
        change = Change.between(before, self.plan)
        if change.beyond_cover:
            self.changed.emit(change)
        self.undo_group.setActiveStack(self.undo_stack)
        self.scenarios_changed.emit()

    def rename(self, scenario: int, name: str) -> None:
        self.refuse_if_held()
        self._scenarios[scenario] = replace(self._scenarios[scenario], name=self._checked(name, scenario))
        self.retry_save()
        self.scenarios_changed.emit()

    def discard(self, scenario: int) -> None:
        """Remove a scenario and its history. This cannot be undone, so the file is backed up first."""
        self.refuse_if_held()
        self.back_up()
        if scenario == self._active:
            self.switch(None)
        del self._scenarios[scenario]
        if (stack := self._stacks.pop(scenario, None)) is not None:
            stack.deleteLater()
        self.retry_save()
        self.scenarios_changed.emit()

    def is_overtaken(self, scenario: int, position: int = -1) -> bool:
        """Whether the original was changed after a scenario was branched. Adopting would take that back.

        `position` is that of the version which the scenario was made from.
        """
        return self._scenarios[scenario].origin != fingerprint(
            versions.versions(self._original)[position].plan
        )

    def adopt(self, scenario: int, day: date | None = None, position: int | None = None) -> None:
        """Make a scenario the original, as one undo step of the original. Undo brings the scenario back.

        With a `day` it is a new version from then on, and what was in force before is kept. Otherwise it
        replaces the version at `position`, by default the latest.
        """
        self.refuse_if_held()
        adopted, old = self._scenarios[scenario], self._original
        if day:
            new = versions.adopted(old, adopted.plan, day, adopted.name)
        else:
            latest = len(old.school.info.changeovers)
            new = versions.replaced(old, latest if position is None else position, adopted.plan)
        change = _checked_change(old, new)
        self.back_up()
        self.switch(None)
        label = _("Adopt “{name}”").format(name=adopted.name)
        self.undo_stack.push(_Edit(self, label, change, gone=[adopted]))

    def save_as(self, path: Path, run: Callable[[Callable[[], "SchoolFile"]], "SchoolFile"] = call) -> None:
        """Carry on in a file of this name. Raises `InputError`, and changes nothing, if that fails.

        `run` does the writing, and may do it on a thread. Edits that are made meanwhile are saved after it.
        """
        old = self._file
        if old and old.path.resolve() == path.resolve() and path.exists():
            old.save(self._original, self.scenarios)
        else:
            self._file = run(partial(_files().create, self._original, path, self.scenarios))
            if old:
                old.close()
                if old.path.resolve() != path.resolve():
                    user_data.discard(old.path)
        self._drop_rescue()
        self.save_error = ""
        if self._file and not self._is_in(self._file):
            self.retry_save()
        self.save_state_changed.emit()

    def retry_save(self) -> None:
        """Try the file again, as after making room on the disk. `save_error` tells how it went."""
        if self._file is None:
            return
        error = ""
        try:
            self._file.save(self._original, self.scenarios)
        except InputError as failure:
            error = str(failure)
            self._keep_rescue(self._file)
        else:
            self._drop_rescue()
        if error != self.save_error:
            self.save_error = error
            self.save_state_changed.emit()

    def back_up(self) -> bool:
        """Make a backup, and return whether it holds every edit. A failure raises nothing."""
        if self.path:
            with suppress(InputError):
                user_data.back_up(self.path)
                return not self.save_error
        return False

    def backups(self) -> list[user_data.Backup]:
        """The file's backups, newest first."""
        return user_data.backups(self.path) if self.path else []

    def restore(self, backup: user_data.Backup) -> None:
        """Take the original back to what a backup holds, as one undo step. The file is backed up first.

        The backup's scenarios come back beside the present ones, unless they are among them.
        """
        self.refuse_if_held()
        found, present = formats.read(backup.path), [scenario.plan for scenario in self.scenarios]
        missing = [replace(one, id=next(self._ids)) for one in found.scenarios if one.plan not in present]
        self.back_up()
        self.switch(None)
        if (change := Change.between(self._original, found.plan)) or missing:
            self.undo_stack.push(_Edit(self, _("Restore a backup"), change, new=missing))

    def close(self, discard: bool = False) -> None:
        """Let go of the file. What was not saved under a name is offered again, unless `discard` is set."""
        if not discard:
            self.retry_save()  # The file may have gone since the last edit.
        for file in (self._file, self._rescue):
            if file:
                file.close()
                if discard:
                    user_data.discard(file.path)
        self._file = self._rescue = None

    def _apply(self, change: Change, new: Iterable[Scenario], gone: Iterable[Scenario]) -> None:
        plan, before = change.applied(self.plan), set(self._scenarios)
        if self.scenario:
            self._scenarios[self.scenario.id] = replace(self.scenario, plan=plan)
        else:
            self._original = plan
        for scenario in gone:
            # Keep a scenario that was edited after an undo: this step does not hold that work.
            if scenario.id in before and self._scenarios[scenario.id].plan == scenario.plan:
                del self._scenarios[scenario.id]
        for scenario in new:
            self._scenarios.setdefault(scenario.id, replace(scenario, name=self.free_name(scenario.name)))
        self.retry_save()
        if change.beyond_cover:
            self.changed.emit(change)
        if change.of_cover:
            self.cover_changed.emit()
        if before != self._scenarios.keys():
            self.scenarios_changed.emit()

    def _is_taken(self, name: str, but: int | None = None) -> bool:
        names = [_("Original"), *(one.name for one in self.scenarios if one.id != but)]
        return name.casefold() in map(str.casefold, names)

    def _checked(self, name: str, own: int | None = None) -> str:
        name = " ".join(name.split())
        if not name:
            raise InputError(_("The scenario needs a name."))
        if self._is_taken(name, own):
            raise InputError(_("The name “{name}” is taken. Choose another.").format(name=name))
        return name

    def _is_in(self, file: "SchoolFile") -> bool:
        return file.holds(self._original, self.scenarios)

    def _keep_rescue(self, file: "SchoolFile") -> None:
        with suppress(InputError):  # A failure shows in `at_risk`.
            if self._rescue:
                self._rescue.save(self._original, self.scenarios)
            elif not self._is_in(file):
                self._rescue = _files().create(self._original, None, self.scenarios)

    def _drop_rescue(self) -> None:
        if self._rescue:
            self._rescue.close()
            user_data.discard(self._rescue.path)
            self._rescue = None


class _History(QUndoStack):
    """An undo stack that refuses to move while its document cannot be edited."""

    def __init__(self, document: Document) -> None:
        super().__init__(document.undo_group)
        self._document = document

    def push(self, command: QUndoCommand) -> None:
        self._document.refuse_edits()
        super().push(command)

    def undo(self) -> None:
        self._document.refuse_edits()
        super().undo()

    def redo(self) -> None:
        self._document.refuse_edits()
        super().redo()


class _Edit(QUndoCommand):
    """A change of the plan, with the scenarios that come or go in the same transaction."""

    def __init__(
        self,
        document: Document,
        label: str,
        change: Change,
        new: Iterable[Scenario] = (),
        gone: Iterable[Scenario] = (),
    ) -> None:
        super().__init__(label)
        self._document = document
        self._change, self._new, self._gone = change, tuple(new), tuple(gone)

    def redo(self) -> None:
        self._document._apply(self._change, self._new, self._gone)

    def undo(self) -> None:
        self._document._apply(self._change.reversed(), self._gone, self._new)
