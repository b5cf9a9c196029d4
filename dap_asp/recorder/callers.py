"""The places in an application that its calls and errors come from."""

from __future__ import annotations

import os
import sys
import sysconfig
import traceback
from collections.abc import Iterable
from functools import cache
from types import FrameType
from typing import Any

import clingo

_UNSEEN = (os.path.dirname(__file__) + os.sep, os.path.dirname(clingo.__file__) + os.sep)
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep
_PACKAGES = ("site-packages", "dist-packages")


def is_library(path: str) -> bool:
    return path.startswith((*_UNSEEN, _STANDARD_LIBRARY)) or any(name in path for name in _PACKAGES)


@cache
def _file_of(name: str) -> str | None:
    return os.path.abspath(name) if os.path.isfile(name) and not name.startswith(_UNSEEN) else None


def _places(frames: Iterable[tuple[FrameType, int]]) -> list[tuple[str, int]]:
    """In their order, but the application's own before those of libraries."""
    places = []
    for frame, line in frames:
        if path := _file_of(frame.f_code.co_filename):
            places.append((path, line))
    return sorted(places, key=lambda place: is_library(place[0]))


def callers() -> list[tuple[str, int]]:
    """The innermost first."""
    return _places(traceback.walk_stack(sys._getframe()))


def caller() -> list[Any]:
    return list(next(iter(callers()), ("main", 0)))


def raiser(error: BaseException) -> list[Any]:
    places = _places(reversed(list(traceback.walk_tb(error.__traceback__))))
    return list(places[0]) if places and not is_library(places[0][0]) else caller()
