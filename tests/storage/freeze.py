"""Keeps a file of the present format, with what it holds spelt out beside it, for `test_kept_files`.

python -m tests.storage.freeze format-0002

What has been released is never written again.
"""

import json
import sqlite3
import sys
from contextlib import closing
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path
from typing import get_args, get_type_hints

from solver.model import Placement, Plan, School
from solver.rules import KINDS
from storage import formats
from storage.scenario import parts
from tests.storage.samples import scenarios, with_its_history

FOLDER = Path(__file__).parent


def spelt(value):
    """A value of the model as JSON. It owes nothing to the way in which files are written or read."""
    if isinstance(value, Plan):
        cover = value.school.cover
        held = [*parts(value), ("absences", cover.absences), ("arrangements", cover.arrangements)]
        return {name: {str(key): spelt(one) for key, one in part.items()} for name, part in held}
    if is_dataclass(value):
        found = {part.name: spelt(getattr(value, part.name)) for part in fields(value)}
        return {"class": type(value).__name__} | found
    if isinstance(value, tuple | frozenset):
        return [spelt(one) for one in (value if isinstance(value, tuple) else sorted(value))]
    if isinstance(value, Enum):
        return value.name
    return value if value is None or isinstance(value, str | int | float) else repr(value)


def stored_classes():
    """Every dataclass and enum that a plan can hold."""
    found, waiting = set(), [School, Placement, *KINDS.values()]
    while waiting:
        hint = waiting.pop()
        waiting += get_args(hint)
        if hint not in found and isinstance(hint, type) and (is_dataclass(hint) or issubclass(hint, Enum)):
            found.add(hint)
            if is_dataclass(hint):
                waiting += [get_type_hints(hint)[part.name] for part in fields(hint)]
    return sorted(found, key=lambda kind: kind.__name__)


def choices():
    """How each member of an enum is stored, since a sample has room for only some of them."""
    enums = (kind for kind in stored_classes() if issubclass(kind, Enum))
    return {f"{kind.__name__}.{member.name}": member.value for kind in enums for member in kind}


def laid_out(value, depth=0):
    """JSON with a line for each record."""
    items = list(value.values() if isinstance(value, dict) else value if isinstance(value, list) else ())
    if not items or not isinstance(value, dict) or value.get("class", "Scenario") != "Scenario":
        return json.dumps(value, ensure_ascii=False)
    lines = [f'{" " * (depth + 1)}"{key}": {laid_out(one, depth + 1)}' for key, one in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{' ' * depth}}}"


def contents(plan, kept):
    return {"original": spelt(plan), "scenarios": {str(one.id): spelt(one) for one in kept}}


def main():
    path = FOLDER / f"{sys.argv[1]}.weekloom"
    if path.exists():
        sys.exit(f"{path.name} is kept as it is. Choose a new name.")
    formats.write(with_its_history(), path, scenarios=scenarios())
    with closing(sqlite3.connect(path)) as file:
        file.executescript("PRAGMA page_size = 512; VACUUM")  # Only to make it small.
    expected = contents(with_its_history(), scenarios()) | {"choices": choices()}
    path.with_suffix(".json").write_text(laid_out(expected) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
