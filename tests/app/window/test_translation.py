import re

import pytest
from babel.messages.pofile import read_po, write_po
from PySide6.QtCore import QLocale
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit, QWidget

from app import translation
from app.window.launch import translate
from app.window.workspace import TABS
from solver.processes import started
from solver.words import _, lessons, use_catalogue
from tests.app.window.speaker import say_fill
from tests.schools import Sketch

LANGUAGE = "nv"
"""Qt has no catalogue of its own for it, which would outlast the test."""


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(translation, "FOLDER", tmp_path)
    yield tmp_path
    use_catalogue(b"")


def pseudo_translate(path):
    with path.open("rb") as stream:
        catalogue = read_po(stream)
    for message in filter(lambda one: one.id, catalogue):
        message.string = (
            tuple(f"«{one}»" for one in message.id) if message.pluralizable else f"«{message.id}»"
        )
    with path.open("wb") as stream:
        write_po(stream, catalogue)


def texts(window):
    for widget in window.findChildren(QWidget):
        if not widget.objectName().startswith(("qt_", "Scroll")):  # Qt translates its own.
            yield from (widget.toolTip(), widget.accessibleName())
            yield widget.text() if isinstance(widget, QLabel | QAbstractButton) else ""
            yield widget.placeholderText() if isinstance(widget, QLineEdit) else ""
    yield from (action.text() for action in window.findChildren(QAction))


def test_a_pseudo_translation_reaches_every_tab(user):
    pseudo_translate(translation.update(LANGUAGE))
    translate(QLocale(LANGUAGE))
    sketch = Sketch()
    for subject in ("1", "2"):
        sketch.place(*sketch.course("7", "8", subject=subject), 0, 0)
    window = user.start(sketch.plan).window
    for tab in TABS:
        user.space.show_tab(tab.key)
        user.settle()
    shown = {re.sub("<.*?>", "", text) for text in texts(window)}
    assert "«&File»" in shown
    english = {text for text in shown if "«" not in text and re.search("[a-z]{3}", text)}
    assert english <= {"Weekloom", "Riverside School", "Craigmore High School"}
    assert user.space.panels["problems"].list.rows.rows[0].text.startswith("«")


def catalogue(path, entries):
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    path.write_text(header + entries, encoding="utf-8")
    return path


def test_the_first_language_with_a_catalogue_wins_but_none_after_english(folder):
    german = catalogue(folder / "de.po", "")
    assert translation.find(["fr-FR", "de-AT"]) == german
    assert translation.find(["en-GB", "de"]) is None


def test_a_search_process_speaks_the_same_language(folder):
    use_catalogue(translation.compiled(catalogue(folder / "de.po", 'msgid "Fill"\nmsgstr "Füllen"\n')))
    process, line = started(say_fill)
    with line:
        assert line.recv() == "Füllen"
    process.join()


def test_a_mistyped_placeholder_stays_in_english(folder):
    entries = (
        'msgid "Fill"\nmsgstr "Füllen"\n\n'
        'msgid "{count} lesson"\nmsgid_plural "{count} lessons"\n'
        'msgstr[0] "{Zahl} Stunde"\nmsgstr[1] "{count Stunden"\n'
    )
    use_catalogue(translation.compiled(catalogue(folder / "de.po", entries)))
    assert (_("Fill"), lessons(1)) == ("Füllen", "1 lesson")
