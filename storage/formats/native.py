"""A `.weekloom` file read or written whole. The editor keeps one open through `storage.school_file`."""

from pathlib import Path

from solver.model import Plan
from storage import database
from storage.formats import Imported, Options


def read(path: Path, options: Options) -> Imported:
    return Imported(database.load(path)[0])


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    database.create(path, plan)
    return ()
