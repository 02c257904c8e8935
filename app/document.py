"""The open school: its plan, its undo stack and its file."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from solver.model import Change, InputError, Plan, School, Timetable
from solver.rules.validation import validate_plan
from solver.words import _
from storage import formats, shelf

if TYPE_CHECKING:
    from storage.school_file import SchoolFile


def _files() -> type["SchoolFile"]:
    # SQLAlchemy is slow to import, and the welcome screen has no need of it.
    from storage.school_file import SchoolFile

    return SchoolFile


class Document(QObject):
    """Every edit goes through `edit`, is saved at once and is announced by `changed`.

    An edit that the file does not take still happens. `save_error` then says why, a copy of the plan is
    kept among the unnamed schools, and each later edit tries the file again.
    """

    changed = Signal(Change)
    save_state_changed = Signal()
    """`path`, `named` or `save_error` has changed."""

    def __init__(self, source: "SchoolFile | Plan", parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._file = None if isinstance(source, Plan) else source
        self._plan = source if isinstance(source, Plan) else source.plan
        self._rescue: SchoolFile | None = None
        self.undo_stack = QUndoStack(self)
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
        return self._plan

    @property
    def school(self) -> School:
        return self._plan.school

    @property
    def timetable(self) -> Timetable:
        return self._plan.timetable

    @property
    def path(self) -> Path | None:
        return self._file.path if self._file else None

    @property
    def named(self) -> bool:
        """Whether the user has chosen the file's name and place."""
        return self.path is not None and not shelf.is_unnamed(self.path)

    @property
    def at_risk(self) -> bool:
        """Whether closing now would lose edits, because neither the file nor a copy has taken them."""
        holders = [file for file in (self._file, self._rescue) if file]
        return bool(holders) and all(Change.between(file.plan, self._plan) for file in holders)

    def edit(self, label: str, plan: Plan) -> None:
        """Make `plan` the present one, as one undo step. Raises `InputError` if it is not well formed."""
        change = Change.between(self._plan, plan)
        if change:
            validate_plan(plan, change)
            self.undo_stack.push(_Edit(self, label, change))

    def save_as(self, path: Path) -> None:
        """Carry on in a file of this name. Raises `InputError`, and changes nothing, if that fails."""
        old = self._file
        if old and old.path.resolve() == path.resolve() and path.exists():
            old.save(self._plan)
        else:
            self._file = _files().create(self._plan, path)
            if old:
                old.close()
                if old.path.resolve() != path.resolve():
                    shelf.discard(old.path)
        self._drop_rescue()
        self.save_error = ""
        self.save_state_changed.emit()

    def retry_save(self) -> None:
        """Try the file again, as after making room on the disk. `save_error` tells how it went."""
        if self._file is None:
            return
        error = ""
        try:
            self._file.save(self._plan)
        except InputError as failure:
            error = str(failure)
            self._keep_rescue(self._file)
        else:
            self._drop_rescue()
        if error != self.save_error:
            self.save_error = error
            self.save_state_changed.emit()

    def backups(self) -> list[shelf.Backup]:
        """Newest first."""
        return shelf.backups(self.path) if self.path else []

    def restore(self, backup: shelf.Backup) -> None:
        """Go back to what a backup holds, as one undo step. The present state is backed up first."""
        plan = formats.read(backup.path).plan
        if self.path:
            with suppress(InputError):  # Undo brings it back as well.
                shelf.back_up(self.path)
        self.edit(_("Restore a backup"), plan)

    def close(self, discard: bool = False) -> None:
        """Let go of the file. What was not saved under a name is offered again, unless `discard` is set."""
        if self.save_error and not discard and self._file and self._file.plan is not self._plan:
            self.retry_save()
        for file in (self._file, self._rescue):
            if file:
                file.close()
                if discard:
                    shelf.discard(file.path)
        self._file = self._rescue = None

    def _apply(self, change: Change) -> None:
        self._plan = change.applied(self._plan)
        self.retry_save()
        self.changed.emit(change)

    def _keep_rescue(self, file: "SchoolFile") -> None:
        with suppress(InputError):  # `at_risk` tells.
            if self._rescue:
                self._rescue.save(self._plan)
            elif Change.between(file.plan, self._plan):
                self._rescue = _files().create(self._plan)

    def _drop_rescue(self) -> None:
        if self._rescue:
            self._rescue.close()
            shelf.discard(self._rescue.path)
            self._rescue = None


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, change: Change) -> None:
        super().__init__(label)
        self._document = document
        self._change = change

    def redo(self) -> None:
        self._document._apply(self._change)

    def undo(self) -> None:
        self._document._apply(self._change.reversed())
