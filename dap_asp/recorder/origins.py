"""Finds the place where a text of rules is written: a string literal, or lines of a file that has been opened."""

from __future__ import annotations

import ast
import os
import sys
import tokenize
import warnings
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

from dap_asp.recorder.callers import callers, is_library
from dap_asp.recorder.includes import read

_LARGEST = 1 << 22  # bytes of a file that is searched for rules
_MOST_OPENED = 32  # an application may open a new file for each solve call
_BLANKS = " \t\r\n"

Lines = tuple[str, ...]


class Origin(NamedTuple):
    path: str
    line: int
    column: int  # of a literal's prefix or quote, or else of the text
    text: str  # as it stands there


def _lines(text: str) -> Lines:
    """Indentation does not count, as applications often remove it."""
    return tuple(line.strip(_BLANKS) for line in text.strip(_BLANKS).split("\n"))


def _strings(tree: ast.AST) -> Iterator[tuple[ast.expr, str]]:
    """The literals whose values are not computed."""
    remaining = [tree]
    while remaining:
        node = remaining.pop()
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node, node.value
        elif not isinstance(node, ast.JoinedStr):
            remaining += ast.iter_child_nodes(node)
        else:
            pieces = [str(piece.value) for piece in node.values if isinstance(piece, ast.Constant)]
            if len(pieces) == len(node.values):
                yield node, "".join(pieces)


class _DataFile:
    def __init__(self, path: str, stamp: object) -> None:
        self.stamp, self._path = stamp, path
        self._written = read(path).split("\n")
        self._stripped = [line.strip(_BLANKS) for line in self._written]
        self._first_index: dict[str, int] = {}
        for index, line in enumerate(self._stripped):
            self._first_index.setdefault(line, index)

    def find(self, lines: Lines) -> Origin | None:
        start = self._first_index.get(lines[0])
        if start is None or tuple(self._stripped[start : start + len(lines)]) != lines:
            return None
        text = "\n".join(self._written[start : start + len(lines)])
        return Origin(self._path, start + 1, 1 + len(text) - len(text.lstrip(_BLANKS)), text.strip(_BLANKS))


class Origins:
    def __init__(self) -> None:
        self._opened: dict[str, _DataFile | None] = {}  # the latest last
        self._literals: dict[Lines, list[Origin]] = {}
        self._parsed: set[str] = set()
        self._module_count = 0
        sys.addaudithook(self._audit)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or arguments[1] not in ("r", "rb", "rt") or not isinstance(arguments[0], (str, os.PathLike)):
            return
        try:
            path = os.path.abspath(os.fsdecode(arguments[0]))
        except OSError:  # the working directory is gone
            return
        if not path.endswith((".py", ".pyc")):
            self._opened[path] = self._opened.pop(path, None)
            for old in list(self._opened)[:-_MOST_OPENED]:
                self._opened.pop(old, None)

    def find(self, text: str) -> Origin | None:
        lines, places = _lines(text), callers()
        if not any(lines):
            return None
        for path, line in places:
            self._parse(path)
            if own := [origin for origin in self._literals.get(lines, ()) if origin.path == path]:
                return min(own, key=lambda origin: abs(origin.line - line))
        for path in reversed(list(self._opened)):
            if path not in self._parsed and (file := self._data_file(path)) and (origin := file.find(lines)):
                return origin
        self._parse_modules()
        return next(iter(self._literals.get(lines, ())), None)

    def _data_file(self, path: str) -> _DataFile | None:
        try:
            status = os.stat(path)
            if not os.path.isfile(path) or status.st_size > _LARGEST:
                return None
            file, stamp = self._opened.get(path), (status.st_mtime_ns, status.st_size)
            if file is None or file.stamp != stamp:
                file = self._opened[path] = _DataFile(path, stamp)
        except OSError:
            return None
        return file

    def _parse_modules(self) -> None:
        if len(sys.modules) == self._module_count:
            return
        self._module_count = len(sys.modules)
        for module in list(sys.modules.values()):
            is_plain = type(module) is ModuleType  # looking at a lazy module would load it
            path = vars(module).get("__file__") if is_plain else None
            if isinstance(path, str) and path.endswith(".py") and not is_library(path):
                self._parse(os.path.abspath(path))

    def _parse(self, path: str) -> None:
        if path in self._parsed:
            return
        self._parsed.add(path)
        try:
            with tokenize.open(path) as stream, warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Python has shown them already
                source = stream.read()
                tree = ast.parse(source)
        except (OSError, SyntaxError, ValueError, RecursionError):  # its texts are recorded without a place
            return
        written = source.split("\n")
        for node, value in _strings(tree):
            column = 1 + len(written[node.lineno - 1].encode()[: node.col_offset].decode())
            origin = Origin(path, node.lineno, column, value.strip(_BLANKS))
            self._literals.setdefault(_lines(value), []).append(origin)
