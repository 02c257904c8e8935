import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLayout

from app.document import Document
from solver.editing import new_school


@pytest.fixture
def document(qapp):
    return Document.in_memory(new_school())


@pytest.fixture
def shown():
    return []


@pytest.fixture
def show(qtbot, shown):
    def show_widget(widget):
        shown.append(widget)
        qtbot.addWidget(widget)
        # The offscreen platform warns when a window's least size changes.
        widget.layout().setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        widget.resize(1100, 600)
        with qtbot.waitActive(widget):
            widget.show()
            widget.activateWindow()
        return widget

    return show_widget


@pytest.fixture
def keys(qtbot, shown):
    """Types as a user does: each key goes to whatever has the keyboard."""
    special = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "↓": Qt.Key.Key_Down, "⌦": Qt.Key.Key_Delete}

    def type_text(text):
        window = shown[-1]
        for letter in text:
            target = window.focusWidget()
            assert target is not None
            qtbot.keyClick(target, special.get(letter, letter))
            QApplication.processEvents()

    return type_text
