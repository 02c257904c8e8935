"""What an import or an export could not carry over, by name and count."""

from collections import Counter


class Omissions:
    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, wording: str, name: str = "", count: int = 1) -> None:
        """`wording` is a translated sentence with `{count}`, and perhaps `{name}`."""
        if count:
            self._counts[wording, name] += count

    def sentences(self) -> tuple[str, ...]:
        return tuple(text.format(name=name, count=count) for (text, name), count in self._counts.items())
