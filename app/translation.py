"""The user's language. `python -m app.translation LANGUAGE` makes or updates the catalogue to translate."""

import argparse
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages import Catalog

_ROOT = Path(__file__).resolve().parent.parent
_PACKAGES = ("app", "resources", "solver", "storage")
FOLDER = _ROOT / "resources" / "translations"


def find(languages: Iterable[str]) -> Path | None:
    """The catalogue of the first language that has one, such as `pt_BR.po` or else `pt.po` for `pt-BR`."""
    for language in languages:
        name = language.replace("-", "_")
        general = name.partition("_")[0]
        for path in (FOLDER / f"{name}.po", FOLDER / f"{general}.po"):
            if path.is_file():
                return path
        if general == "en":
            break
    return None


def compiled(path: Path) -> bytes:
    """A catalogue in gettext's binary form. An entry whose placeholders are wrong stays in English."""
    from babel.messages.mofile import write_mo

    catalogue, out = _read(path), BytesIO()
    for message in catalogue:
        texts = [message.string or ""] if isinstance(message.string or "", str) else message.string or ()
        source = message.id if isinstance(message.id, str) else " ".join(message.id)
        if source and not all(_fits(str(text), source) for text in texts):
            message.flags.add("fuzzy")
    write_mo(out, catalogue)
    return out.getvalue()


def _fits(text: str, source: str) -> bool:
    def placeholders(text: str) -> set[tuple[str, str | None]]:
        return {(name, form) for _text, name, form, _how in Formatter().parse(text) if name is not None}

    try:
        return placeholders(text) <= placeholders(source)
    except ValueError:
        return False


def extracted() -> "Catalog":
    """Every string that the source marks with `_`, `N_` or `ngettext`."""
    from babel.messages import Catalog
    from babel.messages.extract import extract_from_dir

    catalogue = Catalog(project="Weekloom")
    for package in _PACKAGES:
        for name, line, message, _comments, _context in extract_from_dir(_ROOT / package):
            catalogue.add(message, locations=[(f"{package}/{name}", line)])
    return catalogue


def update(language: str) -> Path:
    """Write a language's catalogue with all present strings, keeping what was translated."""
    from babel.messages import Catalog
    from babel.messages.pofile import write_po

    path = FOLDER / f"{language}.po"
    catalogue = _read(path) if path.exists() else Catalog(language, project="Weekloom", fuzzy=False)
    catalogue.update(extracted())
    out = BytesIO()
    write_po(out, catalogue, width=110, include_lineno=False)
    FOLDER.mkdir(exist_ok=True)
    path.write_bytes(out.getvalue())
    return path


def _read(path: Path) -> "Catalog":
    from babel.messages.pofile import read_po

    with path.open("rb") as stream:
        return read_po(stream)


def main() -> None:
    from babel.localedata import exists

    parser = argparse.ArgumentParser("python -m app.translation", description=update.__doc__)
    parser.add_argument("language", help="a code such as de or pt_BR")
    language = parser.parse_args().language
    if not exists(language):
        parser.error(f"“{language}” is not a language code such as de or pt_BR")
    print(update(language))


if __name__ == "__main__":
    main()
