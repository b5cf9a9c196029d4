"""Runs the lints, and turns their reports into findings."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.safety import unsafe_count
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.catalogue import LINTS
from dap_asp.language.lints.lint import Change, Lint, Report
from dap_asp.language.lints.silencing import silenced_codes
from dap_asp.language.syntax.tokens import spliced
from dap_asp.values.findings import Finding, Fix, Replacement, Severity, StatementSpan


class _Entry(NamedTuple):
    severity: Severity
    code: str
    report: Report


def findings_in(analysis: Analysis, severities: Collection[Severity], lints: Iterable[Lint] = LINTS) -> list[Finding]:
    """Returns those with one of the severities, in the order of the text."""
    numbers = {parsed.file: number for number, parsed in enumerate(analysis.files)}
    findings = []
    for severity, code, report in _one_for_each_topic(_entries(analysis, severities, lints)):
        statement = report.statement
        is_fragment = analysis.file_of(statement).is_recovered(statement) and ":-" not in statement.text
        if severity in severities and not is_fragment and not _is_silenced(severity, code, statement):
            findings.append(_finding(severity, code, report, numbers[statement.file]))
    return in_text_order(findings)


def _entries(analysis: Analysis, severities: Collection[Severity], lints: Iterable[Lint]) -> Iterator[_Entry]:
    """A lint may lower its severity, but an error stays one."""
    least = max(one.rank for one in severities)
    for lint in lints:
        is_wanted = lint.severity in severities if lint.severity is Severity.ERROR else lint.severity.rank <= least
        if is_wanted and analysis.circumstances.dialect in lint.dialects:
            yield from (_Entry(one.severity or lint.severity, lint.code, one) for one in lint.check(analysis))


def _one_for_each_topic(entries: Iterable[_Entry]) -> Iterator[_Entry]:
    """The span of a report is a topic too."""
    seen = set[Hashable]()
    for entry in sorted(entries, key=lambda one: one.severity.rank):
        topics = {(entry.report.statement, entry.report.span), entry.report.topic} - {None}
        if seen.isdisjoint(topics):
            seen |= topics
            yield entry


def in_text_order(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda one: (one.statement.file, one.place.line, one.place.column, one.severity.rank))


def _is_silenced(severity: Severity, code: str, statement: Located) -> bool:
    return severity is not Severity.ERROR and code in silenced_codes(
        statement.file.text, statement.start, statement.end
    )


def _finding(severity: Severity, code: str, report: Report, file: int) -> Finding:
    statement = report.statement
    span = report.span if report.span.end else statement.span  # A translation has nodes without spans.
    problem = statement.file.problem(statement.start + span.start, statement.start + span.end, report.message)
    where = StatementSpan(file, statement.start, statement.end, statement.text)
    fixes = tuple(_fix(change, statement) for change in report.changes if not _makes_unsafe(change, statement))
    return Finding(code, severity, report.message, problem.place, problem.excerpt, where, fixes)


def _makes_unsafe(change: Change, statement: Located) -> bool:
    return unsafe_count(spliced(statement.text, change.replacements)) > unsafe_count(statement.text)


def _fix(change: Change, statement: Located) -> Fix:
    replacements = sorted(change.replacements.items())
    return Fix(change.title, tuple(Replacement(*span, text, statement.place_of(span)) for span, text in replacements))
