"""A damaged copy of a good file gives a valid school or a message, and nothing else."""

import os
import random
import re
from collections import Counter

import pytest

from solver.model import InputError
from storage.formats import write
from tests.storage.formats.exchange_samples import (
    ASC,
    GPU001,
    GPU002,
    ROWS,
    archive,
    delimited,
    load,
    members_of,
    ods,
    showcase,
    xlsx,
)

COPIES = int(os.environ.get("WEEKLOOM_FUZZ_COPIES", "50"))
ODD = [
    b"",
    b"0",
    b"-1",
    b"65",
    b"9" * 30,
    b"1e9",
    b"nan",
    b'"',
    b"+",
    b"\\",
    b"\0",
    b"\xff",
    b"\n",
    "²".encode(),
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        words = [found.span() for found in re.finditer(rb"(?<=[\",;>])[\w.+]+", data)] or [(0, 0)]
        start, end = rng.choice(words)
        at = rng.randrange(len(data) + 1)
        data = rng.choice(
            [
                data[:start] + rng.choice(ODD) + data[end:],
                data[:start] + rng.choice(ODD) + data[end:],
                data[:start] + data[slice(*rng.choice(words))] + data[end:],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                data[:at] + data[at + rng.randrange(40) :],
                data[:at],
            ]
        )
    return data


def damaged_inside(data, rng):
    members = members_of(data)
    name = rng.choice(sorted(members))
    return archive(members | {name: damaged(members[name], rng)})


def flat(folder):
    write(showcase().plan, folder / "good.csv")
    return (folder / "good.csv").read_bytes()


GOOD = {
    "plain.csv": lambda _folder: delimited(ROWS).encode("cp1252"),
    "crossed.csv": lambda _folder: b"Class;Maths;Art\n7A;2+1 Byron;1\n7B;4;2 (Kahlo)\n",
    "flat.csv": flat,
    "book.xlsx": lambda _folder: xlsx("A2:A3", Sheet=ROWS),
    "book.ods": lambda _folder: ods(ROWS),
    "asc.xml": lambda _folder: ASC.encode("cp1250"),
    "GPU001.txt": lambda _folder: GPU001.encode(),
    "GPU002.txt": lambda _folder: GPU002.encode(),
}


@pytest.mark.parametrize("name", GOOD)
def test_damaged_copies(tmp_path, name):
    good, rng, outcomes = GOOD[name](tmp_path), random.Random(name), Counter()
    for _ in range(COPIES):
        damage = damaged_inside if name.startswith("book") and rng.random() < 0.7 else damaged
        try:
            load(tmp_path, damage(good, rng), name)
            outcomes["read"] += 1
        except InputError as error:
            assert name in str(error)
            outcomes["refused"] += 1
    assert outcomes.keys() == {"read", "refused"}
