"""Short ways to build the terms and literals of a translation."""

from collections.abc import Iterable

from dap_asp.language.syntax.encoded_names import FUNCTION
from dap_asp.language.syntax.tree import POSITIVE, Kind, Literal, Term


def value(text: object) -> Term:
    return Term(Kind.VALUE, str(text))


def variable(name: str) -> Term:
    return Term(Kind.VARIABLE, name)


def function(name: str, *arguments: Term) -> Term:
    return Term(Kind.FUNCTION, name, arguments)


def tuple_of(terms: Iterable[Term]) -> Term:
    return function("", *terms)


def binary(left: Term, operator: str, right: Term) -> Term:
    return Term(Kind.BINARY, operator, (left, right))


def negative(term: Term) -> Term:
    return Term(Kind.UNARY, "-", (term,))


def call(name: str, *arguments: Term) -> Term:
    """To one of the functions in `functions.py`."""
    return Term(Kind.CALL, FUNCTION + name, arguments)


def compare(left: Term, relation: str, right: Term, sign: int = POSITIVE) -> Literal:
    return Literal(sign, Term(Kind.COMPARISON, relation, (left, right)))


def is_constant(term: Term) -> bool:
    return term.kind is Kind.FUNCTION and bool(term.name) and not term.arguments
