"""Where an application's texts and calls come from."""

from __future__ import annotations

import os
import re
import sys
import sysconfig
from typing import Any

import clingo

_INCLUDE = re.compile(r'''^[^%\n]*?#include\s*"((?:[^"\\]|\\.)*)"''', re.MULTILINE)
_NOT_CALLERS = (os.path.dirname(__file__), os.path.dirname(clingo.__file__), sysconfig.get_path("stdlib"))
_PACKAGES = ("site-packages", "dist-packages")
_LARGEST = 1 << 22  # bytes of a file that is searched for rules


def read(path: str) -> str:
    with open(path, encoding="utf-8-sig", errors="replace") as stream:
        return stream.read()


def with_includes(text: str, folder: str, found: dict[str, str]) -> dict[str, str]:
    """Adds the files that the text includes. They are copied now, as an application may overwrite them."""
    library = [one for one in os.environ.get("CLINGOPATH", "").split(os.pathsep) if one]
    for name in _INCLUDE.findall(text):
        paths = (os.path.abspath(os.path.join(one, re.sub(r"\\(.)", r"\1", name))) for one in (".", folder, *library))
        path = next(filter(os.path.isfile, paths), None)
        if path and path not in found:
            found[path] = read(path)
            with_includes(found[path], os.path.dirname(path), found)
    return found


def _is_library(path: str) -> bool:
    return path.startswith(_NOT_CALLERS) or any(name in path for name in _PACKAGES)


def _callers() -> list[tuple[str, int]]:
    """The innermost first, and the application's own before those of libraries."""
    frames, frame = [], sys._getframe().f_back
    while frame:
        if os.path.isfile(path := frame.f_code.co_filename) and not path.startswith(_NOT_CALLERS[:2]):
            frames.append((os.path.abspath(path), frame.f_lineno))
        frame = frame.f_back
    return sorted(frames, key=lambda one: _is_library(one[0]))


class Origins:
    def __init__(self) -> None:
        self._opened: dict[str, None] = {}
        self._texts: dict[str, str] = {}
        sys.addaudithook(self._audit)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], (str, os.PathLike)) and arguments[1] in ("r", "rb", "rt"):
            self._opened[os.path.abspath(arguments[0])] = None

    def caller(self) -> list[Any]:
        return list(next(iter(_callers()), ("main", 0)))

    def find(self, text: str) -> dict[str, Any] | None:
        """The place in a file that has the text, but for its indentation."""
        if not (lines := [line.strip() for line in text.strip().splitlines()]):
            return None
        modules = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values()))
        data = [path for path in list(self._opened) if not path.endswith((".py", ".pyc"))]
        callers = _callers()
        paths = [*(path for path, _ in callers), *data, *(path for path in modules if path and not _is_library(path))]
        for path in dict.fromkeys(paths):
            whole = self._text_of(path)
            if lines[0] not in whole or lines[-1] not in whole:
                continue
            pattern = r"[ \t]*\n[ \t]*".join(map(re.escape, lines))
            if path.endswith(".py"):  # a whole string, and not the end of a longer one
                pattern = rf"""(?<=["'])(?:\\\n)?\s*({pattern})(?=\s*(?:\\n)*["'])"""
            if matches := list(
                re.finditer(pattern if path.endswith(".py") else rf"(?:^|\n)\s*({pattern})(?=\s|$)", whole)
            ):
                near = next((line for one, line in callers if one == path), 1)
                found = min(matches, key=lambda one: abs(whole.count("\n", 0, one.start(1)) + 1 - near))
                start = found.start(1)
                line, column = whole.count("\n", 0, start) + 1, start - whole.rfind("\n", 0, start)
                return {"path": path, "line": line, "column": column, "text": found[1]}
        return None

    def _text_of(self, path: str) -> str:
        if path not in self._texts or not path.endswith(".py"):
            is_small = os.path.isfile(path) and os.path.getsize(path) <= _LARGEST
            self._texts[path] = read(path) if is_small and os.access(path, os.R_OK) else ""
        return self._texts[path]
