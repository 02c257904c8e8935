"""No test needs a screen, touches the user's own folders or depends on chance."""

import gc
import os
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

GC_THRESHOLDS = 100_000, 10, 10
"""As on the command line: importing, reading and building schools make many objects and little garbage."""

os.environ["QT_QPA_PLATFORM"] = "offscreen"

# Qt reads these once, so they are set for the whole run.
_home = tempfile.TemporaryDirectory(prefix="weekloom-tests-")
for _name in ("CONFIG_HOME", "DATA_HOME", "STATE_HOME", "CACHE_HOME", "RUNTIME_DIR"):
    _folder = Path(_home.name, _name.lower())
    _folder.mkdir(mode=0o700)
    os.environ[f"XDG_{_name}"] = str(_folder)

settings.register_profile(
    "weekloom", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("weekloom")


def pytest_sessionstart():
    gc.set_threshold(*GC_THRESHOLDS)


@pytest.fixture(autouse=True, scope="module")
def frozen_heap():
    """Keep what earlier modules left out of later collections. Each window that closes starts a full one."""
    gc.collect()
    gc.freeze()


def pytest_runtest_setup(item):
    """The window's tests share its workers. Other tests count the processes that they leave behind."""
    if (worker := sys.modules.get("app.session.worker")) and not item.nodeid.startswith("tests/app/"):
        for one in worker.WORKERS:
            one.stop()


def pytest_unconfigure():
    _home.cleanup()


@pytest.fixture(autouse=True)
def data_folder(monkeypatch):
    """Where this test's unnamed schools and backups go."""
    with tempfile.TemporaryDirectory(dir=_home.name, ignore_cleanup_errors=True) as folder:
        monkeypatch.setenv("WEEKLOOM_DATA", folder)
        yield Path(folder)
        if jobs := sys.modules.get("app.jobs"):
            jobs.stop_all()
