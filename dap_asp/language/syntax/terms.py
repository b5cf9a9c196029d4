"""Short ways to build terms and literals, and to tell their forms."""

from collections.abc import Iterable

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import ANONYMOUS, POSITIVE, Kind, Literal, Part, Term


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


def equation(left: Term, right: Term) -> Literal:
    return compare(left, "=", right)


def most_general(predicate: Signature, letter: str = "X") -> Term:
    """Returns the atom that has a variable for each argument."""
    return function(predicate.name, *(variable(f"{letter}{index}") for index in range(predicate.arity)))


def compare(left: Term, relation: str, right: Term, sign: int = POSITIVE) -> Literal:
    return Literal(sign, Term(Kind.COMPARISON, relation, (left, right)))


def is_constant(term: Term) -> bool:
    return term.kind is Kind.FUNCTION and bool(term.name) and not term.arguments


def has_anonymous(term: Term) -> bool:
    return ANONYMOUS in term.variables


def is_pattern(term: Term) -> bool:
    """Says whether the term has exactly one value, whatever its variables stand for."""
    return all(part.kind in (Kind.VALUE, Kind.VARIABLE, Kind.FUNCTION) for part in term.walk())


def is_equation(part: Part) -> bool:
    return isinstance(part, Literal) and part.term.kind is Kind.COMPARISON and part.term.name == "="


def without_spans(term: Term) -> Term:
    """A term that is copied into other statements has no place in them."""
    return Term(term.kind, term.name, tuple(map(without_spans, term.arguments)))
