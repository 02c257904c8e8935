"""The menu of the other ways to fill."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from solver.search.methods import PUBLISHED
from solver.words import _

if TYPE_CHECKING:
    from app.window.main_window import MainWindow


def choices(window: "MainWindow") -> list[tuple[str, Callable[[], object]]]:
    """A menu sets what follows a tab in a column of its own."""
    texts = {name: (_(method.title), _(method.line)) for name, method in PUBLISHED.items()}
    texts["exact"] = _("Exact search"), _("Tries every way, and can prove that there is none")

    def start(name: str) -> None:
        window.finish_typing()
        window.searches.start(improve=False, method=name)

    return [("\t".join(text), partial(start, name)) for name, text in texts.items()]
