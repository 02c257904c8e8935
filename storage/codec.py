"""Values to JSON and back, led by their type hints. Nothing in the JSON can choose a class."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import MISSING, Field, fields, is_dataclass
from datetime import date, time
from enum import Enum
from functools import cache, partial
from operator import call
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

Decoder = Callable[[Any], Any]

_PLAIN = frozenset((NoneType, str, int, float, bool))
_WHOLE = frozenset((int,))


class UnknownField(ValueError):
    """An error for JSON with a field that this version does not know."""


def encode(value: Any, *, defaults: bool = True) -> Any:
    """Plain JSON for dataclasses, enums, dates, times, bytes, tuples, frozensets and what JSON has itself.

    Without `defaults`, a field that has its default value is left out.
    """
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, str | float):  # A subclass, such as NumPy's float.
        return value
    if isinstance(value, tuple | frozenset):
        items = value if isinstance(value, tuple) else sorted(value)
        return [item if type(item) in _PLAIN else encode(item, defaults=defaults) for item in items]
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes):
        return b64encode(value).decode()
    return {
        part.name: encode(getattr(value, part.name), defaults=defaults)
        for part in fields(value)
        if defaults or getattr(value, part.name) != _default(part)
    }


def _default(part: Field[Any]) -> object:
    return part.default if part.default_factory is MISSING else part.default_factory()


def decode(hint: Any, data: Any) -> Any:
    """The value of type `hint` that `data` encodes. A field that is not given takes its default.

    Raises `ValueError` or `TypeError` for JSON of another shape.
    """
    return _decoder(hint)(data)


@cache
def _decoder(hint: Any) -> Decoder:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        (present,) = (_decoder(argument) for argument in arguments if argument is not NoneType)
        return lambda data: None if data is None else present(data)
    if origin is tuple and arguments == (int, ...):
        return _whole_numbers
    if origin is frozenset or (origin is tuple and arguments[-1] is ...):
        item = _decoder(arguments[0])
        return lambda data: origin(map(item, _expect(list, data)))
    if origin is tuple:
        return _row(tuple, arguments)
    if is_dataclass(hint):
        return _record(hint)
    if issubclass(hint, tuple):
        return _row(hint, tuple(get_type_hints(hint).values()))
    return _single(hint)


def _whole_numbers(data: Any) -> tuple[int, ...]:
    """Lists of ids are most of a large school's JSON, so they are checked in one go."""
    if type(data) is not list or not _WHOLE.issuperset(map(type, data)):
        raise TypeError(f"{data!r:.40} is not a list of whole numbers")
    return tuple(data)


def _single(hint: type) -> Decoder:
    if issubclass(hint, Enum):
        return _member(hint)
    if hint is str:
        return _text
    if issubclass(hint, date | time):
        return hint.fromisoformat
    if hint is bytes:
        return lambda data: b64decode(_expect(str, data), validate=True)
    if hint is float:
        return lambda data: float(data) if type(data) is int else _expect(float, data)
    if hint in (int, bool):
        return partial(_expect, hint)
    raise NotImplementedError(f"{hint} has no JSON form")


def _text(data: Any) -> Any:
    # JSON can spell half a character, which no file or screen takes.
    return data if type(data) is str and data.isascii() else _expect(str, data).encode().decode()


def _member(kind: type[Enum]) -> Decoder:
    members = {member.value: member for member in kind}

    def decoded(data: Any) -> Enum:
        if not isinstance(data, str):
            return kind(data)
        if data not in members:
            raise UnknownField(data)
        return members[data]

    return decoded


def _row(kind: Any, hints: tuple[Any, ...]) -> Decoder:
    """For a tuple or a named tuple. A year of cover has some ten thousand, so it makes few calls."""
    items, new = [_decoder(hint) for hint in hints], tuple.__new__

    def decoded(data: Any) -> Any:
        if type(data) is not list or len(data) != len(items):
            raise ValueError(f"{_expect(list, data)!r:.40} does not have {len(items)} parts")
        return new(kind, map(call, items, data))

    return decoded


def _record(kind: Any) -> Decoder:
    hints = get_type_hints(kind)
    parts = {part.name: _decoder(hints[part.name]) for part in fields(kind)}

    def decoded(data: Any) -> Any:
        if not _expect(dict, data).keys() <= parts.keys():
            raise UnknownField(min(data.keys() - parts.keys()))
        return kind(**{name: parts[name](value) for name, value in data.items()})

    return decoded


def _expect(kind: type, data: Any) -> Any:
    if type(data) is not kind:
        raise TypeError(f"{data!r:.40} is not of type {kind.__name__}")
    return data
