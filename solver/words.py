"""Translation of everything a user reads, and the few phrases that all parts share."""

import gettext
from collections.abc import Iterable
from io import BytesIO

_catalogue: gettext.NullTranslations = gettext.NullTranslations()
_compiled = b""


def use_catalogue(compiled: bytes) -> None:
    """Translate all later text with a catalogue in gettext's binary form, or with none if it is empty."""
    global _catalogue, _compiled
    _catalogue = gettext.GNUTranslations(BytesIO(compiled)) if compiled else gettext.NullTranslations()
    _compiled = compiled


def catalogue_in_use() -> bytes:
    """For handing on to another process."""
    return _compiled


def _(text: str) -> str:
    """`text` in the user's language. Fill in names afterwards, with `format`."""
    found = _catalogue.gettext(text)
    # Early releases of Python 3.11 miss a text that is also the singular of a phrase with a plural.
    return _catalogue.ngettext(text, text, 1) if _compiled and found is text else found


def ngettext(one: str, many: str, count: int) -> str:
    """The form of a phrase that suits `count`, in the user's language."""
    return _catalogue.ngettext(one, many, count)


def N_(text: str) -> str:
    """Mark `text` for translation where it is declared. Pass it through `_` where it is shown."""
    return text


def listed(names: Iterable[str], most: int = 4) -> str:
    """`A, B and C`; beyond `most` names, `A, B, C and 5 more`."""
    return _joined(_("{first} and {last}"), names, most)


def _joined(ending: str, names: Iterable[str], most: int) -> str:
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [_("{count} more").format(count=len(items) - most + 1)]
    if len(items) < 2:
        return "".join(items)
    return ending.format(first=", ".join(items[:-1]), last=items[-1])


def amount(count: float) -> str:
    """A number that may be an average: `2`, `0.5`, `1.33`."""
    return f"{round(count, 2) + 0:.2f}".rstrip("0").rstrip(".")


def signed(count: float) -> str:
    """An `amount` above or below what it should be: `+2`, `−0.5`, `0`."""
    text = amount(abs(count))
    return text if text == "0" else f"+{text}" if count > 0 else f"−{text}"


def periods(count: float) -> str:
    """`1 period`, `2 periods`, `1.5 periods`."""
    form = int(count) if count == int(count) else 2
    return ngettext("{count} period", "{count} periods", form).format(count=amount(count))


def days(count: int) -> str:
    """`1 day`, `2 days`."""
    return ngettext("{count} day", "{count} days", count).format(count=count)


def lessons(count: int) -> str:
    """`1 lesson`, `2 lessons`."""
    return ngettext("{count} lesson", "{count} lessons", count).format(count=count)


def either(names: Iterable[str], most: int = 4) -> str:
    """`A, B or C`, shortened as in `listed`."""
    return _joined(_("{first} or {last}"), names, most)
