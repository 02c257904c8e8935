"""Ways to tell the user something: banners, message boxes, a line under a form, and a report."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLabel, QMessageBox, QPushButton, QTextBrowser, QWidget

from app import icons, theme
from app.direction import readable
from app.widgets.parts import column, icon_button, row
from solver.words import _

Choice = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""


class Banner(QFrame):
    """A message above the views, with an icon and buttons."""

    def __init__(self, text: str, icon: str, choices: Sequence[Choice], closable: bool) -> None:
        super().__init__()
        theme.styled(self, "banner")
        self.label = theme.label(text, wrap=True)
        mark = QLabel()
        picture = icons.icon(icon, "good" if icon == "done" else "warning")
        mark.setPixmap(picture.pixmap(QSize(18, 18), self.devicePixelRatioF()))
        self.setProperty("good", icon == "done")
        self.buttons = [QPushButton(title) for title, _run in choices]
        for button, (_title, run) in zip(self.buttons, choices, strict=True):
            button.clicked.connect(lambda _checked=False, run=run: run())
        self.closer = icon_button("close", _("Close this notice"))
        self.setLayout(
            row(mark, (self.label, 1), *self.buttons, self.closer, margins=(12, 4, 8, 4), spacing=8)
        )
        self.closer.setVisible(closable)

    def add(self, text: str) -> None:
        self.label.setText(f"{self.label.text()} {readable(text)}")


class Banners(QWidget):
    """The stack of banners above the views, with at most one on each topic.

    One on a topic such as `search/more` goes together with the one on `search`.
    """

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Banner] = {}
        self._column = column(spacing=0)
        self.setLayout(self._column)

    def put(
        self, topic: str, text: str, *choices: Choice, icon: str = "warning", closable: bool = True
    ) -> None:
        self.remove(topic)
        self.shown[topic] = banner = Banner(text, icon, choices, closable)
        banner.closer.clicked.connect(lambda: self.remove(topic))
        self.add(banner)

    def add(self, bar: QWidget) -> None:
        self._column.addWidget(bar)

    def remove(self, topic: str) -> None:
        for key in [key for key in self.shown if topic in (key, key.partition("/")[0])]:
            banner = self.shown.pop(key)
            banner.hide()
            banner.deleteLater()


def box(parent: QWidget | None, text: str, details: str = "") -> QMessageBox:
    made = QMessageBox(QMessageBox.Icon.Warning, "Weekloom", "", parent=parent)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(readable(text))
    made.setDetailedText(readable(details))
    return made


def tell(parent: QWidget, text: str, *choices: Choice, details: str = "") -> QMessageBox:
    """Show a message without waiting for it to be read."""
    made = box(parent, text, details)
    made.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for title, run in choices:
        made.addButton(title, QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda _c=False, run=run: run()
        )
    made.setEscapeButton(close := made.addButton(QMessageBox.StandardButton.Close))
    if not choices:
        made.setDefaultButton(close)
    made.open()
    return made


class Notice(QFrame):
    """A line that shows a hint, until an edit has something to say. It keeps its height."""

    def __init__(self) -> None:
        super().__init__()
        self._hint = ""
        self._labels = {role: theme.label(role=role, wrap=True) for role in ("muted", "", "error")}
        for label in self._labels.values():
            label.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeading)
        self.setLayout(row(*self._labels.values()))
        self.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.tell("")

    def text(self) -> str:
        return "".join(label.text() for label in self._labels.values())

    def hint(self, text: str) -> None:
        """Set what shows while there is no news."""
        if self.text() == readable(self._hint):
            self._show("muted", text)
        self._hint = text

    def tell(self, text: str) -> None:
        self._show("" if text else "muted", text or self._hint)

    def warn(self, text: str) -> None:
        self._show("error", text)

    def _show(self, shown: str, text: str) -> None:
        for role, label in self._labels.items():
            label.setText(text if role == shown else "")
            label.setVisible(role == shown)


class ReportView(QTextBrowser):
    """Sentences under headings, or the reason why something cannot be done."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Report"))
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(10)

    def tell(self, headline: str, *lists: tuple[str, Iterable[str]]) -> None:
        parts = [f"<b>{escape(readable(headline))}</b>"]
        for heading, sentences in lists:
            if items := "".join(f"<li>{escape(readable(sentence))}</li>" for sentence in sentences):
                parts.append(f"<p style='margin:8px 0 0'>{escape(heading)}</p>" if heading else "")
                parts.append(f"<ul style='margin:4px 0 0 16px;-qt-list-indent:0'>{items}</ul>")
        self.setHtml("".join(parts))

    def refuse(self, reason: str) -> None:
        lines = escape(readable(reason)).replace("\n", "<br>")
        self.setHtml(f"<span style='color:{theme.colours().danger.name()}'>{lines}</span>")


def warn(parent: QWidget | None, title: str, text: str) -> None:
    """Show a message, and wait until it is closed."""
    made = box(parent, text)
    made.setWindowTitle(title)
    made.exec()
    made.deleteLater()
