"""Renames a predicate, a constant or a variable. It refuses where that would change what the program means."""

import re
from itertools import islice

from lsprotocol import types

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import NAME
from dap_asp.lsp.documents import Document
from dap_asp.lsp.features.navigation import in_all_programs, under_cursor
from dap_asp.lsp.features.symbols import Constant, Occurrence, Symbol, Variable, occurrences
from dap_asp.lsp.workspace import Workspace, range_of
from dap_asp.values.errors import DebuggerError

_MOST_EDITS = 50_000
_VARIABLE = r"_*[A-Z][A-Za-z0-9_']*"


def renameable(workspace: Workspace, document: Document, position: types.Position) -> Occurrence:
    if (here := under_cursor(workspace, document, position)) is None:
        raise DebuggerError("Put the cursor on a predicate, a variable, or a constant that has a #const.")
    return here


def rename(workspace: Workspace, document: Document, position: types.Position, name: str) -> types.WorkspaceEdit:
    symbol = renameable(workspace, document, position).symbol
    _check_spelling(symbol, name)
    if name == symbol.name.lstrip("-"):
        return types.WorkspaceEdit(changes={})
    analyses = [snapshot.analysis for snapshot in workspace.snapshots(document)]
    for analysis in analyses:
        _check_meaning(analysis, symbol, name)
    found = list(islice(in_all_programs(workspace, document, symbol), _MOST_EDITS + 1))
    if len(found) > _MOST_EDITS:
        raise DebuggerError(f"`{symbol.name}` occurs over {_MOST_EDITS:,} times. Use search and replace for that.")
    scripts = (one.text for analysis in analyses for one in analysis.directives("#script"))
    if not isinstance(symbol, Variable) and any(re.search(rf"\b{symbol.name.lstrip('-')}\b", one) for one in scripts):
        workspace.tell("A script has the old name too, and is not changed. Please look at it.")
    edits: dict[str, list[types.TextEdit]] = {}
    for one in found:
        edits.setdefault(one.file.path, []).append(types.TextEdit(range_of(one.place), name))
    return types.WorkspaceEdit(changes={workspace.uri_of(path): each for path, each in edits.items()})


def _check_spelling(symbol: Symbol, name: str) -> None:
    is_variable = isinstance(symbol, Variable)
    if not re.fullmatch(_VARIABLE if is_variable else NAME, name) or name == "not":
        first = "a capital" if is_variable else "a lower-case letter"
        raise DebuggerError(f"The new name has to begin with {first}, and can have only letters, digits and `_`.")


def _check_meaning(analysis: Analysis, symbol: Symbol, name: str) -> None:
    if isinstance(symbol, Variable):
        if any(term.name == name for term, _ in symbol.statement.terms):
            raise DebuggerError(f"This statement has a variable `{name}` already.")
        return
    if analysis.circumstances.has_unread_files:
        raise DebuggerError("A file of this program is missing or is still being read, so nothing is renamed.")
    if isinstance(symbol, Constant):
        if symbol.name in analysis.circumstances.consts:
            raise DebuggerError(
                f"`{symbol.name}` gets its value from the launch arguments, which cannot be changed here."
            )
        if name in analysis.constants or _is_a_term(analysis, name):
            raise DebuggerError(f"The program has a constant `{name}` already.")
    else:
        _check_predicate(analysis, symbol, name)


def _is_a_term(analysis: Analysis, name: str) -> bool:
    return name in analysis.symbols_in_rules or any(file.facts.uses_of(name, 1) for file in analysis.files)


def _check_predicate(analysis: Analysis, predicate: Signature, name: str) -> None:
    """An undefined predicate may take the name of another, which is how a misspelling is mended."""
    new, predicates = Signature(name, predicate.arity), analysis.predicates
    if predicate in predicates.defined and any(one.is_definition for one in islice(occurrences(analysis, new), 1000)):
        raise DebuggerError(f"The program defines {new} already. Renaming would merge the two predicates.")
    own = {(one.statement, one.span) for one in predicates.mentions.get(predicate, ())}
    for statement, span in own:
        if any(one.span == span and one.predicate.arity != predicate.arity for one in statement.mentions):
            raise DebuggerError(f"The pool at {statement.place} also has another number of arguments. Split it first.")
    if analysis.circumstances.dialect == "hex" and _is_a_term(analysis, predicate.name):
        raise DebuggerError(f"`{predicate.name}` is also a term, which in HEX can stand for the predicate.")
