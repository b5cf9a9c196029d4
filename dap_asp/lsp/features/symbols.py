"""Finds the predicate, the constant or the variable at a position, and its other occurrences."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tokens import Span, tokenize
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Term
from dap_asp.lsp.features.loose_atoms import loose_atoms
from dap_asp.values.places import Place


class Constant(NamedTuple):
    name: str


class Variable(NamedTuple):
    name: str
    statement: Located
    owner: Scope


Symbol = Signature | Constant | Variable


class Occurrence(NamedTuple):
    """The offsets count from the beginning of the file, and enclose only the name."""

    symbol: Symbol
    file: SourceFile
    start: int
    end: int
    is_definition: bool = False
    has_any_arity: bool = False  # Its arguments are still being typed.

    @property
    def place(self) -> Place:
        return self.file.place(self.start, self.end)


def symbol_at(analysis: Analysis, parsed: ParsedFile, offset: int) -> Occurrence | None:
    """A cursor at the end of a name is on it too."""
    number = bisect_right(parsed.contents.starts, offset) - 1
    found = (one for one in in_statement(analysis, parsed, number) if one.start <= offset <= one.end)
    occurrence = next(found, None) if number >= 0 else None
    if occurrence and occurrence.has_any_arity:
        known = sorted(one for one in analysis.predicates.mentions if one.name == occurrence.symbol.name)
        return occurrence._replace(symbol=known[0]) if known else None
    return occurrence


def in_statement(analysis: Analysis, parsed: ParsedFile, number: int) -> Iterator[Occurrence]:
    """What has no tree with spans is searched by its tokens. That includes the directives of a dialect."""
    start, text = parsed.contents.starts[number], parsed.contents.text(number)
    has_tree = analysis.circumstances.dialect == "clingo" or not text.startswith("#")
    statement = parsed.statement(number) if has_tree else None
    if statement:
        yield from _in_tree(analysis, statement)
    loose = text[: statement.start - start] if statement else text
    for name, arity, span, is_in_head in loose_atoms(loose):
        yield Occurrence(
            Signature(name, arity or 0), parsed.file, start + span.start, start + span.end, is_in_head, arity is None
        )
    for name, span in tokenize(loose) if not loose.startswith("#script") else ():
        if name in analysis.constants:
            yield Occurrence(Constant(name), parsed.file, start + span.start, start + span.end)


def _in_tree(analysis: Analysis, statement: Located) -> Iterator[Occurrence]:
    def at(symbol: Symbol, span: Span, is_definition: bool = False) -> Iterator[Occurrence]:
        if statement.text_of(span) == symbol.name.lstrip("-"):  # A translation has nodes that are not written.
            yield Occurrence(
                symbol, statement.file, statement.start + span.start, statement.start + span.end, is_definition
            )

    def is_named_constant(term: Term) -> bool:
        return is_constant(term) and term.name in analysis.constants and term.name not in statement.section.parameters

    for mention in statement.mentions:
        yield from at(mention.predicate, mention.name_span, mention.use.defines or mention.use is Use.DECLARED)
    for term, scope in statement.terms:
        if term.kind is Kind.VARIABLE and term.name != ANONYMOUS:
            yield from at(Variable(term.name, statement, scope.owner_of(term.name)), term.span)
        elif is_named_constant(term):
            yield from at(Constant(term.name), term.span)
    if (directive := statement.tree.directive) and directive.keyword == "#const" and directive.name:
        yield from at(Constant(directive.name.name), directive.name.span, True)
        for term in filter(is_named_constant, directive.terms[0].walk()):
            yield from at(Constant(term.name), term.span)


def occurrences(analysis: Analysis, symbol: Symbol) -> Iterator[Occurrence]:
    """A predicate comes with its classical negation. Plain facts come last, as there may be millions."""
    if isinstance(symbol, Variable):
        yield from (one for one in _in_tree(analysis, symbol.statement) if one.symbol == symbol)
        return
    name = symbol.name.lstrip("-")
    for parsed in analysis.files:
        numbers = parsed.contents.outside_fact_runs() if isinstance(symbol, Signature) else _having(parsed, name)
        for number in (one for one in numbers if name in parsed.contents.text(one)):
            yield from (one for one in in_statement(analysis, parsed, number) if _is_same(one, symbol))
    for parsed in analysis.files:
        for predicate in (symbol, symbol.opposite) if isinstance(symbol, Signature) else ():
            for number in parsed.facts.statements_of(predicate) if parsed.facts.has(predicate) else ():
                start = parsed.contents.starts[number] + predicate.is_negative
                yield Occurrence(predicate, parsed.file, start, start + len(name), True)


def _having(parsed: ParsedFile, name: str) -> Iterator[int]:
    """Yields the statements that may have the name as a word."""
    last = -1
    for found in re.finditer(rf"{re.escape(name)}(?![\w'])(?<![\w']{re.escape(name)})", parsed.file.text):
        number = bisect_right(parsed.contents.starts, found.start()) - 1
        if number > last:
            yield (last := number)


def _is_same(occurrence: Occurrence, symbol: Symbol) -> bool:
    other = occurrence.symbol
    if isinstance(other, Signature) and isinstance(symbol, Signature):
        has_same_arity = occurrence.has_any_arity or other.arity == symbol.arity
        return has_same_arity and other.name.lstrip("-") == symbol.name.lstrip("-")
    return other == symbol
