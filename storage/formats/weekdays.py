"""The names of the days of the week, in the languages that spreadsheets come in most."""

import unicodedata
from collections.abc import Iterable

_LANGUAGES = tuple(
    tuple(names.split())
    for names in (
        "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
        "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag",
        "Lundi Mardi Mercredi Jeudi Vendredi Samedi Dimanche",
        "Lunes Martes Miércoles Jueves Viernes Sábado Domingo",
        "Segunda-feira Terça-feira Quarta-feira Quinta-feira Sexta-feira Sábado Domingo",
        "Lunedì Martedì Mercoledì Giovedì Venerdì Sabato Domenica",
        "Maandag Dinsdag Woensdag Donderdag Vrijdag Zaterdag Zondag",
        "Poniedziałek Wtorek Środa Czwartek Piątek Sobota Niedziela",
        "Pondělí Úterý Středa Čtvrtek Pátek Sobota Neděle",
        "Luni Marți Miercuri Joi Vineri Sâmbătă Duminică",
        "Pazartesi Salı Çarşamba Perşembe Cuma Cumartesi Pazar",
        "Понедельник Вторник Среда Четверг Пятница Суббота Воскресенье",
        "Δευτέρα Τρίτη Τετάρτη Πέμπτη Παρασκευή Σάββατο Κυριακή",
        "الاثنين الثلاثاء الأربعاء الخميس الجمعة السبت الأحد",
        "שני שלישי רביעי חמישי שישי שבת ראשון",
        "星期一 星期二 星期三 星期四 星期五 星期六 星期日",
    )
)


def plain_word(text: str) -> str:
    """A heading or a day's name without case, accents, spaces and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def weekday_in(language: tuple[str, ...], name: str) -> int | None:
    """The day that a name or its beginning stands for, Monday being 0."""
    word, days = plain_word(name), [plain_word(day) for day in language]
    if word in days:
        return days.index(word)
    fits = [index for index, day in enumerate(days) if word and day.startswith(word)]
    return fits[0] if len(fits) == 1 else None


def language_of(names: Iterable[str]) -> tuple[str, ...]:
    """Monday to Sunday in the language that knows most of these names; English if none does."""
    distinct = list(dict.fromkeys(names))[:100]
    return max(_LANGUAGES, key=lambda days: sum(weekday_in(days, name) is not None for name in distinct))
