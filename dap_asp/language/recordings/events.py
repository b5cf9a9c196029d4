"""The values in a recording's JSON, checked as they are read."""

from typing import Any, TypeVar

from dap_asp.language.recordings.recorded_files import base_name

T = TypeVar("T")
Event = dict[str, Any]

_KINDS: dict[type, str] = {int: "a whole number", str: "a text", list: "a list", dict: "an object"}


def typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{str(value)[:40]!r} stands where {_KINDS[kind]} belongs")
    return value


def texts(value: object) -> tuple[str, ...]:
    return tuple(typed(one, str) for one in typed(value, list))


def texts_by_name(value: object) -> dict[str, str]:
    return {name: typed(text, str) for name, text in typed(value, dict).items()}


def place_of(event: Event) -> str:
    return f"{base_name(event['at'][0])}:{typed(event['at'][1], int)}".removesuffix(":0")
