"""Random edits, versions, cover, undo, redo and reopening, against a plain list of plans."""

import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as some
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from app.document import Document
from solver.editing import change_week, delete, set_pattern
from solver.model import Plan, Slot, Table, Teacher, Timetable, Week
from storage import database, versions
from tests import year
from tests.schools import random_placements, random_school

SEEDS = some.integers(0, 999)


def pick(records, seed):
    return list(records.values())[seed % len(records)]


def taught(plan):
    return plan.timetable, plan.school.week, [plan.school.records(table) for table in Table]


class History(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        school = random_school(0)
        self.plans, self.at = [Plan(school, Timetable(random_placements(0, school)))], 0
        self.document = Document.create(self.plan)

    @property
    def plan(self):
        return self.plans[self.at]

    def edit(self, plan):
        self.document.edit("Edit", plan)
        self.expect(plan.with_cover(self.plan.school.cover))

    def expect(self, plan):
        if plan != self.plan:
            self.plans[self.at + 1 :] = [plan]
            self.at += 1

    @rule(seed=SEEDS)
    def place(self, seed):
        self.edit(Plan(self.plan.school, Timetable(random_placements(seed, self.plan.school))))

    @rule(seed=SEEDS)
    def import_another_school(self, seed):
        self.edit(Plan(random_school(seed, rules=12)))

    @rule(note=some.text(max_size=8))
    def add_teacher(self, note):
        school = self.plan.school
        new = Teacher(
            id=school.next_id, name=f"T{school.next_id}", note=note, avoided=frozenset({Slot(0, 1)})
        )
        self.edit(Plan(replace(school.put([new]), info=replace(school.info, name=note)), self.plan.timetable))

    @rule(note=some.text(max_size=8), tagged=some.booleans())
    def change_all_courses(self, note, tagged):
        school = self.plan.school
        tags = tuple(school.tags) if tagged else ()
        courses = [replace(course, note=note, tags=tags) for course in school.courses.values()]
        self.edit(Plan(school.put(courses), self.plan.timetable))

    @rule(table=some.sampled_from(Table), seed=SEEDS)
    def delete_record(self, table, seed):
        if records := self.plan.school.records(table):
            self.edit(delete(self.plan, [pick(records, seed)]).plan)

    @rule(seed=SEEDS, pattern=some.lists(some.integers(1, 2), min_size=1, max_size=3))
    def change_pattern(self, seed, pattern):
        if courses := self.plan.school.courses:
            self.edit(set_pattern(self.plan, pick(courses, seed).id, pattern).plan)

    @rule(days=some.integers(2, 5), periods=some.integers(3, 6))
    def resize_week(self, days, periods):
        self.edit(change_week(self.plan, Week.plain(days, periods)).plan)

    @rule(seed=SEEDS)
    def share_a_course(self, seed):
        self.edit(year.with_a_share(self.plan, seed))

    @rule(seed=SEEDS)
    def change_contracts(self, seed):
        self.edit(year.with_contracts(self.plan, seed))

    @rule(seed=SEEDS)
    def change_cover(self, seed):
        cover = year.other_cover(self.plan, seed)
        self.document.edit_cover("Cover", cover)
        self.expect(self.plan.with_cover(cover))

    @rule(seed=SEEDS)
    def adopt_from_a_date(self, seed):
        document, before, day = self.document, self.plan, year.some_day(seed)
        document.branch(document.free_name("Trial"))
        timetable = Timetable(random_placements(seed, document.school))
        document.edit("Edit", new := year.with_a_share(Plan(document.school, timetable), seed))
        document.adopt(document.scenario.id, day)
        after, eve = document.plan, day - timedelta(1)
        assert taught(versions.in_force(after, day)) == taught(new)
        assert taught(versions.in_force(after, eve)) == taught(versions.in_force(before, eve))
        assert after.school.cover == before.school.cover
        # Adopting is a step to undo even where it changes nothing, since it ends the scenario.
        self.plans[self.at + 1 :] = [after]
        self.at += 1

    @precondition(lambda self: self.plan.school.info.changeovers)
    @rule(seed=SEEDS)
    def remove_a_version(self, seed):
        self.edit(versions.removed(self.plan, seed % len(versions.versions(self.plan))))

    @rule()
    def undo(self):
        self.document.undo_stack.undo()
        self.at = max(self.at - 1, 0)

    @rule()
    def redo(self):
        self.document.undo_stack.redo()
        self.at = min(self.at + 1, len(self.plans) - 1)

    @rule(name=some.sampled_from("ab"))
    def save_as(self, name):
        self.document.save_as(Path(self.folder.name, f"{name}.weekloom"))

    @rule()
    def reopen(self):
        path = self.document.path
        self.document.close()
        self.document = Document.open(path)
        self.plans, self.at = [self.plan], 0

    @invariant()
    def document_and_file_hold_the_plan(self):
        assert self.document.save_error == ""
        stored = database.load(self.document.path)
        assert self.document.plan == self.plan == stored.plan
        assert self.document.scenarios == tuple(stored.scenarios)

    def teardown(self):
        self.document.close()
        self.folder.cleanup()


def test_any_history_leaves_the_file_equal_to_the_plan(qapp):
    run_state_machine_as_test(History, settings=settings(max_examples=5, stateful_step_count=25))
