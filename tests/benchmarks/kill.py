"""Kills a process at random moments while it edits, fills and imports, and opens its files afterwards.

The edits include sharing a course, adopting a version from a date, and absences with their cover.

python -m tests.benchmarks.kill [KILLS]
"""

import multiprocessing
import os
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

from app.document import Document
from solver.model import Plan, Timetable
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats, user_data, versions
from storage.school_file import SchoolFile
from tests import year
from tests.schools import TIME, random_placements, random_school

OURS = ("app.", "solver.", "storage.", "tests.schools", "tests.year")
ACTIVITIES = ("edit", "fill", "import")


def replace_school(document, seed):
    school = random_school(seed, rules=20, time=TIME if seed % 2 else ())
    document.edit("", Plan(school, Timetable(random_placements(seed, school))))


def place(document, seed):
    document.edit("", Plan(document.school, Timetable(random_placements(seed, document.school))))


def share(document, seed):
    document.edit("", year.with_contracts(year.with_a_share(document.plan, seed), seed))


def adopt(document, seed):
    document.branch("Trial")
    share(document, seed)
    document.adopt(document.scenario.id, year.some_day(seed))


def cover(document, seed):
    document.edit_cover("", year.other_cover(document.plan, seed))


EDITS = (replace_school, place, share, adopt, cover)


def filled(plan, rng):
    request = Request(seconds=0.01, workers=0, seed=rng.randrange(1000))
    return Plan(plan.school, fill(Plan(plan.school), request).timetable)


def work(path, other, activity, seed, pipe):
    """Sends each plan before it is tried, and its file's path once it is shown as saved."""
    rng, document = random.Random(seed), Document.open(path)
    for scenario in document.scenarios:
        document.discard(scenario.id)
    pipe.send(path)
    while True:
        if activity == "import":
            # As in the window, an import is a new school that has no name yet.
            pipe.send(plan := formats.read(other).plan)
            document.close()
            document = Document.create(plan)
        elif activity == "edit":
            edit, own_seed = rng.choice(EDITS), rng.randrange(1 << 30)
            edit(rehearsal := Document.in_memory(document.plan), own_seed)
            pipe.send(rehearsal.plan)
            edit(document, own_seed)
        else:
            pipe.send(plan := filled(document.plan, rng))
            document.edit(activity, plan)
        assert not document.save_error, document.save_error
        pipe.send(document.path)


def last_words(context, *arguments, seed):
    """All that a process sent before it was killed."""
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=work, args=(*arguments, seed, theirs))
    process.start()
    theirs.close()
    messages = [ours.recv() for _ in range(3)]
    # The second step sets the pace, so that the kills fall all over a step on any machine.
    began = time.monotonic()
    messages += [ours.recv(), ours.recv()]
    end = time.monotonic() + 2 * random.Random(seed).random() * (time.monotonic() - began)
    while (left := end - time.monotonic()) > 0:
        if ours.poll(left):
            messages.append(ours.recv())
    assert process.is_alive()
    process.kill()
    process.join()
    with closing(ours), suppress(EOFError, OSError):
        while True:
            messages.append(ours.recv())
    return messages[1:]


def reopened(path):
    with closing(SchoolFile.open(path)) as file:
        assert not file.trouble, file.trouble
        assert all(one.plan.school.lessons for one in versions.versions(file.plan))
        return file.plan


def kill_and_reopen(folder, kills):
    """Counts the kills by activity, the steps that were saved, and the kills in the middle of a write."""
    path, other = folder / "school.weekloom", folder / "other.fet"
    formats.write(Plan(random_school(1, rules=0)), other)
    formats.write(held := Plan(random_school(0)), path)
    formats.read(other)
    filled(held, random.Random(0))  # So that all is imported once, and not by each process.
    context = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
    context.set_forkserver_preload([name for name in sys.modules if name.startswith(OURS)])
    counts, drafts = Counter(), set()
    for seed in range(kills):
        activity = ACTIVITIES[seed % len(ACTIVITIES)]
        messages = last_words(context, path, other, activity, seed=seed)
        tried, saved = messages[::2], messages[1::2]
        new_drafts = set(user_data.data_folder().glob("unnamed/.*")) - drafts
        drafts |= new_drafts
        counts.update({activity: 1, "saved": len(saved)})
        counts["cut short"] += bool(new_drafts) or Path(f"{path}-journal").exists()
        if activity == "import":
            offered = {school.path for school in user_data.unnamed_schools()}
            assert offered >= set(saved), f"Kill {seed} lost an imported school"
            assert all(reopened(one) == tried[0] for one in offered), f"Kill {seed} left half a school"
            for one in offered:
                user_data.discard(one)
        allowed = [held] if activity == "import" else tried[len(saved) - 1 :]
        held = reopened(path)
        assert held in allowed, f"Kill {seed} lost an edit"
        school = held.school
        counts.update(
            versions=bool(school.info.changeovers), cover=bool(school.cover), shares=bool(school.shares)
        )
    return counts


def main():
    kills = int(sys.argv[1]) if sys.argv[1:] else 200
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WEEKLOOM_DATA"] = folder
        counts = kill_and_reopen(Path(folder), kills)
    during = ", ".join(f"{counts[activity]} during {activity}s" for activity in ACTIVITIES)
    print(f"{kills} kills: {during}. {counts['cut short']} came in the middle of a write.")
    print(f"Every file opened, and none of the {counts['saved']} steps shown as saved was lost.")
    print(
        "Of the files, {versions} held versions, {cover} cover and {shares} shared courses.".format_map(
            counts
        )
    )


if __name__ == "__main__":
    main()
