"""Completes the names of predicates, constants, variables and directives."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

from lsprotocol import types

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import NAME, is_variable, tokenize, without_strings_and_comments
from dap_asp.lsp.documents import Document
from dap_asp.lsp.features.descriptions import argument_names, comment_on
from dap_asp.lsp.workspace import Workspace, range_of

_MOST_ITEMS = 200
_MOST_ARGUMENTS = 30
_LONGEST_CONTEXT = 5000
_WORD = re.compile(r"#?[\w']*")
_TAKE_A_SIGNATURE = ("#show", "#defined", "#project")
_DIRECTIVES = """
    #const #count #defined #edge #external #false #heuristic #include #inf #max #maximize #min #minimize #program
    #project #script #show #sum #sup #theory #true
"""
_Kind = types.CompletionItemKind


def completions(
    workspace: Workspace, document: Document, position: types.Position, has_snippets: bool
) -> types.CompletionList:
    snapshot, text, offset = workspace.snapshot(document), document.file.text, document.offset(position)
    if (parsed := snapshot.parsed(document)) is None:
        return types.CompletionList(True, [])
    contents, analysis = parsed.contents, snapshot.analysis
    number = bisect_left(contents.ends, offset)
    start = contents.ends[number - 1] if number else 0
    # The added letter is blanked too if the cursor is in a comment or a string.
    code = without_strings_and_comments(text[max(start, offset - _LONGEST_CONTEXT) : offset] + "x")
    is_in_string = code.rpartition("\n")[2].count('"') % 2
    if not code.endswith("x") or is_in_string or code.lstrip().startswith("#script"):
        return types.CompletionList(False, [])
    word = _word_at_the_end(code[:-1])
    before = [token.text for token in tokenize(code[: len(code) - 1 - len(word)])]
    items: Iterator[types.CompletionItem]
    if word.startswith("#"):
        items = (types.CompletionItem(one, kind=_Kind.Keyword) for one in _DIRECTIVES.split())
    elif is_variable(word) or before.count("(") > before.count(")"):
        later = text[offset : contents.ends[number]] if number < len(contents.ends) else ""
        items = _terms(analysis, word, [*before, *(token.text for token in tokenize(later[:_LONGEST_CONTEXT]))])
    else:
        is_signature = [one for one in before if one != "-"] in [[keyword] for keyword in _TAKE_A_SIGNATURE]
        has_arguments = text.startswith(("(", "/"), offset)
        items = _predicates(analysis, word, is_signature and not has_arguments, has_snippets and not has_arguments)
    found = list(islice(items, _MOST_ITEMS + 1))
    replaced = range_of(document.file.place(offset - len(word), offset))
    for item in found:
        item.text_edit, item.insert_text = types.TextEdit(replaced, item.insert_text or item.label), None
    return types.CompletionList(not word or len(found) > _MOST_ITEMS, found)


def _word_at_the_end(code: str) -> str:
    start = len(code)
    while start and _WORD.fullmatch(code, start - 1):
        start -= 1
    return code[start:]


def _fits(name: str, word: str) -> bool:
    """The editor filters further, in its own way."""
    return name.lower().startswith(word[:1].lower())


def _terms(analysis: Analysis, word: str, words: list[str]) -> Iterator[types.CompletionItem]:
    for name in dict.fromkeys(filter(is_variable, words)):
        yield types.CompletionItem(name, kind=_Kind.Variable)
    for name, value in analysis.constants.items():
        yield types.CompletionItem(name, kind=_Kind.Constant, detail=f"#const {name} = {value}.")
    names = {name for kind in analysis.all_kinds.all() for name in kind.constants}
    for name in sorted(one for one in names if _fits(one, word) and one != word):
        yield types.CompletionItem(name, kind=_Kind.Value)


def _predicates(
    analysis: Analysis, word: str, is_signature: bool, has_snippets: bool
) -> Iterator[types.CompletionItem]:
    """The word that is being typed may count as a predicate itself, and is left out."""
    predicates = analysis.predicates
    known = {one for one, mentions in predicates.mentions.items() if one.name != word or len(mentions) > 1}
    unsigned = {Signature(one.name.lstrip("-"), one.arity) for one in known | predicates.defined}
    fitting = (one for one in unsigned if _fits(one.name, word) and re.fullmatch(NAME, one.name))
    for predicate in sorted(fitting, key=lambda one: (not one.name.startswith(word), one)):
        names = argument_names(analysis, predicate) if predicate.arity <= _MOST_ARGUMENTS else []
        item = types.CompletionItem(str(predicate), kind=_Kind.Function, filter_text=predicate.name)
        item.detail = f"{predicate.name}({', '.join(names)})" if names else None
        item.documentation = comment_on(analysis, predicate) or None
        item.insert_text = str(predicate) if is_signature else predicate.name
        if names and has_snippets and not is_signature:
            stops = (f"${{{number}:{name}}}" for number, name in enumerate(names, 1))
            item.insert_text = f"{predicate.name}({','.join(stops)})"
            item.insert_text_format = types.InsertTextFormat.Snippet
        yield item
    for name in () if is_signature else analysis.constants:
        yield types.CompletionItem(name, kind=_Kind.Constant)
