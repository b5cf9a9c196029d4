"""What a lint is, and what it reports."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tokens import Span
from dap_asp.values.findings import Severity

ERROR, WARNING, HINT, SUSPICION = Severity
BEFORE_THE_STATEMENT = Span(0, 0)


class Change(NamedTuple):
    title: str
    replacements: Mapping[Span, str]


class Report(NamedTuple):
    statement: Located
    span: Span
    message: str
    changes: Sequence[Change] = ()
    severity: Severity | None = None  # A lint may lower its own where it is less sure.
    topic: Hashable = None  # Of several reports on one topic only the gravest is kept, and of those the first.


class Lint(NamedTuple):
    code: str
    severity: Severity
    check: Callable[[Analysis], Iterable[Report]]
    documentation: str | None
    dialects: Sequence[str] = ("clingo",)


def warning_if(is_sure: bool) -> Severity:
    return WARNING if is_sure else SUSPICION


def insertion(offset: int) -> Span:
    return Span(offset, offset)
