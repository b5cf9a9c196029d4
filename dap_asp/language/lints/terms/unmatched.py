"""Finds the names, strings and numbers that a rule asks for, and that are not known to be there."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position, positions_of
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.analysis.value_sets import ValueSet
from dap_asp.language.syntax.terms import comparisons_in, is_constant, is_string
from dap_asp.language.syntax.tree import Kind, Term, alternatives


class Unmatched(NamedTuple):
    statement: Located
    term: Term
    values: ValueSet  # It has what can stand there. If it is open, the term may still be among that.
    where: str


_FOUND: "WeakKeyDictionary[Analysis, list[Unmatched]]" = WeakKeyDictionary()  # Three lints ask for them.


def unmatched_symbols(analysis: Analysis) -> list[Unmatched]:
    if analysis not in _FOUND:
        asked = (one for statement in analysis.statements for one in _asked_for(analysis, statement))
        _FOUND[analysis] = [one for one in asked if not one.values.is_empty and one.term.name not in one.values.symbols]
    return _FOUND[analysis]


def _asked_for(analysis: Analysis, statement: Located) -> Iterator[Unmatched]:
    def is_symbol(term: Term) -> bool:
        """A name is none if it stands for a value, or still lacks one."""
        if is_constant(term) and not analysis.is_replaced(term.name, statement):
            return not analysis.domains.of(term, statement).is_open
        return is_string(term)

    for mention in statement.mentions:
        for index, argument in enumerate(mention.arguments if mention.use is Use.READ else ()):
            for term in filter(is_symbol, alternatives(argument)):
                position = Position(mention.predicate, index)
                yield Unmatched(statement, term, analysis.domains.at(position), str(position))
    for scope in statement.scopes:
        for left, relation, right in (one for literal in scope.own_literals for one in comparisons_in(literal)):
            for term, other in ((left, right), (right, left)) if relation in ("=", "!=") else ():
                positions = positions_of(other.name, scope) if other.kind is Kind.VARIABLE else []
                if positions and is_symbol(term):
                    yield Unmatched(statement, term, analysis.domains.at(positions[0]), str(positions[0]))
