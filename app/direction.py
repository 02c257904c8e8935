"""Keeping a sentence readable when it holds names that are written from right to left.

Left alone, such a name draws the commas, numbers and names beside it into its own direction, and at the
start of a sentence it turns the whole sentence. The marks that prevent this are added only where text is
shown, so that none reaches a file or the command line.
"""

import re

from PySide6.QtGui import QGuiApplication

_LEFT_TO_RIGHT, _ISOLATE, _END = "\u200e", "\u2068", "\u2069"
_SCRIPTS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
"""Hebrew, Arabic, Syriac, Thaana, N'Ko and their presentation forms."""
_ANY = re.compile(f"[{_SCRIPTS}]")
_OTHER_LETTER = re.compile(rf"[^\W\d_{_SCRIPTS}]|→")
_WORD = rf"[\w\u200c\u200d{_SCRIPTS}]"
_OWN_WORD = rf"[\d\u200c\u200d{_SCRIPTS}]+(?!{_WORD})"
_BRACKETED = rf" ?\((?:\d+|[{_SCRIPTS}])\)"
_RUN = re.compile(
    rf"(?<!{_WORD})(?={_WORD}*[{_SCRIPTS}]){_WORD}+(?:(?:[ /\\_'\"-]+|\.(?! )){_OWN_WORD}|{_BRACKETED})*"
)
"""A name: words in these scripts, with the numbers among them, up to the punctuation of the sentence."""


def isolated(name: str) -> str:
    """A name that keeps its own direction without turning the words and numbers around it."""
    return f"{_LEFT_TO_RIGHT}{_ISOLATE}{name}{_END}" if _ANY.search(name) else name


def readable(text: str) -> str:
    """`text` with each right-to-left name isolated. A text that has no other letters is left as it is."""
    if text.isascii() or _ISOLATE in text or not (_ANY.search(text) and _OTHER_LETTER.search(text)):
        return text
    if QGuiApplication.isRightToLeft():
        return text
    lines = (_RUN.sub(rf"{_ISOLATE}\g<0>{_END}", line) for line in text.split("\n"))
    return "\n".join(_LEFT_TO_RIGHT + line if _ISOLATE in line else line for line in lines)
