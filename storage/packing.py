"""A plan that is no longer edited, as compressed JSON. It has the same entries as a scenario."""

import json
import zlib
from collections import defaultdict
from typing import Any

from solver.model import Plan
from solver.rules.validation import validate_plan
from storage.scenario import as_json, check_count, parts, plan_from

MOST_BYTES = 100_000_000
"""The most that a plan unpacks to."""


def pack(plan: Plan) -> bytes:
    entries = {
        part: {key: as_json(value, defaults=False) for key, value in sorted(values.items())}
        for part, values in parts(plan)
    }
    return zlib.compress(json.dumps(entries, separators=(",", ":")).encode())


def unpack(data: bytes) -> Plan:
    """The valid plan that was packed. Raises `InputError`, or `ValueError` if the data is damaged."""
    stream = zlib.decompressobj()
    try:
        text = stream.decompress(data, MOST_BYTES)
        if not stream.eof:
            raise ValueError("cut short or too large")
        found: defaultdict[str, dict[int, Any]] = defaultdict(dict)
        for part, values in json.loads(text).items():
            check_count(part, len(values))
            found[part] = dict(sorted((int(key), value) for key, value in values.items()))
        plan = plan_from(found)
    except (zlib.error, AttributeError, TypeError, LookupError, RecursionError, OverflowError) as error:
        raise ValueError(error) from error
    validate_plan(plan)
    return plan
