"""Mistakes that show in a program's text. Each lint has a module, whose docstring is its entry in docs/lints.md."""

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.running import findings_in
from dap_asp.language.program import Program
from dap_asp.values.findings import Finding, Severity

__all__ = ["all_findings_of", "findings_in", "findings_of"]


def findings_of(program: Program) -> list[Finding]:
    """Returns the warnings. Those of the loader, and the errors that the grounder reports, are not repeated."""
    return findings_in(Analysis.of(program), [Severity.WARNING])


def all_findings_of(program: Program) -> list[Finding]:
    """Returns the hints and the suspicions too."""
    return findings_in(Analysis.of(program), list(Severity))
