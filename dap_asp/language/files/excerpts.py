"""Rules that are only a part of their file, such as some lines that an application has read."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property

from dap_asp.language.files.source_files import SourceFile
from dap_asp.values.places import Place, Problem


class Excerpt(SourceFile):
    """Its offsets count characters of its own text. Its lines, columns and places are those of the whole file."""

    def __init__(self, whole: SourceFile, text: str, starts: Sequence[int], ends: Sequence[int]) -> None:
        """Each character of the text, which is not empty, is written from its start to its end in the whole file."""
        super().__init__(whole.path, whole.name, text)
        self._whole, self._starts, self._ends = whole, starts, ends

    @property
    def whole(self) -> SourceFile:
        return self._whole

    @cached_property
    def as_given(self) -> SourceFile:
        return SourceFile(self.path, self.name, self.text)

    @property
    def key(self) -> str:
        return f"{self.path}:{self._starts[0]}:{len(self.text)}"

    def has_changed(self) -> bool:
        return self._whole.has_changed()

    def _in_whole(self, start: int, end: int) -> tuple[int, int]:
        if start < end:
            return self._starts[start], self._ends[min(end, len(self.text)) - 1]
        offset = self._ends[min(start, len(self.text)) - 1] if start else self._starts[0]
        return offset, offset

    @property
    def line_count(self) -> int:
        return self._whole.position(self._ends[-1])[0]

    def line_span(self, line: int) -> tuple[int, int]:
        start, end = self._whole.line_span(line)
        first = bisect_left(self._starts, start)
        return first, max(first, bisect_right(self._ends, end))

    def position(self, offset: int) -> tuple[int, int]:
        return self._whole.position(self._starts[offset] if offset < len(self.text) else self._ends[-1])

    def offset(self, line: int, column: int, encoding: str = "utf-16-le") -> int:
        return bisect_right(self._ends, self._whole.offset(line, column, encoding))

    def place(self, start: int, end: int) -> Place:
        return self._whole.place(*self._in_whole(start, end))

    def problem(self, start: int, end: int, message: str, severity: str = "error", code: str = "") -> Problem:
        return self._whole.problem(*self._in_whole(start, end), message, severity, code)


def lines_at(whole: SourceFile, start: int, text: str) -> Excerpt | None:
    """None if the file does not have the text there."""
    if not text or not whole.text.startswith(text, start):
        return None
    end = start + len(text)
    return Excerpt(whole, text, range(start, end), range(start + 1, end + 1))
