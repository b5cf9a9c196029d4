"""Source files, and the places in them."""

import os
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from dap_asp.language.files.decoding import read_text
from dap_asp.values.errors import DebuggerError, SourceError
from dap_asp.values.places import Place, Problem

Stamp = tuple[int, int] | None
_EXCERPT_WIDTH = 120


def identity(path: str | Path) -> object:
    """Equal for two spellings of one file: links, separators, and letter case where the file system ignores it.

    Editors save by replacing a file, so an identity is not worth keeping.
    """
    with suppress(OSError, ValueError):
        if (status := os.stat(path)).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.abspath(path))


def stamp_of(path: str | Path) -> Stamp:
    """None for what is missing, or a pipe, which cannot be read twice."""
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_mtime_ns, status.st_size


def _utf16_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


class SourceFile:
    """A decoded file. Offsets count characters of `text`."""

    def __init__(self, path: str, name: str, text: str, stamp: Stamp = None) -> None:
        self.path = path
        self.name = name
        self.text = text
        self.text_as_read = text  # The scanner replaces odd spaces in `text`.
        self._stamp = stamp

    @property
    def whole(self) -> "SourceFile":
        """The file as it is on disk, which may have more than these rules."""
        return self

    @property
    def as_given(self) -> "SourceFile":
        """With the lines and columns that clingo counts."""
        return self

    @property
    def key(self) -> str:
        """It tells the strings of one Python file apart, and is the same each time the file is read."""
        return f"{self.path}:{self.line_count}:{len(self.text)}"

    def has_changed(self) -> bool:
        """Whether the file on disk has other content now. Saving it unchanged does not count."""
        if (stamp := stamp_of(self.path)) == self._stamp:
            return False
        try:
            if read_text(Path(self.path))[0] != self.text_as_read:
                return True
        except DebuggerError:
            return True
        self._stamp = stamp
        return False

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]

    @property
    def line_count(self) -> int:
        return len(self._line_starts) - 1

    def line_span(self, line: int) -> tuple[int, int]:
        if line > self.line_count:
            return len(self.text), len(self.text)
        line = max(line, 1)
        return self._line_starts[line - 1], self._line_starts[line] - 1

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._line_starts, offset)
        start = self._line_starts[line - 1]
        return line, 1 + (offset - start if self.text.isascii() else _utf16_length(self.text[start:offset]))

    def offset(self, line: int, column: int, encoding: str = "utf-16-le") -> int:
        """The offset of a column counted in the encoding's units. clingo's columns count UTF-8 bytes."""
        start, end = self.line_span(line)
        size = max(column - 1, 0) * len("a".encode(encoding))
        return start + len(self.text[start:end].encode(encoding)[:size].decode(encoding, "ignore"))

    def place(self, start: int, end: int) -> Place:
        return Place(self.path, self.name, *self.position(start), *self.position(end))

    def text_at(self, place: Place) -> str:
        """Returns the text as it is written in the file."""
        whole = self.whole
        return whole.text[whole.offset(place.line, place.column) : whole.offset(place.end_line, place.end_column)]

    def edit(self, start: int, end: int, text: str) -> tuple[Place, str]:
        """Where to write what, so that `text` takes the place of these offsets. Raises `DebuggerError` if it cannot."""
        return self.place(start, end), text

    def problem(self, start: int, end: int, message: str, severity: str = "error", code: str = "") -> Problem:
        place = self.place(start, end)
        first, last = self.line_span(place.line)
        first = max(first, start - _EXCERPT_WIDTH // 2) if last - first > _EXCERPT_WIDTH else first
        last = min(last, first + _EXCERPT_WIDTH)
        line = "".join(c if c.isprintable() else " " for c in self.text[first:last])
        carets = " " * (start - first) + "^" * max(1, min(end, last) - start)
        return Problem(place, message, f"    {line}\n    {carets}", severity, code)

    def error(self, start: int, end: int, message: str, code: str = "syntax") -> SourceError:
        return SourceError([self.problem(start, end, message, "error", code)])
