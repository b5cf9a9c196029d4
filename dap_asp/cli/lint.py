"""`dap-asp lint`: what can be told about a program without grounding it."""

import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any

from dap_asp.cli.flags import options_of
from dap_asp.language.lints.reviewing import Review, review
from dap_asp.values.errors import DebuggerError
from dap_asp.values.findings import Finding, Severity
from dap_asp.values.options import Options
from dap_asp.values.places import Place
from dap_asp.values.words import counted, listed, printable

CLEAN, WARNINGS, ERRORS = 0, 1, 2


def run(flags: Namespace) -> int:
    try:
        found = review(options_of(flags))
    except DebuggerError as error:
        if flags.json:
            print(json.dumps({"status": "error", "errors": [{"message": str(error)}], "findings": []}))
        print(printable(str(error)), file=sys.stderr)
        return ERRORS
    if flags.json:
        print(json.dumps(_review_json(found)))
    else:
        _print(found.findings, [str(found.missing_input)] if found.missing_input else [])
    return _status(found.findings)


def run_on_each(names: Sequence[str]) -> int:
    """A commit hook gets files that need not be one program, nor a whole one. So each is linted by itself."""
    findings: dict[tuple[Place, str], Finding] = {}
    failures = []
    for name in names:
        try:
            findings.update({(one.place, one.code): one for one in review(Options([name]), is_whole=False).findings})
        except DebuggerError as error:
            failures.append(str(error))
    _print(list(findings.values()), failures)
    return ERRORS if failures else _status(list(findings.values()))


def _status(findings: Sequence[Finding]) -> int:
    severities = {one.severity for one in findings}
    return ERRORS if Severity.ERROR in severities else WARNINGS if Severity.WARNING in severities else CLEAN


def _print(findings: Sequence[Finding], remarks: Sequence[str]) -> None:
    for finding in findings:
        print(printable(str(finding)))
        for fix in finding.fixes[:1]:
            print(printable(f"    Fix: {fix.title}"))
    for remark in remarks:
        print(printable(remark))
    counts = Counter(one.severity for one in findings)
    if counts or not remarks:
        print(f"Found {listed(counted(counts[one], one.value) for one in Severity if counts[one]) or 'no mistakes'}.")


def _review_json(found: Review) -> dict[str, Any]:
    report: dict[str, Any] = {"findings": list(map(finding_json, found.findings))}
    if missing := found.missing_input:
        files = [{"path": one.path, "defines": one.defines} for one in missing.files]
        report["missingInput"] = {"predicates": missing.predicates, "files": files}
    return report


def finding_json(finding: Finding) -> dict[str, Any]:
    fixes = [
        {"title": fix.title, "edits": [{**_range_json(one.place), "text": one.text} for one in fix.replacements]}
        for fix in finding.fixes
    ]
    heading = {"code": finding.code, "severity": finding.severity.value, "message": finding.message}
    return {**heading, **_range_json(finding.place), "fixes": fixes}


def _range_json(place: Place) -> dict[str, Any]:
    start = {"path": place.path, "line": place.line, "column": place.column}
    return {**start, "endLine": place.end_line, "endColumn": place.end_column}


if __name__ == "__main__":  # The pre-commit hook starts here.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    sys.exit(run_on_each(sys.argv[1:]))
