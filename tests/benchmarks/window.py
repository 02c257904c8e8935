"""How quick the window is: `python -m tests.benchmarks.window`.

It uses the screen where there is one, and otherwise paints off screen. Times are by the clock.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.window.launch import start
from solver.model import Plan, Slot
from solver.search.fill import fill
from solver.search.job import Request
from storage import formats
from tests.benchmarks.fet import schools

USUAL, LARGEST = 1500, 5433
"""Lessons."""

LAUNCH = """
import os, sys
from app.cli import main
from app.grid.grid_view import GridView
paint = GridView.paintEvent
def paint_and_leave(view, event):
    paint(view, event)
    os._exit(0)
GridView.paintEvent = paint_and_leave
main()
"""


def example_near(lessons):
    """The FET example school whose number of lessons is nearest, as filled as a short search gets it."""

    path = min(schools().values(), key=lambda one: abs(one.read_bytes().count(b"<Activity>") - lessons))
    plan = formats.read(path).plan
    plan = Plan(plan.school, fill(plan, Request(seconds=None, steps=20_000, workers=0, first=True)).timetable)
    print(f"\n{path.name}: {len(plan.placed())} of {len(plan.school.active_lessons)} lessons placed")
    return plan


def show(name, value, target, unit="ms"):
    print(f"  {name:<46}{value:8.1f} {unit:<3} {'' if value <= target else f'over the target of {target}'}")


def launch(path):
    """Milliseconds from starting the process to the first painted grid."""
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", LAUNCH, str(path)], check=True, timeout=60)
    return 1000 * (time.perf_counter() - began)


class Bench:
    """A window, and the longest that its event loop is kept from turning."""

    def __init__(self):

        self.window = start(None)
        sys.excepthook = sys.__excepthook__
        self._errors = []
        self.window.mishaps.report = self._errors.append
        self.window.resize(1366, 740)
        self._last = self._longest = 0.0
        self._pulse = QTimer(interval=2)
        self._pulse.timeout.connect(self._beat)
        self._pulse.start()

    def _beat(self):
        now = time.perf_counter()
        self._longest, self._last = max(self._longest, now - self._last), now

    def longest_block(self, action):
        """In milliseconds, from the action until all that follows from it is done."""

        window, loop = self.window, QEventLoop()
        self._last, self._longest = time.perf_counter(), 0.0
        action()
        busy = True
        while busy:
            busy = window.files.opening or window.searches.running or not window.desk.live.idle
            QTimer.singleShot(30, loop.quit)
            loop.exec()
        self._beat()
        if error := getattr(sys, "last_value", None) or next(iter(self._errors), None):
            raise error
        return 1000 * self._longest

    def mouse(self, gesture, point):
        """`gesture` is `Press`, `Move` or `Release`, and `point` is in the grid's viewport."""

        buttons = () if gesture == "Move" else (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        at = self.window.space.grid().viewport().mapTo(self.window, point)
        getattr(QTest, f"mouse{gesture}")(self.window.windowHandle(), *buttons, at)

    def pick_up(self):
        """Takes a card that is in sight, and returns where the pointer then is."""

        grid = self.window.space.grid()
        body = grid.body()
        points = (
            QPoint(x, y)
            for y in range(body.top() + 9, body.bottom(), 9)
            for x in range(body.left() + 30, body.right(), 29)
        )
        point = next(point for point in points if grid.lesson_at(point) is not None)
        self.mouse("Press", point)
        self.mouse("Move", point := point + QPoint(14, 0))
        return point


def frames(name, step, count=240):
    """Each frame is a step and all the painting that it causes, at the pace of a 60 Hz screen."""

    times = []
    for number in range(count):
        began = time.perf_counter()
        step(number)
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - began))
        time.sleep(max(0.0, began + 1 / 60 - time.perf_counter()))
    show(f"{name}, median frame", statistics.median(times), 16.7)
    show(f"{name}, 95th percentile", statistics.quantiles(times, n=20)[-1], 16.7)


def usual_school(bench, path):

    window = bench.window
    show("launch to a drawn grid, median of 3", statistics.median(launch(path) for _ in range(3)), 2000)
    bench.longest_block(lambda: window.files.open(path))
    bench.longest_block(lambda: window.space.show_tab("master"))
    grid = window.space.grid()

    def scroll(number):
        for bar in (grid.horizontalScrollBar(), grid.verticalScrollBar()):
            bar.setValue(abs((number * 14 + bar.maximum()) % (2 * bar.maximum() or 1) - bar.maximum()))

    frames("Master scrolling", scroll)
    start, body = bench.pick_up(), grid.body()
    frames(
        "Master dragging",
        lambda n: bench.mouse("Move", QPoint(body.left() + n * 9 % body.width(), start.y())),
    )
    window.space.drag.cancel()
    bench.mouse("Release", start)
    window.space.show_tab("week")


def largest_school(bench, path):

    window = bench.window

    def drop():
        bench.mouse("Move", point := window.space.grid().body().center())
        bench.mouse("Release", point)

    def fill_and_stop():

        window.commands["fill"].trigger()
        QTimer.singleShot(4000, window.searches.stop)

    def command(key):
        return key, window.commands[key].trigger

    for name, action in (
        ("open", lambda: window.files.open(path)),
        ("choose a teacher", lambda: window.desk.choose(next(iter(window.desk.school.teachers)))),
        ("choose a class", lambda: window.desk.choose(window.desk.school.classes[1].id)),
        ("pick a card up", bench.pick_up),
        ("drop it", drop),
        ("make room", lambda: window.desk.make_room(window.desk.lesson, Slot(1, 1))),
        command("undo"),
        (
            "select a double",
            lambda: window.desk.select(
                [max(window.desk.school.lessons.values(), key=lambda one: one.length).id]
            ),
        ),
        command("split"),
        command("two-weeks"),
        ("list the wishes", lambda: window.space.panels["problems"].wishes.click()),
        ("search", lambda: window.space.list.search.setText("a")),
        *map(command, ("master", "zoom-out", "select-all", "pin", "undo", "clear", "undo", "clear-unpinned")),
        ("fill, and stop after 4 s", fill_and_stop),
        *map(command, ("school-data", "rules", "week", "theme-dark")),
    ):
        show(f"longest block: {name}", bench.longest_block(action), 200)


def main():
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"

    with tempfile.TemporaryDirectory() as folder:
        os.environ["WEEKLOOM_DATA"] = folder
        bench = Bench()
        for lessons, measure in ((USUAL, usual_school), (LARGEST, largest_school)):
            path = Path(folder, f"{lessons}.weekloom")
            formats.write(example_near(lessons), path)
            measure(bench, path)
            bench.window.close_school()
        bench.window.close()


if __name__ == "__main__":
    main()
