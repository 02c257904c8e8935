"""Questions are answered in another process, which may die and must not outlive the window."""

import gc
import os
import subprocess
import sys
import threading
import weakref
from functools import partial

import pytest
from PySide6.QtCore import QCoreApplication

from app.session import pickling
from app.session.scheduler import AnalysisScheduler
from solver.model import Placement, Slot
from storage import formats
from tests.app.session import probes
from tests.schools import Sketch


@pytest.fixture
def plan():
    sketch = Sketch()
    sketch.course("7A", "Ada", [1, 1])
    return sketch.plan


def answers(qtbot, scheduler, question, stream=False):
    found = []
    (scheduler.stream if stream else scheduler.ask)("probe", question, found.append)
    qtbot.waitUntil(lambda: scheduler.idle, timeout=60_000)
    return found


def test_the_school_is_sent_once_and_plans_travel_as_changes(qtbot, plan):
    scheduler = AnalysisScheduler(plan, QCoreApplication.instance())
    ((process, school, echo),) = answers(qtbot, scheduler, probes.whereabouts)
    assert process != os.getpid() and echo is plan
    moved = plan.moved({min(plan.school.lessons): Placement(Slot(0, 1))})
    scheduler.follow(moved)
    assert answers(qtbot, scheduler, probes.whereabouts) == [(process, school, moved)]
    assert b"Ada" not in pickling.dumps(moved, plan)
    assert pickling.loads(pickling.dumps(moved, plan), plan) == moved


def test_a_worker_that_dies_is_restarted_and_no_item_is_lost_or_doubled(qtbot, plan, tmp_path):
    question = partial(probes.dies_once, str(tmp_path / "died"))
    assert answers(qtbot, AnalysisScheduler(plan, QCoreApplication.instance()), question, stream=True) == [
        1,
        2,
        3,
    ]
    assert (tmp_path / "died").exists()


@pytest.mark.parametrize(("question", "error"), [(probes.fails, KeyError), (probes.dies, RuntimeError)])
def test_a_question_that_keeps_failing_raises_and_the_next_is_answered(qtbot, plan, question, error):
    scheduler = AnalysisScheduler(plan, QCoreApplication.instance())
    with qtbot.captureExceptions() as caught:
        assert answers(qtbot, scheduler, question) == []
    assert [kind for kind, _error, _trace in caught] == [error]
    assert answers(qtbot, scheduler, probes.whereabouts)[0][2] is plan


def test_a_worker_ends_with_a_window_that_is_killed():
    code = "import os, app.session.worker as w; w.HINTS.start(); os.write(1, b'started'); os._exit(0)"
    # The worker inherits the pipe of the output, which therefore ends only when the worker has.
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60).stdout.strip()
        == b"started"
    )


@pytest.mark.parametrize("then", ["close", "open another"])
def test_a_closed_school_is_released(user, plan, tmp_path, then):
    for name in ("one", "two"):
        formats.write(plan, tmp_path / f"{name}.weekloom")
    files = user.start().window.files
    files.open(tmp_path / "one.weekloom")
    user.settle()
    user.drag(user.card(min(plan.school.lessons)), user.slot(0, 0))
    user.press("F9", *(f"Ctrl+{tab}" for tab in (2, 3, 4, 5, 6, 7, 1)))
    school = weakref.ref(user.session.school)
    gc.disable()  # The window must not wait for a collection that may never come.
    try:
        files.close_school() if then == "close" else files.open(tmp_path / "two.weekloom")
        user.qtbot.waitUntil(lambda: school() is None)
    finally:
        gc.enable()


def test_a_school_that_is_closed_during_slow_work_is_released_when_that_ends(user, plan, tmp_path):
    formats.write(plan, path := tmp_path / "one.weekloom")
    formats.write(plan, other := tmp_path / "two.weekloom")
    files = user.start().window.files
    files.open(path)
    user.settle()
    go_on, school, gone = threading.Event(), weakref.ref(user.session.school), []
    user.session.scheduler.ask("slow", lambda _analysis: go_on.wait(30), print)
    user.space.destroyed.connect(lambda: gone.append(True))
    gc.disable()
    try:
        files.open(other)
        user.qtbot.waitUntil(lambda: bool(gone))
        QCoreApplication.processEvents()
        go_on.set()
        user.qtbot.waitUntil(lambda: school() is None)
    finally:
        go_on.set()
        gc.enable()
