"""Finds the variable or the whole atom at a position, for hovers."""

from collections.abc import Iterable

from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Rule


def expression_at(rules: Iterable[Rule], offset: int) -> Span | None:
    """A variable stands for itself, and anything else for the outermost atom or name around it."""
    terms = [term for rule in rules for outer in rule.all_terms() for term in outer.walk()]
    around = [term for term in terms if term.span.start <= offset < term.span.end]
    variables = [term for term in around if term.kind is Kind.VARIABLE and term.name != ANONYMOUS]
    named = [term for term in around if term.kind is Kind.FUNCTION and term.name]
    return next((term.span for term in (*variables, *named)), None)
