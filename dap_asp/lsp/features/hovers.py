"""The hover on a predicate or a constant."""

from lsprotocol import types

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.syntax.signatures import Signature
from dap_asp.lsp.documents import Document
from dap_asp.lsp.features.descriptions import argument_names, comment_of, comment_on, kind_at, origin_of
from dap_asp.lsp.features.markup import Markup
from dap_asp.lsp.features.navigation import under_cursor
from dap_asp.lsp.features.symbols import Constant, Variable
from dap_asp.lsp.workspace import Workspace, range_of

_MOST_ARGUMENTS = 30


def hover(workspace: Workspace, document: Document, position: types.Position, is_markdown: bool) -> types.Hover | None:
    here = under_cursor(workspace, document, position)
    if here is None or isinstance(here.symbol, Variable):
        return None
    analysis, markup = workspace.snapshot(document).analysis, Markup(is_markdown)
    if isinstance(here.symbol, Constant):
        _describe_constant(analysis, here.symbol.name, markup)
    else:
        _describe_predicate(analysis, here.symbol, markup)
    return types.Hover(markup.content(), range_of(here.place))


def _describe_constant(analysis: Analysis, name: str, markup: Markup) -> None:
    given = analysis.circumstances.consts.get(name)
    markup.add_code(f"#const {name} = {given or analysis.constants[name]}.")
    for statement in analysis.directives("#const"):
        if (directive := statement.tree.directive) and directive.name and directive.name.name == name:
            markup.add_text(comment_of(statement))
    markup.add_text("The launch arguments give it this value." if given else "")


def _describe_predicate(analysis: Analysis, predicate: Signature, markup: Markup) -> None:
    names = argument_names(analysis, predicate) if predicate.arity <= _MOST_ARGUMENTS else []
    markup.add_code(f"{predicate.name}({', '.join(names)})" if names else str(predicate))
    markup.add_text(comment_on(analysis, predicate))
    markup.add_text(origin_of(analysis, predicate))
    kinds = (f"{name}: {kind_at(analysis, Position(predicate, index))}" for index, name in enumerate(names))
    markup.add_text("\n".join(kinds))
