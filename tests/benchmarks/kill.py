"""Kills a process at random moments while it edits, fills and imports, and opens its file afterwards.

python -m tests.benchmarks.kill [KILLS]
"""

import multiprocessing
import os
import random
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from app.document import Document
from solver.model import Plan, Timetable
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats
from storage.school_file import SchoolFile
from tests.schools import random_placements, random_school

OURS = ("app.", "solver.", "storage.", "tests.schools")


def work(path, other, seed, pipe):
    """Sends each plan before it is tried, and `None` once it is shown as saved."""
    rng, document = random.Random(seed), Document.open(path)
    pipe.send(None)
    while True:
        school, action = document.school, rng.choice(["edit", "edit", "edit", "replace", "fill", "import"])
        if action == "edit":
            plan = Plan(school, Timetable(random_placements(rng.random(), school)))
        elif action == "replace":
            plan = Plan(random_school(rng.random(), rules=20))
        elif action == "fill":
            plan = Plan(school, fill(Plan(school), Request(seconds=0.01, workers=0)).timetable)
        else:
            plan = formats.read(other).plan
        pipe.send(plan)
        document.edit(action, plan)
        assert not document.save_error, document.save_error
        pipe.send(None)


def kill_and_reopen(folder, kills):
    """Gives how many edits were saved, and how many kills came in the middle of a transaction."""
    path, other = folder / "school.weekloom", folder / "other.fet"
    formats.write(Plan(random_school(1, rules=0)), other)
    formats.write(saved := Plan(random_school(0)), path)
    context = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
    context.set_forkserver_preload([name for name in sys.modules if name.startswith(OURS)])
    edits = cut_short = 0
    for seed in range(kills):
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=work, args=(path, other, seed, theirs))
        process.start()
        theirs.close()
        messages = [ours.recv()]
        # The first edit sets the pace, so that a slow machine is not always killed before it has saved.
        began = time.monotonic()
        messages += [ours.recv(), ours.recv()]
        end = time.monotonic() + random.Random(seed).random() * (time.monotonic() - began)
        while (left := end - time.monotonic()) > 0:
            if ours.poll(left):
                messages.append(ours.recv())
        assert process.is_alive()
        process.kill()
        process.join()
        with closing(ours), suppress(EOFError, OSError):
            while True:
                messages.append(ours.recv())
        tried = [saved, *filter(None, messages)]
        edits += messages.count(None) - 1
        cut_short += Path(f"{path}-journal").exists()
        with closing(SchoolFile.open(path)) as file:
            assert not file.trouble, file.trouble
            assert file.plan in tried[-1 if messages[-1] is None else -2 :], f"Kill {seed} lost an edit"
            saved = file.plan
    return edits, cut_short


def main():
    kills = int(sys.argv[1]) if sys.argv[1:] else 200
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WEEKLOOM_DATA"] = folder
        edits, cut_short = kill_and_reopen(Path(folder), kills)
    print(f"{kills} kills, {cut_short} of them inside a transaction. The file opened each time,")
    print(f"and none of the {edits} edits shown as saved was lost.")


if __name__ == "__main__":
    main()
