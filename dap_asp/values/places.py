"""Places in files, and problems that point at one."""

from typing import NamedTuple

VIRTUAL = "recorded:/"  # begins the path of a text that is in no file


class Place(NamedTuple):
    """A range in a file. Lines and columns count from 1, and columns count UTF-16 units, as editors do."""

    path: str
    name: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __str__(self) -> str:
        return f"{self.name}:{self.line}"


class Range(NamedTuple):
    """A part of a file, as a client names it. What is missing is open."""

    path: str
    line: int | None = None
    column: int | None = None
    end_line: int | None = None
    end_column: int | None = None


class Problem(NamedTuple):
    place: Place
    message: str
    excerpt: str
    severity: str = "error"
    code: str = ""  # It names the kind of problem, so that nothing has to depend on the words of the message.

    def __str__(self) -> str:
        heading = f"{self.place}:{self.place.column}: {self.severity}: {self.message}"
        return f"{heading}\n{self.excerpt}" if self.excerpt else heading
