"""Findings as diagnostics, and their fixes as code actions."""

from collections.abc import Iterator

from lsprotocol import types

from dap_asp.language.lints.silencing import DIRECTIVE
from dap_asp.lsp.documents import Document
from dap_asp.lsp.workspace import Workspace, range_of
from dap_asp.values.findings import Finding, Severity
from dap_asp.values.places import Place

SOURCE = "dap-asp"
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


def diagnostics(workspace: Workspace, document: Document) -> list[types.Diagnostic] | None:
    """Returns None while the document is being read."""
    snapshot = workspace.snapshot(document)
    return list(map(_diagnostic, snapshot.findings_in(document))) if snapshot.parsed(document) else None


def _diagnostic(finding: Finding) -> types.Diagnostic:
    severity = _SEVERITIES[finding.severity]
    return types.Diagnostic(range_of(finding.place), finding.message, severity, code=finding.code, source=SOURCE)


def code_actions(workspace: Workspace, document: Document, wanted: types.Range) -> list[types.CodeAction]:
    """It offers those for the lines of the range. The findings in the range itself come first."""
    findings = [
        one
        for one in workspace.snapshot(document).findings_in(document)
        if one.place.line - 1 <= wanted.end.line and wanted.start.line <= one.place.end_line - 1
    ]
    findings.sort(
        key=lambda one: not (range_of(one.place).start <= wanted.end and wanted.start <= range_of(one.place).end)
    )
    actions = [action for finding in findings for action in _fixes(document, finding)]
    silenceable = {one.code: one for one in reversed(findings) if one.severity is not Severity.ERROR}
    return actions + [_silencing(document, finding) for finding in silenceable.values()]


def _fixes(document: Document, finding: Finding) -> Iterator[types.CodeAction]:
    for fix in finding.fixes:
        action = _action(document, finding, fix.title, [(one.place, one.text) for one in fix.replacements])
        action.is_preferred = len(finding.fixes) == 1
        yield action


def _silencing(document: Document, finding: Finding) -> types.CodeAction:
    """The comment gets a line of its own if the statement begins one."""
    file, (_, start, end, _) = document.file, finding.statement
    indent, comment = file.text[file.text.rfind("\n", 0, start) + 1 : start], f"{DIRECTIVE} {finding.code}"
    if indent.strip():
        edit = file.place(end - 1, end - 1), f" %* {comment} *%"
    else:
        edit = file.place(start, start), f"% {comment}\n{indent}"
    return _action(document, finding, f"Ignore {finding.code} in this statement", [edit])


def _action(document: Document, finding: Finding, title: str, edits: list[tuple[Place, str]]) -> types.CodeAction:
    changes = [types.TextEdit(range_of(place), text.replace("\n", document.line_end)) for place, text in edits]
    edit = types.WorkspaceEdit(changes={document.uri: changes})
    return types.CodeAction(title, types.CodeActionKind.QuickFix, [_diagnostic(finding)], edit=edit)
