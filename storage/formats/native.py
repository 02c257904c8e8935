"""A `.weekloom` file read or written whole. The editor keeps one open through `storage.school_file`."""

from collections.abc import Sequence
from pathlib import Path

from solver.model import Plan
from storage import database
from storage.formats import Imported, Options
from storage.scenario import Scenario


def read(path: Path, options: Options) -> Imported:
    found = database.load(path)
    return Imported(found.plan, notes=(found.damage,) if found.damage else (), scenarios=found.scenarios)


def write(plan: Plan, path: Path, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    database.create(path, plan, scenarios)
    return ()
