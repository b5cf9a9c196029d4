"""The outline of a file: what its statements define, its constraints, its constants and its parts."""

from itertools import groupby

from lsprotocol import types

from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.syntax.encoded_names import readable
from dap_asp.language.syntax.tokens import one_line
from dap_asp.lsp.documents import Document
from dap_asp.lsp.workspace import Workspace, range_of
from dap_asp.values.words import printable, shortened

_LONGEST_NAME = 60
_Kind = types.SymbolKind
_KINDS_OF_DIRECTIVES = {"#const": _Kind.Constant, "#program": _Kind.Namespace, "#include": _Kind.File}


def outline(workspace: Workspace, document: Document) -> list[types.DocumentSymbol]:
    """Statements that follow each other and define the same predicates are one entry."""
    parsed = workspace.snapshot(document).parsed(document)
    entries = []
    for (name, kind), group in groupby(parsed.statements if parsed else (), _entry_of):
        first, *others = group
        whole = range_of(document.file.place(first.start, (others or [first])[-1].end))
        entries.append(types.DocumentSymbol(name=name, kind=kind, range=whole, selection_range=range_of(first.place)))
    return entries


def flattened(uri: str, entries: list[types.DocumentSymbol]) -> list[types.SymbolInformation]:
    """Returns the older form, for a client that does not know the newer one."""
    return [
        types.SymbolInformation(location=types.Location(uri, one.range), name=one.name, kind=one.kind)
        for one in entries
    ]


def _entry_of(statement: Located) -> tuple[str, types.SymbolKind]:
    heads = [one for one in statement.mentions if one.use.defines]
    if heads:
        name = ", ".join(dict.fromkeys(readable(str(one.predicate)) for one in heads))
        kind = _Kind.Field if heads[0].use in (Use.FACT, Use.EXTERNAL) else _Kind.Function
    else:
        name = one_line(statement.text[: 10 * _LONGEST_NAME])
        kind = _KINDS_OF_DIRECTIVES.get(statement.tree.keyword, _Kind.Operator)
    return printable(shortened(name, _LONGEST_NAME)), kind
