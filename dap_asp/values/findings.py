"""What the lints find, as plain values."""

from enum import Enum
from typing import NamedTuple

from dap_asp.values.places import Place, Problem


class Severity(str, Enum):
    """The gravest comes first."""

    ERROR = "error"
    WARNING = "warning"
    HINT = "hint"
    SUSPICION = "suspicion"  # Working programs often have it, so it is evidence only where a program is known to fail.

    @property
    def rank(self) -> int:
        return list(Severity).index(self)


class Replacement(NamedTuple):
    """The offsets count from the beginning of the statement. An empty span inserts."""

    start: int
    end: int
    text: str
    place: Place


class Fix(NamedTuple):
    title: str
    replacements: tuple[Replacement, ...]  # They are sorted, and do not overlap.

    def applied_to(self, statement: str) -> str:
        for start, end, text, _ in reversed(self.replacements):
            statement = statement[:start] + text + statement[end:]
        return statement


class StatementSpan(NamedTuple):
    file: int  # It is an index into the program's files.
    start: int
    end: int
    text: str


class Finding(NamedTuple):
    code: str
    severity: Severity
    message: str
    place: Place
    excerpt: str
    statement: StatementSpan
    fixes: tuple[Fix, ...] = ()  # The likeliest comes first.

    @property
    def problem(self) -> Problem:
        return Problem(self.place, f"{self.message} [{self.code}]", self.excerpt, self.severity.value, self.code)

    def __str__(self) -> str:
        return str(self.problem)
